"""The mended algorithm of Theorem 1. It is ours, and not the paper's."""

import math

import bothworlds as bw
from bothworlds.reference import Vector
from proofs_checks.evidence.exact import allowances


def mended(
    instance: bw.Instance, prediction: Vector, blocks: int, allowance: float, *, heads: bool
) -> float:
    """The reward, given how the coin fell. The number of blocks must divide the horizon."""
    horizon = instance.horizon
    length = horizon // blocks
    descent = bw.MirrorDescent(prediction, step=length**-0.5)
    reward = 0.0
    for start in range(0, horizon, length):
        if heads and start and bw.relaxation(instance.window(0, start)).value > reward + allowance:
            return reward + bw.run(bw.Greedy(prediction), instance.window(start, horizon)).reward
        reward += bw.run(descent, instance.window(start, start + length)).reward
    return reward


def blocks_cost(
    prediction: Vector, horizon: int, blocks: int, top: float, rate: Vector, largest_use: Vector
) -> float:
    """K/δ: what the blocks lose together, on rewards of at most `top`."""
    length = horizon // blocks
    cost = allowances.descent_cost(prediction, length**-0.5, length, top, rate, largest_use)
    return float(blocks * cost)


def switch_allowance(cost: float, horizon: int, top: float) -> float:
    """Δ, with which i.i.d. requests fail a test with probability at most 1/T."""
    return cost + top * math.sqrt(2 * horizon * math.log(horizon))
