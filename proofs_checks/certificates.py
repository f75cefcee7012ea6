"""Certificates: a refutation's instance and numbers in exact fractions, and their replay."""

import inspect
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from bothworlds.reference import Action, Menu, Number, Problem, Vector
from bothworlds_kit import Row
from bothworlds_kit.files import read_whole
from proofs_checks import claims
from proofs_checks.evidence.exact.definitions import Law, Sides
from proofs_checks.evidence.optimal.bounds import Multipliers

FORMAT = 1
MAX_BYTES = 100_000
MAX_PERIODS = 1000
_VIOLATION = (
    " The claim fails where left > right; an asymptotic one, where the excess grows with T."
)
_NUMBER = re.compile(r"-?\d{1,200}(/0*[1-9]\d{0,199}|\.\d{1,200})?")


def text_of(claim: str, sides: partial[Sides]) -> str:
    """The certificate, as JSON with short lists and objects kept on one line."""
    if unknown := sides.keywords.keys() - _READERS.keys():
        raise ValueError(f"{claim}: certificates.py has no reader for {', '.join(sorted(unknown))}")
    document = {
        "format": FORMAT,
        "claim": claim,
        "statement": sides.func.__name__,
        "meaning": _meaning(sides.func) + _VIOLATION,
        "given": {name: _plain(name, value) for name, value in sides.keywords.items()},
        "numbers": {name: str(value) for name, value in sides().items()},
    }

    def lay_out(value: Any, indent: str) -> str:
        flat, inner = json.dumps(value, ensure_ascii=False), indent + "  "
        if len(flat) + len(indent) <= 88 or not isinstance(value, dict | list):
            return flat
        if isinstance(value, list):
            return "[\n" + ",\n".join(inner + lay_out(v, inner) for v in value) + f"\n{indent}]"
        lines = (f"{inner}{json.dumps(key)}: {lay_out(v, inner)}" for key, v in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    return lay_out(document, "") + "\n"


def _meaning(function: Callable[..., Sides]) -> str:
    return " ".join((function.__doc__ or "").split())


@dataclass(frozen=True)
class Replay:
    claim: str
    meaning: str
    numbers: Sides
    faults: list[str]  # empty if the certificate holds


def replay(path: Path) -> Replay:
    """Recompute a certificate. A file that is not a certificate raises ValueError."""
    certified = claims.certified()
    statements = {function.__name__: function for function in certified.values()}
    try:
        document = _load(path)
        claim = _field(document, "claim", str)
        name = _field(document, "statement", str)
        if name not in statements:
            raise ValueError(f"statement: {name!r} is not one of {', '.join(statements)}")
        function, stated = statements[name], _field(document, "numbers", dict)
        given = _field(document, "given", dict)
        arguments = {
            key: _READERS[key](_field(given, key, object), f"given.{key}")
            for key in inspect.signature(function).parameters
        }
        _check_shapes(arguments)
        stated = {
            key: _number(value, f"numbers.{key}", signed=True) for key, value in stated.items()
        }
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    try:
        numbers = function(**arguments)
    except (ValueError, ZeroDivisionError) as error:
        return Replay(claim, "", {}, [f"the numbers cannot be computed: {error}"])
    faults = [
        f"{key} is stated as {stated.get(key, 'nothing')}, but is {numbers.get(key, 'not defined')}"
        for key in {**numbers, **stated}
        if stated.get(key) != numbers.get(key)
    ]
    if numbers["left"] <= numbers["right"]:
        faults.append("left does not exceed right, so nothing is refuted")
    if numbers.get("prediction_error", 0) > 0 or numbers.get("depletion_spread", 0) > 1:
        faults.append("the instance is not shown to meet Assumptions 1 and 2")
    if certified.get(claim) is not function:
        faults.append(f"the statement {name} is not the one that {claim} makes")
    return Replay(claim, _meaning(function), numbers, faults)


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, Problem):
        runs = [
            {"periods": len([*run]), "actions": _plain("", menu)}
            for menu, run in groupby(value.requests)
        ]
        return {"budget": _plain("", value.budget), "requests": runs}
    if name == "law":
        return [{"probability": str(p), "actions": _plain("", menu)} for menu, p in value]
    if isinstance(value, Action | Multipliers):
        return {key: _plain(key, part) for key, part in value._asdict().items()}
    if isinstance(value, tuple | list):
        return [_plain("", part) for part in value]
    return value if name == "horizon" else str(value)


