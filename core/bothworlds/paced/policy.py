"""The policy as users see it. steering.py moves its prices, and plan.py prepares what it learnt."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bothworlds.arguments import Floats, read_only
from bothworlds.engine.descent import Descent, Steering
from bothworlds.instance import Instance, price_vector
from bothworlds.paced.history import History, Solution
from bothworlds.paced.plan import Plan, even_plan, plan_for
from bothworlds.paced.steering import advance_paced, blank_memory

HARMFUL = 0.005  # the loss on the earlier paths at which the last units' worth is left out


@dataclass(frozen=True, eq=False)
class Paced:
    """Our practical policy: start at the prediction, and aim to spend what is left in the time
    left.

    It has nothing to tune. Its guarantees are empirical, and the paper's lower bounds apply to it.

    Args:
        prediction: The predicted price of each resource, or one number for all of them.
    """

    prediction: ArrayLike
    _planner: "_Planner | Settled | None" = field(default=None, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        if self._planner is not None:
            vars(self).update(prediction=read_only(self.prediction))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @classmethod
    def fit(cls, earlier: Instance | Iterable[Instance]) -> "Paced":
        """Return a policy that has learnt its prices, and when to spend, from earlier requests.

        On another horizon the same course is stretched, with the same demand in a period. For
        another budget per period, prices and plan are worked out again.

        Args:
            earlier: One earlier instance, or several.
        """
        planner = _Planner(History(earlier))
        return cls(planner.own.prices, _planner=planner)

    @property
    def plan(self) -> Floats:
        """The share of each budget to be spent by equally spaced times, with shape (times, m)."""
        if self._planner is None:
            return np.outer([0.0, 1.0], np.ones(np.size(self.prediction)))
        planner = self._planner
        return (planner.plan if isinstance(planner, Settled) else planner.own).spent.copy()

    def _steer(self, run: Descent, stop: int) -> Steering:
        if run.overdraw:
            raise ValueError("Paced aims at what is left, so it cannot overdraw")
        prices, plan = self.prediction, even_plan(run.instance.resources)
        if self._planner is not None:
            prices, plan = self._planner.for_instance(run.instance)
        yield from _follow(run, price_vector("prediction", prices, run.instance), plan)


def _follow(run: Descent, prices: Floats, plan: Plan) -> Steering:
    horizon = run.instance.horizon
    run.restart(prices, step=0.0)
    # Amounts of different resources add up only as shares of their budgets.
    np.divide(1.0, run.instance.budget, out=run.state.measure, where=run.instance.budget > 0)
    memory = blank_memory(horizon, run.state.limit, run.format_1)
    run.loop, run.pacing = advance_paced, (memory, plan)
    run.mode = run.mode._replace(steered=True)
    run.kept = {f"paced {name}": getattr(memory, name) for name in memory._fields[2:]}
    yield from run.until(horizon)


@dataclass(frozen=True, eq=False)
class Settled:
    """A plan for one budget and horizon. Unlike the history, it is small enough to save often."""

    prices: Floats
    plan: Plan

    def for_instance(self, instance: Instance) -> tuple[Floats, Plan]:
        return self.prices, self.plan


class _Planner:
    """Makes the plan for an instance's budget and horizon, and remembers the last one."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.own = history.solve(history.rate)
        self.last: dict[object, tuple[Floats, Plan]] = {}

    def check(self, instance: Instance) -> None:
        history = self.history
        if instance.resources != len(history.rate):
            raise ValueError(
                f"Paced was fitted on {len(history.rate)} resource(s), "
                f"but this instance has {instance.resources}"
            )
        if history.names and instance._names not in ((), history.names):
            raise ValueError(
                f"Paced was fitted on the resources {[*history.names]}, "
                f"but these are {[*instance._names]}"
            )

    def for_instance(self, instance: Instance) -> tuple[Floats, Plan]:
        self.check(instance)
        history = self.history
        key = instance.horizon, instance.budget.tobytes(), len(instance._requests.draws) > 0
        if (found := self.last.get(key)) is None:
            same = np.allclose(instance.rate, history.rate, rtol=1e-12, atol=0)
            solution = self.own if same else history.solve(instance.rate)
            plan = plan_for(instance, history, solution)
            several = instance.resources > 1
            if several and plan.reach.any() and self._worth_misleads(instance.rate, solution):
                plan = _without_worth(plan)
            found = solution.prices, plan
            self.last = {key: found}
        return found

    def _worth_misleads(self, rate: Floats, solution: Solution) -> bool:
        """Where resources stand in for each other, each alone overrates its units. So replay."""
        longest = max(path.horizon for path in self.history.paths)
        paths = [
            replace(p, budget=rate * longest) for p in self.history.paths if p.horizon == longest
        ]

        def reward(plan: Plan) -> float:
            runs = [Descent(path) for path in paths]
            for run in runs:
                next(_follow(run, solution.prices, plan), None)
                run.catch_up()
            return sum(run.progress.reward for run in runs)

        plan = plan_for(paths[0], self.history, solution)
        return reward(plan) < (1 - HARMFUL) * reward(_without_worth(plan))


def _without_worth(plan: Plan) -> Plan:
    return plan._replace(reach=np.zeros_like(plan.reach))
