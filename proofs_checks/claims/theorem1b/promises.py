"""The instances and the promises that the two repairs of Theorem 1, part 2 are held to."""

import math
from collections.abc import Iterator

import numpy as np

import bothworlds as bw
from bothworlds.reference import Action, Menu, Vector
from bothworlds_kit.arrays import Floats
from bothworlds_kit.tasks import generator
from proofs_checks.claims.theorem1b.counterexample import carried_over, quiet_burst
from proofs_checks.claims.theorem1b.mended import blocks_cost, mended, switch_allowance
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case, instance_of
from proofs_checks.evidence.exact.definitions import phases, unit
from proofs_checks.evidence.sampling.families import unit_instance
from proofs_checks.evidence.tally import Inequality, Promise

BLOCKS = 20
STRETCH = 256  # each period of a case stands for so many

Trials = Iterator[tuple[Inequality, object]]

_KNOWN = (
    Case(carried_over(760), (0, 0)),
    Case(quiet_burst(760), (1,)),
    # Every block has poor requests first, so a price that stays at 0 wastes the budget.
    Case(phases(*[(19, unit(1 / 16)), (19, unit(1))] * BLOCKS, budget=(380,)), (0,)),
    # Only the prediction knows that the middle of the run is not worth serving.
    Case(
        phases((76, ()), (38, unit(1)), (342, unit(1 / 16)), (304, unit(1)), budget=(380,)), (0.5,)
    ),
)


def _case(seed: int, index: int) -> Case:
    if index < len(_KNOWN):
        return _KNOWN[index]
    rng = generator(seed, "mended", index)
    resources = 1 + index % 3

    def menu() -> Menu:
        uses = rng.integers(1, 5, (rng.integers(1, 3), resources)) / 4
        return tuple(Action(int(rng.integers(1, 17)) / 16, tuple(use)) for use in uses.tolist())

    lengths = rng.multinomial(760, rng.dirichlet(np.ones(4))).tolist()
    budget = tuple(rng.integers(300, 760, resources).tolist())
    prediction = tuple((rng.integers(0, 9, resources) / 8 / resources).tolist())
    return Case(phases(*((length, menu()) for length in lengths), budget=budget), prediction)


def _worst_split(instance: bw.Instance, prediction: Vector) -> float:
    """At least (1 − λ) PRD, by Definition 1."""
    horizon = instance.horizon
    sides = (((0, cut), (cut, horizon)) for cut in range(0, horizon, horizon // BLOCKS))
    return min(
        sum(bw.run(bw.Greedy(prediction), instance.window(a, b)).reward for a, b in two if a < b)
        for two in sides
    )


def of_the_mended_algorithm(seed: int, index: int) -> Trials:
    case = _case(seed, index)
    problem = case.problem
    instance = instance_of(problem, STRETCH)
    horizon = instance.horizon
    top = float(problem.top_reward)
    largest_use = definitions.largest_use(problem)
    label = f"{case}, each period {STRETCH} times"

    alpha = float(definitions.alpha_star(problem))
    cost = blocks_cost(case.prices, horizon, BLOCKS, top / alpha, problem.rate, largest_use)
    tails = mended(instance, case.prices, BLOCKS, 0, heads=False)
    yield Promise(bw.relaxation(instance).value / alpha, cost, tails), f"tails: {label}"

    split = _worst_split(instance, case.prices)
    cost = blocks_cost(case.prices, horizon, BLOCKS, top, problem.rate, largest_use)
    for allowance in (0, switch_allowance(cost, horizon, top)):  # the promise holds for any Δ
        heads = mended(instance, case.prices, BLOCKS, allowance, heads=True)
        yield Promise(split, 2 * top * horizon / BLOCKS + allowance, heads), f"heads: {label}"


def _greedy(rewards: Floats, price: float, released: np.ndarray) -> float:
    """What a fixed price earns when `released` gives the most that may be sold by each period."""
    wanted = np.cumsum(rewards >= price)
    sold = wanted + np.minimum.accumulate(np.minimum(np.floor(released) - wanted, 0))
    return float(rewards @ np.diff(sold, prepend=0))


def of_the_switch(seed: int, index: int) -> Trials:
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
