"""The proof of Lemma 3's repair, in pieces that the proofs about rewards use too."""

from fractions import Fraction
from typing import NamedTuple

from bothworlds.reference import Number
from proofs_checks.claims.lemma3 import checks
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.periods import Algorithm, Offer
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    Condition,
    between,
    larger,
    total,
)


def distance(a: Number, b: Number) -> Number:
    """‖a − b‖²."""
    return total((a - b) * (a - b))


class Descent(NamedTuple):
    """Mirror descent with a fixed step, for any m."""

    algorithm: Algorithm
    step: Number
    start: Number
    rate: Number
    largest_use: Number
    reach: Number  # the most that |φⱼ| can be

    @property
    def gradient_bound(self) -> Number:
        """G²."""
        return total(self.reach * self.reach)

    def regret_bound(self, square: Number, t: Number) -> Number:
        """Against prices at this squared distance from the start."""
        return square / (2 * self.step) + self.step * t * self.gradient_bound / 2

    def regret_is_bounded(
        self, regret: Number, price: Number, rival: Number, t: Number
    ) -> Condition:
        allowed = distance(self.start, rival) + self.step * self.step * t * self.gradient_bound
        return 2 * self.step * regret + distance(price, rival) <= allowed

    def move(
        self, proof: Proof, taken: Offer, price: Number, left: Number, rival: Number
    ) -> tuple[periods.Spent, Number]:
        """One period, and its dual regret (μ − u)·φ against the rival prices u."""
        step, reach = self.step, self.reach
        proof.given(taken.use <= self.largest_use)
        then = periods.spends(proof, self.algorithm, taken, price, left, self.rate, step)
        gradient = self.rate - taken.use
        free = price - step * gradient
        update = proof.show(
            "The update",
            then.price == larger(free, 0),
            between(-reach, gradient, reach),
            rival >= 0,
        )
        before, now = price - rival, then.price - rival
        projected = proof.show(
            "Projecting brings no price further from the rival",
            now * now <= (free - rival) * (free - rival),
            gradient * gradient <= reach * reach,
            using=[update],
        )
        regret = total(before * gradient)
        proof.add_up(
            "Regret is paid for by coming nearer to the rival",
            2 * step * regret + distance(then.price, rival)
            <= distance(price, rival) + step * step * self.gradient_bound,
            using=[projected],
        )
        return then, regret


def descent(proof: Proof, algorithm: Algorithm) -> Descent:
    (step,) = proof.reals("η")
    start, rate, largest_use, reach = proof.vectors("μ̂ ρ ḡ G")
    proof.given(step > 0, start >= 0, rate > 0, largest_use >= 0)
    proof.given(reach >= rate, reach >= largest_use - rate)
    return Descent(algorithm, step, start, rate, largest_use, reach)


@proves(checks.repaired, "any m")
def repaired_proof(proof: Proof) -> None:
    """After any number t of periods, on any requests, mirror descent with the step η has a dual
    regret of at most ‖u − μ̂‖²/2η + ηtG²/2 against any prices u ≥ 0."""
    run = descent(proof, periods.mda)
    t, stop = proof.wholes("t τ")
    price, rival, budget, left = proof.vectors("μ u budget left")
    (regret,) = proof.reals("regret")
    proof.given(stop >= 0, rival >= 0, budget >= 0)

    start = {t: 0, regret: 0, price: run.start, left: budget}
    invariant = run.regret_is_bounded(regret, price, rival, t)
    with proof.induction(
        "Mirror descent", stop, start, invariant, not_negative(price, left)
    ) as after:
        then, more = run.move(proof, periods.offer(proof, "r", "g"), price, left, rival)
        after.update({regret: regret + more, price: then.price, left: then.left})

    proof.add_up("A distance is not negative", distance(price, rival) >= 0, using=[])
    bound = run.regret_bound(distance(run.start, rival), stop)
    proof.conclude(regret <= bound, stronger=regret <= bound * Fraction(99, 100))
