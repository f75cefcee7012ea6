"""The proofs of Proposition 6's counterexample and repair."""

from fractions import Fraction
from typing import NamedTuple

from bothworlds.reference import Number
from proofs_checks.claims.prop6 import checks
from proofs_checks.claims.prop6.counterexample import two_worlds_layouts
from proofs_checks.evidence.exact.definitions import HALF, Layout
from proofs_checks.evidence.proof import families
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.periods import any_plan
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    Condition,
    all_of,
    between,
    choose,
    implies,
    larger,
    negation,
)


@proves(checks.printed, "any m")
def proof(proof: Proof) -> None:
    """Whenever Kδ ≥ 1 − λ′, on no instance of any size is any algorithm more than K δ r̄ T short of
    (1 − λ′) max{OPT/α*, PRD}. So the second alternative never holds."""
    proof.assume("Proposition 3, part 1: By that result, MDA escapes the first alternative.")
    proof.assume(families.OPTIMUM)
    proof.assume(families.ALPHA)
    (horizon,) = proof.wholes("T")
    top, share, loss, factor, delta = proof.reals("r̄ share λ′ K δ")
    (budget,) = proof.vectors("budget")
    proof.given(not_negative(horizon, top, budget), between(0, share, 1), between(0, loss, 1))
    proof.given(factor * delta >= 1 - loss)
    optimum, prd, ours = (
        any_plan(proof, title, horizon, budget, top).reward
        for title in ("OPT", "PRD", "The algorithm")
    )
    short = (1 - loss) * larger(share * optimum, prd) - ours
    promised = factor * delta * top * horizon
    proof.conclude(short <= promised, stronger=short <= promised * Fraction(99, 100))


class Sizes(NamedTuple):
    """A one takes ρ = 1 − λ, and each of the n rich requests takes 1. So ρn pays for c of them."""

    rate: Number
    spare: Number
    top: Number
    horizon: Number
    late: Number
    affordable: Number


def _is_stationary(proof: Proof, rich: Layout, sizes: Sizes, large: Condition) -> None:
    """At any price and any cut, which also divides the spare in any way."""
    rate, spare, top, horizon, late, affordable = sizes
    (cut,) = proof.wholes("s")
    price, part = proof.reals("μ part")
    proof.given(price >= 0, between(0, cut, horizon), between(0, part, spare))
    before = families.window(rich, 0, cut, (rate * cut + part,))
    rest = families.window(rich, cut, horizon, (rate * (horizon - cut) + spare - part,))
    whole, first, second = (families.sales(proof, run, (price,)) for run in (rich, before, rest))

    low, high = price * rate <= 1, price > top
    middle = all_of(negation(low), negation(high))
    ones = proof.name("ones", choose(low, horizon - late, 0))
    proof.show("A price that admits the ones admits all", implies(low, price <= top))
    proof.show(
        "Cut or not, greedy sells the same ones",
        whole.sold[0] == ones,
        first.sold[0] + second.sold[0] == ones,
    )
    uncut, split = proof.name("GRD", whole.reward), proof.name("GRD′", first.reward + second.reward)
    sold, kept = proof.name("j", whole.sold[1]), proof.name("j′", first.sold[1] + second.sold[1])
    counts = proof.show(
        "The rich requests that it sells",
        implies(low, sold == affordable, kept >= affordable - 1),
        implies(middle, sold < late, kept >= affordable),
        kept >= 0,
    )
    rewards = proof.show(
        "Its rewards",
        implies(low, uncut <= ones + sold * top + 1),
        implies(middle, uncut <= sold * top + top),
        implies(all_of(high, negation(low)), uncut == 0),
        all_of(split >= ones + kept * top, ones >= 0),
    )
    proof.show("The cut keeps a share ρ", split >= rate * uncut, using=[counts, rewards, large])


