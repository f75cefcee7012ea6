"""The part of Proposition 2 that holds on every path."""

from bothworlds.reference import Number
from proofs_checks.claims.prop2 import checks
from proofs_checks.evidence.exact.definitions import unit
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import all_of, any_of, choose, smaller, within


def _steady(proof: Proof, length: Number, parameters: list[Number]) -> Number:
    """Greedy's reward on a window in which demand keeps near its mean."""
    (t,) = proof.wholes("t")
    rate, price, chance, mean, few, little = parameters
    wanted, worth, sold, reward = proof.reals("wanted worth sold reward")
    budget = rate * length
    invariant = (
        all_of(within(wanted - chance * t, few), within(reward - mean * sold, little)),
        sold <= smaller(wanted, budget),
        any_of(all_of(sold == wanted, reward == worth), budget - sold < 1),
    )
    start = dict.fromkeys((t, wanted, worth, sold, reward), 0)
    with proof.induction("Greedy on steady demand", length, start, *invariant) as after:
        (offered,) = proof.reals("r")
        good = all_of(offered > 0, offered >= price)
        after.update({wanted: wanted + choose(good, 1, 0), worth: worth + choose(good, offered, 0)})
        proof.given(offered >= 0, within(after[wanted] - chance * (t + 1), few))
        proof.given(within(after[worth] - mean * after[wanted], little))
        move = periods.period(
            proof, periods.greedy, lambda: unit(offered), (price,), (budget - sold,)
        )
        after.update({sold: sold + move.use[0], reward: reward + move.reward})

    due = smaller(chance, rate) * length
    near = proof.show("Its sales", within(sold - due, few + 1))
    proof.show(
        "Its reward",
        within(reward - mean * due, little + mean * (few + 1)),
        using=[near, within(reward - mean * sold, little), mean >= 0],
    )
    return reward


@proves(checks.printed, "m = 1, unit requests and one price", remains="Hoeffding's inequality")
def partial_proof(proof: Proof) -> None:
    """Take requests of one unit, a price and a cut. Suppose that from the start and from the cut,
    the requests worth that price keep within d of their mean number, and their worth within e of u
    times their number. Then the cut costs greedy at most 3 (e + u (d + 1)). What remains is that d
    and e are of order √(T ln T), except with probability 1/T², at all prices at once. That loss is
    a vanishing share of a reward of order T."""
    before, after = proof.wholes("before after")
    *_, mean, few, little = parameters = proof.reals("ρ μ p u d e")
    proof.given(not_negative(before, after, *parameters))
    whole, first, second = (_steady(proof, n, parameters) for n in (before + after, before, after))
    each = little + mean * (few + 1)
    proof.conclude(whole - first - second <= 3 * each, stronger=whole - first - second <= 2 * each)
