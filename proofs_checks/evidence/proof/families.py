"""Runs on a family of instances, phase by phase, for all its sizes at once."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Vector
from proofs_checks.evidence.exact.definitions import Layout
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.terms import (
    Condition,
    Term,
    all_of,
    any_of,
    between,
    choose,
    implies,
    is_whole,
    larger,
    negation,
    smaller,
)

RANDOMISED = (
    "coins average out: The bound is linear in the rewards and holds for every way that an "
    "algorithm's coins can fall, so it holds for the expected rewards."
)
OPTIMUM = (
    "the definition of OPT: It is the reward of some plan within the budget, and no such plan "
    "earns more."
)
ALPHA = "the definition of α*: It is at least 1, and a share 1/α* of any action's use is at most ρ."


def _spans(layout: Layout) -> list[tuple[Number, Number, Menu]]:
    ends = pairwise(accumulate((length for length, _ in layout.runs), initial=0))
    return [(first, end, menu) for (first, end), (_, menu) in zip(ends, layout.runs, strict=True)]


def request(layout: Layout, t: Number) -> Callable[[], Menu]:
    """The one after t periods, for `periods.period`."""
    return lambda: next((menu for _, end, menu in _spans(layout) if t < end), ())


def window(layout: Layout, start: Number, stop: Number, budget: Vector) -> Layout:
    runs = [
        (larger(0, smaller(end, stop) - larger(first, start)), menu)
        for first, end, menu in _spans(layout)
    ]
    return Layout(runs, budget)


def not_negative(*amounts: Number) -> Condition:
    return all_of(*(amount >= 0 for amount in amounts))


class Sales(NamedTuple):
    reward: Number
    left: Vector
    sold: Sequence[Number]  # in each phase, of the first action on its menu


def _equal_requests(proof: Proof, m: int, greedily: bool) -> tuple[list[Term], Number]:
    """What greedy, or else any algorithm, makes of n equal requests for one action."""
    (n,) = proof.wholes("n")
    (r,) = proof.reals("r")
    use, prices, stock = (proof.several(name, m) for name in ("g", "μ", "stock"))
    proof.given(not_negative(n, r, *use, *prices, *stock))
    proof.given(any_of(r > 0, all_of(*(need == 0 for need in use))))

    t, sold = proof.wholes("t sold")
    (reward,) = proof.reals("reward")
    left = proof.several("left", m)
    invariant = [
        all_of(between(0, sold, t), reward == sold * r, not_negative(*left)),
        all_of(*(now == first - sold * g for now, first, g in zip(left, stock, use, strict=True))),
    ]
    if greedily:
        wanted = all_of(r > 0, r >= reference.dot(prices, use))
        short = (now < need for now, need in zip(left, use, strict=True))
        invariant += [implies(wanted, any_of(sold == t, *short))]
        invariant += [implies(negation(wanted), sold == 0)]
    start = {t: 0, sold: 0, reward: 0, **dict(zip(left, stock, strict=True))}
    title = f"{'Greedy' if greedily else 'Any algorithm'} on equal requests"
    with proof.induction(title, n, start, *invariant) as after:
        menu = (Action(r, use),)
        if greedily:
            move = periods.period(proof, periods.greedy, menu, prices, left)
        else:
            move = periods.whatever(proof, menu, left)
        after.update(zip(left, move.left, strict=True))
        after.update({sold: sold + choose(move.reward > 0, 1, 0), reward: reward + move.reward})
    return [n, r, *use, *prices, *stock], (sold, reward, *left)


def sales(proof: Proof, layout: Layout, prices: Vector | None = None) -> Sales:
    """Those of greedy at these prices. With no prices, those of any algorithm or plan at all."""
    m = len(layout.budget)
    phase = proof.lemma("Equal requests", _equal_requests, m, prices is not None)
    reward: Number = 0
    left = layout.budget
    counts = []
    for length, menu in layout.runs:
        if len(menu) > 1:
            sold, earned, *rest = _lone_request(proof, length, menu, prices, left)
        else:
            (action,) = menu or (reference.decline(m),)
            sold, earned, *rest = phase(
                length, action.reward, *action.use, *prices or [0] * m, *left
            )
        reward += earned
        left = (*rest,)
        counts.append(sold)
    return Sales(reward, left, counts)


def _lone_request(
    proof: Proof, length: Number, menu: Menu, prices: Vector | None, left: Vector
) -> tuple[Number, ...]:
    if isinstance(length, Term) or length != 1:
        proof.show("A request with several actions comes at most once", between(0, length, 1))

    def offered() -> Menu:
        return menu if length == 1 else ()

    if prices is None:
        move = periods.whatever(proof, offered, left)
    else:
        move = periods.period(proof, periods.greedy, offered, prices, left)
    return choose(move.reward == menu[0].reward, 1, 0), move.reward, *move.left


def optimum(proof: Proof, layout: Layout, *counts: Number) -> Number:
    """OPT, at least that of taking each phase's first action so many times, if that is feasible."""
    best = proof.name("OPT", sales(proof, layout).reward)
    reward: Number = 0
    left = layout.budget
    feasible = []
    for times, (length, menu) in zip(counts, layout.runs, strict=True):
        if not is_whole(times):
            raise TypeError("a plan takes an action a whole number of times")
        action = menu[0] if menu else reference.decline(len(left))
        reward += times * action.reward
        left = reference.minus(left, tuple(times * need for need in action.use))
        feasible.append(between(0, times, length))
    proof.assume(OPTIMUM, implies(all_of(*feasible, not_negative(*left)), best >= reward))
    return best