def _load(path: Path) -> Row:
    content = read_whole(path, MAX_BYTES)
    try:
        document = json.loads(content, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"is not JSON: {error}") from None
    if (found := _field(document, "format", int)) != FORMAT:
        raise ValueError(f"has format {found}, and this release reads format {FORMAT}")
    return dict(document)


def _field(parent: Any, key: str, kind: type, place: str = "") -> Any:
    where = f"{place}.{key}".lstrip(".")
    if not isinstance(parent, dict) or key not in parent:
        raise ValueError(f"{where} is missing")
    if not isinstance(parent[key], kind):
        raise ValueError(f"{where} must be of type {kind.__name__}")
    return parent[key]


def _number(value: Any, place: str, signed: bool = False) -> Number:
    if not _NUMBER.fullmatch(text := str(value).strip()):
        raise ValueError(f"{place}: {text[:40]!r} is not a fraction such as 3 or 3/4")
    if (number := Fraction(text)) < 0 and not signed:
        raise ValueError(f"{place}: {text} is negative")
    return number.numerator if number.denominator == 1 else number


def _count(value: Any, place: str) -> int:
    if not isinstance(number := _number(value, place), int) or not 1 <= number <= MAX_PERIODS:
        raise ValueError(f"{place}: must be a whole number from 1 to {MAX_PERIODS}")
    return number


def _each(read: Callable[[Any, str], Any], value: Any, place: str) -> tuple[Any, ...]:
    if not isinstance(value, list):
        raise ValueError(f"{place} must be a list")
    return tuple(read(part, f"{place}[{index}]") for index, part in enumerate(value))


def _part(read: Callable[[Any, str], Any], parent: Any, key: str, place: str) -> Any:
    return read(_field(parent, key, object, place), f"{place}.{key}")


def _vector(value: Any, place: str) -> Vector:
    return _each(_number, value, place)


def _menu(value: Any, place: str) -> Menu:
    def action(entry: Any, at: str) -> Action:
        return Action(_part(_number, entry, "reward", at), _part(_vector, entry, "use", at))

    return _each(action, value, place)


def _problem(value: Any, place: str) -> Problem:
    def run(entry: Any, at: str) -> tuple[Menu, ...]:
        return (_part(_menu, entry, "actions", at),) * int(_part(_count, entry, "periods", at))

    runs = _each(run, _field(value, "requests", list, place), f"{place}.requests")
    _count(sum(map(len, runs)), f"{place}: the number of periods")
    return Problem(sum(runs, ()), _part(_vector, value, "budget", place))


def _law(value: Any, place: str) -> Law:
    def outcome(entry: Any, at: str) -> tuple[Menu, Number]:
        return _part(_menu, entry, "actions", at), _part(_number, entry, "probability", at)

    return _each(outcome, value, place)


def _dual(value: Any, place: str) -> Multipliers:
    prices = _each(_vector, _field(value, "prices", list, place), f"{place}.prices")
    return Multipliers(_part(_vector, value, "weights", place), prices)


_READERS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("delta", "epsilon", "radius", "step", "lambda_prime", "k"), _number),
    "instance": _problem,
    "instances": lambda value, place: _each(_problem, value, place),
    "law": _law,
    "dual": _dual,
    "horizon": _count,
    **dict.fromkeys(("budget", "prediction", "steps"), _vector),
}


def _check_shapes(given: Row) -> None:
    problems = [given["instance"]] if "instance" in given else list(given.get("instances", ()))
    if "law" in given:
        problems = [Problem(tuple(menu for menu, _ in given["law"]), given["budget"])]
        if sum(chance for _, chance in given["law"]) != 1:
            raise ValueError("given.law: the probabilities do not add up to 1")
    vectors = [p.budget for p in problems] + [a.use for p in problems for a in p.actions]
    vectors += [given["prediction"]] if "prediction" in given else []
    if len({len(vector) for vector in vectors}) != 1 or not vectors[0]:
        raise ValueError("given: budgets, uses and prediction must list the same resources")
    if len({(p.horizon, p.budget) for p in problems}) != 1:
        raise ValueError("given.instances: all must have the same horizon and budget")
    if "dual" in given and {len(part) for part in given["dual"]} != {len(problems)}:
        raise ValueError("given.dual: needs a weight and prices for each instance")
    if not 0 < given.get("delta", 1) <= 1:
        raise ValueError("given.delta: must be above 0 and at most 1")
