"""The proofs of Lemma 5's counterexample and repair. Lemma 4 and Proposition 8 use them too."""

from typing import NamedTuple

from bothworlds.reference import Number
from proofs_checks.claims.lemma5 import checks
from proofs_checks.claims.lemma5.counterexample import burst_layout
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.periods import Offer
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    Condition,
    all_of,
    any_of,
    between,
    choose,
    count,
    implies,
    larger,
    negation,
    product,
    smaller,
    total,
    within,
)


class Burst(NamedTuple):
    horizon: Number
    optimum: Number
    prd: Number
    aa: Number


def on_the_burst(proof: Proof) -> Burst:
    """For every even T ≥ 4 and every step, with both assumptions shown."""
    (half,) = proof.wholes("k")
    (step,) = proof.reals("η")
    proof.given(half >= 2, step > 0)
    family = burst_layout(half)
    horizon = proof.name("T", family.horizon)
    proof.show("ρ = 1/2", family.budget[0] == HALF * horizon)

    optimum = families.optimum(proof, family, half - 1, 0, 1)
    prd = families.sales(proof, family, (1,)).reward
    proof.show("Assumption 1: the prediction is perfect", prd == optimum)
    early = families.sales(proof, families.window(family, 0, horizon - 2, family.budget))
    proof.show("Assumption 2: nobody runs out before period T − 1", early.left[0] >= 1)

    t, reward = proof.wholes("t reward")
    price, left = proof.reals("μ left")
    level = all_of(price == 1, 2 * reward == t)
    raised = all_of(price == 1 + step / 2, 2 * reward == t + 1)
    invariant = (
        implies(t < half, any_of(level, raised)),
        2 * reward <= half + 2 * larger(t + 2 - horizon, 0),
        all_of(left == half - reward, left >= 0),
    )
    start = {t: 0, reward: 0, price: 1, left: half}
    with proof.induction("AA on the burst", horizon, start, *invariant) as after:
        menu = families.request(family, t)
        move = periods.period(proof, periods.aa, menu, (price,), (left,), (HALF,), step)
        after.update({reward: reward + move.reward, price: move.prices[0], left: move.left[0]})
    return Burst(horizon, optimum, prd, reward)


@proves(checks.printed, "m = 1")
def proof(proof: Proof) -> None:
    """For every even T ≥ 4 and every step, the burst meets both assumptions, and AA is at least
    T/4 − 2 short of PRD."""
    horizon, _, prd, aa = on_the_burst(proof)
    proof.conclude(prd - aa >= horizon / 4 - 2, stronger=prd - aa > horizon / 4 - 2)


class Box(NamedTuple):
    """A range for each price, with all that AA can reach by steps that add up to ε = ηT."""

    step: Number
    start: Number
    rate: Number
    rise: Number  # max{ḡⱼ − ρⱼ, 0}
    low: Number
    high: Number

    def reaches(self, price: Number, t: Number) -> Condition:
        moved = self.step * t
        lowest = larger(self.start - moved * self.rate, 0)
        return between(lowest, price, self.start + moved * self.rise)

    def holds(self, price: Number) -> Condition:
        return between(self.low, price, self.high)

    def settles(self, proof: Proof, a: Offer, b: Offer, *prices: Number) -> Condition:
        """That the same action has the better margin throughout the box, and so at these prices."""
        extra = a.use - b.use
        ends = extra * self.low, extra * self.high
        least, most = smaller(*ends), larger(*ends)
        for price in prices:
            bounded = proof.show(
                "A difference in cost lies between those at the box's ends",
                between(least, extra * price, most),
                using=[self.holds(price)],
            )
            difference = between(total(least), a.cost(price) - b.cost(price), total(most))
            proof.add_up("And so does its sum", difference, using=[bounded])
        return negation(between(total(least), a.reward - b.reward, total(most)))


def box_of(proof: Proof, horizon: Number) -> Box:
    box = Box(*proof.reals("η"), *proof.vectors("μ̂ ρ rise low high"))
    epsilon = box.step * horizon
    proof.given(box.step > 0, box.rate > 0, not_negative(horizon, box.start, box.rise, box.low))
    proof.given(box.low <= larger(box.start - epsilon * box.rate, 0))
    proof.given(box.high >= box.start + epsilon * box.rise)
    return box


