"""How fast the regret of a user's policy grows, and the assertion for their own tests."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np

import bothworlds as bw
from bothworlds_kit.arrays import Floats
from bothworlds_kit.files import picture_format, write_atomically
from bothworlds_kit.tables import Table
from bothworlds_kit.tasks import generator, seeded_globals
from proofs_checks.checking.check import Verdict
from proofs_checks.conjectures.given import check_number, check_whole, maker_of, name_of
from proofs_checks.evidence.sampling import families, slopes

SHORT_HORIZONS = (2**5, 2**7, 2**9, 2**11, 2**13)  # for a user's interpreted code

Family = str | Callable[[int, np.random.Generator], Any]


@dataclass(frozen=True, eq=False, repr=False)
class RegretSlope:
    """The exponent of the mean regret in T. It is None if a mean is 0, which has no logarithm."""

    slope: float | None
    interval: tuple[float, float]  # 95%, by a bootstrap over the replicates
    horizons: tuple[int, ...]
    regrets: Floats  # the means
    _fit: slopes.Slope
    _policy: str
    _ground: str

    def __repr__(self) -> str:
        rows = [
            (str(row["horizon"]), f"{row['mean']:.4g}", f"{row['low']:.4g} to {row['high']:.4g}")
            for row in self._fit.means
        ]
        title = f"The regret slope of {self._policy} is {self._fit} on {self._ground}."
        return Table(title, ("T", "mean regret", "95% interval"), rows).text().rstrip()

    def plot(self, path: str | Path) -> None:
        """Draw the mean regrets beside √T, as .png, .pdf or .svg."""
        from bothworlds_kit import figures

        def draw(axes: Any) -> None:
            label = figures.literal(f"{self._policy}: slope {self._fit}")
            figures.curve(axes, self._fit.means, 0, label)
            if self.slope is not None:
                root = self.regrets[0] * np.sqrt(np.divide(self.horizons, self.horizons[0]))
                axes.plot(self.horizons, root, ":", color=figures.GREY, label="slope 0.5")
                axes.set_yscale("log")
            axes.set_ylabel("mean regret")
            figures.legend_below(axes, columns=1)

        suffix = picture_format(Path(path))
        drawn = figures.render(f"Regret on {self._ground}", draw, formats=[suffix])
        write_atomically(Path(path), drawn[suffix])


def regret_slope(
    policy: Any,
    family: Family = "smooth",
    *,
    horizons: Sequence[int] = SHORT_HORIZONS,
    accuracy: float = 0.0,
    replicates: int = 32,
    seed: int = 0,
) -> RegretSlope:
    """Fit the growth of a policy's mean regret on a named family, or on family(horizon, rng).

    That returns an instance, or an instance and a prediction. Without one, the prediction is
    T^−accuracy / 4 from the best prices, on alternating sides.
    """
    maker = maker_of(policy)
    if not callable(family) and family not in families.NAMED:
        names = ", ".join(families.NAMED)
        raise ValueError(f"family must be one of {names}, or a function, not {family!r}")
    if not 0 <= (accuracy := check_number("accuracy", accuracy)) < math.inf:
        raise ValueError(f"accuracy must be a number of at least 0, not {accuracy!r}")
    replicates, seed = check_whole("replicates", replicates, 8), check_whole("seed", seed, 0)
    listed = horizons if isinstance(horizons, Iterable) else ()
    sizes = tuple(check_whole("each horizon", horizon, 2) for horizon in listed)
    if len(sizes) < 3 or any(s >= t for s, t in pairwise(sizes)):
        raise ValueError(f"horizons must be three or more, in ascending order, not {horizons!r}")

    regrets = np.empty((replicates, len(sizes)))
    for replicate, (h, horizon) in product(range(replicates), enumerate(sizes)):
        if callable(family):
            draw = _own_draw(family, accuracy, horizon, seed, replicate)
        else:
            (draw,) = families.draws(family, [accuracy], horizon, seed, replicate)
        regrets[replicate, h] = families.regret(maker(draw.prediction, horizon), draw)
    fit = slopes.fit(sizes, regrets)
    ground = "your family" if callable(family) else f"the {family} family at a={accuracy:g}"
    means = regrets.mean(axis=0)
    return RegretSlope(fit.value, (fit.low, fit.high), sizes, means, fit, name_of(policy), ground)


def _own_draw(
    family: Callable[..., Any], accuracy: float, horizon: int, seed: int, replicate: int
) -> families.Draw:
    stream = seed, "own family", horizon, replicate
    with seeded_globals(*stream, "drawing"):
        given = family(horizon, generator(*stream))
    instance, prediction = given if isinstance(given, tuple) and len(given) == 2 else (given, None)
    if not isinstance(instance, bw.Instance) or instance.horizon != horizon:
        raise ValueError(f"the family must return an Instance of {horizon} periods: {given!r:.80}")
    if prediction is None:
        error = (-1) ** replicate * horizon**-accuracy / 4
        prediction = np.maximum(bw.relaxation(instance).prices + error, 0)
    # With no time to search, the bound is the same on every machine, and within m r̄ of OPT.
    optimum = bw.offline_optimum(instance, time_limit=0).upper
    label = f"your family, T={horizon}, seed {seed}, replicate {replicate}"
    return families.Draw(instance, optimum, math.nan, prediction, label, stream)


def assert_regret_slope(
    policy: Any,
    at_most: float,
    *,
    family: Family = "smooth",
    horizons: Sequence[int] = SHORT_HORIZONS,
    accuracy: float = 0.0,
    replicates: int = 32,
    seed: int = 0,
) -> None:
    """Fail unless the policy's regret grows no faster than T^at_most: the whole 95% interval of
    `regret_slope` must lie below `at_most` plus a logarithm's slope."""
    __tracebackhide__ = True
    at_most = check_number("at_most", at_most)
    found = regret_slope(
        policy, family, horizons=horizons, accuracy=accuracy, replicates=replicates, seed=seed
    )
    fit = found._fit
    if (verdict := fit.at_most(at_most)) != Verdict.SUPPORTED:
        raise AssertionError(
            f"{verdict}: the regret slope is {fit} on {found._ground}, "
            f"and should be at most {fit.allowed(at_most)}"
            + ". More replicates would narrow the interval"
            * (fit.low < fit.lines(at_most)[0])
        )
