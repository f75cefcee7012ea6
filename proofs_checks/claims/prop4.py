"""Proposition 4: no algorithm beats T^(1/2 − a).

Formula: Regret ≥ Ω(max{T^(1/2 − a), 1})

Statement: Even knowing the prediction's accuracy a, no algorithm has regret of a lower order.

Argument: Backward induction gives the best online policy on the scaled and offset families, told
the whole distribution. Its regret is a lower bound for every algorithm, randomised or not. The
middle reward is tied, so a perfect dual exists only after an arbitrarily small jitter, which
changes the regret by as little. The distributions change with T, as the paper's supremum allows.
"""

from itertools import product

from bothworlds.reference import Action
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks import margins
from proofs_checks.check import Evidence, Finding, check, for_all, holds
from proofs_checks.evidence.optimal.solving import best_online_regret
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
from proofs_checks.evidence.sampling.families import ACCURACIES, three_levels

FAMILIES = ("scaled", "offset")


def least_regrets(family: str, accuracy: float, horizons: tuple[int, ...]) -> list[float]:
    laws = [three_levels(family, accuracy, horizon) for horizon in horizons]
    return [
        best_online_regret(list(r), list(p), t, t // 2)
        for t, (r, p) in zip(horizons, laws, strict=True)
    ]


@check(Evidence.OPTIMAL)
def printed(settings: Settings) -> Finding:
    """No algorithm has regret of lower order than T^(1/2 − a), even if it knows a."""
    horizons = tuple(2**power for power in range(6, settings.pick(14, 16) + 1, 2))
    tasks = list(product(FAMILIES, ACCURACIES, [horizons]))
    fitted = {}
    series: list[Row] = []
    for (family, a, _), regrets in zip(
        tasks, settings.map("best online", least_regrets, tasks), strict=True
    ):
        fitted[family, a] = slope = slopes.exponent(horizons, regrets)
        labels = {"family": family, "accuracy": a, "slope": slope, "claimed_slope": 0.5 - a}
        series += [
            {**labels, "horizon": t, "mean": r} for t, r in zip(horizons, regrets, strict=True)
        ]
    worst = {a: max(fitted[family, a] for family in FAMILIES) for a in ACCURACIES}
    slack = margins.slack(horizons)
    return Finding(
        for_all(holds(slope >= 0.5 - a - slack) for a, slope in worst.items()),
        "best online slope " + ", ".join(f"{round(slope, 2) + 0:.2f}" for slope in worst.values()),
        "at least " + ", ".join(f"{0.5 - a:.2f}" for a in worst) + f" (−{slack:.2f})",
        series,
    )


@proves(printed, "m = 1", remains="the central limit theorem")
def partial_proof(proof: Proof) -> None:
    """Let rewards take three levels that are d apart. Stop any algorithm at any time, when it has
    taken x middle requests and declined y. If the top ones of the whole run fill the budget, its
    regret is at least dx. If the top and middle ones together fit, it is at least dy. What remains
    is that at half time neither has a vanishing probability, while x + y is of order √T."""
    t, horizon, stop = proof.wholes("t T τ")
    lowest, gap, budget = proof.reals("low d budget")
    proof.given(lowest >= 0, gap > 0, between(0, budget, horizon))

    reward, sold, tops, middles, taken, declined = proof.reals("reward sold tops middles x y")
    (left,) = proof.reals("left")
    invariant = (
        reward <= lowest * sold + gap * (2 * sold - taken),
        reward <= lowest * sold + gap * (2 * tops + middles - declined),
        all_of(sold + left == budget, left >= 0),
    )
    start = dict.fromkeys((t, reward, sold, tops, middles, taken, declined), 0) | {left: budget}
    with proof.induction("Any algorithm", horizon, start, *invariant) as after:
        (level,) = proof.reals("level")
        proof.given(any_of(level == 0, level == 1, level == 2))
        move = periods.whatever(proof, (Action(lowest + level * gap, (1,)),), (left,))
        (used,) = move.use
        counts = all_of(level == 1, t < stop)
        after.update({reward: reward + move.reward, sold: sold + used, left: move.left[0]})
        after.update(
            {tops: tops + choose(level == 2, 1, 0), middles: middles + choose(level == 1, 1, 0)}
        )
        after.update(
            {
                taken: taken + choose(counts, used, 0),
                declined: declined + choose(counts, 1 - used, 0),
            }
        )

    proof.assume("OPT on unit requests: It sells its whole budget to the best of them.")
    regret_if_full = (lowest + 2 * gap) * budget - reward
    regret_if_short = lowest * budget + gap * (2 * tops + middles) - reward
    proof.conclude(
        all_of(regret_if_full >= gap * taken, regret_if_short >= gap * declined),
        stronger=all_of(regret_if_full > gap * taken, regret_if_short >= gap * declined),
    )
