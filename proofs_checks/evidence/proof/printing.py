"""Terms as text: a formula for a reader, and SMT-LIB for a solver."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from proofs_checks.evidence.proof import terms
from proofs_checks.evidence.proof.terms import PRODUCT, TOTAL, WHOLE, Condition, Term

# How each operation is written, and how tightly it binds.
_SIGNS = {
    "=>": (" ⇒ ", 1),
    "or": (" or ", 2),
    "and": (" and ", 3),
    "<=": (" ≤ ", 4),
    "<": (" < ", 4),
    "=": (" = ", 4),
    "+": (" + ", 5),
    "-": (" − ", 5),
    "*": ("·", 6),
    "/": ("/", 6),
}
_TIGHT = 7
_MARKS = {"\u0304": "_bar", "\u0302": "_hat", "\u0332": "_low", "*": "_star", "′": "_prime"}


def formula(value: Any, binding: int = 0) -> str:
    if not isinstance(value, Term):
        text = str(value).replace("-", "−")
        return f"({text})" if binding > 5 and not text.isdigit() else text
    parts = value.parts
    if terms.is_unknown(value):
        return str(parts[0])
    if value.kind in (TOTAL, PRODUCT, "not"):
        return f"{value.kind}({formula(parts[0])})"
    if value.kind == "ite":
        condition, yes, no = map(formula, parts)
        named = {f"{yes} ≤ {no}": "min", f"{no} ≤ {yes}": "max"}.get(condition)
        if (yes, no) == ("1", "0"):
            return f"[{condition}]"
        return f"{named}({no}, {yes})" if named else f"({yes} if {condition}, else {no})"
    if value.kind == "*" and parts[0] is parts[1]:
        return f"{formula(parts[0], _TIGHT)}²"
    sign, own = _SIGNS[value.kind]
    first = own + {"=>": 1, "or": 2}.get(value.kind, 0)
    later = first + (value.kind in ("-", "/"))
    texts = [formula(parts[0], first), *(formula(part, later) for part in parts[1:])]
    text = f"−{texts[1]}" if (value.kind, texts[0]) == ("-", "0") else sign.join(texts)
    if value.kind == "and" and [getattr(part, "kind", "") for part in parts] == ["<=", "<="]:
        (low, middle), (same, high) = (map(formula, part.parts) for part in parts)
        text = f"{low} ≤ {middle} ≤ {high}" if middle == same else text
    return f"({text})" if own < binding else text


def formulas(values: Sequence[Any]) -> list[str]:
    """Without the numbers that tell their unknowns from namesakes elsewhere in the proof."""
    unknowns = [term for term in terms.terms_in(*values) if terms.is_unknown(term)]
    plain = {term: terms.made(term.kind, terms.stem(term)) for term in unknowns}
    uses = Counter(map(terms.stem, unknowns))
    clear = {term: short for term, short in plain.items() if uses[terms.stem(term)] == 1}
    return [formula(terms.substituted(value, clear)) for value in values]


def _ascii(name: str) -> str:
    def spell(sign: re.Match[str]) -> str:
        word = unicodedata.name(sign[0]).split()[-1].lower().replace("lamda", "lambda")
        return _MARKS.get(sign[0], word.capitalize() if sign[0].isupper() else word)

    letters = unicodedata.normalize("NFKD", name.replace("ⱼ", "_j"))
    return re.sub(r"[^\w]", spell, letters, flags=re.ASCII)


def _constant(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    top, bottom = Fraction(value).as_integer_ratio()
    size = f"{abs(top)}.0" if bottom == 1 else f"(/ {abs(top)}.0 {bottom}.0)"
    return f"(- {size})" if top < 0 else size


def smtlib(hypotheses: Sequence[Condition], goal: Condition) -> str:
    """Unsatisfiable exactly when the hypotheses imply the goal.

    To a solver, a sum over the resources is one more unknown. Terms used twice get a name.
    """
    every = terms.terms_in(*hypotheses, goal, into_totals=False)
    uses = Counter(part for term in every for part in term.parts if isinstance(part, Term))
    texts: dict[Term, str] = {}
    declared: list[str] = []
    defined: list[str] = []

    def text(value: Any) -> str:
        return texts[value] if isinstance(value, Term) else _constant(value)

    for term in every:
        if terms.is_unknown(term):
            name = _ascii(term.parts[0])
            declared.append(f"(declare-const {name} {'Int' if term.kind == WHOLE else 'Real'})")
            texts[term] = f"(to_real {name})" if term.kind == WHOLE else name
        elif term.kind in (TOTAL, PRODUCT):
            texts[term] = f"over_j.{len(declared)}"
            declared.append(f"(declare-const {texts[term]} Real) ; {formula(term)}")
        else:
            texts[term] = f"({term.kind} {' '.join(map(text, term.parts))})"
            if uses[term] > 1 and len(texts[term]) > 50:
                name = f"part.{len(defined)}"
                sort = "Bool" if terms.is_condition(term) else "Real"
                defined.append(f"(define-fun {name} () {sort} {texts[term]})")
                texts[term] = name
    asserted = [f"(assert {text(hypothesis)})" for hypothesis in hypotheses]
    ending = ["; Suppose that the goal fails.", f"(assert (not {text(goal)}))", "(check-sat)", ""]
    return "\n".join(["(set-logic ALL)", *declared, *defined, *asserted, *ending])