def against_greedy(proof: Proof, box: Box, horizon: Number, fixed: Number) -> tuple[Number, ...]:
    """AA's reward, greedy's at these prices in the box, and how far apart they can be."""
    top, least, ratio = proof.reals("r̄ g̲ κ")
    signs = proof.given(top >= 0, least > 0, ratio >= 1)
    most = ratio * least

    def scarce(ours: Number, theirs: Number) -> Condition:
        return smaller(ours, theirs) < most

    def pool(ours: Number, theirs: Number) -> Number:
        """What the two runs have left of the scarce resources."""
        return total(choose(scarce(ours, theirs), ours + theirs, 0))

    def factor(ours: Number, theirs: Number) -> Number:
        return product(choose(scarce(ours, theirs), 1 + ratio, 1))

    def pays_for(differences: Number, calls: Number, ours: Number, theirs: Number) -> Condition:
        """Each difference is a close call, or drains the pool."""
        allowed = least * (calls + 2) * factor(ours, theirs)
        return least * (differences + 2) + pool(ours, theirs) <= allowed

    (t,) = proof.wholes("t")
    reward, greedy, differences, calls = proof.reals("AA GRD D N")
    price, ours, theirs, budget = proof.vectors("μ left left_GRD budget")
    stocked = proof.given(budget >= 0)
    first = factor(budget, budget) >= 1, pays_for(0, 0, budget, budget)
    proof.add_up("Resources that are scarce from the start", *first, using=[signs, stocked])

    start = {t: 0, price: box.start, ours: budget, theirs: budget}
    start |= dict.fromkeys((reward, greedy, differences, calls), 0)
    invariant = (
        box.reaches(price, t),
        all_of(
            within(greedy - reward, differences * top), within(ours - theirs, differences * most)
        ),
        not_negative(differences, ours, theirs),
        any_of(calls >= 1, all_of(calls == 0, differences == 0)),
        pays_for(differences, calls, ours, theirs),
    )
    with proof.induction("AA beside greedy", horizon, start, *invariant) as after:
        a, b = periods.offer(proof, "r", "g"), periods.offer(proof, "r_GRD", "g_GRD")
        for taken in (a, b):
            proof.given(taken.reward <= top, taken.use <= box.rate + box.rise)
            proof.given(any_of(taken.use == 0, between(least, taken.use, most)))
        differ, close = proof.reals("differ close")
        proof.given(any_of(differ == 0, differ == 1), any_of(close == 0, close == 1))
        proof.given(implies(differ == 0, a.use == b.use))
        proof.show("AA's prices are in the box", box.holds(price))
        settled = box.settles(proof, a, b, price, fixed)
        proof.given(implies(all_of(differ == 1, close == 0), settled))  # what a close call is

        periods.takes(proof, periods.aa, a, b, price, ours)
        periods.takes(proof, periods.greedy, b, a, fixed, theirs)
        aa = periods.spends(proof, periods.aa, a, price, ours, box.rate, box.step)
        grd = periods.spends(proof, periods.greedy, b, fixed, theirs)
        then = aa.left, grd.left
        proof.show("The stocks", aa.left == ours - a.use, grd.left == theirs - b.use)

        blocked = a.lacks(theirs) + b.lacks(ours)
        kept = total(choose(scarce(ours, theirs), aa.left + grd.left, 0))
        equal = (a.cost(p) == b.cost(p) for p in (price, fixed))
        proof.add_up(
            "Equal uses cost the same, and equal stocks afford the same",
            implies(differ == 0, *equal, blocked == 0),
            implies(differences == 0, blocked == 0),
        )
        proof.add_up(
            "Where one cannot afford what the other takes, the pool is drained",
            all_of(kept + least * blocked <= pool(ours, theirs), kept >= 0),
            any_of(blocked == 0, blocked >= 1),
            not_negative(a.lacks(theirs), b.lacks(ours)),
        )
        proof.show(
            "The runs differ only then, or at a close call",
            implies(differ == 0, a.reward == b.reward),
            differ <= close + blocked,
        )

        more, more_calls = differences + differ, calls + close
        proof.show("The stocks stay near", within(aa.left - grd.left, more * most))
        new = count(all_of(scarce(*then), negation(scarce(ours, theirs))))
        filled = proof.add_up(
            "A resource that turns scarce adds little to the pool",
            pool(*then) <= kept + new * (more + 2) * most,
        )
        grown = proof.add_up(
            "It multiplies the factor by 1 + κ",
            all_of(factor(ours, theirs) >= 1, new >= 0),
            factor(*then) >= factor(ours, theirs) * (1 + ratio * new),
        )
        paid = proof.show(
            "The period pays for its difference",
            least * (more + 2) + kept <= least * (more_calls + 2) * factor(ours, theirs),
            not_negative(more, more_calls),
        )
        proof.show(
            "The factor pays for the pool",
            pays_for(more, more_calls, *then),
            using=[signs, paid, filled, grown, kept >= 0],
        )
        after.update({reward: reward + a.reward, greedy: greedy + b.reward})
        after.update({differences: more, calls: more_calls})
        after.update({price: aa.price, ours: aa.left, theirs: grd.left})

    power = product(1 + ratio)
    ending = between(1, factor(ours, theirs), power), pool(ours, theirs) >= 0
    proof.add_up("At most every resource is scarce", *ending)
    proof.show("The number of differences", differences <= 3 * calls * power)
    return reward, greedy, 3 * calls * power * top


@proves(checks.repaired, "any m")
def repaired_proof(proof: Proof) -> None:
    """On any requests, AA's prices stay in the box, and PRD and AA differ by at most
    3N (1 + κ)^m r̄, either way."""
    (horizon,) = proof.wholes("T")
    box = box_of(proof, horizon)
    proof.show("The prediction is in the box", box.holds(box.start))
    aa, prd, allowed = against_greedy(proof, box, horizon, box.start)
    near = within(prd - aa, allowed)
    proof.conclude(near, stronger=all_of(near, prd - aa < allowed))
