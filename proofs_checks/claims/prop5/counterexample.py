"""The counterexample to Table 1's entry for known accuracy, in exact fractions."""

from collections.abc import Sequence

from bothworlds.reference import Action, Number, Problem, Vector
from proofs_checks.checking.statements import PERFECT_LOSS, Sides, linear, require, statement
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.definitions import phases, unit
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Multipliers, Scenario


def rising(growth: Number, length: int, count: int, active: int) -> Problem:
    """Ever better phases, each of which could use the whole budget, and then idle ones."""
    runs = ((length, unit(growth**phase * (phase < active))) for phase in range(count))
    return phases(*runs, budget=(length,))


def equally_accurate(half: int, few: int, error: Number) -> list[Problem]:
    """Two worlds with one first half. The best price is `error` below 1 + error in one, and as far
    above it in the other."""
    first_half = (few, (Action(2 + 4 * error, (2,)),)), (half - few, (Action(2, (2,)),))
    return [
        phases(*first_half, (half, later), (1, unit(2)), budget=(2 * half + 1,))
        for later in ((), (Action(4, (2,)),))
    ]


def benchmark_scenarios(instances: Sequence[Problem], prediction: Vector) -> list[Scenario]:
    return [Scenario(p, max(definitions.benchmarks(p, prediction).values()), 1) for p in instances]


@statement("some algorithm is short of max{OPT/α*, PRD} by o(T)", linear)
def known_accuracy(
    instances: Sequence[Problem], prediction: Vector, radius: Number, dual: Multipliers
) -> Sides:
    """left: how far every algorithm falls short of max(OPT / alpha*, PRD) on one of the
    instances, which all have the same prediction error. right: 0."""
    epsilon = assumptions.epsilon(max(instances[0].horizon, 2))
    first, *others = (assumptions.verified(p, prediction, radius, epsilon) for p in instances)
    require(
        all(other["prediction_error"] == first["prediction_error"] for other in others),
        "the prediction is equally accurate on all instances",
    )
    alphas = {definitions.alpha_star(problem) for problem in instances}
    require(len(alphas) == 1, "all instances have the same α*")
    shortfall = -bounds.ceiling(benchmark_scenarios(instances, prediction), dual)
    loss = max(world[PERFECT_LOSS] for world in (first, *others))
    return {"left": shortfall, "right": 0, **first, PERFECT_LOSS: loss}


CERTIFIED = {"table1": known_accuracy}