def _meets_assumption_1(proof: Proof, steady: Layout, rich: Layout, sizes: Sizes) -> None:
    """A prediction just above 1/ρ is as near as we like to a perfect dual in both worlds."""
    price, prediction = proof.reals("μ* μ̂")
    proof.given(price * sizes.rate == 1, prediction > price, prediction <= sizes.top - 1)
    best = families.sales(proof, steady, (price,)).reward
    proof.show("In the first, 1/ρ earns T", best == sizes.horizon)
    proof.show("No plan earns more", families.sales(proof, steady).reward <= best)
    prd = families.sales(proof, rich, (prediction,)).reward
    proof.show("In the second, PRD is n r̄", prd == sizes.late * sizes.top)
    proof.show("No plan earns 1 more", families.sales(proof, rich).reward <= prd + 1)


@proves(checks.repaired, "m = 1")
def repaired_proof(proof: Proof) -> None:
    """Take any rational λ = 1 − a/b, any r̄ ≥ 2b, and any multiple T of b² from 2b³ on. Both worlds
    meet both assumptions, and the second is (λ, δ)-stationary for every δ. Any algorithm's
    shortfall in the second, plus r̄ times its regret in the first, is at least
    ((λ − λ′)(1 − λ) − λ/r̄) r̄T − 1."""
    proof.assume(families.RANDOMISED)
    sizes = Sizes(*proof.reals("ρ spare r̄"), *proof.wholes("T n c"))
    rate, spare, top, horizon, late, affordable = sizes
    proof.given(rate > 0, rate < 1, spare > 0, 2 * spare <= rate, top * spare >= 1)
    proof.given(rate * horizon == late, rate * late == affordable, (1 - rate) * affordable >= 2)
    large = proof.show(
        "The sizes",
        all_of(top >= 2, affordable >= 2, affordable + 2 <= late, late <= horizon),
        all_of(rate > 0, rate < 1, rate * late == affordable, (1 - rate) * affordable >= 2),
    )
    steady, rich = two_worlds_layouts(horizon, late, (rate, 1), top, spare)
    with proof.aside("Definition 1"):
        _is_stationary(proof, rich, sizes, large)
    with proof.aside("Assumption 1"):
        _meets_assumption_1(proof, steady, rich, sizes)

    shared = families.sales(proof, Layout(steady.runs[:1], steady.budget))
    first = families.sales(proof, Layout(steady.runs[1:], shared.left))
    second = families.sales(proof, Layout(rich.runs[1:2], shared.left))
    last = families.sales(proof, Layout(rich.runs[2:], second.left))
    with proof.aside("Assumption 2"):
        a, b = proof.wholes("a b")
        scale = proof.given(b >= 1, rate * b == a, 2 * b * spare == 1)
        left = proof.name("left", second.left[0])
        units = proof.name("units", a * (horizon - shared.sold[0]) - b * second.sold[0])
        odd = proof.show(
            "Stock is the spare, and units of 1/b", b * left == units + HALF, left >= 0
        )
        proof.show("So the spare lasts in the second world", left >= spare, using=[odd, scale])
        proof.show("And in the first", first.left[0] >= spare)

    regret = proof.name("regret", horizon - shared.reward - first.reward)
    earned = proof.name("ALG", shared.reward + second.reward + last.reward)
    sold = proof.name("j", second.sold[0] + last.sold[0])
    saved = proof.name("declined", horizon - late - shared.sold[0])
    fewer = proof.show(
        "A one that is declined costs 1 in the first world, and pays for at most one rich request",
        all_of(between(0, saved, regret), sold <= affordable + saved),
        earned <= horizon - late + sold * top + 1,
    )
    most = affordable * top + horizon - late + 1
    proof.show("The trade-off", earned <= most + top * regret, using=[fewer, large])

    (lesser,) = proof.reals("λ′")
    loss = 1 - rate
    forced = (1 - lesser) * late * top - earned + top * regret
    least = ((loss - lesser) * (1 - loss) * top - loss) * horizon - 1
    proof.conclude(forced >= least, stronger=forced > least)
