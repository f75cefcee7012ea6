"""What the Main Algorithm's switch is good for, on requests of one unit."""

import math

import numpy as np

import bothworlds as bw
from bothworlds_kit.arrays import Floats
from bothworlds_kit.tasks import generator
from proofs_checks.evidence.sampling.families import unit_instance
from proofs_checks.evidence.sampling.phased import Trials
from proofs_checks.evidence.tally import Promise

BLOCKS = 20


def _greedy(rewards: Floats, price: float, released: np.ndarray) -> float:
    """What a fixed price earns when `released` gives the most that may be sold by each period."""
    wanted = np.cumsum(rewards >= price)
    sold = wanted + np.minimum.accumulate(np.minimum(np.floor(released) - wanted, 0))
    return float(rewards @ np.diff(sold, prepend=0))


def trials_of_the_switch(seed: int, index: int) -> Trials:
    """Five phases, each of two reward levels, and some rewards close to the prediction."""
    rng = generator(seed, "switch", index)
    length = 200
    rate = 1 / 2
    drift = (1 / 16, 1 / 2)[index % 2]  # what the steps of one block add up to
    epsilon = 1 / 16
    horizon = BLOCKS * length
    prediction = int(rng.integers(1, 8)) / 8 + 1 / 16
    phase = np.sort(rng.choice(5, horizon, p=rng.dirichlet(np.ones(5))))
    rewards = rng.integers(1, 9, (5, 2))[phase, rng.integers(2, size=horizon)] / 8
    rewards[rng.random(horizon) < 0.002] = prediction
    if index < 6:  # a price that sinks through the poor half wastes what the good half needs
        prediction, rewards = 5 / 16, np.repeat([3 / 16, 1], horizon // 2)
    tolerance = (0, 0.2, 7)[index % 3]

    policy = bw.MainAlgorithm(prediction, 1 / BLOCKS, tolerance, drift / length, epsilon)
    outcome = bw.run(policy, unit_instance(rewards, rate * horizon), actions=True)
    assert outcome.actions is not None
    taken = outcome.actions >= 0
    s = outcome.switch_time - 1 if outcome.switch_time else horizon
    label = f"sequence {index} of seed {seed}, where SA ran for {s} periods"

    distances = np.abs(rewards - prediction)
    released = rate * length * (np.arange(s) // length + 1)
    if (excess := (taken[:s].cumsum() - released).max()) > 0:
        yield (excess, 0), f"{label}: more was spent than released"
    before = rewards[:s] @ taken[:s]
    optimum = np.sort(rewards[:s])[s - int(rate * s) :].sum()
    behind = 2 * length + tolerance * math.log(horizon) * math.sqrt(horizon)
    yield Promise(optimum, behind, before), f"{label}: against OPT"
    held = _greedy(rewards[:s], prediction, released)
    yield Promise(held, np.sum(distances[:s] <= drift * rate), before), f"{label}: against PRD"
    if s < horizon:
        rest = _greedy(rewards[s:], prediction, np.full(horizon - s, rate * (horizon - s)))
        yield (
            Promise(rest, np.sum(distances[s:] <= epsilon * rate), rewards[s:] @ taken[s:]),
            f"{label}: after that",
        )
