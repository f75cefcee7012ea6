"""True statements, which the search must not refute. Coq proves all but the last."""

from typing import Any

import bothworlds as bw
from bothworlds import ours
from bothworlds_app.bench.conjectures import Sides, conjecture
from bothworlds_app.bench.conjectures.tuning import ceiling, optimum, reward


def _setting(instance: Any) -> ours.Setting:
    return ours.Setting(tuple(instance.rate), instance.top_reward, tuple(instance.largest_use))


@conjecture()
def lemma_1(instance: Any, prediction: Any) -> Sides:
    return bw.dual_function(instance, prediction), optimum(instance)


@conjecture()
def lemma_2(instance: Any, prediction: Any) -> Sides:
    allowance = (instance.resources + 1) * instance.top_reward
    return optimum(instance), bw.relaxation(instance).value - allowance


@conjecture()
def proposition_3_part_2(instance: Any, prediction: Any) -> Sides:
    alpha, horizon = bw.alpha_star(instance), instance.horizon
    top = instance.top_reward / alpha
    cost = ours.descent_cost(_setting(instance), tuple(prediction), horizon**-0.5, horizon, top)
    return reward(bw.MirrorDescent(prediction), instance), optimum(instance) / alpha - cost


@conjecture()
def a_blend_earns_the_mean(instance: Any, prediction: Any) -> Sides:
    both = bw.Greedy(prediction), bw.MirrorDescent(0)
    mean = sum(reward(policy, instance) for policy in both) / 2
    cost = ours.blend_cost(_setting(instance), instance.horizon)
    return reward(bw.Blend(both, [1 / 2, 1 / 2]), instance), mean - cost


@conjecture(top_reward=1, uses=(0.1, 0.3))
def nobody_beats_opt(instance: Any, prediction: Any) -> Sides:
    """Often with equality, in numbers that floats round."""
    return ceiling(instance), reward(bw.Paced(prediction), instance)
