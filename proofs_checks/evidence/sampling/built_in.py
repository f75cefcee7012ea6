"""The built-in policies as the checks run them, each made from a prediction and a horizon."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bothworlds as bw


def prd(prediction: float, horizon: int) -> bw.Greedy:
    return bw.Greedy(prediction)


def mda(prediction: float, horizon: int) -> bw.MirrorDescent:
    return bw.MirrorDescent(0.0)


def sa(prediction: float, horizon: int) -> bw.StochasticArrival:
    return bw.StochasticArrival(prediction)


def sa_tuned(prediction: float, horizon: int) -> bw.StochasticArrival:
    return bw.StochasticArrival(prediction, rule=bw.TunedRule())


def aa(prediction: float, horizon: int) -> bw.AdversarialArrival:
    return bw.AdversarialArrival(prediction)


def aa_root_epsilon(prediction: float, horizon: int) -> bw.AdversarialArrival:
    return bw.AdversarialArrival(prediction, horizon**-0.25)


def main(prediction: float, horizon: int) -> bw.MainAlgorithm:
    return bw.MainAlgorithm(prediction)


def main_root_step(prediction: float, horizon: int) -> bw.MainAlgorithm:
    return bw.MainAlgorithm(prediction, first_step=horizon**-0.5)


def main_watchful(prediction: float, horizon: int) -> bw.MainAlgorithm:
    """With an L so small that the switch can fire at the guards' horizons."""
    return bw.MainAlgorithm(prediction, tolerance=0.02)


def paced(prediction: float, horizon: int) -> bw.Paced:
    return bw.Paced(prediction)


BUILT_IN: dict[str, Callable[[Any, int], Any]] = {
    "PRD": prd,
    "MDA": mda,
    "SA": sa,
    "SA, tuned": sa_tuned,
    "AA": aa,
    "Main": main,
    "Paced (ours)": paced,
}
