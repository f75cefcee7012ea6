"""The proofs of Lemma 4's counterexample, and of its two repairs."""

from bothworlds import reference
from bothworlds.reference import Number, Vector
from proofs_checks.claims import prop3b
from proofs_checks.claims.lemma4 import checks
from proofs_checks.claims.lemma4.counterexample import two_resources_layout
from proofs_checks.claims.lemma5.proofs import against_greedy, box_of
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import Condition, all_of, between, implies, larger


@proves(checks.printed, "m = 2")
def proof(proof: Proof) -> None:
    """For every T and every ε ≤ 1/2, the example meets both assumptions and has α* = 1. OPT is T,
    and AA earns (T + 1)/2."""
    (horizon,) = proof.wholes("T")
    (step,) = proof.reals("η")
    proof.given(horizon >= 1, step > 0, step * horizon <= HALF)
    ((_, menu),), budget = two_resources_layout(horizon)
    rate = (1, 3)
    prediction = (1, HALF)
    proof.show(
        "α* = 1, since no action uses more than ρ",
        *(amount == share * horizon for amount, share in zip(budget, rate, strict=True)),
        *(reference.fits(action, rate) for action in menu),
    )

    def state(earner: str) -> tuple[Number, Number, Vector, dict[Number, Number]]:
        t, reward, left = *proof.wholes("t"), *proof.reals(earner), proof.several("left", 2)
        return t, reward, left, {t: 0, reward: 0, **dict(zip(left, budget, strict=True))}

    def lasts(left: Vector, t: Number) -> Condition:
        """Assumption 2: at least 1 of each resource is left until the last period."""
        return all_of(*(now >= first - t for now, first in zip(left, budget, strict=True)))

    t, optimum, left, start = state("plan")
    with proof.induction("Any plan", horizon, start, optimum <= t, lasts(left, t)) as after:
        move = periods.whatever(proof, menu, left)
        after.update(zip((optimum, *left), (optimum + move.reward, *move.left), strict=True))

    t, prd, left, start = state("PRD")
    with proof.induction("PRD", horizon, start, prd == t, lasts(left, t)) as after:
        move = periods.period(proof, periods.greedy, menu, prediction, left)
        after.update(zip((prd, *left), (prd + move.reward, *move.left), strict=True))
    proof.show("Assumption 1: no plan earns more than PRD, so that is OPT", optimum <= prd)

    t, aa, left, start = state("AA")
    prices = first, second = proof.several("μ", 2)
    fallen = first == 1 - step * (t - 1), second == larger(HALF - step * (2 * t + 1), 0)
    invariant = (
        implies(t == 0, first == 1, second == HALF, aa == 0),
        implies(t >= 1, *fallen, 2 * aa == t + 1),
        lasts(left, t),
    )
    start |= dict(zip(prices, prediction, strict=True))
    with proof.induction("AA", horizon, start, *invariant) as after:
        move = periods.period(proof, periods.aa, menu, prices, left, rate, step)
        after.update(zip((*left, *prices), (*move.left, *move.prices), strict=True))
        after[aa] = aa + move.reward
    proof.conclude(prd - aa >= (horizon - 1) / 2, stronger=prd - aa > (horizon - 1) / 2)


@proves(checks.repaired, "any m")
def repaired_proof(proof: Proof) -> None:
    """The first repair: AA has the bound of Proposition 3, part 2, at its step η = ε/T. That is
    o(T) if ε grows while ε/T vanishes."""
    prop3b.prove_competitive(proof, periods.aa)


@proves(checks.repaired, "any m")
def close_calls_proof(proof: Proof) -> None:
    """The second repair: if the box is widened to hold μ*, then OPT/α* − AA is at most the loss of
    greedy at μ*, plus 3N (1 + κ)^m r̄."""
    (horizon,) = proof.wholes("T")
    box = box_of(proof, horizon)
    (best_price,) = proof.vectors("μ*")
    optimum, share = proof.reals("OPT share")
    proof.given(box.holds(best_price), optimum >= 0)
    proof.assume(families.ALPHA, between(0, share, 1))
    aa, greedy, allowed = against_greedy(proof, box, horizon, best_price)
    short = share * optimum - aa
    allowance = optimum - greedy + allowed
    proof.conclude(short <= allowance, stronger=short < allowance)
