"""The shield and the blend. Both keep a promise that is a weighted sum of experts' rewards."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import (
    Ints,
    check_count,
    check_optional,
    check_share,
    keep,
    non_negative,
)
from bothworlds.engine.descent import Descent, Steering
from bothworlds.engine.state import Progress
from bothworlds.instance import price_vector
from bothworlds.mixing.guard import rounded
from bothworlds.mixing.known import Known, known_to
from bothworlds.mixing.reserve import CROWD, SURPLUS, TOTALS, Ledger, reserve, shield
from bothworlds.mixing.rounding import new_tracker, track
from bothworlds.mixing.shadows import IN_CACHE, Shadows, shadow_of
from bothworlds.ours import SPARE_SALES
from bothworlds.policies import Greedy
from bothworlds.running import BuiltInPolicy, check_policy


@dataclass(frozen=True, eq=False)
class Shielded:
    """Our shield: follow a policy, and overrule it only where a promise would be at risk.

    On every sequence it earns trust × PRD + (1 − trust) × OPT/α*, less about √B/2 of the best sales
    of each resource whose budget is B sales.

    Args:
        policy: The policy to follow.
        prediction: The predicted price of each resource, or one number for all of them.
        trust: The weight of the prediction in the promise, from 0 to 1.
        top_reward: The largest reward. `run` reads this and the next three from the instance.
            `Live` must be told this and the next.
        largest_use: Each resource's largest use.
        top_yield: The most that an action earns for one unit of each resource that it uses. If only
            `top_reward` is told, it is that over `largest_use`.
        crowd: The most requests in a period. `Live` raises it when it sees more.
    """

    policy: BuiltInPolicy
    prediction: ArrayLike
    trust: float = 0.75
    _: KW_ONLY
    top_reward: float | None = None
    largest_use: ArrayLike | None = None
    top_yield: ArrayLike | None = None
    crowd: int | None = None

    def __post_init__(self) -> None:
        check_policy(self.policy)
        keep(self, "trust", check_share)
        _check_told(self)

    @property
    def _followed(self) -> BuiltInPolicy:
        """Units matter to this alone."""
        return self.policy

    def _steer(self, run: Descent, stop: int) -> Steering:
        known = known_to(self, run)
        prediction = price_vector("prediction", self.prediction, run.instance)
        inner = shadow_of(run, 0)
        # At prices 0 and with no budget, greedy takes every largest reward.
        runs = shadow_of(run, 1), shadow_of(run, 2, overdraw=True), inner
        shadows = Shadows(run, runs, [Greedy(prediction), Greedy(0), self.policy])
        ledger = _opened(run, known, (self.trust, 0.0), robust=1 - self.trust)

        def proposals(end: int) -> Ints:
            if end > run.time and _next_settlement(run.time - 1, stop) == run.time:
                gap = (run.added - run.state.spent) - (inner.added - inner.state.spent)
                if (np.abs(gap) > 1e-9 * known.largest_use).any():
                    inner.add_budget(gap)
            return shadows.proposals(run, end)

        yield from _shielded(run, ledger, proposals, lambda: _next_settlement(run.time, stop))


def _next_settlement(time: int, horizon: int) -> int:
    """When the policy's budget is next set to our stock. Each time, about 1/16 of the rest has
    passed, or one period. To do it after each request would take it out of its compiled loop."""
    left = horizon - time - 1
    stride = 1 << max(left.bit_length() - 5, 0)
    return horizon - left // stride * stride


@dataclass(frozen=True, eq=False)
class Blend:
    """Our blend: earn the weighted mean of several policies' rewards on every sequence, less what
    the shield may lose.

    Args:
        policies: The policies to mix. Each runs on a budget of its own.
        weights: A weight for each policy. They add up to at most 1.
        top_reward: As for `Shielded`.
        largest_use: As for `Shielded`.
        top_yield: As for `Shielded`.
        crowd: As for `Shielded`.
    """

    policies: Sequence[BuiltInPolicy]
    weights: ArrayLike
    _: KW_ONLY
    top_reward: float | None = None
    largest_use: ArrayLike | None = None
    top_yield: ArrayLike | None = None
    crowd: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.policies, Iterable):
            raise ValueError(f"policies must be a list of policies, not {self.policies!r:.60}")
        object.__setattr__(self, "policies", tuple(self.policies))
        for policy in self.policies:
            check_policy(policy)
        weights = non_negative("weights", self.weights, "policies")
        if not len(weights) == len(self.policies) > 0:
            raise ValueError(
                f"there are {len(self.policies)} policies and {len(weights)} weights; "
                "Blend needs as many of each, and at least one"
            )
        if weights.sum() > 1 + 1e-6:  # thirds in single precision add up to more than 1
            raise ValueError(f"weights must add up to at most 1, not {weights.sum():.7g}")
        object.__setattr__(self, "weights", tuple((weights / max(weights.sum(), 1)).tolist()))
        _check_told(self)

    def _steer(self, run: Descent, stop: int) -> Steering:
        known = known_to(self, run)
        runs = [shadow_of(run, place) for place in range(len(self.policies))]
        shadows = Shadows(run, runs, self.policies, spare=1)
        if run.format_1:
            yield from rounded(run, known, shadows, lambda _: self.weights, stop)
            return
        ledger, tracker = _opened(run, known, self.weights), new_tracker(run, known, self.weights)
        unlimited = Descent(run.instance, overdraw=True)

        def proposals(end: int) -> Ints:
            rows = shadows.proposals(run, end)
            trace = unlimited.trace._replace(actions=rows[-1].reshape(-1, 1))
            track(
                (run.instance._requests, unlimited.state, trace), tracker, rows, run.progress, end
            )
            return rows

        yield from _shielded(run, ledger, proposals, lambda: stop)


def _check_told(policy: Shielded | Blend) -> None:
    keep(policy, "top_reward", check_optional)
    if policy.crowd is not None:
        keep(policy, "crowd", check_count)


def _opened(run: Descent, known: Known, weights: ArrayLike, robust: float = 0.0) -> Ledger:
    """It starts with the reserve in hand, and a little more, to give the policy room."""
    shares, totals = np.array(weights, float), np.zeros(len(TOTALS))
    sales = known.largest_use * known.top_yield
    tables = np.zeros((len(shares), len(sales))), np.zeros((len(sales), 3))
    ledger = Ledger(run.instance.horizon, shares, robust, known.largest_use, sales, totals, *tables)
    totals[CROWD] = known.crowd
    _take_stock(run, ledger)
    most = float(ledger.horizon * known.crowd)
    scarce = run.remaining < most * known.largest_use
    totals[SURPLUS] = reserve(run.state, ledger, most) + SPARE_SALES * sales[scarce].max(initial=0)
    run.totals = run.kept["ledger"] = totals
    return ledger


def _take_stock(run: Descent, ledger: Ledger) -> None:
    for stock, expert in zip(ledger.stocks, run.shadows, strict=False):
        stock[:] = np.inf if expert.overdraw else expert.remaining


def _shielded(
    run: Descent, ledger: Ledger, proposals: Callable[[int], Ints], pause: Callable[[], int]
) -> Steering:
    """It never ends, since another request may still come in the last period."""
    while True:
        requests, arrival = run.instance._requests, run.progress.arrival
        late = arrival < len(requests.periods) and requests.periods[arrival] < run.time
        if not late and run.time == run.arrived:
            yield
            continue
        end = run.time if late else run.next_pause(min(pause(), run.arrived), IN_CACHE)
        _take_stock(run, ledger)
        run.progress = Progress(*shield(run.engine, ledger, proposals(end), run.progress, end))
