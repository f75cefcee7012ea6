"""Refute an asymptotic claim about one algorithm on a family of growing instances."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import bothworlds as bw
from bothworlds.reference import Problem, Vector
from bothworlds_kit import Row
from proofs_checks.check import Finding, counterexample
from proofs_checks.evidence.exact.cases import floats, instance_of
from proofs_checks.evidence.exact.definitions import Sides
from proofs_checks.evidence.sampling import slopes

HORIZONS = (40, 160, 640)
RADIUS = Fraction(1, 8)  # Assumption 2's zeta


def epsilon(horizon: int) -> Fraction:
    """A rational stand-in for 1 / ln T. The counterexamples work for any epsilon that vanishes."""
    return Fraction(1, math.ceil(math.log2(horizon)))


def meets_assumptions(results: list[Sides]) -> bool:
    """The prediction is perfect at every size, and the depletion times' spread does not grow."""
    perfect = all(sides["prediction_error"] == 0 for sides in results)
    return perfect and results[-1]["depletion_spread"] <= results[0]["depletion_spread"]


def as_rows(horizons: tuple[int, ...], results: list[Sides]) -> list[Row]:
    return [
        {"horizon": horizon, **{name: float(value) for name, value in sides.items()}}
        for horizon, sides in zip(horizons, results, strict=True)
    ]


def refute_aa(
    function: Callable[..., Sides],
    family: Callable[[int], Problem],
    prediction: Vector,
    benchmark: str,
) -> Finding:
    givens: list[Row] = [
        {"instance": family(t), "prediction": prediction, "epsilon": epsilon(t), "radius": RADIUS}
        for t in HORIZONS
    ]
    results = [function(**given) for given in givens]
    last = results[-1]
    policy = bw.AdversarialArrival(floats(prediction), float(epsilon(HORIZONS[-1])))
    loop_agrees = bw.run(policy, instance_of(givens[-1]["instance"])).reward == last["right"]
    shortfalls = [sides["left"] - sides["right"] for sides in results]
    return Finding(
        counterexample(
            slopes.grows_linearly(HORIZONS, shortfalls) and loop_agrees,
            admissible=meets_assumptions(results),
        ),
        f"AA {float(last['right']):g} against {float(last['left']):g} at T={HORIZONS[-1]}: "
        f"short by {float(shortfalls[-1] / HORIZONS[-1]):.2f} T",
        f"short of {benchmark} by o(T)",
        as_rows(HORIZONS, results),
        partial(function, **givens[0]),
    )
