"""The paper's yardsticks: alpha*, the best fixed price, stationarity and GAP."""

import math
from dataclasses import dataclass
from typing import SupportsFloat

import numpy as np

from bothworlds.arguments import Floats, check_count, check_delta, share_of, spans
from bothworlds.engine.descent import Descent
from bothworlds.engine.state import Progress
from bothworlds.hindsight.optimum import first_try
from bothworlds.hindsight.packing import Packing
from bothworlds.instance import Instance, check_instance
from bothworlds.request_tables import largest_in_a_period

_WORK, _MOST_TRIALS = 10**8, 1000  # by default, in rewards and uses that greedy looks at
_PAIRS = 4_000_000  # with more pairs of options than this, only their ties with declining count


@dataclass(frozen=True, eq=False)
class FixedPrice:
    """The best fixed prices that were found.

    Attributes:
        prices: A price for each resource.
        reward: What `Greedy` earns at them.
        exact: Whether all prices were covered. If not, better ones may exist.
    """

    prices: Floats
    reward: float
    exact: bool


@dataclass(frozen=True, eq=False)
class Stationarity:
    """How much a cut in two can cost `Greedy`.

    Attributes:
        value: The largest share lost, which is the paper's λ.
        prices: The prices at which that share is lost.
        exact: Whether all prices were covered. If not, `value` is a lower bound.
    """

    value: float
    prices: Floats
    exact: bool


def alpha_star(instance: Instance) -> float:
    """Return an instance's α*: the largest ratio of a use to the budget per period, and at least 1.

    The requests of one period count together.
    """
    packing = Packing.of(instance)
    if instance._crowded:  # a period's requests count as one
        largest = largest_in_a_period(instance._requests)[:-1]
        with np.errstate(divide="ignore"):
            return float((largest[largest > 0] / instance.rate[largest > 0]).max(initial=1.0))
    on_sale = packing.rewards > 0
    use = packing.use[on_sale] if len(instance._requests.price_lists) else packing.use
    amounts = np.ones(use.nnz) if len(instance._requests.draws) else use.data
    with np.errstate(divide="ignore"):
        return float((amounts / instance.rate[use.indices]).max(initial=1.0))


def gap(reward: float, prediction_reward: float, mirror_descent_reward: float) -> float | None:
    """Return the paper's GAP: 0 at the worse benchmark, 1 at the better, and None if they are
    equal.

    Args:
        reward: The reward to be judged.
        prediction_reward: PRD's reward on the same instance.
        mirror_descent_reward: MDA's reward on it.
    """
    if not all(
        isinstance(r, SupportsFloat) for r in (reward, prediction_reward, mirror_descent_reward)
    ):
        raise ValueError("gap takes three rewards as numbers, such as run(...).reward")
    worse, better = sorted((float(prediction_reward), float(mirror_descent_reward)))
    if math.isclose(worse, better, rel_tol=1e-9):
        return None
    return (float(reward) - worse) / (better - worse)


def best_fixed_price(instance: Instance, *, trials: int | None = None) -> FixedPrice:
    """Return the most that `Greedy` can earn on an instance, as a `FixedPrice`.

    Args:
        instance: The requests and the budget.
        trials: About how many prices to try. The answer is exact for one resource with at most so
            many prices at which a decision changes. By default it is 1,000, or as many as greedy
            can try while it looks at 100 million rewards and uses.
    """
    candidates, exact = _candidate_prices(instance, trials, passes=1)
    rewards = _greedy_rewards(instance, candidates)
    return FixedPrice(candidates[rewards.argmax()], float(rewards.max()), exact)


def stationarity(instance: Instance, delta: float, *, trials: int | None = None) -> Stationarity:
    """Return the least λ of the paper's Definition 1, as a `Stationarity`.

    Args:
        instance: The requests and the budget.
        delta: The sequence is cut after ⌊kδT⌋ periods, for each k.
        trials: About how many prices to try, as for `best_fixed_price`. Each takes 1/δ passes.
    """
    delta = check_delta(delta)
    check_instance(instance)
    horizon, step = instance.horizon, max(delta, 1 / instance.horizon)
    candidates, exact = _candidate_prices(instance, trials, passes=1 / step)
    whole = _greedy_rewards(instance, candidates)
    worst = whole.copy()
    cuts = {share_of(k * step, horizon) for k in range(1, share_of(1 / step, 1) + 1)}
    for cut in cuts - {0, horizon}:
        parts = (instance.window(0, cut), instance.window(cut, horizon))
        worst = np.minimum(worst, sum(_greedy_rewards(part, candidates) for part in parts))
    losses = np.divide(whole - worst, whole, out=np.zeros(len(whole)), where=whole > 0)
    losses[losses < 1e-12] = 0.0  # sums taken in another order
    return Stationarity(float(losses.max()), candidates[losses.argmax()], exact)


def _greedy_rewards(instance: Instance, candidates: Floats) -> Floats:
    rewards, descent = np.empty(len(candidates)), Descent(instance)
    for index, prices in enumerate(candidates):
        descent.progress, state = Progress(), descent.state
        state.anchor[:], state.spent[:], state.rounding[:] = prices, 0, 0
        descent.advance(instance.horizon)
        descent.catch_up()
        rewards[index] = descent.progress.reward
    return rewards


def _candidate_prices(instance: Instance, trials: int | None, passes: float) -> tuple[Floats, bool]:
    """Prices at which Greedy changes its mind, along lines through the LP's prices.

    With one resource that is every behaviour there is: a tie goes to the higher reward, so
    Greedy acts at a breakpoint as it does just below it.
    """
    packing = Packing.of(instance)
    if trials is None:
        one_pass = packing.copies @ (np.diff(packing.use.indptr) + 1.0)
        trials = int(np.clip(_WORK / (passes * one_pass + 1), 1, _MOST_TRIALS))
    trials = check_count("trials", trials)
    centre = first_try(instance, packing).prices
    zero = np.zeros(instance.resources)
    lines = [(zero, np.ones(1))]
    if instance.resources > 1:
        lines = [(zero, centre if centre.any() else np.ones(instance.resources))]
        for j in np.argsort(-centre * instance.budget, kind="stable")[: trials // 8]:
            axis = np.eye(1, instance.resources, j)[0]
            lines.append((centre * (1 - axis), axis))

    sizes = np.bincount(packing.group)[packing.group]
    later = np.searchsorted(packing.group, packing.group) + sizes - np.arange(len(sizes)) - 1
    exact = instance.resources == 1 and later.sum() <= _PAIRS
    later *= later.sum() <= _PAIRS
    options = np.arange(len(later))
    ours = np.repeat(options, later)
    theirs = spans(options + 1, later)

    candidates, share = [zero[None], centre[None]], max(trials // len(lines), 4)
    for base, direction in lines:
        margin, slope = packing.rewards - packing.use @ base, packing.use @ direction
        margin = np.append(margin, margin[ours] - margin[theirs])
        slope = np.append(slope, slope[ours] - slope[theirs])
        ties = margin[slope != 0] / slope[slope != 0]
        points = np.unique(np.append(ties[ties > 0], 0.0))
        points = np.append(points, 2 * points[-1] + 1)
        if len(points) > share + 2:
            exact = False
            middle = np.searchsorted(points, (centre - base) @ direction / (direction @ direction))
            near = np.clip(middle + np.arange(-share // 4, share // 4), 0, len(points) - 1)
            spread = np.linspace(0, len(points) - 1, share // 2).astype(int)
            points = points[np.union1d(near, spread)]
        candidates.append(base + points[:, None] * direction)
    return np.unique(np.concatenate(candidates), axis=0), bool(exact)
