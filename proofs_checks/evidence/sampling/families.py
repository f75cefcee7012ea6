"""Families with one resource, rho = 1/2 and a prediction of accuracy a; regret on them.

- smooth: rewards uniform on [0, 1]. The prediction is the path's own best price +- T^-a / 4.
- scaled: rewards T^-a (0, 1/2, 1), the middle one with probability T^-1/2. The prediction is the
  middle reward +- T^-a / 4.
- offset: the same spread, centred on 1.
- crowded: rewards 0.1, 1 and 2, with half of all requests at the best price, 1.
- falling: as smooth, but scaled down over time. It is not i.i.d.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import bothworlds as bw
from bothworlds.ours import Setting
from bothworlds_kit.arrays import Floats, Ints
from bothworlds_kit.deferred import np
from bothworlds_kit.tasks import Settings, generator, seeded_globals
from proofs_checks.checking.check import Finding, for_all, holds
from proofs_checks.evidence.sampling import slopes

FAMILIES = ("smooth", "scaled", "offset")
NAMED = (*FAMILIES, "crowded", "falling")
ACCURACIES = (0.0, 0.1, 0.25, 0.4, 0.5)
_CHUNK = 8  # replicates in one task

# Builds a policy from the prediction and the horizon.
Maker = Callable[[float, int], Any]
# The seed, then whatever tells this run's random numbers from those of other runs.
Stream = tuple[int, *tuple[object, ...]]


def horizons(settings: Settings) -> tuple[int, ...]:
    return tuple(2**power for power in range(10, settings.pick(18, 20) + 1, 2))


def unit_instance(rewards: Floats, budget: float, kinds: Ints | None = None) -> bw.Instance:
    """Accept or decline for one unit each. With `kinds`, period t offers rewards[kinds[t]]."""
    arrivals = np.arange(len(rewards)) if kinds is None else kinds
    use = np.ones((len(rewards), 1, 1))
    return bw.Instance.from_arrays(rewards[:, None], use, [budget], arrivals=arrivals)


def three_levels(family: str, accuracy: float, horizon: int) -> tuple[Floats, Floats]:
    """The rewards of the scaled, offset or crowded family, and their probabilities."""
    if family == "crowded":
        return np.array([0.1, 1, 2]), np.array([1, 2, 1]) / 4
    spread, middle = horizon**-accuracy, horizon**-0.5
    rewards = spread * np.array([0, 0.5, 1]) + (1 - spread / 2) * (family == "offset")
    return rewards, np.array([(1 - middle) / 2, middle, (1 - middle) / 2])


@dataclass(frozen=True)
class Draw:
    instance: bw.Instance
    optimum: float
    best_price: float
    prediction: float
    label: str
    stream: Stream


def draws(
    family: str, accuracies: Sequence[float], horizon: int, seed: int, replicate: int
) -> list[Draw]:
    """One path for each accuracy, all from the same random numbers."""
    uniform = generator(seed, "regret", horizon, replicate).random(horizon)
    side, half = (-1) ** replicate / 4, horizon // 2
    label = f"{family} family, T={horizon}, seed {seed}, replicate {replicate}, a="

    def named(a: float) -> tuple[str, Stream]:
        return f"{label}{a}", (seed, family, float(a), horizon, replicate)

    if family == "falling":
        uniform *= np.linspace(1, 0.2, horizon)
    if family in ("smooth", "falling"):
        instance = unit_instance(uniform, half)
        ranked = np.partition(uniform, horizon - half)
        price = float(ranked[horizon - half])
        optimum = float(ranked[horizon - half :].sum())
        return [
            Draw(instance, optimum, price, max(price + side * horizon**-a, 0), *named(a))
            for a in accuracies
        ]
    kinds = np.searchsorted(np.cumsum(three_levels(family, 0, horizon)[1][:2]), uniform)
    taken = np.diff(np.minimum(np.cumsum(np.bincount(kinds, minlength=3)[::-1]), half), prepend=0)
    result = []
    for a in accuracies:
        rewards, _ = three_levels(family, a, horizon)
        instance = unit_instance(rewards, half, kinds)
        optimum = float(taken @ rewards[::-1])
        result.append(
            Draw(instance, optimum, rewards[1], rewards[1] + side * horizon**-a, *named(a))
        )
    return result


def reward_of(policy: Any, instance: bw.Instance, label: object, stream: Stream) -> float:
    """Run a policy. A user's gets its own random numbers, and if it fails we say where."""
    if not isinstance(policy, bw.Custom):
        return bw.run(policy, instance).reward
    try:
        with seeded_globals(*stream):
            return bw.run(policy, instance).reward
    except bw.PolicyError as error:
        raise bw.PolicyError(f"{error}. The instance: {label}") from error.__cause__


