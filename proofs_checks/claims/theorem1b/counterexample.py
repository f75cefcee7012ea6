"""The counterexample to Theorem 1, part 2, in exact fractions."""

import math
from fractions import Fraction

from bothworlds import reference
from bothworlds.reference import Action, Number, Problem, Vector
from proofs_checks.checking.statements import Sides, linear, require, statement
from proofs_checks.evidence.exact import assumptions, definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import phases, sequence

_BOUND = "Main is short of (1 − λ) max{OPT/α*, PRD} by δ r̄ T + o(T)"


def carried_over(horizon: int, poor: Number = 100) -> Problem:
    """Whoever has some of the first resource left for the poor requests wastes the second on them.

    A block has n periods. If 760 divides T, no cut strands a few units of the first.
    """
    n = horizon // 20
    return phases(
        (n, (Action(10_000, (1, 2)),)),
        (n, ()),
        (n // 2, (Action(4000, (38, 1)),)),
        (n // 2, (Action(poor, (1, 38)),) if poor else ()),
        (17 * n, (Action(10_000, (0, 1)),)),
        budget=(horizon, horizon),
    )


def quiet_burst(horizon: int) -> Problem:
    """A burst of ones between idle stretches, which no cut disturbs."""
    quarter = horizon // 4
    return sequence([0] * 2 * quarter + [1] * quarter + [0] * quarter, 2 * quarter)


def _verified(
    instance: Problem, prediction: Vector, delta: Number, steps: Vector, radius: Number
) -> Sides:
    horizon = instance.horizon
    require(len(steps) == 2, "there is a first step for SA and a step for AA")
    require(0 < steps[0] ** 2 * horizon <= 1, "SA's first step is above 0 and at most 1/√T")
    require((delta * horizon) % 1 == 0, "δT is a whole number")
    return assumptions.verified(instance, prediction, radius, steps[1] * horizon)


@statement(_BOUND, linear)
def main_against_prd(
    instance: Problem, prediction: Vector, delta: Number, steps: Vector, radius: Number
) -> Sides:
    """left: (1 - lambda) PRD less the Main Algorithm's reward. It passes each test with L = 0
    until it fails one by a share of T, so any L gives this run once T is large.
    right: delta r-bar T."""
    hypotheses = _verified(instance, prediction, delta, steps, radius)
    horizon = instance.horizon
    tested: list[Problem] = []

    def optimum(past: Problem) -> Number:
        tested.append(past)
        return definitions.optimum(past)

    path = reference.main_algorithm(
        instance, prediction, delta, 0, steps[0], steps[1] * horizon, optimum
    )
    require(tested, "there is more than one block")
    behind = definitions.optimum(tested[-1]) - reference.Path(path[: tested[-1].horizon]).reward
    require(behind >= instance.top_reward * horizon / 100, "the switch is the same for any L")
    prd = definitions.greedy_reward(instance, prediction)
    loss = definitions.stationarity(instance, delta)
    return {
        "left": (1 - loss) * prd - path.reward,
        "right": delta * instance.top_reward * horizon,
        "lambda": loss,
        "main_algorithm": path.reward,
        "prd": prd,
        "behind_at_the_switch": behind,
        **hypotheses,
    }


@statement(_BOUND, linear)
def main_against_both(
    instance: Problem, prediction: Vector, delta: Number, steps: Vector, radius: Number
) -> Sides:
    """left: (1 - lambda) max(OPT / alpha*, PRD) less the Main Algorithm's reward under the
    switch time that suits it best, so for any L. right: delta r-bar T."""
    hypotheses = _verified(instance, prediction, delta, steps, radius)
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
        **hypotheses,
    }


CERTIFIED = {"printed": main_against_prd, "tied": main_against_both}
HARD = (Case(quiet_burst(400), (1,), Fraction(1, 1024), Fraction(1, 20)),)
