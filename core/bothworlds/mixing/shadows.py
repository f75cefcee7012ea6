"""The runs of the policies that another one consults, each on a budget of its own."""

from collections.abc import Sequence

import numpy as np

from bothworlds.arguments import Ints
from bothworlds.engine.descent import Descent
from bothworlds.engine.state import Progress
from bothworlds.running import BuiltInPolicy

IN_CACHE = 2**18  # numbers; we read the requests again while the processor still holds them


def shadow_of(run: Descent, place: int, *, start: int = 0, overdraw: bool = False) -> Descent:
    """A run on the periods from `start` on, with their share of the budget."""
    shadow = Descent(run.instance, overdraw=overdraw)
    arrival = int(np.searchsorted(run.instance._requests.periods, start))
    shadow.progress, shadow.arrived = Progress(start, arrival), start
    shadow.release(run.instance.horizon - start)
    if run.added.any():
        shadow.add_budget(run.added)
    shadow.answers, shadow.place, shadow.known = run.answers, (*run.place, place), run.known
    shadow.has_units, shadow.format_1 = run.has_units, run.format_1
    return shadow


class Shadows:
    """Their proposals are rows of one table, with `spare` rows more for their owner's use."""

    def __init__(
        self,
        owner: Descent,
        runs: Sequence[Descent],
        policies: Sequence[BuiltInPolicy],
        spare: int = 0,
    ) -> None:
        self.runs = owner.shadows = runs
        owner.priced = False
        self._steerings = [
            policy._steer(run, run.instance.horizon)
            for run, policy in zip(runs, policies, strict=True)
        ]
        self._proposals = np.empty((len(runs) + spare, 0), np.int64)
        for steering in self._steerings:
            next(steering, None)  # a policy checks its arguments before it waits

    def proposals(self, run: Descent, stop: int) -> Ints:
        """Bring each up to `stop`. A row holds one's menu position for each arrival, or −1."""
        room, needed = self._proposals.shape[1], len(run.instance._requests.periods)
        if room < needed:  # a live run's requests keep coming
            grown = np.full((len(self._proposals), max(needed, 2 * room)), -1)
            grown[:, :room] = self._proposals
            self._proposals = grown
            for shadow, row in zip(self.runs, grown, strict=False):
                shadow.trace = shadow.trace._replace(actions=row.reshape(-1, 1))
        for shadow, steering in zip(self.runs, self._steerings, strict=True):
            shadow.instance, shadow.arrived = run.instance, stop
            next(steering, None)
            shadow.catch_up()
        return self._proposals
