"""The two sides of each refuted statement, computed by the witness alone.

Each function reads "left <= right" as the paper claims it, so left > right is a violation. Its
other results show that the instance meets the statement's assumptions. A certificate is the
arguments and the results of one of these functions.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from proofs_checks import assumptions, trees, witness
from proofs_checks.trees import Multipliers, Scenario
from proofs_checks.witness import Law, Number, Problem, Vector

Sides = dict[str, Number]


def perfect_dual(instance: Problem) -> Sides:
    """left: OPT less the most that any fixed price earns. right: Proposition 1's constant."""
    optimum, best = witness.optimum(instance), witness.best_fixed_reward(instance)
    allowed = witness.perfect_dual_constant(instance)
    return {
        "left": optimum - best,
        "right": allowed,
        "optimum": optimum,
        "best_fixed_price_reward": best,
    }


def split_optimum(instance: Problem, delta: Number) -> Sides:
    """left: (1 - lambda) OPT. right: the least sum of the optima on the two sides of a cut."""
    loss = witness.stationarity(instance, delta)
    split = witness.worst_split(instance, delta, witness.optimum)
    return {"left": (1 - loss) * witness.optimum(instance), "right": split, "lambda": loss}


def exact_stationarity(law: Law, horizon: int, budget: Vector, delta: Number) -> Sides:
    """left: the probability that lambda is positive. right: 1 / T^2."""
    paths = witness.paths(law, horizon, budget)
    failing = sum(chance for path, chance in paths if witness.stationarity(path, delta) > 0)
    return {"left": failing, "right": Fraction(1, horizon**2)}


def _benchmarks(instance: Problem, prediction: Vector) -> Sides:
    return {
        "optimum_over_alpha": Fraction(witness.optimum(instance)) / witness.alpha_star(instance),
        "prd": witness.descend(instance, prediction).reward,
    }


def _assumptions(instance: Problem, prediction: Vector, radius: Number) -> Sides:
    error = assumptions.prediction_error(instance, prediction)
    if error is None or radius <= 0:
        raise ValueError("Assumptions 1 and 2 need a perfect dual and a positive radius")
    spread = assumptions.depletion_spread(instance, prediction, radius)
    return {"prediction_error": error, "depletion_spread": spread}


