"""Proposition 7: regret of the stochastic algorithm.

Formula: Regret(SA) = Õ(max{T^(1/2 − a), 1})

Statement: On i.i.d. requests, a prediction within T^(−a) of a perfect dual cuts the regret to
T^(1/2 − a). It fails for SA on uniform rewards, in samples, and for every algorithm on the example
below.

Details: In the certificate the ones have probability p = 2√(ln T / T), rounded up to a multiple of
1/T, and a jitter narrower than 1/T². Except with probability 2/T², the twos alone do not fill the
budget but twos and ones do. A price within the jitter then earns exactly OPT, so a = 2. The best
online policy has regret of about √(T / ln T)/8; the DP leaves out the jitter, which moves that by
at most 1/T. Coq's example has ρ = 2. A coin sets each order's size to 1, or up to 3, at 2 a unit,
and each order can be topped up by about 1/(4√T) at just under 1 a unit. On every path a price as
near to μ̂ = 1 as we like picks the right top-up, but that depends on the sizes still to come.

Settled regret: The rate does survive if the budget may be overdrawn, and its balance is settled at
the price μ* that minimises the expected dual function. That is no repair, since it cannot see
unspent budget, which is the failure. It needs a step that knows the error, and that error is
measured from this μ*. Settled regret is at most the margin lost at μ*, Σ r*ₜ(μ*) − (rₜ − μ*·gₜ).
Each term is Dₜ(μ*) − Dₜ(μₜ) + (μₜ − μ*)·φₜ, and the first difference has a mean of at most 0. That
leaves the bound of the repaired Lemma 3.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import bothworlds as bw
from bothworlds.reference import Action, Menu, Number, Vector
from bothworlds_kit import Row
from bothworlds_kit.arrays import Flags, Floats
from bothworlds_kit.deferred import np
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking import margins
from proofs_checks.checking.causes import Cause, Jitter, Weight
from proofs_checks.checking.check import Evidence, Finding, Proof, for_all, guarantee, holds
from proofs_checks.checking.refuting import extended, refutation, refute
from proofs_checks.checking.scenes import Course, Scene, World
from proofs_checks.checking.statements import Sides, power, require, statement
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import HALF, Law, unit
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.solving import best_online_regret
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import (
    ACCURACIES,
    horizons,
    rate_finding,
    unit_instance,
)

SLACKNESS = Cause(
    "Unspent budget is not accounted for",
    Weight.LOST,
    place="Appendix D, proof of Proposition 7, step 3",
    why="The step uses Σwₜ(μ*) ≤ Σwₜ(μ) for every μ, where wₜ(μ) = μ·(ρ − gₜ). The sum is linear "
    "in μ, and a perfect dual need not minimise it. At μ = 0 it is 0, but at μ* it is the value "
    "of the unspent budget.",
    effect="No algorithm has regret T^(1/2 − a) on all i.i.d. requests.",
    mend="We know no statement that keeps the accuracy a. Mirror descent has regret O(√T) with no "
    "prediction, and our guard keeps that with any prediction.",
    instead="regret of order √T, by our guard",
    proved_by=("prop3a", "guard_regret"),
)


def uninformative(horizon: int, middle: Number | None = None) -> Law:
    """Rewards 0, 1 and 2, with just enough ones that the best price is almost surely 1."""
    middle = middle or Fraction(math.ceil(2 * math.sqrt(horizon * math.log(horizon))), horizon)
    return [(unit(0), (1 - middle) / 2), (unit(1), middle), (unit(2), (1 - middle) / 2)]


def top_ups(horizon: int, width: int, error: Number) -> Law:
    """A coin sets an order's size to 1, or up to 3, at 2 a unit. Each order can be topped up by as
    much as `width` / T, at just under 1 a unit."""

    def topped_up(size: int) -> Menu:
        extras = (Fraction(i, horizon) for i in range(width + 1))
        return tuple(Action(2 * size + q - error * q**2, (size + q,)) for q in extras)

    return [(topped_up(1), HALF), (topped_up(3) + topped_up(1), HALF)]


def _at_least(count: int, trials: int, chance: Number) -> Fraction:
    ways, total = definitions.binomial(trials, chance)
    return Fraction(sum(ways[count:]), total)


def _dilemma(found: Sides, law: Law, horizon: int, budget: Vector, prediction: Vector) -> Scene:
    """Two sorted draws, whose numbers of top rewards are a standard deviation above and below the
    mean. The policy serves as many tied requests as is right at the mean."""
    chances = definitions.unit_law(law, budget)
    top, tie = max(chances), prediction[0]
    mean, tied = (int(chances.get(reward, 0) * horizon) for reward in (top, tie))
    deviation = math.isqrt(int(mean * (1 - chances[top])))
    worlds, enough = [], min(max(budget[0] - mean, 0), horizon - 1)
    for tops in (mean + deviation, mean - deviation):
        rewards = [tie] * tied + [top] * tops + [min(chances)] * horizon
        problem = definitions.sequence(rewards[:horizon], budget[0])
        online = Course.taking("an online policy", problem, lambda t: not enough < t <= tied)
        worlds.append(World(problem, (online, Course("OPT", definitions.best_plan(problem)))))
    return Scene(worlds, enough + 1, "the policy stops serving ties, not knowing what will come")


@statement("regret of order max{T^(1/2 − a), 1}, which is 1 at a = 2", _dilemma, power)
def every_algorithm(law: Law, horizon: int, budget: Vector, prediction: Vector) -> Sides:
    """left: the expected OPT. right: the expected reward of the best online policy. One unit a
    request, and the prediction is the best price on all but a share 2 / T^2 of the paths."""
    chances = definitions.unit_law(law, budget)
    require(budget[0] % 1 == 0 and budget[0] <= horizon, "the budget is a whole number up to T")
    optimum, online = bounds.unit_rewards(chances, horizon, budget[0])

    def share(lowest: Number) -> Number:
        return sum(chance for reward, chance in chances.items() if reward >= lowest)

    above = share(prediction[0]) - chances.get(prediction[0], 0)
    too_low = _at_least(budget[0] + 1, horizon, above)
    too_high = 1 - _at_least(budget[0], horizon, share(prediction[0]))
    require(too_low + too_high <= Fraction(2, horizon**2), "the prediction has accuracy a = 2")

    def may_have_run_out(periods: int) -> bool:
        keenest = share(prediction[0] - RADIUS)
        return _at_least(budget[0], periods, keenest) > Fraction(1, horizon**2)

    spread = horizon - bisect_left(range(horizon), True, key=may_have_run_out)
    require(
        spread**2 <= 16 * horizon * math.log(horizon),
        "Assumption 2: except with probability 1/T², nothing runs out before T − 4√(T ln T)",
    )
    require(
        chances.get(prediction[0], 0) ** 2 * horizon <= 9 * math.log(horizon),
        "the regret can go on growing: at most a share 3√(ln T / T) is worth the prediction",
    )
    return {
        "left": definitions.rounded(optimum),
        "right": definitions.rounded(online),
        "regret": definitions.rounded(optimum - online),
        "depletion_spread": spread,
    }


FIRST_STEPS = tuple(-eighths / 8 for eighths in range(3, 10))  # as powers of T
GRADIENT = 1 / 2  # G, the most that |φ| can be

# Which requests it accepts, given them, the prediction and its error.
Seller = Callable[[Floats, float, float], Flags]


def claimed_exponent(accuracy: float) -> float:
    return max(0.5 - accuracy, 0)


def _least_regret(horizon: int, middle: Number | None) -> Row:
    chances = [float(chance) for _, chance in uninformative(horizon, middle)]
    return {
        "horizon": horizon,
        "mean": best_online_regret([0, 1, 2], chances, horizon, horizon // 2),
    }


def refute_every_algorithm(settings: Settings, middle: Number | None) -> Finding:
    givens = [
        {"law": uninformative(t, middle), "horizon": t, "budget": (t // 2,), "prediction": (1,)}
        for t in (32, 128, 512)
    ]
    finding = refute(every_algorithm, givens, lambda *_: "")
    sizes = tuple(2**power for power in range(6, settings.pick(14, 16) + 1, 2))
    rows = settings.map("best online", _least_regret, product(sizes, [middle]))
    slope = slopes.exponent(sizes, [row["mean"] for row in rows])
    measured = (
        f"the best online policy has regret {rows[0]['mean']:.2f} at T={sizes[0]} and "
        f"{rows[-1]['mean']:.2f} at T={sizes[-1]}: slope {slope:.2f}"
    )
    return extended(finding, slope > margins.margin(sizes), measured, rows)


@refutation(
    Evidence.OPTIMAL,
    SLACKNESS,
    Jitter.VANISHING,
    every_algorithm,
    changes_with_t=True,
    middle=Fraction(1, 3),
)
def printed(settings: Settings, middle: Number | None = None) -> Finding:
    """SA's regret is at most T^(1/2 − a), or 1, up to logarithms. We ask whether any online
    algorithm achieves this.

    Example: A share of about 2√(ln T / T) of the requests is worth 1, and the others 0 or 2 with
    equal chance; ρ = 1/2. Then μ̂ = 1 is almost surely the right price. But how many ones to serve
    depends on the twos still to come. We show two draws, sorted; the regret is computed for random
    order. Coq's theorem uses another distribution, with an accurate prediction on every draw.

    Control: a fixed share of ones, where bounded regret is possible.
    """
    return refute_every_algorithm(settings, middle)


def _regrets(gap: float, sizes: Sequence[int], seed: int, replicate: int) -> Floats:
    """By first step and horizon."""
    result = np.empty((len(FIRST_STEPS), len(sizes)))
    for h, horizon in enumerate(sizes):
        rewards = generator(seed, "first steps", horizon, replicate).random(horizon)
        rewards[rewards < gap] = 0
        instance = unit_instance(rewards, horizon // 2)
        optimum = np.partition(rewards, horizon // 2)[horizon // 2 :].sum()
        for s, exponent in enumerate(FIRST_STEPS):
            result[s, h] = (
                optimum - bw.run(bw.StochasticArrival(0.5, horizon**exponent), instance).reward
            )
    return result


@refutation(Evidence.STATISTICAL, SLACKNESS, Jitter.FIXED, gap=0.75)
def sampled(settings: Settings, gap: float = 0.0) -> Finding:
    """The same claim for SA itself, on uniform rewards with μ̂ = 1/2 and at each T the best of the
    first steps T^(−9/8), T^(−1), …, T^(−3/8).

    Control: rewards below 3/4 are 0, so that the budget is ample.
    """
    sizes = horizons(settings)
    tasks = product([gap], [sizes], [settings.seed], range(settings.pick(32, 96)))
    samples = np.array(settings.map("first steps", _regrets, tasks))
    best = samples.mean(axis=0).argmin(axis=0)
    slope = slopes.fit(sizes, samples[:, best, range(len(sizes))].round(6))
    return rate_finding("uniform", {0.5: slope}, claimed_exponent)


# Settled regret


def error(accuracy: float, horizon: int) -> float:
    return float(horizon**-accuracy / 4)


def narrow(uniform: Floats, off: float, side: int) -> tuple[Floats, float]:
    """Rewards and their best price. They crowd around it, so that the exponent shows."""
    return 1 + 4 * off * (uniform - 0.5), 1.0


def rare(uniform: Floats, off: float, side: int) -> tuple[Floats, float]:
    """The best price is 1/2 or 3/2, by a difference too small to be learnt in time."""
    tilt = len(uniform) ** -0.5
    levels = 1 + side * np.array([0.5, 0, -0.5])
    return levels[np.searchsorted([0.5 + tilt, 0.5 + 3 * tilt], uniform)], levels[0]


def informed(rewards: Floats, prediction: float, off: float) -> Flags:
    """The requests that mirror descent accepts, with no budget and a step for the known error."""
    policy = bw.MirrorDescent(prediction, off / (GRADIENT * math.sqrt(len(rewards))))
    instance = unit_instance(rewards, len(rewards) / 2)
    actions = bw.run(policy, instance, actions=True, overdraw=True).actions
    assert actions is not None
    return actions >= 0


def _lost_margins(seller: Seller, sizes: Sequence[int], seed: int, replicate: int) -> Floats:
    """By family, accuracy and horizon. These bound the settled regret, since OPT ≤ D(μ*)."""
    result, side = np.empty((2, len(ACCURACIES), len(sizes))), (-1) ** replicate
    for h, horizon in enumerate(sizes):
        uniform = generator(seed, "settled", horizon, replicate).random(horizon)
        for (f, family), (a, accuracy) in product(enumerate((narrow, rare)), enumerate(ACCURACIES)):
            off = error(accuracy, horizon)
            rewards, price = family(uniform, off, side)
            accepted = seller(rewards, price + side * off, off)
            result[f, a, h] = np.abs(rewards - price) @ (accepted != (rewards > price))
    return result


@guarantee(Evidence.STATISTICAL)
def settled(settings: Settings, seller: Seller = informed) -> Finding:
    """Knowing the prediction's error u, mirror descent from μ̂ with the step u/(G√T) has settled
    regret of at most Gu√T, which is of order T^(1/2 − a)."""
    sizes = horizons(settings)
    tasks = product([seller], [sizes], [settings.seed], range(settings.pick(8, 48)))
    crowded, hidden = np.stack(settings.map("settled regret", _lost_margins, tasks), axis=1)
    fitted = {a: slopes.fit(sizes, crowded[:, i]) for i, a in enumerate(ACCURACIES)}
    finding = rate_finding("narrow", fitted, claimed_exponent)
    bound = np.array([[GRADIENT * error(a, t) * math.sqrt(t) for t in sizes] for a in ACCURACIES])
    # The second loss comes from rare paths. Markov's inequality gives its median twice the bound.
    ratio = max((crowded.mean(axis=0) / bound).max(), (np.median(hidden, axis=0) / 2 / bound).max())
    return replace(
        finding,
        verdict=for_all([finding.verdict, holds(ratio <= 1)]),
        measured=f"{finding.measured}; at up to {ratio:.2f} of the finite bound",
    )


proof = Proof(printed, "m = 1", ["prop7_is_false", "prop4"])
