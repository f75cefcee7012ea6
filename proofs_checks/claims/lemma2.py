"""Lemma 2: the duality gap.

Formula: min D(μ) ≤ OPT + (m + 1) r̄

Statement: The best dual bound is within a constant of OPT, even when menus are not convex.

Argument: The dual's minimum is the value of the LP relaxation. Beyond one row for each request the
LP has m rows, so a basic solution splits at most m requests (the Shapley–Folkman step), and
declining those loses at most m r̄.
"""

from fractions import Fraction
from itertools import product

import numpy as np

import bothworlds as bw
from bothworlds.reference import Action, Number, Problem
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.check import Evidence, Finding, check, for_all, holds
from proofs_checks.claims import hard_cases
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case, as_fraction, instance_of
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    all_of,
    any_of,
    between,
    choose,
)
from proofs_checks.evidence.sampling import slopes
from proofs_checks.evidence.search import Space, hunt

RESOURCES = (1, 2, 5)
CROSSING = (
    "a crossing price exists: At a high enough price the best actions use nothing. So on a fine "
    "grid there is a first price, high, at which they fit the budget together. The one before it "
    "is low, and if there is none, both are 0."
)


def duality_gap(case: Case) -> tuple[Number, Number]:
    # D is evaluated exactly at the solver's prices, which can only overstate its minimum.
    problem = case.problem
    prices = tuple(map(as_fraction, bw.relaxation(instance_of(problem)).prices))
    allowed = (len(prices) + 1) * problem.top_reward
    return definitions.dual(problem, prices) - case.optimum, allowed


@check(Evidence.EXHAUSTIVE)
def printed(settings: Settings) -> Finding:
    """The dual function's minimum exceeds OPT by at most (m + 1) r̄."""
    return hunt(settings, duality_gap, Space(priced=False), "min D − OPT ≤ (m+1) r̄", hard_cases())


def random_menus(resources: int, horizon: int, seed: int, replicate: int) -> tuple[np.ndarray, ...]:
    """Three unrelated actions a request, so menus are not convex; r̄ = 1, and budgets bind."""
    rng = generator(seed, "menus", resources, horizon, replicate)
    budget = horizon * rng.uniform(0.15, 0.3, resources)
    return rng.random((horizon, 3)), rng.random((horizon, 3, resources)), budget


def sizes(settings: Settings) -> tuple[int, ...]:
    return tuple(4**power for power in range(2, settings.pick(6, 8) + 1))


def _rounding(resources: int, horizons: tuple[int, ...], seed: int, replicate: int) -> np.ndarray:
    rows = []
    for horizon in horizons:
        instance = bw.Instance.from_arrays(*random_menus(resources, horizon, seed, replicate))
        relaxed = bw.relaxation(instance)
        loss = relaxed.value - bw.offline_optimum(instance, time_limit=0).lower
        rows.append((relaxed.split_requests, loss))
    return np.array(rows)


@check(Evidence.STATISTICAL)
def shapley_folkman(settings: Settings) -> Finding:
    """A basic solution of the relaxation splits at most m requests, so rounding it loses at
    most m r̄, however large T is."""
    horizons = sizes(settings)
    replicates = settings.pick(12, 48)
    tasks = product(RESOURCES, [horizons], [settings.seed], range(replicates))
    samples = np.reshape(settings.map("rounding", _rounding, tasks), (3, replicates, -1, 2))
    verdicts, notes = [], []
    series: list[Row] = []
    for m, sample in zip(RESOURCES, samples, strict=True):
        splits, losses = sample[..., 0], sample[..., 1]
        verdicts.append(holds(sample.max() <= m))
        slope = slopes.fit(horizons, losses)
        notes.append(f"m={m}: {splits.max():.0f} split, loss ≤ {losses.max():.2f} r̄, slope {slope}")
        series += slope.rows(resources=m)
    return Finding(for_all(verdicts), "; ".join(notes), "≤ m split, loss ≤ m r̄", series)


def neighbours(proof: Proof, budget: Number, top: Number) -> tuple[Number, Number]:
    """Two prices so near that their difference on the whole budget is at most r̄."""
    low, high = proof.reals("low high")
    proof.given(budget >= 0, top > 0, between(0, low, high), (high - low) * budget <= top)
    return low, high


def best_actions(proof: Proof, top: Number, *prices: Number) -> list[Action]:
    """What the reference takes from one menu at each of these prices, where everything fits."""
    proof.assume(periods.ANY_MENU)
    actions = [periods.action(proof) for _ in prices]
    proof.given(*(action.reward <= top for action in actions))
    for (action, price), rival in product(zip(actions, prices, strict=True), actions):
        if rival is not action:
            periods.prefers(proof, action, rival, price, action.use[0] + rival.use[0])
    return actions


@proves(printed, "m = 1")
def proof(proof: Proof) -> None:
    """On any menus there is a price with D(μ) ≤ OPT + 2r̄. The plan that shows it starts from the
    best actions at that price, and moves to those of a slightly lower one while they fit."""
    t, horizon = proof.wholes("t T")
    budget, top, whole_demand = proof.reals("budget r̄ demand_T")
    proof.given(horizon >= 0)
    low, high = neighbours(proof, budget, top)
    proof.assume(CROSSING, between(0, whole_demand, budget))

    margins, reward, spent, demand, keen, spare, stuck = proof.reals(
        "margins reward spent demand demand_low spare stuck"
    )
    moved = budget - whole_demand - spare
    invariant = (
        margins - (reward - high * spent) <= (high - low) * moved,
        all_of(spent == demand + moved, spare >= 0, moved >= 0),
        any_of(all_of(stuck == 0, spent == keen), all_of(stuck == 1, low * spare <= top)),
    )
    start = {t: 0, spare: budget - whole_demand}
    start |= dict.fromkeys((margins, reward, spent, demand, keen, stuck), 0)
    with proof.induction("The plan", horizon, start, *invariant) as after:
        usual, larger_one = best_actions(proof, top, high, low)
        extra = larger_one.use[0] - usual.use[0]
        moves = all_of(stuck == 0, extra <= spare)
        menu = usual, larger_one
        (margin,) = proof.run(lambda: (definitions.dual(Problem((menu,), (0,)), (high,)),))
        after.update({margins: margins + margin, stuck: choose(moves, 0, 1)})
        after.update({demand: demand + usual.use[0], keen: keen + larger_one.use[0]})
        after[reward] = reward + choose(moves, larger_one.reward, usual.reward)
        after[spent] = spent + usual.use[0] + choose(moves, extra, 0)
        after[spare] = spare - choose(moves, extra, 0)

    proof.assume(CROSSING, demand == whole_demand, any_of(high == 0, keen > budget))
    proof.show("The plan is feasible, so OPT is no less", spent <= budget)
    gap = margins + high * budget - reward
    proof.conclude(gap <= 2 * top, stronger=gap <= Fraction(199, 100) * top)