def aa_against_optimum(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: OPT / alpha*. right: AA's reward."""
    sides = aa_against_both(instance, prediction, epsilon, radius)
    return {**sides, "left": sides["optimum_over_alpha"]}


def aa_against_prd(instance: Problem, prediction: Vector, epsilon: Number, radius: Number) -> Sides:
    """left: PRD. right: AA's reward."""
    sides = aa_against_both(instance, prediction, epsilon, radius)
    return {**sides, "left": sides["prd"]}


def aa_against_both(
    instance: Problem, prediction: Vector, epsilon: Number, radius: Number
) -> Sides:
    """left: max(OPT / alpha*, PRD). right: AA's reward."""
    benchmarks = _benchmarks(instance, prediction)
    reward = witness.descend(instance, prediction, Fraction(epsilon) / instance.horizon).reward
    met = _assumptions(instance, prediction, radius)
    return {"left": max(benchmarks.values()), "right": reward, **benchmarks, **met}


def main_against_both(
    instance: Problem, prediction: Vector, delta: Number, steps: Vector, radius: Number
) -> Sides:
    """left: (1 - lambda) max(OPT / alpha*, PRD) less the Main Algorithm's reward under the
    switch time that suits it best, so for any L. right: delta r-bar T."""
    horizon, (first_step, late_step) = instance.horizon, steps

    def reward_if_switching(earliest: int) -> Number:
        def switches(periods: int, reward: Number) -> bool:
            return periods >= earliest and reward < witness.optimum(instance.window(0, periods))

        return witness.in_blocks(
            instance, prediction, delta, (first_step, late_step), switches
        ).reward

    block = max(1, math.floor(delta * horizon))
    reward = max(map(reward_if_switching, range(block, horizon + block, block)))
    benchmarks, loss = _benchmarks(instance, prediction), witness.stationarity(instance, delta)
    return {
        "left": (1 - loss) * max(benchmarks.values()) - reward,
        "right": delta * instance.top_reward * horizon,
        "lambda": loss,
        "main_algorithm": reward,
        **benchmarks,
        **_assumptions(instance, prediction, radius),
    }


def dual_regret(law: Law, horizon: int, budget: Vector, prediction: Vector, step: Number) -> Sides:
    """left: the probability that SA's dual regret against its own start is positive, where the
    bound is 0. right: 1 / T."""
    positive: Number = 0
    loss: Number = 0
    for problem, chance in witness.paths(law, horizon, budget):
        path = witness.in_blocks(problem, prediction, 1, (step, step), lambda *_: False)
        largest = max(amount for menu, _ in law for action in menu for amount in action.use)
        left, total = budget, Fraction(0)
        for prices, action in zip(path.prices, path.taken, strict=True):
            total += witness.dot(
                witness.minus(prices, prediction), witness.minus(problem.rate, action.use)
            )
            left = witness.minus(left, action.use)
            if min(left) <= largest:  # the proof's stopping time
                break
        positive += chance * (total > 0)
        loss = max(loss, witness.optimum(problem) - witness.descend(problem, prediction).reward)
    return {"left": positive, "right": Fraction(1, horizon), "largest_loss_of_prd": loss}


def _check_units(law: Law, budget: Vector) -> None:
    if len(budget) != 1 or any(len(menu) > 1 or menu[0].use != (1,) for menu, _ in law if menu):
        raise ValueError("this statement is for requests that each offer one unit of one resource")


def least_regret(law: Law, horizon: int, budget: Vector) -> Sides:
    """left: the expected OPT. right: the expected reward of the best online policy."""
    _check_units(law, budget)
    optimum: Number = 0
    for low, high in pairwise(sorted({0} | {menu[0].reward for menu, _ in law if menu})):
        p = sum(chance for menu, chance in law if menu and menu[0].reward >= high)
        for n in range(horizon + 1):
            chance = math.comb(horizon, n) * p**n * (1 - p) ** (horizon - n)
            optimum += chance * (high - low) * min(n, math.floor(budget[0]))
    online = trees.best_online_reward(law, horizon, budget)
    return {"left": optimum, "right": online, "regret": optimum - online}


def block_release(law: Law, horizon: int, budget: Vector, prediction: Vector) -> Sides:
    """left: the expected PRD. right: the most that can be expected, even with hindsight, when
    half the budget is held back for half the time. One unit a request."""
    _check_units(law, budget)
    prd: Number = 0
    held: Number = 0
    for problem, chance in witness.paths(law, horizon, budget):
        offers = [menu[0].reward if menu else 0 for menu in problem.requests]
        early = sorted(offers[: horizon // 2], reverse=True)[: math.floor(budget[0] / 2)]
        held += chance * sum(
            sorted(early + offers[horizon // 2 :], reverse=True)[: math.floor(budget[0])]
        )
        prd += chance * witness.descend(problem, prediction).reward
    return {"left": prd, "right": held}


def benchmark_scenarios(instances: Sequence[Problem], prediction: Vector) -> list[Scenario]:
    return [Scenario(p, max(_benchmarks(p, prediction).values()), 1) for p in instances]


def forced_shortfall(instances: Sequence[Problem], prediction: Vector, dual: Multipliers) -> Sides:
    """left: how far every algorithm falls short of max(OPT / alpha*, PRD) on some instance.
    right: 0."""
    return {"left": -trees.ceiling(benchmark_scenarios(instances, prediction), dual), "right": 0}


def four_worlds_scenarios(
    instances: Sequence[Problem], prediction: Vector, share: Number
) -> list[Scenario]:
    """No regret on the first instance; on the second, z above `share` of the benchmark."""
    stochastic, adversarial = instances
    benchmark = max(_benchmarks(adversarial, prediction).values())
    return [
        Scenario(stochastic, witness.optimum(stochastic), 0),
        Scenario(adversarial, share * benchmark, 1),
    ]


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
    if not (lambda_prime < 1 < k):
        raise ValueError("the claim is about lambda' below 1 and K above 1")
    scenarios = four_worlds_scenarios(instances, prediction, 1 - lambda_prime)
    scale = instances[1].top_reward * instances[1].horizon
    return {
        "left": k * delta,
        "right": 1 - lambda_prime,
        "forced_shortfall": -Fraction(trees.ceiling(scenarios, dual)) / scale,
        "lambda": witness.stationarity(instances[1], delta),
    }


STATEMENTS: dict[str, Callable[..., Sides]] = {
    function.__name__: function
    for function in (
        perfect_dual,
        split_optimum,
        exact_stationarity,
        aa_against_optimum,
        aa_against_prd,
        aa_against_both,
        main_against_both,
        dual_regret,
        least_regret,
        block_release,
        forced_shortfall,
        four_worlds,
    )
}
