"""Proposition 8: the adversarial algorithm earns both benchmarks.

Formula: AA ≥ max{OPT/α*, PRD} − o(T)

Statement: Under Assumptions 1 and 2, AA earns the better benchmark on any sequence. The paper
proves it by Lemmas 4 and 5, and both fail.

Repair: It holds if only o(T) requests are close calls, as with rewards of bounded density, and
every positive use of a resource is at least a constant. With tiny uses, one close call can cost a
share of T. The repair gives up the point of the claim: with Assumption 1 it already makes
PRD ≥ OPT − o(T), and nothing protects against a poor prediction.

Details: The box of the close calls must hold μ* too. For requests of one unit, each of the N close
calls changes at most one sale, so the shortfall is at most N r̄ beyond that of greedy at μ*, which
is 0 in our check. That is of order εT, which with ε = 1/ln T falls very slowly as a share of T. AA
is better than PRD outside the repair, where many requests lie between μ̂ and μ*. PRD then misjudges
them for the whole run, and AA only for the ‖μ̂ − μ*‖T/ε periods, up to a constant, that its price
takes to get there. We show this on one family, and claim no theorem.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import bothworlds as bw
from bothworlds.reference import Number, Problem, Vector
from bothworlds_kit import Row
from bothworlds_kit.deferred import np
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking.causes import Jitter
from proofs_checks.checking.check import Evidence, Finding, Proof, guarantee
from proofs_checks.checking.refuting import refutation
from proofs_checks.checking.statements import Sides, linear, statement
from proofs_checks.claims.lemma5 import NEAR_TIES, aa_beside_prd, aa_sides, refute_aa
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.exact.instances import burst
from proofs_checks.evidence.sampling.built_in import BUILT_IN, aa_root_epsilon
from proofs_checks.evidence.sampling.families import (
    Sweep,
    horizons,
)
from proofs_checks.evidence.sampling.shapes import SHAPES, trials
from proofs_checks.evidence.tally import Promise, Tally, finding_of


@statement("AA is short of max{OPT/α*, PRD} by o(T)", aa_beside_prd, linear)
def aa_against_both(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: max(OPT / alpha*, PRD). right: AA's reward."""
    found = aa_sides(instance, prediction, epsilon, radius)
    return {"left": max(found["optimum_over_alpha"], found["prd"]), **found}


EPSILONS: dict[str, Callable[[int], float]] = {
    "T^(−1/4)": lambda horizon: horizon**-0.25,
    "1/ln T": lambda horizon: 1 / math.log(horizon),
}


@refutation(Evidence.EXACT, NEAR_TIES, Jitter.VANISHING, aa_against_both, prediction=(HALF,))
def printed(settings: Settings, prediction: Vector = (1,)) -> Finding:
    """Under Assumptions 1 and 2, AA earns max{OPT/α*, PRD} up to o(T).

    Example: That of Lemma 5. It refutes AA, and not every algorithm.

    Control: a perfect prediction below the burst's reward.
    """
    return refute_aa(aa_against_both, burst, prediction)


def _close_calls(shape: str, horizon: int, seed: int, replicate: int) -> tuple[Tally, list[Row]]:
    rng = generator(seed, "close calls", horizon, replicate)
    found = trials(shape, horizon, rng, (-1) ** replicate)
    tally = Tally()
    rows = []
    for (error, trial), (name, epsilon) in product(found.items(), EPSILONS.items()):
        low, high = trial.prediction + epsilon(horizon) * np.array([-0.5, 0.5])
        box = min(low, trial.best_price), max(high, trial.best_price)
        calls = np.count_nonzero((box[0] <= trial.rewards) & (trial.rewards <= box[1]))

        policy = bw.AdversarialArrival(trial.prediction, epsilon(horizon))
        outcome = bw.run(policy, trial.instance, prices=True, every=horizon // 64)
        assert outcome.prices is not None
        strays = np.count_nonzero((outcome.prices < low) | (outcome.prices > high))
        labels = {"shape": shape, "error": error, "epsilon": name, "horizon": horizon}
        promise = Promise(trial.benchmark, calls * trial.rewards.max(), outcome.reward)
        tally.add((strays, 0) if strays else promise, labels)
        rows.append({**labels, "share": outcome.reward / trial.benchmark})
    return tally, rows


@guarantee(
    Evidence.STATISTICAL,
    {"never moves": "That is PRD, which under this condition is within o(T) of OPT."},
)
def repaired(settings: Settings) -> Finding:
    """On requests of one unit, AA's prices stay in the box that ε allows, and it is short of
    max{OPT/α*, PRD} by at most r̄ for each close call. We sample a burst, two trends and seasons."""
    sizes = horizons(settings)
    tasks = product(SHAPES, sizes, [settings.seed], range(settings.pick(2, 16)))
    tallies, parts = zip(*settings.map("AA", _close_calls, tasks), strict=True)
    series = [row for part in parts for row in part]
    finding = finding_of(tallies, "{} runs", "max{OPT/α*, PRD} − AA ≤ N r̄", series)
    last = [row for row in series if row["horizon"] == sizes[-1] and row["error"] != "beyond"]
    shares = (
        f"{min(row['share'] for row in last if row['epsilon'] == name):.1%} with ε={name}"
        for name in EPSILONS
    )
    least = f"least share of the benchmark at T={sizes[-1]}: {', '.join(shares)}"
    return replace(finding, measured=f"{finding.measured}; {least}")


@guarantee(Evidence.STATISTICAL)
def crowded(settings: Settings) -> Finding:
    """Where half of all requests are worth the best price, and the prediction misses it by
    1/(4√T), AA with ε = T^(−1/4) has regret of order T^(3/4). That of PRD is linear."""
    ours, theirs = (
        Sweep(maker, "crowded", (0.5,)).slopes(settings, settings.pick(16, 64))[0.5]
        for maker in (aa_root_epsilon, BUILT_IN["PRD"])
    )
    return Finding(
        ours.at_most(0.75),
        f"AA's slope {ours}, PRD's {theirs}",
        f"at most {ours.allowed(0.75)}",
        ours.rows(policy="AA", claimed_slope=0.75) + theirs.rows(policy="PRD", claimed_slope=0.75),
    )


proof = Proof(printed, "m = 1", ["prop8_is_false", "lemma5_counterexample"])
repaired_proof = Proof(repaired, "any m", ["prop8_repaired"])
