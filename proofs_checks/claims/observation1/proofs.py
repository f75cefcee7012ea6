"""The proofs of Observation 1's counterexample and repair."""

from fractions import Fraction
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple
from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Problem, Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import HALF, Layout, unit
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.periods import Algorithm, Offer
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import Condition, all_of, any_of, between, choose, count, implies, larger, negation, product, smaller, total
from proofs_checks.claims.observation1 import checks
from proofs_checks.claims.observation1.counterexample import late_request


@proves(checks.printed, "m = 1")
def proof(proof: Proof) -> None:
    """For every k ≥ 1, the cut in the middle costs no price anything, so λ = 0; yet it costs OPT a
    fifth of its 5k."""
    (k,) = proof.wholes("k")
    (price,) = proof.reals("μ")
    proof.given(k >= 1, price >= 0)
    whole = late_request(k)
    first, second = Layout(whole.runs[:1], (2 * k,)), Layout(whole.runs[1:], (2 * k,))
    proof.show("These are the halves", first.horizon == second.horizon, whole.budget[0] == 4 * k)

    uncut, *sides = (families.sales(proof, part, (price,)).reward for part in (whole, first, second))
    best = families.optimum(proof, whole, 3 * k, 0, k)
    split = families.optimum(proof, first, 2 * k) + families.optimum(proof, second, 0, k)
    stationary = all_of(sum(sides) >= uncut, best == 5 * k)
    proof.conclude(all_of(stationary, split <= 4 * k), stronger=all_of(stationary, split < 4 * k))


class Plan(NamedTuple):
    reward: Number
    spent: Number  # of resource j


def greedy_plan(
    proof: Proof, title: str, length: Number, price: Number, budget: Number, top: Number
) -> Plan:
    """Greedy, on any requests with rewards up to `top`, is a plan within its budget."""
    (t,) = proof.wholes("t")
    (reward,) = proof.reals("reward")
    left, spent = proof.vectors("left spent")
    start = {t: 0, reward: 0, left: budget, spent: 0}
    invariant = all_of(spent + left == budget, left >= 0), between(0, reward, top * t)
    with proof.induction(title, length, start, *invariant) as after:
        taken = periods.offer(proof, "r", "g")
        proof.given(taken.reward <= top)
        then = periods.spends(proof, periods.greedy, taken, price, left)
        after.update({reward: reward + taken.reward, left: then.left, spent: spent + taken.use})
    return Plan(reward, spent)


@proves(checks.repaired, "any m")
def repaired_proof(proof: Proof) -> None:
    """If a cut keeps a share 1 − λ of what greedy earns at some prices, then the optima on its two
    sides add up to at least (1 − λ) OPT, less the gap between OPT and that greedy."""
    loss, best, whole, top = proof.reals("λ OPT GRD r̄")
    price, rate = proof.vectors("μ ρ")
    proof.given(between(0, loss, 1), between(0, whole, best), top >= 0, price >= 0, rate >= 0)

    greedy_sides: Number = 0
    split: Number = 0
    for side in ("before", "after"):
        (length,) = proof.wholes(side)
        (optimum,) = proof.reals(f"OPT_{side}")
        proof.given(length >= 0)
        plan = greedy_plan(proof, f"Greedy {side} the cut", length, price, rate * length, top)
        feasible = count(rate * length < plan.spent) == 0
        proof.add_up("It overspends nothing", feasible)
        proof.given(implies(feasible, optimum >= plan.reward))  # the definition of OPT
        greedy_sides += plan.reward
        split += optimum

    proof.given(greedy_sides >= (1 - loss) * whole)  # Definition 1
    promised = (1 - loss) * best - (best - whole)
    proof.conclude(split >= promised, stronger=split >= promised + (best - whole) / 100)
