"""Array types, and the checks that turn a user's numbers into them."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]
Codes = NDArray[np.int32]
Flags = NDArray[np.bool_]


def non_negative(name: str, values: ArrayLike, *axes: str) -> Floats:
    """A private float copy of `values`, with one dimension for each named axis."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers have no order")
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    if array.ndim != len(axes):
        raise ValueError(f"{name} must have shape ({', '.join(axes)}), not {array.shape}")
    if array.size and not (array.min() >= 0 and array.max() < math.inf):
        place = np.argwhere(~((array >= 0) & (array < math.inf)))[0]
        value = array[tuple(place)]
        cause = "NaN" if np.isnan(value) else f"negative ({value:g})" if value < 0 else "infinite"
        raise ValueError(f"{name}{place.tolist() if axes else ''} is {cause}")
    return array


def price_vector(name: str, prices: ArrayLike, resources: int) -> Floats:
    """One price for each resource. A single number stands for all of them."""
    if isinstance(prices, Real):
        return np.full(resources, non_negative(name, prices))
    vector = non_negative(name, prices, "resources")
    if len(vector) != resources:
        raise ValueError(
            f"{name} has length {len(vector)}, but the instance has {resources} resource(s)"
        )
    return vector


def whole_numbers(name: str, values: ArrayLike, lowest: int, limit: int) -> Ints:
    """A vector of integers from `lowest` up to but not including `limit`."""
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a list of whole numbers")
    outside = np.flatnonzero((array < lowest) | (array >= limit))
    if outside.size:
        raise ValueError(
            f"{name}[{outside[0]}] is {array[outside[0]]}, outside {lowest} to {limit - 1}"
        )
    return array.astype(np.int64)


def check_number(name: str, value: float | None, *, positive: bool = False) -> None:
    """Refuse a setting that is negative or not finite. None stands for its default."""
    if value is not None and non_negative(name, value) == 0 and positive:
        raise ValueError(f"{name} must be positive, not 0")


def check_count(name: str, value: int) -> None:
    if not isinstance(value, Integral) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}")


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The concatenation of range(start, start + length) over all pairs."""
    offsets = np.cumsum(lengths) - lengths
    indices: Ints = np.repeat(starts - offsets, lengths) + np.arange(lengths.sum())
    return indices


def share_of(delta: float, horizon: int) -> int:
    """floor(delta * horizon), where 0.29 * 100 counts as 29 and not as 28.999..."""
    return math.floor(delta * horizon * (1 + 2.0**-50))


def check_delta(delta: float) -> None:
    if not 0 < non_negative("delta", delta) <= 1:
        raise ValueError(f"delta must be above 0 and at most 1, not {delta}")
