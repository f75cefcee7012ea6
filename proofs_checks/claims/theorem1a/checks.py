"""The checks that give Theorem 1, part 1 its verdicts."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np

import bothworlds as bw
from bothworlds import ours
from bothworlds.reference import Number
from bothworlds_kit.arrays import Floats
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
from proofs_checks.claims.prop7.checks import refute_every_algorithm
from proofs_checks.claims.theorem1a.counterexample import held_back
from proofs_checks.evidence.exact.definitions import HALF, unit
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.sampling.families import Menus, horizons, root_regret_finding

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
