"""What the shield, the blend and the guard must know of the requests beforehand."""

from typing import Any, NamedTuple

import numpy as np

from bothworlds.arguments import Floats, Ints
from bothworlds.engine.descent import Descent
from bothworlds.engine.jit import compiled
from bothworlds.instance import Instance, price_vector
from bothworlds.request_tables import Requests


class Known(NamedTuple):
    top_reward: float
    largest_use: Floats
    top_yield: Floats  # the most that an action earns for one unit of each resource that it uses
    crowd: int  # the most requests in a period

    @classmethod
    def of(cls, instance: Instance, first: int = 0) -> "Known":
        """As the arrivals from this one on show it."""
        requests = instance._requests
        kinds, periods = requests.kinds[first:], requests.periods[first:]
        if len(kinds) > 2 * len(requests.peak_use):
            kinds = np.flatnonzero(np.bincount(kinds))
        largest = np.zeros((2, requests.width))
        top = _raise_to_all(requests, kinds, largest)
        opens = np.flatnonzero(np.diff(periods, prepend=-1, append=-1))
        return cls(top, largest[0], largest[1], int(np.diff(opens).max(initial=1)))


def known_to(policy: Any, run: Descent) -> Known:
    """As told, or as an enclosing policy was told, or else as read from the instance."""
    name, instance = type(policy).__name__, run.instance
    top, largest, yields, crowd = (getattr(policy, field, None) for field in Known._fields)
    if len(instance._requests.price_lists) or run.overdraw:
        raise ValueError(f"{name} takes menus only, and cannot overdraw")
    if run.known is None and run.live and (top is None or largest is None):
        raise ValueError(f"in Live, {name} must be told top_reward and largest_use")
    known = run.known or Known.of(instance)
    if largest is not None:
        known = known._replace(largest_use=price_vector("largest_use", largest, instance))
    if top is not None:
        sizes = np.where(known.largest_use > 0, known.largest_use, np.inf)
        known = known._replace(top_reward=top, top_yield=top / sizes)
    if yields is not None:
        known = known._replace(top_yield=price_vector("top_yield", yields, instance))
    run.known = known = known._replace(crowd=crowd or known.crowd)
    return known


@compiled
def _raise_to_all(requests: Requests, kinds: Ints, largest: Floats) -> float:
    """Take in these requests' uses and yields, and return their largest reward."""
    top = 0.0
    for kind in kinds:
        top = max(top, requests.peak_reward[kind])
        for option in range(requests.first_option[kind], requests.first_option[kind + 1]):
            for use in range(requests.first_use[option], requests.first_use[option + 1]):
                j, amount = requests.resources[use], requests.amounts[use]
                largest[0, j] = max(largest[0, j], amount)
                largest[1, j] = max(largest[1, j], requests.rewards[option] / amount)
    return top
