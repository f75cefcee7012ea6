"""Theorem 1, part 1: the Main Algorithm on i.i.d. requests.

Formula: Regret(Main) = Õ(max{T^(1/2 − a), 1})

Statement: Under Assumptions 1 and 2, the Main Algorithm keeps SA's claimed regret.

Counterexample: The first two families of Proposition 7 defeat every algorithm. The one in Coq meets
both assumptions on every path. The certificate's meets Assumption 1 with a = 2. It meets Assumption
2 because prices near 1 can at most accept every one and two, so except with probability 1/T² the
budget lasts until O(√(T ln T)) periods before the end; the check computes that time. The blocks
fail separately, on one fixed distribution. Half of the periods are idle, the others are worth
between 1 and 1.1, and ρ = δ = 1/2. With μ̂ = 1, a is 1/2 up to logarithms, and no price near μ̂
runs out more than O(√(T ln T)) periods early. Any policy that may spend only T/4 in the first half
loses the requests beyond that, whenever the second half has too few to replace them. That is of
order √T, even with hindsight. The certificate counts them exactly, with every reward at 1 and μ̂ =
1/2, where PRD equals OPT on every path.

Repair: We know none that keeps the accuracy a. Our guard has regret O(√T), for any m and any
prediction. The Main Algorithm itself has regret O(√(T/δ)) in samples if its step is fixed at
1/√(δT). A first step of that size is not enough, since the printed rule raises it to 1/polylog T
once T is beyond about 10^10. The blocks' loss on our example goes if √(T ln T) units are released
ahead of time, since by Hoeffding's inequality the first half then runs short with probability below
1/T².
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import bothworlds as bw
from bothworlds import ours
from bothworlds.reference import Number, Vector
from bothworlds_kit.arrays import Floats
from bothworlds_kit.deferred import np
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking import causes
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    Verdict,
    extended,
    guarantee,
    refutation,
    refute,
)
from proofs_checks.checking.statements import Sides, power, require, statement
from proofs_checks.claims.prop7 import every_algorithm, refute_every_algorithm
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.assumptions import RADIUS
from proofs_checks.evidence.exact.definitions import HALF, Law, unit
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import Menus, horizons, root_regret_finding


@statement("regret of order max{T^(1/2 − a), 1}, which is 1 at a ≥ 1/2", power)
def held_back(law: Law, horizon: int, budget: Vector, prediction: Vector) -> Sides:
    """left: the expected PRD, which is OPT on every path. right: the most that can be expected,
    even with hindsight, when half the budget is held back for half the time."""
    chances = definitions.unit_law(law, budget)
    reward = max(chances)
    require(
        chances.keys() <= {0, reward} and RADIUS < prediction[0] < reward - RADIUS,
        "Assumptions 1 and 2: all prices near the prediction earn OPT, by the same actions",
    )
    require(horizon % 2 == budget[0] % 2 == 0, "the horizon and the budget can be halved")
    require(chances[reward] * horizon == budget[0], "it can last: demand is the budget on average")
    if horizon > 1024:
        raise ValueError("this statement is replayed up to T = 1024")
    ways, total = definitions.binomial(horizon // 2, chances[reward])

    def expected(released: int) -> Fraction:
        halves = product(enumerate(ways), repeat=2)
        sold = sum(p * q * min(min(m, released) + n, budget[0]) for (m, p), (n, q) in halves)
        return definitions.rounded(reward * Fraction(sold, total**2))

    return {"left": expected(budget[0]), "right": expected(budget[0] // 2)}


CERTIFIED = {"printed": every_algorithm, "blocks": held_back}


BLOCKS = 8


@refutation(
    Evidence.OPTIMAL,
    causes.SLACKNESS,
    needs_ties=True,
    jitter=Jitter.VANISHING,
    changes_with_t=True,
    middle=Fraction(1, 3),
)
def printed(settings: Settings, middle: Number | None = None) -> Finding:
    """Under Assumptions 1 and 2, the Main Algorithm's regret is at most T^(1/2 − a), or 1, up to
    logarithms. We ask whether any online algorithm achieves this.

    Control: a fixed share of ones, where bounded regret is possible.
    """
    return refute_every_algorithm(settings, middle)


def holding_losses(spread: float, sizes: Sequence[int], seed: int, part: int) -> Floats:
    """For 100 paths at each size: OPT less the best plan that spends T/4 or less in the first
    half. Half of the periods are idle, and the others are worth between 1 and 1 + `spread`."""

    def best(rewards: Floats, count: int) -> Floats:
        return np.partition(rewards, -count)[:, -count:]

    losses = []
    for horizon in sizes:
        uniform = generator(seed, "holding", horizon, part).random((100, horizon))
        rewards = np.where(uniform < 0.5, 1 + 2 * spread * uniform, 0)
        half = horizon // 2
        allowed = np.hstack([best(rewards[:, :half], half // 2), rewards[:, half:]])
        losses.append(best(rewards, half).sum(axis=1) - best(allowed, half).sum(axis=1))
    return np.column_stack(losses)


@refutation(
    Evidence.EXACT, causes.BLOCKS, needs_ties=False, jitter=Jitter.FIXED, chance=Fraction(1, 4)
)
def blocks(settings: Settings, chance: Number = HALF) -> Finding:
    """The same claim fails through the blocks alone, on a fixed distribution.

    Control: so few requests that no block runs out.
    """
    law = [(unit(0), 1 - chance), (unit(1), chance)]
    givens = [
        {"law": law, "horizon": t, "budget": (t // 2,), "prediction": (HALF,)} for t in (8, 64, 512)
    ]
    finding = refute(held_back, givens, lambda *_: "")
    sizes = tuple(2**power for power in range(6, 15, 2))
    tasks = product([0.1], [sizes], [settings.seed], range(settings.pick(8, 64)))
    slope = slopes.fit(sizes, np.vstack(settings.map("blocks", holding_losses, tasks)))
    cost = slope.means[-1]["mean"] / sizes[-1] ** 0.5
    measured = f"two blocks cost {cost:.3f} √T at T={sizes[-1]}: slope {slope}"
    return extended(finding, slope.at_most(0) == Verdict.REFUTED, measured, slope.rows())


def _regrets(sizes: Sequence[int], seed: int, replicate: int) -> Floats:
    """By horizon: the LP's value less the reward, and the bound on its mean."""
    law, rows = Menus(seed, replicate), []
    for horizon in sizes:
        instance, length = law.draw(horizon), horizon // BLOCKS
        cost = BLOCKS * ours.descent_cost(law.setting, law.prediction, length**-0.5, length, 1)
        allowance = cost + math.sqrt(2 * horizon * math.log(horizon))
        tolerance = allowance / (math.log(horizon) * math.sqrt(horizon))
        never = bw.GridRule(every=horizon)
        policy = bw.MainAlgorithm(law.prediction, 1 / BLOCKS, tolerance, length**-0.5, rule=never)
        rows.append((bw.relaxation(instance).value - bw.run(policy, instance).reward, cost + 1))
    return np.array(rows)


@guarantee(Evidence.STATISTICAL, {"ignores the prediction": "The rate √T needs none."})
def fixed_step(settings: Settings) -> Finding:
    """The Main Algorithm has regret of order √(T/δ) if its step stays at 1/√(δT), and L √T ln T is
    r̄ √(2T ln T) more than Proposition 3's bound for all blocks together. We sample menus with one
    to three resources, and useless predictions."""
    sizes = horizons(settings)
    tasks = product([sizes], [settings.seed], range(settings.pick(12, 48)))
    regrets, bounds = np.moveaxis(np.array(settings.map("fixed step", _regrets, tasks)), -1, 0)
    return root_regret_finding(sizes, regrets, bounds)


proof = Proof(
    printed, "m = 1", ["theorem1a_is_false", "theorem1a_is_false_for_every_algorithm", "prop4"]
)
blocks_proof = Proof(blocks, "m = 1", ["theorem1a_blocks"])
