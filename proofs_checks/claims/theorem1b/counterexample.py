"""The counterexample to Theorem 1, part 2, in exact fractions."""

import math
from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Number, Problem, Vector
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import Sides, sequence


def quiet_burst(horizon: int) -> Problem:
    """A burst of ones between idle stretches, which no cut disturbs."""
    quarter = horizon // 4
    return sequence([0] * 2 * quarter + [1] * quarter + [0] * quarter, 2 * quarter)


def main_against_both(
    instance: Problem, prediction: Vector, delta: Number, steps: Vector, radius: Number
) -> Sides:
    """left: (1 - lambda) max(OPT / alpha*, PRD) less the Main Algorithm's reward under the
    switch time that suits it best, so for any L. right: delta r-bar T."""
    horizon = instance.horizon
    first_step, late_step = steps

    def reward_if_switching(earliest: int) -> Number:
        def optimum(past: Problem) -> Number:
            """With L = 0, any loss trips the switch. An optimum of 0 holds it back."""
            return definitions.optimum(past) if past.horizon >= earliest else 0

        epsilon = late_step * horizon
        return reference.main_algorithm(
            instance, prediction, delta, 0, first_step, epsilon, optimum
        ).reward

    block = max(1, math.floor(delta * horizon))
    reward = max(map(reward_if_switching, range(block, horizon + block, block)))
    benchmarks = definitions.benchmarks(instance, prediction)
    loss = definitions.stationarity(instance, delta)
    return {
        "left": (1 - loss) * max(benchmarks.values()) - reward,
        "right": delta * instance.top_reward * horizon,
        "lambda": loss,
        "main_algorithm": reward,
        **benchmarks,
        **assumptions.measured(instance, prediction, radius),
    }


CERTIFIED = {"printed": main_against_both}
HARD = (Case(quiet_burst(400), (1,), Fraction(1, 1024), Fraction(1, 20)),)
