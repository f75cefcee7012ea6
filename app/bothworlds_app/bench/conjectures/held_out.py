"""False conjectures that the search was not tuned on. A model wrote them from the docs, without
running the search. An o(T) is read as 40 √T or as r̄ T^(3/4)."""

from dataclasses import replace
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds_app.bench.conjectures import Sides, conjecture
from bothworlds_app.bench.conjectures.tuning import ceiling, optimum, reward, small_o


def slow_o(instance: Any) -> float:
    return float(instance.top_reward * instance.horizon**0.75)


def rounding(instance: Any) -> float:
    """The most that lies between OPT and the LP."""
    return float((instance.resources + 1) * instance.top_reward)


def _perfect(instance: Any, prediction: Any) -> bool:
    return reward(bw.Greedy(prediction), instance) >= ceiling(instance) - rounding(instance)


# Fixed prices


@conjecture(resources=1)
def a_fixed_price_earns_three_fifths(instance: Any, prediction: Any) -> Sides:
    return bw.best_fixed_price(instance).reward, 0.6 * optimum(instance) - small_o(instance)


@conjecture(hypothesis=lambda instance, _: len(instance.phases) == 1)
def lp_prices_earn_half_on_periodic_requests(instance: Any, prediction: Any) -> Sides:
    prices = bw.relaxation(instance, time_limit=0).prices
    return reward(bw.Greedy(prices), instance), optimum(instance) / 2 - small_o(instance)


@conjecture(hypothesis=lambda instance, _: bool(instance.budget.all()))
def balanced_prices_earn_a_third(instance: Any, prediction: Any) -> Sides:
    """As in prophet inequalities, the whole budget costs OPT/2, in equal parts."""
    best = optimum(instance)
    prices = best / (2 * instance.resources * instance.budget)
    return reward(bw.Greedy(prices), instance), best / 3 - 2 * rounding(instance)


@conjecture()
def greedy_is_unimodal_in_the_scale_of_its_prices(instance: Any, prediction: Any) -> Sides:
    low, middle, high = (reward(bw.Greedy(scale * prediction), instance) for scale in (0.5, 1, 2))
    return middle, min(low, high) - small_o(instance)


@conjecture(hypothesis=_perfect)
def greedy_is_smooth_below_a_perfect_prediction(instance: Any, prediction: Any) -> Sides:
    """Prices that are a tenth too low cost at most a fifth of OPT."""
    promised = 0.8 * optimum(instance) - small_o(instance)
    return reward(bw.Greedy(0.9 * prediction), instance), promised


# Hindsight


@conjecture(horizons=(3, 1_000_000))
def opt_is_submodular_in_the_requests(instance: Any, prediction: Any) -> Sides:
    """With the whole budget, the last third adds no more to two thirds than to the middle one."""

    def part(start: int, stop: int) -> Any:
        return replace(instance.window(start, stop), budget=instance.budget)

    end = instance.horizon
    one, two = end // 3, 2 * end // 3
    promised = optimum(instance) + optimum(part(one, two)) - 2 * rounding(instance)
    return ceiling(part(0, two)) + ceiling(part(one, end)), promised


# Learning policies


@conjecture()
def the_reference_function_does_not_matter(instance: Any, prediction: Any) -> Sides:
    promised = reward(bw.MirrorDescent(1, reference="entropy"), instance) - slow_o(instance)
    return reward(bw.MirrorDescent(1), instance), promised


@conjecture(hypothesis=_perfect)
def main_is_half_consistent(instance: Any, prediction: Any) -> Sides:
    promised = optimum(instance) / 2 - slow_o(instance)
    return reward(bw.MainAlgorithm(prediction), instance), promised


@conjecture(resources=2)
def more_of_one_resource_never_hurts_paced(instance: Any, prediction: Any) -> Sides:
    richer = replace(instance, budget=instance.budget * [1, 2])
    promised = reward(bw.Paced(prediction), instance) - small_o(instance)
    return reward(bw.Paced(prediction), richer), promised


@conjecture(horizons=(2, 1_000_000))
def a_longer_season_costs_paced_at_most_a_third(instance: Any, prediction: Any) -> Sides:
    """Against selling the same budget in the second half alone."""
    late = replace(instance.window(instance.horizon // 2, instance.horizon), budget=instance.budget)
    promised = 2 / 3 * reward(bw.Paced(prediction), late) - slow_o(instance)
    return reward(bw.Paced(prediction), instance), promised


@conjecture()
def paced_fitted_to_the_instance_is_nearly_optimal(instance: Any, prediction: Any) -> Sides:
    return reward(bw.Paced.fit(instance), instance), 0.9 * optimum(instance) - small_o(instance)


# Blends and the guard


@conjecture()
def a_hedge_earns_half_of_prd(instance: Any, prediction: Any) -> Sides:
    """It blends greedy at a lower and at a higher price than the prediction."""
    hedge = bw.Blend([bw.Greedy(prediction / 2), bw.Greedy(3 * prediction / 2)], [1 / 2, 1 / 2])
    promised = reward(bw.Greedy(prediction), instance) / 2 - slow_o(instance)
    return reward(hedge, instance), promised


@conjecture()
def the_guard_keeps_half_of_descent(instance: Any, prediction: Any) -> Sides:
    descent = bw.MirrorDescent(0)
    promised = reward(descent, instance) / 2 - small_o(instance)
    return reward(bw.Guarded(descent, prediction), instance), promised


@conjecture(hypothesis=_perfect)
def more_trust_in_a_perfect_prediction_never_hurts(instance: Any, prediction: Any) -> Sides:
    less, more = (bw.Guarded(bw.MirrorDescent(0), prediction, trust) for trust in (0.5, 0.9))
    return reward(more, instance), reward(less, instance) - small_o(instance)


# Inventory balancing


class Balance:
    """Discounts each reward by how little is left of the scarcest resource that it needs."""

    def __init__(self, prediction: Any, budget: Any, horizon: int) -> None:
        self.budget = np.maximum(budget, 1)

    def choose(self, request: bw.Request, remaining: Any) -> int | None:
        left = np.where(request.consumption > 0, remaining / self.budget, 1).min(axis=1)
        scores = request.rewards * (1 - np.exp(-left))
        scores[(request.consumption > remaining).any(axis=1)] = -1
        return int(scores.argmax()) if scores.max() >= 0 else None


def _equal_rewards(instance: Any, prediction: Any) -> bool:
    menus = (menu for phase in instance.phases for menu in phase.menus)
    return len({action.reward for menu in menus for action in menu}) == 1


@conjecture(uses=(1,), hypothesis=_equal_rewards)
def balance_has_the_ratio_of_matching(instance: Any, prediction: Any) -> Sides:
    promised = (1 - 1 / np.e) * optimum(instance) - rounding(instance)
    return reward(bw.Custom(Balance, prediction), instance), promised
