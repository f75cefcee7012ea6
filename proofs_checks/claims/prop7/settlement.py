"""Settled regret, the two updates that give it the claimed rate, and the families that show it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numba
import numpy as np

import bothworlds as bw
from bothworlds_kit.arrays import Floats, Ints
from bothworlds_kit.tasks import generator
from proofs_checks.evidence.sampling.families import ACCURACIES, unit_instance

RATE = GRADIENT = 1 / 2  # ρ, and the most that |φ| can be


def coin_betting(
    rewards: Floats, use: Floats, rate: Floats, prices: Sequence[float], wealth: float
) -> Ints:
    """The choice in each period, with no budget, when each price is its prediction plus a
    Krichevsky–Trofimov bet. Shapes are (T, K), (T, K, m), (m,) and (m,).

    On every path, a resource's dual regret against a price u away from the prediction is at most
    G (wealth + u √(T ln(1 + 4T²u²/wealth²))), where G bounds |φ|.
    """
    reach = np.maximum(rate, use.max(axis=(0, 1)) - rate)
    choices: Ints = _bet(
        rewards, use, rate, reach, np.array(prices, float), np.full(len(rate), wealth)
    )
    return choices


@numba.njit  # type: ignore[untyped-decorator]
def _bet(
    rewards: Floats, use: Floats, rate: Floats, reach: Floats, prediction: Floats, wealth: Floats
) -> Ints:
    horizon, actions, resources = use.shape
    choices = np.full(horizon, -1)
    coins = np.zeros(resources)  # their sum so far
    bets = np.zeros(resources)
    for t in range(horizon):
        lead = 0.0
        for k in range(actions):
            margin = rewards[t, k]
            for j in range(resources):
                margin -= max(prediction[j] + bets[j], 0.0) * use[t, k, j]
            if margin >= lead:
                choices[t], lead = k, margin
        for j in range(resources):
            used = use[t, choices[t], j] if choices[t] >= 0 else 0.0
            coin = (used - rate[j]) / reach[j]
            if prediction[j] + bets[j] < 0 and coin < 0:
                coin = 0.0  # the price is 0 already
            wealth[j] += coin * bets[j]
            coins[j] += coin
            bets[j] = wealth[j] * coins[j] / (t + 2)
    return choices


class Path(NamedTuple):
    rewards: Floats
    best_price: float  # of the distribution, and not of this path
    prediction: float


def error(accuracy: float, horizon: int) -> float:
    return float(horizon**-accuracy / 4)


def narrow(uniform: Floats, accuracy: float, side: int) -> Path:
    off = error(accuracy, len(uniform))
    return Path(1 + 4 * off * (uniform - 0.5), 1.0, 1 + side * off)


def rare(uniform: Floats, accuracy: float, side: int) -> Path:
    tilt = len(uniform) ** -0.5
    levels = 1 + side * np.array([0.5, 0, -0.5])
    rewards = levels[np.searchsorted([0.5 + tilt, 0.5 + 3 * tilt], uniform)]
    return Path(rewards, levels[0], levels[0] + side * error(accuracy, len(uniform)))


Family = Callable[[Floats, float, int], Path]
# Which requests it accepts, given them, the prediction and its error.
Seller = Callable[[Floats, float, float], np.ndarray]


def betting(rewards: Floats, prediction: float, off: float) -> np.ndarray:
    use = np.ones((len(rewards), 1, 1))
    return (
        coin_betting(rewards[:, None], use, np.array([RATE]), [prediction], 1 / len(rewards)) >= 0
    )


def betting_bound(off: float, horizon: int) -> float:
    return GRADIENT * (1 / horizon + off * math.sqrt(horizon * math.log1p(4 * horizon**4 * off**2)))


def informed(rewards: Floats, prediction: float, off: float) -> np.ndarray:
    step = off / (GRADIENT * math.sqrt(len(rewards)))
    return _accepted(bw.MirrorDescent(prediction, step), rewards)


def informed_bound(off: float, horizon: int) -> float:
    return GRADIENT * off * math.sqrt(horizon)


def prd(rewards: Floats, prediction: float, off: float) -> np.ndarray:
    return rewards >= prediction


def mda(rewards: Floats, prediction: float, off: float) -> np.ndarray:
    return _accepted(bw.MirrorDescent(0.0), rewards)


def _accepted(policy: bw.MirrorDescent, rewards: Floats) -> np.ndarray:
    instance = unit_instance(rewards, RATE * len(rewards))
    actions = bw.run(policy, instance, actions=True, overdraw=True).actions
    assert actions is not None
    return actions >= 0


def lost_margins(
    seller: Seller, family: Family, sizes: Sequence[int], seed: int, replicate: int
) -> Floats:
    """By accuracy and horizon. These bound the settled regret, since OPT ≤ D(μ*)."""
    result = np.empty((len(ACCURACIES), len(sizes)))
    for h, horizon in enumerate(sizes):
        uniform = generator(seed, "settled", horizon, replicate).random(horizon)
        for a, accuracy in enumerate(ACCURACIES):
            rewards, price, prediction = family(uniform, accuracy, (-1) ** replicate)
            accepted = seller(rewards, prediction, error(accuracy, horizon))
            result[a, h] = np.abs(rewards - price) @ (accepted != (rewards > price))
    return result
