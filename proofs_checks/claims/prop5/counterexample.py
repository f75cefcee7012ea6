"""The counterexample to Table 1's entry for known accuracy, in exact fractions."""

from collections.abc import Sequence

from bothworlds.reference import Problem, Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.definitions import Sides, sequence
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Multipliers, Scenario


def ones_then_unknown(horizon: int) -> list[Problem]:
    """Ones that would use the whole budget, and then either nothing or twos."""
    half = horizon // 2
    return [sequence([1] * half + [later] * half, half) for later in (0, 2)]


def benchmark_scenarios(instances: Sequence[Problem], prediction: Vector) -> list[Scenario]:
    return [Scenario(p, max(definitions.benchmarks(p, prediction).values()), 1) for p in instances]


def forced_shortfall(instances: Sequence[Problem], prediction: Vector, dual: Multipliers) -> Sides:
    """left: how far every algorithm falls short of max(OPT / alpha*, PRD) on some instance.
    right: 0."""
    return {"left": -bounds.ceiling(benchmark_scenarios(instances, prediction), dual), "right": 0}


CERTIFIED = {"table1": forced_shortfall}
