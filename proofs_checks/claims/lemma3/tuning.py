"""What SA's bisection is meant to find, said without bisecting.

θ sums over the resources and Φ does not. With hundreds of them, even the printed constants let the
step move in a short run. Copies of one resource act as that one does with a larger step.
"""

import math
from collections import Counter
from functools import cache
from itertools import pairwise

import numpy as np

import bothworlds as bw
from bothworlds_kit.arrays import Floats
from bothworlds_kit.tasks import generator

HORIZON = 128
RATE = 1 / 4
START = 0.3  # the sum of the predicted prices


def copied(rewards: Floats, copies: int, budget: float) -> bw.Instance:
    """Each request takes one unit of every resource."""
    use = np.ones((len(rewards), 1, copies))
    periods = np.arange(len(rewards))
    return bw.Instance.from_arrays(rewards[:, None], use, [budget] * copies, arrivals=periods)


def examine(seed: int, replicate: int) -> tuple[Counter[int], list[str]]:
    """How often the step rose in each round k of SA's loop, and the steps that are wrong."""
    rng = generator(seed, "tuning", replicate)
    rewards = rng.uniform(0.5, 1, HORIZON)
    copies = int(rng.integers(500, 1200))
    first_step = (1e-5, 1e-7, 1e-12)[replicate % 3] * rng.uniform(1, 2)

    @cache
    def gauges(step: float, length: int) -> tuple[float, float]:
        price, theta, phi = START, 0.0, 0.0
        for reward in rewards[:length]:  # too few to use up the budget
            theta = max(theta, abs(price - START))
            gradient = RATE - (reward >= price)
            phi += gradient**2
            price = max(price - copies * step * gradient, 0)
        return theta, phi

    def judge(t: int, before: float, after: float) -> tuple[int, bool]:
        """The round that decides after period t, and whether `after` is a right answer."""
        for k in (k for k in (2, 4, 8) if t >= 2 * k):
            c = 2 * k + math.log(60 * HORIZON * math.log(6 * t) ** 2)
            length = t // (2 * k)

            def psi(step: float, theta_of: float = 0, c: float = c, length: int = length) -> float:
                damping = 32**2 * c * gauges(step, length)[1] + (32 * c * (1 + RATE)) ** 2
                return gauges(theta_of or step, length)[0] / math.sqrt(damping)

            if (top := 2.0**2**k * before) <= psi(top):
                continue
            if before > psi(before):
                return k, after == before
            lower_end = after <= psi(after) and 2 * after > psi(2 * after)
            upper_end = after / 2 <= psi(after / 2) and psi(after) < after <= psi(after, after / 2)
            return k, before <= after <= top and (lower_end or upper_end)
        return 0, after == before

    policy = bw.StochasticArrival(START / copies, first_step)
    steps = bw.run(policy, copied(rewards, copies, RATE * HORIZON), prices=True).steps
    assert steps is not None
    rises = Counter[int]()
    faults = []
    for t, (before, after) in enumerate(pairwise(steps.tolist()), 1):
        k, right = judge(t, before, after)
        rises.update([k] * (after > before))
        if not right:
            faults.append(f"after period {t} of run {replicate}: from {before:.3g} to {after:.3g}")
    return rises, faults
