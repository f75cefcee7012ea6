"""The checks that give Proposition 6 its verdicts."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from bothworlds.reference import Number, Problem, Vector
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes, margins
from proofs_checks.checking.check import (
    Evidence,
    Finding,
    Jitter,
    Proof,
    Verdict,
    check,
    extended,
    for_all,
    holds,
    refutation,
    refute,
)
from proofs_checks.claims.prop6.counterexample import (
    TOP_REWARD,
    four_worlds,
    four_worlds_scenarios,
    prediction,
    two_worlds,
)
from proofs_checks.evidence.exact import assumptions
from proofs_checks.evidence.exact.cases import Case, instance_of
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.solving import best_level
from proofs_checks.evidence.sampling import built_in, slopes
from proofs_checks.evidence.sampling.families import Maker, reward_of

FRONTIER_HORIZON = 4800


def _given(
    instances: Sequence[Problem], prices: Vector, lambda_prime: Number, delta: Number, k: Number
) -> Row:
    dual = best_level(four_worlds_scenarios(instances, prices, 1 - lambda_prime))[1]
    return {
        "instances": instances,
        "prediction": prices,
        "lambda_prime": lambda_prime,
        "delta": delta,
        "k": k,
        "dual": dual,
    }


def place(maker: Maker, horizon: int = FRONTIER_HORIZON, seed: int = 0) -> Row:
    """A policy's regret per T in the first world, and its shortfall per r̄ T in the second."""
    price = float(prediction(horizon)[0])
    stream = seed, "two worlds"  # the same in both, or luck alone could beat the frontier
    first, second = (
        reward_of(maker(price, horizon), instance_of(p), Case(p, prediction(horizon)), stream)
        for p in two_worlds(2, horizon)
    )
    return {"regret": 1 - first / horizon, "shortfall": 0.5 - second / (TOP_REWARD * horizon)}


def frontier(regret: Number) -> float:
    """The least shortfall per r̄ T in the second world, for this regret per T in the first."""
    horizon = 40
    first, second = four_worlds_scenarios(two_worlds(2, horizon), prediction(horizon), 1)
    tree = [first._replace(floor=first.floor - regret * horizon), second]
    return float(-bounds.ceiling(tree, best_level(tree)[1]) / (TOP_REWARD * horizon))


@refutation(Evidence.OPTIMAL, causes.RANGE, needs_ties=False, jitter=Jitter.FIXED, k=Fraction(3, 2))
def printed(settings: Settings, k: Number = 3) -> Finding:
    """For any λ′ < λ, δ and K > 1, every algorithm has linear regret, or falls short of
    (1 − λ′) max{OPT/α*, PRD} by more than K δ r̄ T.

    Control: Kδ below 1 − λ′.
    """
    finding = refute(
        four_worlds,
        [_given(two_worlds(2, 40), prediction(40), 0, HALF, k)],
        lambda found, _: (
            f"at δ=1/2 and K={k} that is {float(found['left']):g} r̄T, but no shortfall can exceed "
            f"{found['right']} r̄T, and MDA's regret is not linear"
        ),
    )
    # The other alternative fails too: MDA's regret is of order √T on any distribution (prop3a).
    horizons = (120, 1200, 12000)
    regrets = [max(place(built_in.mda, t)["regret"] * t, 1) for t in horizons]
    escapes = slopes.exponent(horizons, regrets) < 1 - margins.margin(horizons)
    return extended(finding, escapes, finding.measured, finding.series)


def _forced(
    alpha: int, share: Number, horizon: int, delta: Number, k: Number
) -> tuple[Verdict, Row]:
    loss = 1 - Fraction(1, alpha)
    worlds = two_worlds(alpha, horizon, HALF)
    prices = (1 + Fraction(1, horizon**2),)
    for world in worlds:
        assumptions.verified(world, prices, assumptions.RADIUS, assumptions.epsilon(horizon))
    found = four_worlds.sides(**_given(worlds, prices, share * loss, delta, k))
    verdict = holds(found["forced_shortfall"] > k * delta)
    labels = {"kind": "bound", "lambda": float(loss), "lambda_prime": float(share * loss)}
    row = {**labels, "horizon": horizon, "shortfall": float(found["forced_shortfall"])}
    return verdict if found["lambda"] <= loss else Verdict.INCONCLUSIVE, row


@check(Evidence.OPTIMAL)
def repaired(settings: Settings) -> Finding:
    """It holds under both assumptions with α* = 1/(1 − λ), when Kδ < (λ − λ′)(1 − λ) − λ/r̄."""
    k = 2
    delta = Fraction(1, 24)
    tasks = product((2, 3, 4), (0, HALF), (144, 288), [delta], [k])
    verdicts, rows = zip(*settings.map("two worlds", _forced, tasks), strict=True)
    series: list[Row] = list(rows)
    forced = [row["shortfall"] for row in series]
    for regret in (Fraction(n, 8) for n in range(9)):
        series.append({"kind": "frontier", "regret": float(regret), "shortfall": frontier(regret)})
    series += [
        {"kind": "policy", "policy": n, **place(maker)} for n, maker in built_in.BUILT_IN.items()
    ]
    return Finding(
        for_all(verdicts),
        f"no regret forces a shortfall of {forced[0]:.3f} r̄T at λ=1/2, λ′=0, "
        f"and at least {min(forced):.3f} r̄T in all 6 settings",
        f"shortfall > {float(k * delta):.3f} r̄T",
        series,
    )


proof = Proof(printed, "any m", ["prop6_is_false", "prop6_counterexample"])
repaired_proof = Proof(repaired, "m = 1", ["prop6_repaired"])
