"""The rules of proof. Each use of one leaves obligations, which `solving` puts to z3.

A proof keeps a list of facts. One that has an unknown for each resource holds for every resource.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from bothworlds.reference import Number
from proofs_checks.evidence.proof import terms
from proofs_checks.evidence.proof.terms import (
    PER_RESOURCE,
    PRODUCT,
    REAL,
    TOTAL,
    WHOLE,
    Condition,
    Term,
    all_of,
    substituted,
)


class Obligation(NamedTuple):
    """That the goal follows from the hypotheses; or, of a control, that it does not."""

    title: str
    hypotheses: tuple[Condition, ...]
    goal: Condition


Argument = Callable[..., tuple[Sequence[Term], Sequence[Number]]]

_LEMMA = "a lemma"


class Proof:
    def __init__(self) -> None:
        self.obligations: list[Obligation] = []
        self.controls: list[Obligation] = []
        self.invariants: dict[str, Sequence[Condition]] = {}
        self.assumptions: dict[str, str] = {}
        self.unmet: list[str] = []
        self.concluded = False
        self._scopes: list[str] = []
        self._determined: set[Term] = set()  # by `name`, or as the state of a loop
        self._facts: list[Condition] = []
        self._premises: list[Condition] = []  # the facts that were given in this scope
        self._unknowns: dict[str, Term] = {}
        self._lemmas: dict[object, Callable[..., Number]] = {}

    # Unknowns

    def unknown(self, kind: str, name: str = "undefined") -> Number:
        """A new one, about which nothing is known."""
        numbered = (f"{name}_{n}" for n in range(2, len(self._unknowns) + 3))
        free = next(n for n in (name, *numbered) if n not in self._unknowns)
        self._unknowns[free] = terms.made(kind, free)
        return self._unknowns[free]

    def reals(self, names: str) -> list[Number]:
        return [self.unknown(REAL, name) for name in names.split()]

    def wholes(self, names: str) -> list[Number]:
        return [self.unknown(WHOLE, name) for name in names.split()]

    def several(self, name: str, m: int) -> tuple[Number, ...]:
        """A vector for one or two resources, entry by entry."""
        return tuple(self.unknown(REAL, name + mark) for mark in {1: [""], 2: ["₁", "₂"]}[m])

    def vectors(self, names: str) -> list[Number]:
        return [self.unknown(PER_RESOURCE, f"{name}ⱼ") for name in names.split()]

    def name(self, name: str, value: Number) -> Number:
        """A new unknown that equals the value."""
        if terms.varies_by_resource(value):
            (named,) = self.vectors(name)
        else:
            named = self.unknown(WHOLE if terms.is_whole(value) else REAL, name)
        self._determined.add(named)
        self._facts.append(named == value)
        return named

    def run(self, function: Callable[[], tuple[Number, ...]]) -> tuple[Number, ...]:
        """What ordinary code, such as the reference, makes of terms."""
        return terms.by_cases(function, self.unknown)

    # What is taken on trust

    def given(self, *hypotheses: Condition) -> Condition:
        """Of the statement. Within an induction, they are about every period."""
        self._facts += hypotheses
        self._premises += hypotheses
        return all_of(*hypotheses)

    def assume(self, words: str, *facts: Condition, tried: bool = True) -> Condition:
        """A step that no solver checks. Its "label: sentences" are published with the proof.

        `tried` is how a trial on numbers came out. It can reject the step, and cannot prove it.
        """
        label, _, sentences = words.partition(": ")
        _insist(sentences, f"an assumption needs a label: {words}")
        self.assumptions[label] = sentences
        self.unmet += [label] * (not tried)
        return self.given(*facts)

    # What is checked

    def show(
        self, title: str, *goals: Condition, using: Sequence[Condition] | None = None
    ) -> Condition:
        """`using` spares the solver all facts but these."""
        self._require(title, all_of(*goals), using)
        self._facts += goals
        return all_of(*goals)

    def add_up(
        self, title: str, *goals: Condition, using: Sequence[Condition] | None = None
    ) -> Condition:
        """Show a relation between sums over the resources, by induction on their number."""
        goal = all_of(*goals)
        _insist(not terms.varies_by_resource(goal), f"{title}: a vector stands outside the sums")
        found = terms.terms_in(goal, into_totals=False)
        sums = [term for term in found if term.kind in (TOTAL, PRODUCT)]
        _insist(sums, f"{title}: there is no sum")
        so_far = {term: self.unknown(REAL, "so_far") for term in sums}
        empty = {term: int(term.kind == PRODUCT) for term in sums}
        with_next = {
            term: part + term.parts[0] if term.kind == TOTAL else part * term.parts[0]
            for term, part in so_far.items()
        }
        step = terms.implies(substituted(goal, so_far), substituted(goal, with_next))
        self._require(f"{title}, over the resources", all_of(substituted(goal, empty), step), using)
        self._facts += goals
        return goal

    @contextmanager
    def induction(
        self, title: str, length: Number, start: Mapping[Term, Number], *invariant: Condition
    ) -> Iterator[dict[Term, Number]]:
        """A loop, with its state at the start. The first unknown of the state counts the rounds.

        Within the block, the state is any that meets the invariant; the block says what one round
        makes of it. After the block, the same unknowns are the state at the end.
        """
        counter, *state = start
        known = terms.terms_in(*self._facts, length, *start.values())
        _insist(start.keys().isdisjoint(known), f"{title}: its state is not new")
        _insist(terms.is_whole(length), f"{title}: its length is not a whole number")
        _insist(start[counter] == 0, f"{title}: its counter does not start at 0")
        self.invariants[title] = invariant
        self._determined |= start.keys()
        self._require(f"{title}: start", all_of(length >= 0, _after(all_of(*invariant), start)))
        with self.aside(title):
            self.given(counter >= 0, counter + 1 <= length, *invariant)
            own = len(self._premises)
            after: dict[Term, Number] = {}
            yield after
            in_lemma = _LEMMA in self._scopes and len(self._premises) > own
            _insist(not in_lemma, f"{title}: a lemma cannot state what is given in each round")
            _insist(after.keys() == set(state), f"{title}: a round must set the rest of the state")
            kept = _after(all_of(*invariant), {counter: counter + 1, **after})
            self._require(f"{title}: step", kept)
        self._facts += [substituted(fact, {counter: length}) for fact in invariant]

    def lemma(self, title: str, argue: Argument, *settings: object) -> Callable[..., Number]:
        """Prove something once, from no other facts, and then use it for any numbers.

        `argue(proof, *settings)` returns its parameters and its results. The function returned
        here takes their values, adds what was proved to the facts, and gives the results.
        """
        if (argue, settings) in self._lemmas:
            return self._lemmas[argue, settings]
        with self.aside(title):
            self._scopes[-1] = _LEMMA
            self._facts = []
            parameters, result = argue(self, *settings)
            premise = all_of(*self._premises)
            statement = terms.implies(premise, *self._facts[len(self._premises) :])
        _insist(not terms.varies_by_resource(statement), f"{title}: a lemma is not about vectors")
        _insist(self._determined.isdisjoint(parameters), f"{title}: a parameter is not free")
        own = [term for term in _unknowns_in(statement, *result) if term not in set(parameters)]
        _insist(set(own).isdisjoint(_unknowns_in(premise)), f"{title}: a parameter is not listed")

        def use(*values: Number) -> Number:
            fresh = {term: self.unknown(term.kind, terms.stem(term)) for term in own}
            replacements = {**dict(zip(parameters, values, strict=True)), **fresh}
            self._facts.append(_after(statement, replacements))
            return [substituted(value, replacements) for value in result]

        self._lemmas[argue, settings] = use
        return use

    def conclude(self, claim: Condition, *, stronger: Condition) -> None:
        """The end. The slightly stronger claim must not follow, though it may yet be true."""
        _insist(not self._scopes, "the conclusion stands within a loop or an aside")
        self._require("end", all_of(claim, terms.implies(stronger, claim)))
        self.controls.append(Obligation("a slightly stronger claim", (*self._facts,), stronger))
        self.concluded = True

    @contextmanager
    def aside(self, title: str) -> Iterator[None]:
        """What is given or shown within the block is forgotten after it."""
        outer = [*self._facts], self._premises
        self._premises = []
        self._scopes.append(title)
        yield
        self._scopes.pop()
        self.controls.append(Obligation(f"{title}: a contradiction", (*self._facts,), False))
        self._facts, self._premises = outer

    def _require(
        self, title: str, goal: Condition, using: Sequence[Condition] | None = None
    ) -> None:
        if using is not None:
            _insist(_clauses(*using) <= _clauses(*self._facts), f"{title}: it uses what is no fact")
        self.obligations.append(
            Obligation(title, (*(self._facts if using is None else using),), goal)
        )


def _after(invariant: Condition, state: Mapping[Term, Number]) -> Any:
    for unknown, value in state.items():
        name = unknown.parts[0]
        _insist(unknown.kind != WHOLE or terms.is_whole(value), f"{name} must be a whole number")
        scalar = unknown.kind != PER_RESOURCE
        _insist(not (scalar and terms.varies_by_resource(value)), f"{name} must be one number")
    return substituted(invariant, state)


def _unknowns_in(*values: Any) -> list[Term]:
    return [term for term in terms.terms_in(*values) if terms.is_unknown(term)]


def _clauses(*facts: Condition) -> set[Condition]:
    return {
        clause
        for fact in facts
        if fact is not True
        for clause in (_clauses(*fact.parts) if getattr(fact, "kind", "") == "and" else [fact])
    }


def _insist(condition: object, fault: str) -> None:
    """Against a misuse of the rules, which would make them unsound."""
    if not condition:
        raise TypeError(fault)
