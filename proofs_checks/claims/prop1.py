"""Proposition 1: a perfect dual exists.

Formula: max over μ of GRD(μ) ≥ OPT − (ḡ/g̲ + 1)(m + 1) r̄

Statement: On every sequence, greedy at some fixed prices is within a constant of OPT.

Counterexample: 2k requests worth 1, then k worth 2, and a budget of 2k. A price of at most 1
spends everything on the ones, a price up to 2 takes only the twos, and a higher one takes nothing.
So no price earns more than 2k, while OPT is 3k. The gap k passes the allowed 8 at k = 9. The proof
assumes that greedy breaks ties as the LP does.

Repair: Put the rewards in general position: at any prices, the consumption differences of tied
actions are linearly independent, which holds for almost all rewards. The printed constant is then
true for every m, and 2m r̄ is enough. (Breaking ties as the LP does also works, at the cost m r̄
of Lemma 2.)

Argument: Let μ minimise D(μ) − r̄ Σ ln μⱼ. At μ, a mixture of best actions leaves exactly r̄/μⱼ of
each resource j, and it splits at most m requests. A best action costs at most r̄ at these prices.
The split requests can be rounded so that no resource gains more than r̄/μⱼ: hold fixed only those
resources that could still gain more; there are fewer of them than degrees of freedom, so the
mixture can move until another share becomes 0 or 1; repeat. In general position a small shift of μ
makes that rounding the strict choice, so greedy is never blocked. It earns D(μ) less the value of
what is left, which is at most m r̄ for the reserve and m r̄ for the rounding. The checks construct
these prices approximately. With several resources they bound the best fixed price from below only,
which is the safe side for this claim.
"""

from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

import bothworlds as bw
from proofs_checks import sides, slopes, witness
from proofs_checks.bridge import instance_of
from proofs_checks.certificates import certify
from proofs_checks.claims import lemma2
from proofs_checks.evidence import Evidence, Finding, Row, Verdict, check, counterexample, for_all
from proofs_checks.hard_instances import KNOWN, ones_then_twos
from proofs_checks.refuting import as_rows
from proofs_checks.search import Case, Space, hunt
from proofs_checks.witness import Number
from proofs_checks.workers import Settings, generator

SIZES = (9, 18, 36, 72, 144)


def printed_bound(case: Case) -> tuple[Number, Number]:
    gap = case.optimum - witness.best_fixed_reward(case.problem)
    return gap, witness.perfect_dual_constant(case.problem)


@check(Evidence.EXACT, jitter=Fraction(1, 1000))
def printed(settings: Settings, jitter: Number = 0) -> Finding:
    """On every sequence, some fixed price earns within (ḡ/g̲ + 1)(m + 1) r̄ of OPT.

    Control: the same sequence with its ties broken.
    """
    family = [ones_then_twos(k, jitter) for k in SIZES[: 2 if jitter else None]]
    results = [sides.perfect_dual(problem) for problem in family]
    first, last = results[0], results[-1]
    loop = bw.best_fixed_price(instance_of(family[0]))
    agrees = loop.exact and np.isclose(loop.reward, float(first["best_fixed_price_reward"]))
    return Finding(
        counterexample(all(r["left"] > r["right"] for r in results) and bool(agrees)),
        f"gap {first['left']} at T={family[0].horizon}, {last['left']} at T={family[-1].horizon}",
        f"gap ≤ {first['right']}",
        as_rows(tuple(problem.horizon for problem in family), results),
        certify(sides.perfect_dual, instance=family[0]),
    )


