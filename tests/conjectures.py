"""Statements to try the search on. Each comes with its space."""

import numpy as np

import bothworlds as bw
from bothworlds import ours
from bothworlds.mixing.known import Known
from bothworlds.support.built_in import run_as_printed
from proofs_checks import Space


def conjecture(**space):
    return lambda statement: (statement, Space(**space))


def reward(policy, instance):
    return run_as_printed(policy, instance).reward


def optimum(instance):
    """A plan in hand, so that no statement fails by a loose bound."""
    return bw.offline_optimum(instance, time_limit=0).lower


def ceiling(instance):
    return bw.offline_optimum(instance, time_limit=0).upper


def small_o(instance):
    return float(40 * instance.horizon**0.5)


class Split:
    """Greedy at the prediction on half of the budget, and mirror descent on the other half."""

    def __init__(self, prediction, budget, horizon):
        self.both_prices = [prediction, 0 * prediction]
        self.halves = [budget / 2, budget / 2]
        self.rate, self.step = budget / 2 / horizon, horizon**-0.5

    def choose(self, request: bw.Request, remaining):
        choice, used = None, 0
        for side in (0, 1):
            margins = request.rewards - request.consumption @ self.both_prices[side]
            margins[(request.consumption > self.halves[side]).any(axis=1)] = -1
            if margins.max() >= 0:
                choice = int(np.lexsort((request.rewards, margins))[-1])  # ties as in Greedy
                self.halves[side] = self.halves[side] - request.consumption[choice]
                used = side * request.consumption[choice]
                break
        moved = self.both_prices[1] + self.step * (used - self.rate)
        self.both_prices[1] = np.maximum(moved, 0)
        return choice


@conjecture()
def split_earns_half_of_prd(instance, prediction):
    promised = reward(bw.Greedy(prediction), instance) / 2 - 16
    return reward(bw.Custom(Split, prediction), instance), promised


@conjecture()
def descent_earns_a_quarter_of_prd(instance, prediction):
    promised = reward(bw.Greedy(prediction), instance) / 4 - small_o(instance)
    return reward(bw.MirrorDescent(prediction), instance), promised


# True ones, which the search must not refute. Coq proves all but the last.


def _setting(instance):
    return ours.Setting(tuple(instance.rate), instance.top_reward, tuple(instance.largest_use))


@conjecture()
def lemma_1(instance, prediction):
    return bw.dual_function(instance, prediction), optimum(instance)


@conjecture()
def lemma_2(instance, prediction):
    allowance = (instance.resources + 1) * instance.top_reward
    return optimum(instance), bw.relaxation(instance).value - allowance


@conjecture()
def proposition_3_part_2(instance, prediction):
    alpha, horizon = bw.alpha_star(instance), instance.horizon
    top = instance.top_reward / alpha
    cost = ours.descent_cost(_setting(instance), tuple(prediction), horizon**-0.5, horizon, top)
    return reward(bw.MirrorDescent(prediction), instance), optimum(instance) / alpha - cost


@conjecture()
def a_blend_earns_the_mean(instance, prediction):
    both = bw.Greedy(prediction), bw.MirrorDescent(0)
    mean = sum(reward(policy, instance) for policy in both) / 2
    _, sizes, yields, _ = Known.of(instance)
    sales, budgets = sizes * yields, instance.budget / np.where(sizes > 0, sizes, 1)
    cost = sales @ (2 + np.sqrt(budgets + 2)) / 2 + 2 * sales.max()
    return reward(bw.Blend(both, [1 / 2, 1 / 2]), instance), mean - cost


@conjecture(top_reward=1, uses=(0.1, 0.3))
def nobody_beats_opt(instance, prediction):
    """Often with equality, in numbers that floats round."""
    return ceiling(instance), reward(bw.Paced(prediction), instance)


THEOREMS = lemma_1, lemma_2, proposition_3_part_2, a_blend_earns_the_mean, nobody_beats_opt
