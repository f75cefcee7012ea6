"""A counterexample as text and as tables. A replay loads this file, so it needs no NumPy."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Context, Decimal
from itertools import islice

from bothworlds.reference import Action, Menu, Number, Problem, Vector
from bothworlds_kit.tables import Table
from proofs_checks import claims
from proofs_checks.certificates.replaying import Replay
from proofs_checks.checking.check import paragraphs
from proofs_checks.checking.scenes import Course, Scene, World, stretches
from proofs_checks.checking.statements import Given, problems_of
from proofs_checks.evidence.exact.definitions import runs_of

_MOST_ROWS = 40  # of phases or of stretches
_PARAMETERS = {
    **{"prediction": "prediction μ̂", "delta": "δ", "epsilon": "ε", "radius": "ζ"},
    **{"step": "first step", "steps": "steps of SA and AA", "lambda_prime": "λ′", "k": "K"},
}


def number(value: Number, digits: int = 7) -> str:
    """Exactly if that is short, and else to so many digits."""
    top, bottom = value.as_integer_ratio()
    if 1 < bottom < 1000 and abs(top) < bottom:
        return f"{top}/{bottom}"
    return _decimal(value, max(digits, 12 * (bottom == 1)))


def _decimal(value: Number, digits: int) -> str:
    top, bottom = map(Decimal, value.as_integer_ratio())  # a float could overflow
    rounded = Context(digits).divide(top, bottom)
    return f"{rounded:{',' * (abs(rounded) >= 10**4)}g}".replace("-", "−", rounded < 0)


def _joined(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def vector(values: Vector) -> str:
    return _joined([*map(number, values)])


def offers(menu: Menu) -> str:
    return " or ".join(f"{number(a.reward)} for {vector(a.use)}" for a in menu) or "idle"


def periods(stretch: range) -> str:
    return f"{stretch.start + 1}" + f"–{stretch.stop}" * (len(stretch) > 1)


def served(actions: Sequence[Action], menu: Menu) -> str:
    """What was done with a stretch of equal requests."""
    taken = [action for action in actions if action in menu]
    if not taken:
        return "declines" if menu else ""
    share = f" {len(taken)} of {len(actions)}" * (len(taken) < len(actions))
    kinds = " and ".join(offers((action,)) for action in dict.fromkeys(taken))
    return f"serves{share}" + f": {kinds}" * (len(menu) > 1)


def prices(course: Course, stretch: range) -> str:
    """Each resource's least and greatest."""
    if course.prices is None:
        return ""
    paths = zip(*(course.prices[t] for t in stretch), strict=True)
    ends = (dict.fromkeys(_decimal(end(path), 4) for end in (min, max)) for path in paths)
    return _joined(["–".join(both) for both in ends])


def parameters(given: Given, brief: bool = False) -> str:
    """If `brief`, without those that no table depends on."""
    ((problem, horizon), *_) = problems_of(given)
    keys = [
        key for key in _PARAMETERS if key in given and not (brief and key in ("radius", "steps"))
    ]
    values = (given[key] if isinstance(given[key], tuple) else (given[key],) for key in keys)
    named = (f"{_PARAMETERS[key]} = {vector(v)}" for key, v in zip(keys, values, strict=True))
    return ", ".join([f"T = {horizon}", f"budget {vector(problem.budget)}", *named])


def _shortened(rows: Iterator[Sequence[str]], most: int = _MOST_ROWS) -> list[Sequence[str]]:
    return [*islice(rows, most), *[["…"]] * (next(rows, None) is not None)]


def _phases(problem: Problem) -> Iterator[Sequence[str]]:
    start = 0
    for menu, length in runs_of(problem):
        yield periods(range(start, start + length)), offers(menu)
        start += length


def _instance(problem: Problem) -> Table:
    return Table("", ("periods", "request: reward for use"), _shortened(_phases(problem)))


def _course_rows(scene: Scene, world: World) -> Iterator[Sequence[str]]:
    problem = world.problem
    books = [(c, c.remaining(problem.budget), c.totals()) for c in world.courses]
    for stretch in stretches(world, scene.moment):
        menu = problem.requests[stretch.start]
        label = "→ " * (stretch.start + 1 == scene.moment) + periods(stretch)
        for course, remaining, totals in books:
            action = served(course.actions[stretch.start : stretch.stop], menu)
            after = vector(remaining[stretch.stop]), number(totals[stretch.stop])
            yield label, course.name, prices(course, stretch), action, *after
            label = ""


def title_of(claim: str) -> str:
    """Of a certified check, from its claim's file."""
    check = claims.certified()[claim]
    subject = check.refutation.subject if check.refutation else ""
    return subject or paragraphs(claims.module_of(check.claim).__doc__)[""].rstrip(".")


def _runs(scene: Scene, drawn: bool) -> Iterator[Table]:
    for index, world in enumerate(scene.worlds, 1):
        title = f"Sequence {index}" + ", which the distribution can give" * drawn
        yield replace(_instance(world.problem), title=title * (drawn or len(scene.worlds) > 1))
        header = "periods", "run", "price", "action", "remaining budget", scene.measure
        rows = _shortened(_course_rows(scene, world), _MOST_ROWS * len(world.courses))
        note = f"→ In period {scene.moment}, {scene.event}."
        if world.claimed is not None:
            note += f" The claimed level is {number(world.claimed)}."
        yield Table("", header, rows, note)


def _tables(result: Replay) -> Iterator[Table]:
    found, given = result.attempt, result.attempt.givens[0]
    if "law" in given:
        law = ((number(chance), offers(menu)) for menu, chance in given["law"])
        yield Table("", ("probability", "request: reward for use"), _shortened(law))
    if result.scene:
        yield from _runs(result.scene, drawn="law" in given)
    elif "law" not in given:
        yield from (_instance(problem) for problem, _ in problems_of(given))
    if found.numbers:
        rows = [[name, *(number(n[name], 9) for n in found.numbers)] for name in found.numbers[0]]
        header = ["", *(f"T = {horizon}" for horizon in found.horizons)]
        yield Table(_filled(f"The two sides. {found.statement.meaning}"), header, rows)


def text(result: Replay) -> str:
    """The claim, the hypotheses, the instance, the runs, the numbers and the outcome."""
    found, parts = result.attempt, []
    if check := claims.certified().get(result.claim):
        parts.append(f"{title_of(result.claim)}\n{_filled(f'The claim: {check.statement}')}")
    if found.hypotheses:
        met = (_filled(hypothesis, "- ") for hypothesis in found.hypotheses)
        parts.append("\n".join(["Hypotheses verified:", *met]))
    parts.append(_filled(f"The instance: {parameters(found.givens[0])}."))
    parts += [table.text().rstrip() for table in _tables(result)]
    outcome = [f"DOES NOT REPLAY: {fault}" for fault in result.faults]
    outcome = outcome or [f"Replays: the numbers follow, {result.shows}."]
    return "\n\n".join([*parts, "\n".join(outcome)])


def _filled(words: str, bullet: str = "") -> str:
    return textwrap.fill(words, 100, initial_indent=bullet, subsequent_indent=" " * len(bullet))