def cautious_reward(rewards: np.ndarray, use: np.ndarray, budget: np.ndarray) -> float:
    """Greedy's reward at the prices from the argument for the repair, which hold back r̄ / μ_j of
    each resource j. Being the reward of one price, it can only understate the best.

    The reserve enters the LP as a ladder of extra requests that buy stock at r̄ / (stock bought).
    Small shifts of the LP's prices then try the ways of breaking its ties.
    """
    (horizon, actions, m), top = use.shape, rewards.max()
    ratio = 1 + 1 / (m + 1)
    rungs = ratio ** -np.arange(np.log(1e3 * horizon) / np.log(ratio))
    ladder_use = np.zeros((m, len(rungs), actions, m))
    ladder_use[range(m), :, 0, range(m)] = np.outer(budget, rungs * (ratio - 1))
    ladder_rewards = np.zeros((m * len(rungs), actions))
    ladder_rewards[:, 0] = top * (ratio - 1)
    with_reserve = bw.Instance.from_arrays(
        np.concatenate([rewards, ladder_rewards]),
        np.concatenate([use, ladder_use.reshape(-1, actions, m)]),
        budget,
    )
    prices, instance = (
        bw.relaxation(with_reserve).prices,
        bw.Instance.from_arrays(rewards, use, budget),
    )
    shifts = 1 + 1e-9 * generator(0, "ties").standard_normal((4 * 2**m, m))
    return max(bw.run(bw.Greedy(prices * shift), instance).reward for shift in shifts)


def general_bound(case: Case, jitter: float) -> tuple[Number, Number]:
    problem, m = case.problem, len(case.problem.budget)
    rewards, use = np.zeros((problem.horizon, 2)), np.zeros((problem.horizon, 2, m))
    for t, menu in enumerate(problem.requests):
        for k, action in enumerate(menu):
            rewards[t, k], use[t, k] = action
    if not rewards.any():
        return 0, 0
    # Lowering each reward a little puts the instance in general position and cannot raise OPT.
    rewards *= 1 - jitter * generator(0, "jitter").random(rewards.shape)
    earned = cautious_reward(rewards, use, np.array(problem.budget, float))
    return case.optimum - Fraction(earned), 2 * (m + 1) * problem.top_reward


@check(Evidence.EXHAUSTIVE, jitter=0.0)
def repaired(settings: Settings, jitter: float = 1e-3) -> Finding:
    """With rewards in general position, the printed constant holds for every m; 2 (m + 1) r̄,
    the least that it can be, is enough.

    Control: rewards left tied.
    """
    space = Space(resources=(1, 2, 3), longest=4, priced=False)
    return hunt(settings, partial(general_bound, jitter=jitter), space, "gap ≤ 2 (m+1) r̄", KNOWN)


def _gaps(
    resources: int, horizons: tuple[int, ...], seed: int, replicate: int, tied: bool
) -> list[float]:
    gaps = []
    for horizon in horizons:
        rewards, use, budget = lemma2.random_menus(resources, horizon, seed, replicate)
        if tied:
            rewards, use = (
                np.sort(np.ceil(2 * rewards[:, :1] ** 4) / 2, axis=0),
                np.ones((horizon, 1, resources)),
            )
        upper = bw.relaxation(bw.Instance.from_arrays(rewards, use, budget)).value
        gaps.append(upper - cautious_reward(rewards, use, budget))
    return gaps


@check(Evidence.STATISTICAL, tied=True)
def growth(settings: Settings, tied: bool = False) -> Finding:
    """On random menus with m = 1, 2 and 5, the gap stays within 2 (m + 1) r̄ as T grows.

    Control: two reward levels, the lower one first.
    """
    horizons, replicates = lemma2.sizes(settings), settings.pick(8, 32)
    tasks = product(lemma2.RESOURCES, [horizons], [settings.seed], range(replicates), [tied])
    samples = np.reshape(settings.map("perfect duals", _gaps, tasks), (3, replicates, -1))
    verdicts, notes = [], []
    series: list[Row] = []
    for m, gaps in zip(lemma2.RESOURCES, samples, strict=True):
        verdicts.append(Verdict.SUPPORTED if gaps.max() <= 2 * (m + 1) else Verdict.REFUTED)
        slope = slopes.fit(horizons, gaps)
        notes.append(f"m={m}: gap ≤ {gaps.max():.2f} r̄, slope {slope}")
        series += slope.rows(resources=m)
    return Finding(for_all(verdicts), "; ".join(notes), "gap ≤ 4, 6, 12 r̄", series)
