"""Reward and time of Paced and its two opponents, on the same instances."""

from functools import partial
from typing import Any

import bothworlds as bw
from bothworlds_app.bench import Line, timed
from bothworlds_app.paced.opponents import BidScaling, Resolving
from bothworlds_app.paced.worlds import QUERIES, STEADY, adwords, rewards_of
from bothworlds_kit.arrays import Floats
from bothworlds_kit.tasks import generator
from proofs_checks.evidence.sampling.families import unit_instance


def _live(prediction: Floats, budget: Floats, horizon: int) -> bw.Live:
    return bw.Live(bw.Paced(prediction), budget, horizon)


def measure() -> list[Line]:
    rng, lines = generator(0, "opponents"), []
    policies: dict[str, Any] = {
        "Paced": bw.Paced(0),
        "Paced, a request at a time": bw.Custom(_live, 0),
        "LP re-solving": bw.Custom(Resolving, 0),
    }
    trials = {
        "steady": (unit_instance(rewards_of(STEADY, QUERIES, rng), QUERIES // 2), policies),
        "AdWords": (adwords(0.745, rng), policies | {"bid scaling": bw.Custom(BidScaling, 0)}),
    }
    for label, (instance, chosen) in trials.items():
        bound, times = bw.relaxation(instance).value, []
        for name, policy in chosen.items():
            seconds, outcome = timed(partial(bw.run, policy, instance), 3)
            times.append(seconds)
            measured = (
                f"{outcome.reward / bound:.2%} of the LP; {seconds / QUERIES * 1e6:.2f} µs a "
                f"request, {seconds / times[0]:.0f}× Paced's"
            )
            lines.append((f"{label}: {name}", measured))
    return lines
