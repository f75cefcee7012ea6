"""The counterexample to Proposition 6, in exact fractions."""

import math
from collections.abc import Sequence
from fractions import Fraction

from bothworlds.reference import Action, Number, Problem, Vector
from proofs_checks.checking.statements import Sides, require, statement
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import phases
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Multipliers, Scenario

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
