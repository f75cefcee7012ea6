"""How far a slope may be from a claimed exponent. That follows from the sizes it was taken over."""

import math
from collections.abc import Sequence
from statistics import linear_regression

# On uniform rewards the best online policy has regret of about ln(T / 4.3) / 8, which is steeper
# than ln T. A logarithm may start that late, or the best policy of all would be refuted.
_LATEST_START = 5
_MOST_SLACK = 0.12


def margin(sizes: Sequence[int]) -> float:
    """The slope of one logarithm over these sizes, which is what a soft O hides."""
    heights = [math.log(math.log1p(size / _LATEST_START)) for size in sizes]
    return linear_regression([*map(math.log, sizes)], heights).slope


def slack(sizes: Sequence[int]) -> float:
    """For a rate that hides nothing: too little to lose a logarithm in."""
    return min(margin(sizes) / 2, _MOST_SLACK)


def highest_slope(exponent: float, sizes: Sequence[int]) -> float:
    """That Õ(T^exponent) allows. It stays nearer to a sublinear exponent than to 1."""
    line = exponent + margin(sizes)
    return min(line, (exponent + 1) / 2) if exponent < 1 else line
