"""Numbers and conditions that contain unknowns. The reference can compute with them."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from fractions import Fraction
from typing import Any
from weakref import WeakValueDictionary

from bothworlds.reference import Number

Condition = Any  # a Term, or True or False

# Unknowns. One that is PER_RESOURCE stands for entry j of a vector, for any resource j.
REAL, WHOLE, PER_RESOURCE = "real", "whole", "per resource"
TOTAL, PRODUCT = "Σ", "Π"  # over the resources

_CASE: ContextVar[Mapping["Term", bool]] = ContextVar("case")
_MADE: WeakValueDictionary[tuple[object, ...], "Term"] = WeakValueDictionary()


def _operators(sign: str) -> tuple[Callable[["Term", Number], Number], ...]:
    """With the term on the left, and on the right."""
    return lambda a, b: applied(sign, a, b), lambda b, a: applied(sign, a, b)


class Term:
    """An unknown and its name, or an operation and its parts. Equal terms are one object."""

    def __init__(self, kind: str, parts: tuple[Any, ...]) -> None:
        self.kind = kind
        self.parts = parts

    __add__, __radd__ = _operators("+")
    __sub__, __rsub__ = _operators("-")
    __mul__, __rmul__ = _operators("*")
    __truediv__, __rtruediv__ = _operators("/")
    __le__, __ge__ = _operators("<=")
    __lt__, __gt__ = _operators("<")

    def __eq__(self, other: Number) -> Condition:
        return applied("=", self, other)

    def __ne__(self, other: Number) -> Condition:
        return negation(self == other)

    def __hash__(self) -> int:
        return id(self)

    def __neg__(self) -> Number:
        return 0 - self

    def __bool__(self) -> bool:
        """An `if` in code that runs `by_cases`. Anywhere else it would decide by accident."""
        case = _CASE.get(None)
        if case is None:
            raise TypeError("a term has no truth value: use all_of, choose or by_cases")
        condition = self if is_condition(self) else self != 0
        if condition not in case:
            raise _Undecided(condition)
        return case[condition]


_EXACTLY: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: Fraction(a) / b,
    "<=": operator.le,
    "<": operator.lt,
    "=": operator.eq,
    "not": operator.not_,
    "=>": lambda a, b: not a or b,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
}


def made(kind: str, *parts: Any) -> Term:
    key = (kind, *((id(part),) if isinstance(part, Term) else part for part in parts))
    return _MADE.setdefault(key, Term(kind, parts))


def _same(a: Number, b: Number) -> bool:
    return a is b or (not isinstance(a, Term) and not isinstance(b, Term) and a == b)


def applied(kind: str, *parts: Any) -> Any:
    """The operation on these parts, worked out where no unknown is in the way."""
    parts = tuple(Fraction(part) if isinstance(part, float) else part for part in parts)
    if kind in _EXACTLY and not any(isinstance(part, Term) for part in parts):
        return _EXACTLY[kind](*parts)
    match kind, *parts:
        case ("+" | "-", a, b) if _same(b, 0):
            return a
        case ("+", a, b) if _same(a, 0):
            return b
        case ("*", a, b) if _same(a, 0) or _same(b, 0):
            return 0
        case ("*", a, b) if _same(a, 1) or _same(b, 1):
            return b if _same(a, 1) else a
        case ("*", int(a), Term(kind="*", parts=(int(b), rest))):
            return applied("*", a * b, rest)
        case ("ite", condition, yes, no) if isinstance(condition, bool) or _same(yes, no):
            return no if condition is False else yes
        case (_, a) if _same(a, {TOTAL: 0, PRODUCT: 1}.get(kind)):
            return a
    return made(kind, *parts)


def all_of(*conditions: Condition) -> Condition:
    needed = [condition for condition in conditions if condition is not True]
    return needed[0] if len(needed) == 1 else applied("and", *needed)


def any_of(*conditions: Condition) -> Condition:
    possible = [condition for condition in conditions if condition is not False]
    return possible[0] if len(possible) == 1 else applied("or", *possible)


def negation(condition: Condition) -> Condition:
    return applied("not", condition)


def implies(premise: Condition, *consequences: Condition) -> Condition:
    return applied("=>", premise, all_of(*consequences))


def between(low: Number, value: Number, high: Number) -> Condition:
    return all_of(low <= value, value <= high)


def within(amount: Number, bound: Number) -> Condition:
    return between(-bound, amount, bound)


def choose(condition: Condition, yes: Number, no: Number) -> Number:
    return applied("ite", condition, yes, no)


def larger(a: Number, b: Number) -> Number:
    return choose(a <= b, b, a)


def smaller(a: Number, b: Number) -> Number:
    return choose(a <= b, a, b)


def total(entry: Number) -> Number:
    return applied(TOTAL, entry)


def product(entry: Number) -> Number:
    return applied(PRODUCT, entry)


def count(condition: Condition) -> Number:
    """The number of resources of which this is true."""
    return total(choose(condition, 1, 0))


def is_condition(term: Term) -> bool:
    return term.kind in ("<=", "<", "=", "not", "=>", "and", "or")


def is_unknown(term: Term) -> bool:
    return term.kind in (REAL, WHOLE, PER_RESOURCE)


def stem(unknown: Term) -> str:
    """Its name, less any number that sets it apart."""
    return re.sub(r"_\d+$", "", unknown.parts[0])


def is_whole(value: Number) -> bool:
    """Whether it is a whole number by its very form."""
    if not isinstance(value, Term):
        return bool(value % 1 == 0)
    if value.kind in ("+", "-", "*", "ite"):
        return all(map(is_whole, value.parts[-2:]))
    return value.kind == WHOLE


def terms_in(*values: Any, into_totals: bool = True) -> list[Term]:
    """Each once, and after its parts."""
    found: dict[Term, None] = {}

    def visit(value: Any) -> None:
        if isinstance(value, Term) and value not in found:
            if into_totals or value.kind not in (TOTAL, PRODUCT):
                for part in value.parts:
                    visit(part)
            found[value] = None

    for value in values:
        visit(value)
    return [*found]


def varies_by_resource(value: Any) -> bool:
    return any(term.kind == PER_RESOURCE for term in terms_in(value, into_totals=False))


def substituted(value: Any, replacements: Mapping[Term, Number]) -> Any:
    done = dict(replacements)

    def new(part: Any) -> Any:
        return done.get(part, part) if isinstance(part, Term) else part

    for term in terms_in(value):
        if term not in done and not is_unknown(term):
            done[term] = applied(term.kind, *map(new, term.parts))
    return new(value)


# Running ordinary code on terms


class _Undecided(Exception):
    def __init__(self, condition: Term) -> None:
        self.condition = condition


def by_cases(
    function: Callable[[], tuple[Number, ...]], unknown: Callable[[str], Term]
) -> tuple[Number, ...]:
    """What the function returns, from one run for each way that its comparisons can turn out.

    Where it raises ValueError, as the reference does on a negative budget, nothing is known of the
    result. So a proof must show that such a case does not arise.
    """

    def explore(case: Mapping[Term, bool]) -> tuple[Number, ...] | None:
        token = _CASE.set(case)
        try:
            return function()
        except ValueError:
            return None
        except _Undecided as undecided:
            condition = undecided.condition
        finally:
            _CASE.reset(token)
        yes, no = (explore({**case, condition: truth}) for truth in (True, False))
        if known := yes or no:
            both = zip(yes or undefined(known), no or undefined(known), strict=True)
            return tuple(choose(condition, a, b) for a, b in both)
        return None

    stand_ins: dict[tuple[int, str], Term] = {}

    def undefined(like: tuple[Number, ...]) -> Iterator[Term]:
        for place, value in enumerate(like):
            kind = WHOLE if is_whole(value) else REAL
            if (place, kind) not in stand_ins:
                stand_ins[place, kind] = unknown(kind)
            yield stand_ins[place, kind]

    result = explore({})
    if result is None:
        raise ValueError("the code fails in every case")
    return result
