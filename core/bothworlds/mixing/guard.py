"""The guard, made fast. ours.py states it plainly."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from bothworlds import ours
from bothworlds.arguments import (
    Floats,
    check_delta,
    check_optional,
    check_share,
    keep,
    share_of,
)
from bothworlds.engine.descent import Descent, Steering
from bothworlds.engine.state import TIE, Progress
from bothworlds.instance import price_vector
from bothworlds.mixing.known import Known, known_to
from bothworlds.mixing.rounding import cap, new_tracker, track
from bothworlds.mixing.shadows import IN_CACHE, Shadows, shadow_of
from bothworlds.policies import Greedy, MirrorDescent
from bothworlds.running import BuiltInPolicy, check_policy

ONE_A_PERIOD = "Guarded takes one request a period, as its guarantee does; use shorter periods"


@dataclass(frozen=True, eq=False)
class Guarded:
    """Our guard: follow a policy, and take over from it if it falls behind a promise.

    On every sequence it earns trust (1 − λ) PRD + (1 − trust) OPT/α*, less 2 δ r̄ T and Õ(√T).

    Args:
        policy: The policy to follow.
        prediction: The predicted price of each resource, or one number for all of them.
        trust: The weight of the prediction in the promise, from 0 to 1.
        delta: The promise is tested after each block of δT periods.
        lead: How many periods spending may run ahead of an even pace. By default it is the proved
            value.
        allowance: How far the reward may be behind the promise. By default it is the proved value.
        top_reward: The largest reward. `run` reads it from the instance, and `Live` must be told.
        largest_use: Each resource's largest use, which is found or told in the same way.
    """

    policy: BuiltInPolicy
    prediction: ArrayLike
    trust: float = 0.5
    delta: float = 1 / 20
    _: KW_ONLY
    lead: float | None = None
    allowance: float | None = None
    top_reward: float | None = None
    largest_use: ArrayLike | None = None

    def __post_init__(self) -> None:
        check_policy(self.policy)
        keep(self, "trust", check_share)
        check_delta(self.delta)
        for name in ("lead", "allowance", "top_reward"):
            keep(self, name, check_optional)

    def _steer(self, run: Descent, stop: int) -> Steering:
        known = known_to(self, run)
        if run.instance._crowded:
            raise ValueError(ONE_A_PERIOD)
        for j in np.flatnonzero((run.instance.budget == 0) & (known.largest_use > 0)):
            raise ValueError(f"Guarded needs a budget for resource {j}, which is used")
        prediction = price_vector("prediction", self.prediction, run.instance)
        inner, units = shadow_of(run, 0), np.ones(len(prediction) + 1)
        if (
            isinstance(self.policy, MirrorDescent)
            and self.policy.step is None
            and not run.has_units
        ):
            # The allowances are proved for a fixed step, so its units are set and stay.
            units = inner.state.unit
            units[:] = *np.maximum(known.largest_use, run.instance.rate), known.top_reward
        shadows, run.needs_past, run.singly = Shadows(run, [inner], [self.policy]), True, True
        if units is inner.state.unit:
            inner.mode = inner.mode._replace(learning=False)
        lead, allowance = self._allowances(run, known, units)
        top = shadow_of(run, 1, overdraw=True)  # at prices 0, it takes every largest reward
        passed = 0
        for cut in _cuts(check_delta(self.delta), stop):
            while run.time < cut:
                yield from run.wait()
                end = _checked_pause(run, known, cut)
                proposals = shadows.proposals(run, end)[0]
                pace = run.state.limit / stop if run.format_1 else run.state.rate, stop - lead
                run.progress = Progress(*cap(run.engine, pace, proposals, run.progress, end))
            if cut == stop:
                return
            if run.progress.reward + allowance < self._promise(run, prediction, known, top):
                run.alarm_time = cut
                yield from self._take_over(run, prediction, known, passed)
                return
            passed = cut

    def _promise(self, run: Descent, prediction: Floats, known: Known, top: Descent) -> float:
        """Up to now, and a rounding lower, so that to meet it exactly is to pass."""
        instance = run.instance
        # What an even pace has spent by now, after any change of the budget.
        later = (run.state.rate - instance.rate) * run.left
        rate = np.maximum(instance.rate + (run.added - later) / run.time * (not run.format_1), 0)
        followed = Descent(replace(instance, budget=rate * instance.horizon))
        followed.release(run.time)
        followed.restart(prediction, 0.0)
        followed.advance(run.time)
        top.instance = instance
        top.advance(run.time)
        robust = top.progress.reward * _robust_share(rate, known)
        return float(self.trust * followed.progress.reward + (1 - self.trust) * robust) * (1 - TIE)

    def _take_over(self, run: Descent, prediction: Floats, known: Known, passed: int) -> Steering:
        """Round a mixture of greedy, as if from the last test passed, and the largest rewards."""
        runs = shadow_of(run, 1, start=passed), shadow_of(run, 2, start=run.time, overdraw=True)
        shadows = Shadows(run, runs, [Greedy(prediction), Greedy(0)])

        def weights(rate: Floats) -> ArrayLike:
            return self.trust, (1 - self.trust) * _robust_share(rate, known)

        return rounded(run, known, shadows, weights, span=run.instance.horizon - passed)

    def _allowances(self, run: Descent, known: Known, units: Floats) -> tuple[float, float]:
        inner, horizon, descent = self.policy, run.instance.horizon, None
        stocked = np.flatnonzero(run.instance.budget)
        amounts, money = units[stocked], float(units[-1]) or 1.0
        rate, top, use = _setting(known, run.instance.rate)
        setting = ours.Setting(
            tuple(np.divide(rate, amounts).tolist()),
            top / money,
            tuple(np.divide(use, amounts).tolist()),
        )
        if isinstance(inner, MirrorDescent) and inner.reference == "euclidean" and inner.step != 0:
            start = price_vector("prices", inner.prices, run.instance)[stocked] * amounts / money
            descent = tuple(start.tolist()), inner.step or horizon**-0.5
        try:
            lead, allowance = ours.default_allowances(setting, horizon, descent)
        except OverflowError:
            raise ValueError(
                "the guard's default allowances overflow in these units; bring rewards and "
                "consumption nearer to 1"
            ) from None
        return (
            float(lead if self.lead is None else self.lead),
            float(money * allowance if self.allowance is None else self.allowance),
        )


def _cuts(delta: float, horizon: int) -> Iterator[int]:
    """Those of Definition 1, and then the end."""
    if delta * horizon <= 1:
        yield from range(1, horizon)
    else:
        yield from (share_of(k * delta, horizon) for k in range(1, share_of(1 / delta, 1) + 1))
    yield horizon


def _setting(known: Known, rate: Floats) -> ours.Setting:
    """Of the resources that have a budget. No other can matter."""
    stocked = np.flatnonzero(rate)
    rates, uses = (tuple(values[stocked].tolist()) for values in (rate, known.largest_use))
    return ours.Setting(rates, known.top_reward, uses)


def _robust_share(rate: Floats, known: Known) -> float:
    """1/α*."""
    used = known.largest_use > 0
    return float((rate[used] / known.largest_use[used]).min(initial=1))


def _checked_pause(run: Descent, known: Known, stop: int) -> int:
    """How far to go next. A request that exceeds what the guard was told is refused."""
    if run.live or run.time == 0:
        seen = Known.of(run.instance, run.progress.arrival)
        show = partial(np.format_float_positional, trim="-")
        if seen.top_reward > known.top_reward:
            amount, limit = show(seen.top_reward), show(known.top_reward)
            raise ValueError(f"a reward of {amount} exceeds top_reward, {limit}")
        for j in np.flatnonzero(seen.largest_use > known.largest_use):
            amount, limit = show(seen.largest_use[j]), show(known.largest_use[j])
            raise ValueError(f"a use of {amount} of resource {j} exceeds its largest_use, {limit}")
    return run.next_pause(min(stop, run.arrived), IN_CACHE)


def rounded(
    run: Descent, known: Known, shadows: Shadows, weights: Callable[[Floats], ArrayLike], span: int
) -> Steering:
    """To the end, with what is left. Together the shadows need the budget of `span` periods."""

    def shrunk(rate: Floats, span: int) -> Floats:
        stock = tuple(run.remaining[np.flatnonzero(rate)].tolist())
        share = float(ours.kept_share(_setting(known, rate), stock, span))
        return share * np.array(weights(rate), np.float64)

    rate, run.singly = run.instance.rate if run.format_1 else run.state.rate, True
    tracker, added = new_tracker(run, known, shrunk(rate, span)), run.added
    while run.left:
        yield from run.wait()
        if run.added is not added and not run.format_1:
            tracker.weights[:], added = shrunk(rate, run.left), run.added
        end = _checked_pause(run, known, run.arrived)
        proposals = shadows.proposals(run, end)
        run.progress = Progress(*track(run.engine, tracker, proposals, run.progress, end))
