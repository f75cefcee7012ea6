"""The proofs of Proposition 6's counterexample and repair."""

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
from proofs_checks.claims.observation1.proofs import greedy_plan
from proofs_checks.claims.prop6 import checks
from proofs_checks.claims.prop6.counterexample import two_worlds_layouts


@proves(checks.printed, "any m")
def proof(proof: Proof) -> None:
    """Whenever Kδ ≥ 1 − λ′, on no instance of any size is any algorithm more than K δ r̄ T short of
    (1 − λ′) max{OPT/α*, PRD}. So the second alternative never holds."""
    proof.assume("MDA escapes the first alternative, by the paper's own Proposition 3, part 1.")
    (horizon,) = proof.wholes("T")
    top, share, loss, factor, delta = proof.reals("r̄ share λ′ K δ")
    (budget,) = proof.vectors("budget")
    proof.given(not_negative(horizon, top, budget), between(0, share, 1), between(0, loss, 1))
    proof.given(factor * delta >= 1 - loss)
    optimum, prd, ours = (
        greedy_plan(proof, title, horizon, 0, budget, top).reward
        for title in ("OPT", "PRD", "The algorithm")
    )
    short = (1 - loss) * larger(share * optimum, prd) - ours
    promised = factor * delta * top * horizon
    proof.conclude(short <= promised, stronger=short <= promised * Fraction(99, 100))


@proves(checks.repaired, "m = 1")
def repaired_proof(proof: Proof) -> None:
    """For every rational λ = 1 − a/b, every r̄ ≥ 2b and every multiple T of b² from 2b³ on, both
    worlds meet both assumptions, and the second is (λ, δ)-stationary for every δ. Any algorithm's
    shortfall in the second, plus r̄ times its regret in the first, is at least
    ((λ − λ′)(1 − λ) − λ/r̄) r̄T − r̄."""
    proof.assume(families.RANDOMISED)
    sizes = a, b, horizon, late, affordable = proof.wholes("a b T n c")
    top, error, lesser = proof.reals("r̄ ψ λ′")
    proof.given(a >= 1, b >= a + 1, top >= 2 * b, affordable >= 2 * b)
    proof.given(a * horizon == b * late, a * late == b * affordable)
    proof.show("The sizes", affordable + 2 <= late, late <= horizon)
    steady, rich = two_worlds_layouts(horizon, late, (a, b), top, HALF)
    ones = horizon - late

    with proof.aside("Definition 1"):
        _is_stationary(proof, rich, top, *sizes)
    with proof.aside("Assumption 1 in the first world"):
        (price,) = proof.reals("μ")
        proof.given(price * a == 1)
        best = families.sales(proof, steady, (price,)).reward
        proof.show("The price 1/a earns T", best == horizon)
        proof.show("No plan earns more", families.sales(proof, steady).reward <= horizon)
    with proof.aside("Assumption 1 in the second world"):
        (price,) = proof.reals("μ̂")
        proof.given(price * a > 1, price * b <= top)
        prd = families.sales(proof, rich, (price,)).reward
        proof.show("PRD", prd == late * top)
    with proof.aside("OPT in the second world"):
        plan = families.sales(proof, rich)
        proof.show("No plan sells more than n rich", plan.reward <= late * top + 1)

    shared = families.sales(proof, Layout(steady.runs[:1], steady.budget))
    first = families.sales(proof, Layout(steady.runs[1:], shared.left))
    second = families.sales(proof, Layout(rich.runs[1:2], shared.left))
    last = families.sales(proof, Layout(rich.runs[2:], second.left))
    proof.show("Assumption 2: the spare is left for the last period", second.left[0] >= HALF, first.left[0] >= HALF)
    regret = horizon - shared.reward - first.reward
    short = (1 - lesser) * late * top - shared.reward - second.reward - last.reward
    least = ((1 - lesser) * late - affordable) * top - ones - 1
    proof.conclude(short + top * regret >= least, stronger=short + top * regret > least)


def _is_stationary(
    proof: Proof, rich: Layout, top: Number, a: Number, b: Number, horizon: Number, late: Number, affordable: Number
) -> None:
    """At any price and any cut, which also divides the spare in any way."""
    (cut,) = proof.wholes("s")
    price, spare = proof.reals("μ spare")
    proof.given(price >= 0, between(0, cut, horizon), between(0, spare, HALF))
    before = families.window(rich, 0, cut, (a * cut + spare,))
    rest = families.window(rich, cut, horizon, (a * (horizon - cut) + HALF - spare,))
    whole, *sides = (families.sales(proof, part, (price,)) for part in (rich, before, rest))
    split = sum(side.reward for side in sides)
    ones = horizon - late
    proof.show("dear", implies(price * b > top, whole.reward == 0, split >= 0))
    middle = all_of(price * a > 1, price * b <= top)
    proof.show("mid whole", implies(middle, whole.reward <= late * top))
    proof.show("mid early", implies(all_of(middle, cut <= ones), split >= affordable * top))
    proof.show("mid late", implies(all_of(middle, cut > ones), split >= affordable * top))
    low = price * a <= 1
    proof.show("low whole", implies(low, whole.reward <= ones + affordable * top + 1))
    proof.show("low early", implies(all_of(low, cut <= ones), split >= ones + (affordable - 1) * top))
    proof.show("low late", implies(all_of(low, cut > ones), split >= ones + (affordable - 1) * top))
    proof.show("Definition 1", b * split >= a * whole.reward)
