"""Proposition 6: no best of all four worlds.

Formula: Regret = Ω(T), or (1 − λ′) max{OPT/α*, PRD} − ALG > K δ r̄ T

Statement: For any λ′ < λ, any δ and any K > 1, every algorithm has linear regret on some i.i.d.
instance, or falls short by K δ r̄ T on some (λ, δ)-stationary one.

Counterexample: Take λ′ = 0, λ = δ = 1/2 and K = 3. No benchmark exceeds r̄T and no reward is
negative, so no instance at all has a shortfall above (1 − λ′) r̄T, which is less than K δ r̄ T.
That rules out the second alternative, whatever assumptions the instances meet, and MDA escapes the
first by Proposition 3. The construction has three further faults. Its condition on c is reversed: λ
= 1/4, δ = 1/20 and c = 16 give r̄ = −5. It shows stationarity for OPT, whereas Definition 1 gives λ
= 1 − 1/α*. And its second instance breaks Assumption 2. A test computes that λ and that spread.

Repair: Set α* = 1/(1 − λ), and require Kδ < (λ − λ′)(1 − λ) − λ/r̄. One world has ones throughout.
The other has ones for λT periods, then requests worth r̄ that take α* units; μ̂ = 1 + 1/T². To meet
Assumption 2, the budget has a spare half unit, which only the second world's last request can take.
So the two worlds can afford different actions in a share of all periods, though no resource counts
as depleted. The paper's proof of Lemma 5 takes Assumption 2 to rule that out, and where it does, as
with uses of 0 or 1, our shaded greedy escapes both alternatives. The proof in Coq leaves an odd
unit in the same way, and takes r̄ so large that the term λ/r̄ goes. The LP's dual solution bounds
the shortfall in the second world by a line in the regret of the first, for every randomised
algorithm, so regret o(T) forces the shortfall found at regret 0.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from bothworlds.reference import Action, Number, Problem, Vector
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
from proofs_checks.checking.statements import Sides, require, statement
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case, instance_of
from proofs_checks.evidence.exact.definitions import HALF, phases
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Multipliers, Scenario
from proofs_checks.evidence.optimal.solving import best_level
from proofs_checks.evidence.sampling import built_in, slopes
from proofs_checks.evidence.sampling.families import Maker, reward_of

TOP_REWARD = 100


def two_worlds(alpha: int, horizon: int, spare: Number = 0) -> list[Problem]:
    """Ones throughout; or ones until requests come that are worth r̄ and take α units. Only the
    second world's last request can take the spare, so nothing runs out before."""
    one, rich = (Action(1, (1,)),), (Action(TOP_REWARD, (alpha,)),)
    last = (*rich, Action(1, (spare,))) if spare else rich
    late, budget = horizon // alpha, (horizon + spare,)
    return [
        phases((horizon, one), budget=budget),
        phases((horizon - late, one), (late - 1, rich), (1, last), budget=budget),
    ]


def prediction(horizon: int) -> Vector:
    return (1 + Fraction(1, math.ceil(math.log(horizon))),)


def four_worlds_scenarios(
    instances: Sequence[Problem], prediction: Vector, share: Number
) -> list[Scenario]:
    """No regret on the first instance; on the second, z above `share` of the benchmark."""
    stochastic, adversarial = instances
    benchmark = max(definitions.benchmarks(adversarial, prediction).values())
    return [
        Scenario(stochastic, definitions.optimum(stochastic), 0),
        Scenario(adversarial, share * benchmark, 1),
    ]


@statement("linear regret, or a shortfall above K δ r̄ T")
def four_worlds(
    instances: Sequence[Problem],
    prediction: Vector,
    lambda_prime: Number,
    delta: Number,
    k: Number,
    dual: Multipliers,
) -> Sides:
    """left: K delta, the shortfall per r-bar T that is promised to be exceeded. right: the
    shortfall of earning nothing where r-bar T was on offer, which nothing can exceed."""
    require(len(instances) == 2, "there are two instances")
    loss = definitions.stationarity(instances[1], delta)
    require(lambda_prime < loss and k > 1, "λ′ is below λ, and K above 1")
    scenarios = four_worlds_scenarios(instances, prediction, 1 - lambda_prime)
    scale = instances[1].top_reward * instances[1].horizon
    return {
        "left": k * delta,
        "right": 1 - lambda_prime,
        "forced_shortfall": -Fraction(bounds.ceiling(scenarios, dual)) / scale,
        "lambda": loss,
    }


CERTIFIED = {"printed": four_worlds}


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
