"""The proofs of Proposition 8's counterexample and repair."""

from bothworlds.reference import Menu
from proofs_checks.claims.lemma5.counterexample import burst
from proofs_checks.claims.lemma5.proofs import on_the_burst
from proofs_checks.claims.prop8 import checks
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import unit
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import ALPHA, OPTIMUM, not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import between, choose, larger


@proves(checks.printed, "m = 1")
def proof(proof: Proof) -> None:
    """For every even T ≥ 4 and every step, Lemma 5's burst meets both assumptions, and AA is at
    least T/4 − 2 short of max{OPT/α*, PRD}."""
    horizon, optimum, prd, aa = on_the_burst(proof)
    short = larger(optimum / definitions.alpha_star(burst(4)), prd) - aa
    proof.conclude(short >= horizon / 4 - 2, stronger=short > horizon / 4 - 2)


@proves(checks.repaired, "m = 1 and unit requests")
def repaired_proof(proof: Proof) -> None:
    """On requests of one unit with ρ ≤ 1, AA is short of max{OPT/α*, PRD} by at most the loss of
    greedy at μ*, plus r̄ for each reward in the box that holds μ* and all that ε can reach."""
    t, horizon, calls, missed, used, used_greedily = proof.wholes("t T N missed sold sold_GRD")
    step, rate, top, prediction, best_price, low, high = proof.reals("η ρ r̄ μ̂ μ* low high")
    proof.given(step > 0, between(0, rate, 1), not_negative(horizon, top, prediction, low))
    proof.given(between(low, best_price, high))
    proof.given(low <= larger(prediction - step * horizon * rate, 0))
    proof.given(high >= prediction + step * horizon * (1 - rate))

    price, budget, aa, greedy = proof.reals("μ budget AA GRD")
    proof.given(budget >= 0)
    lowest = larger(prediction - step * t * rate, 0)
    invariant = (
        between(lowest, price, prediction + step * t * (1 - rate)),
        greedy - aa <= missed * top,
        missed + larger(used - used_greedily, 0) <= calls,
        larger(used, used_greedily) <= budget,
    )
    start = {t: 0, price: prediction}
    start |= dict.fromkeys((aa, greedy, calls, missed, used, used_greedily), 0)
    with proof.induction("AA beside greedy", horizon, start, *invariant) as after:
        (reward,) = proof.reals("r")
        proof.given(between(0, reward, top))
        proof.show("AA's price is in the box", between(low, price, high))

        def menu() -> Menu:
            return unit(reward)

        ours = periods.period(proof, periods.aa, menu, (price,), (budget - used,), (rate,), step)
        theirs = periods.period(
            proof, periods.greedy, menu, (best_price,), (budget - used_greedily,)
        )
        after.update({aa: aa + ours.reward, used: used + ours.use[0], price: ours.prices[0]})
        after.update({greedy: greedy + theirs.reward, used_greedily: used_greedily + theirs.use[0]})
        after[missed] = missed + larger(theirs.use[0] - ours.use[0], 0)
        after[calls] = calls + choose(between(low, reward, high), 1, 0)

    optimum, prd, share = proof.reals("OPT PRD share")
    proof.assume(OPTIMUM, between(0, prd, optimum))
    proof.assume(ALPHA, between(0, share, 1))
    short = larger(share * optimum, prd) - aa
    allowed = optimum - greedy + calls * top
    proof.conclude(short <= allowed, stronger=short <= allowed - calls * top / 100)