def regret(policy: Any, draw: Draw) -> float:
    reward = reward_of(policy, draw.instance, draw.label, draw.stream)
    # Rounding grows with T, and would give an optimal policy a slope.
    return 0.0 if np.isclose(reward, draw.optimum, rtol=1e-10, atol=0) else draw.optimum - reward


def settled_regret(policy: Any, draw: Draw) -> float:
    """Regret when the budget may be overdrawn, and the balance is settled at the best price."""
    outcome = bw.run(policy, draw.instance, overdraw=True)
    return draw.optimum - outcome.reward - draw.best_price * float(outcome.remaining[0])


@dataclass(frozen=True)
class Sweep:
    """One policy on one family, at several accuracies and horizons."""

    maker: Maker
    family: str
    accuracies: tuple[float, ...] = ACCURACIES
    measure: Callable[[Any, Draw], float] = regret

    def sample(self, sizes: Sequence[int], seed: int, replicates: range) -> Floats:
        """Regrets, indexed by accuracy, replicate and horizon."""
        result = np.empty((len(self.accuracies), len(replicates), len(sizes)))
        for r, replicate in enumerate(replicates):
            for h, horizon in enumerate(sizes):
                for a, draw in enumerate(
                    draws(self.family, self.accuracies, horizon, seed, replicate)
                ):
                    result[a, r, h] = self.measure(self.maker(draw.prediction, horizon), draw)
        return result

    def regrets(self, settings: Settings, sizes: Sequence[int], replicates: int) -> Floats:
        chunks = [range(r, min(r + _CHUNK, replicates)) for r in range(0, replicates, _CHUNK)]
        tasks = [(self, tuple(sizes), settings.seed, chunk) for chunk in chunks]
        return np.concatenate(settings.map(f"regret, {self.family}", Sweep.sample, tasks), axis=1)

    def slopes(
        self, settings: Settings, replicates: int, sizes: Sequence[int] | None = None
    ) -> dict[float, slopes.Slope]:
        sizes = sizes or horizons(settings)
        samples = self.regrets(settings, sizes, replicates)
        return {a: slopes.fit(sizes, s) for a, s in zip(self.accuracies, samples, strict=True)}


def rate_finding(
    family: str, fitted: Mapping[float, slopes.Slope], claimed: Callable[[float], float]
) -> Finding:
    """Judge one fitted slope for each accuracy against the claimed exponent."""
    return Finding(
        for_all(slope.at_most(claimed(a)) for a, slope in fitted.items()),
        "slope " + "; ".join(f"{slope} at a={a:g}" for a, slope in fitted.items()),
        "at most " + ", ".join(slope.allowed(claimed(a)) for a, slope in fitted.items()),
        [
            row
            for a, slope in fitted.items()
            for row in slope.rows(family=family, accuracy=a, claimed_slope=claimed(a))
        ],
    )


class Menus:
    """A distribution over eight menus, with one to three resources, and a useless prediction."""

    def __init__(self, seed: int, replicate: int) -> None:
        self._rng = generator(seed, "fixed step", replicate)
        resources = 1 + replicate % 3
        self._rewards = self._rng.random((8, 2))
        self._use = self._rng.uniform(0.5, 1, (8, 2, resources))
        self.prediction = (replicate % 2 * 1.0,) * resources
        self.setting = Setting((0.5,) * resources, 1, (1,) * resources)

    def draw(self, horizon: int) -> bw.Instance:
        budget = [rate * horizon for rate in self.setting.rate]
        arrivals = self._rng.integers(8, size=horizon)
        return bw.Instance.from_arrays(self._rewards, self._use, budget, arrivals=arrivals)


def root_regret_finding(sizes: Sequence[int], regrets: Floats, bounds: Floats) -> Finding:
    """By replicate and horizon: regret grows like √T at most, and its mean is within the bound."""
    finding = rate_finding("menus", {0.0: slopes.fit(sizes, regrets)}, lambda a: 0.5)
    ratio = (regrets.mean(axis=0) / bounds.mean(axis=0)).max()
    return replace(
        finding,
        verdict=for_all([finding.verdict, holds(ratio <= 1)]),
        measured=f"{finding.measured}; at up to {ratio:.2f} of the finite bound",
    )
