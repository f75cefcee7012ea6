"""The part of Proposition 7's repair that holds on every path."""

from fractions import Fraction

from proofs_checks.claims.lemma3.proofs import descent, distance
from proofs_checks.claims.prop7 import checks
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    total,
)


@proves(checks.settled, "any m", remains="the tower rule")
def partial_proof(proof: Proof) -> None:
    """On every path, mirror descent with the step η and a budget that may be overdrawn loses a
    margin at μ* of at most Σ (Dₜ(μ*) − Dₜ(μₜ)) + ‖μ̂ − μ*‖²/2η + ηTG²/2. What remains is that each
    term of the sum has a mean of at most 0, since μ* minimises the expected dual function."""
    run = descent(proof, periods.mda)
    t, horizon = proof.wholes("t T")
    price, best_price = proof.vectors("μ μ*")
    lost, duals, regret = proof.reals("lost duals regret")
    proof.given(not_negative(horizon, best_price))

    start = {t: 0, lost: 0, duals: 0, regret: 0, price: run.start}
    invariant = (
        lost <= duals + regret,
        run.regret_is_bounded(regret, price, best_price, t),
        price >= 0,
    )
    with proof.induction("Settled regret", horizon, start, *invariant) as after:
        taken, best = periods.offer(proof, "r", "g"), periods.offer(proof, "r*", "g*")
        ample = taken.use + best.use
        periods.takes(proof, run.algorithm, taken, best, price, ample)
        proof.add_up("Everything fits", taken.lacks(ample) == 0, best.lacks(ample) == 0)
        then, more = run.move(proof, taken, price, ample, best_price)
        proof.add_up(
            "The dual regret, term by term",
            more
            == total(price * run.rate)
            - taken.cost(price)
            - (total(best_price * run.rate) - taken.cost(best_price)),
            using=[],
        )
        here, there = (periods.best_margin(proof, p, taken, best) for p in (price, best_price))
        after[duals] = duals + there + total(best_price * run.rate) - here - total(price * run.rate)
        after[lost] = lost + there - taken.margin(best_price)
        after.update({regret: regret + more, price: then.price})

    proof.add_up("A distance is not negative", distance(price, best_price) >= 0, using=[])
    bound = run.regret_bound(distance(run.start, best_price), horizon)
    proof.conclude(lost <= duals + bound, stronger=lost <= duals + bound * Fraction(99, 100))
