"""Turn a user's arguments into arrays and numbers, or refuse them with the cause."""

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]
Flags = NDArray[np.bool_]
Codes = NDArray[np.int32]  # positions in a list of distinct values


def _floats(name: str, values: ArrayLike, copy: bool | None = True) -> Floats:
    try:
        values = _as_meant(values)
        if np.iscomplexobj(values):
            raise TypeError("complex numbers have no order")
        return np.array(values, dtype=np.float64, order="C", copy=copy)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None


def differences(name: str, values: ArrayLike, size: int) -> Floats:
    """So many finite numbers of either sign. A single 0 stands for all."""
    vector = _floats(name, values)
    if vector.ndim == 0 and (size == 1 or vector == 0):
        vector = np.full(size, vector)
    if vector.shape != (size,) or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be {size} finite number(s), not {values!r:.60}")
    return vector


def non_negative(name: str, values: ArrayLike, *axes: str, copy: bool | None = True) -> Floats:
    """`values` as floats, with one dimension for each named axis. As a rule it is a copy."""
    array = _floats(name, values, copy)
    if array.ndim != len(axes):
        raise ValueError(f"{name} must have shape ({', '.join(axes)}), not {array.shape}")
    if array.size and not (array.min() >= 0 and array.max() < math.inf):
        place = np.argwhere(~((array >= 0) & (array < math.inf)))[0]
        value = array[tuple(place)]
        cause = "NaN" if np.isnan(value) else f"negative ({value:g})" if value < 0 else "infinite"
        raise ValueError(f"{name}{place.tolist() if axes else ''} is {cause}")
    return array


def _as_meant(values: Any) -> Any:
    """Look at each part before NumPy joins them, which would lose masks and short floats."""
    if isinstance(values, list | tuple):
        plain = set(map(type, values)) <= {int, float}
        return values if plain else [_as_meant(part) for part in values]
    if np.ma.is_masked(values):
        raise ValueError("it has masked entries; say what they stand for, as in .filled(0)")
    if hasattr(values, "columns") and hasattr(values, "items") and values.size:  # a data frame
        return np.column_stack([_as_meant(column) for _, column in values.items()])
    array = np.asarray(values)
    if array.dtype == object and array.ndim:
        return _as_meant(array.tolist())
    return widened(array) if array.dtype in (np.float16, np.float32) else array


def widened(short: np.ndarray) -> Floats:
    """Short floats as the decimals that they stand for: float32's 0.1 is 0.1, not 0.100000001.

    A value that is no decimal of up to 7 digits (4 for float16) stays as it is.
    """
    exact = short.astype(np.float64)
    digits = np.finfo(short.dtype).precision
    result = exact
    with np.errstate(all="ignore"):
        size = np.floor(np.log10(np.abs(exact)))
        for places in (digits - size, digits - size - 1):
            # Only positive powers of ten are exact.
            up = 10 ** np.maximum(places, 0)
            down = 10 ** np.maximum(-places, 0)
            decimal = np.round(exact * up / down) * down / up
            result = np.where(decimal.astype(short.dtype) == short, decimal, result)
    return result


def whole_numbers(name: str, values: ArrayLike, lowest: int, limit: int) -> Ints:
    """A vector of integers from `lowest` up to but not including `limit`."""
    try:
        array = np.asarray(_as_meant(values))
    except ValueError as error:
        raise ValueError(f"{name} must be a list of whole numbers: {error}") from None
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a list of whole numbers")
    outside = np.flatnonzero((array < lowest) | (array >= limit))
    if outside.size:
        raise ValueError(
            f"{name}[{outside[0]}] is {array[outside[0]]}, outside {lowest} to {limit - 1}"
        )
    return array.astype(np.int64)


def check_number(name: str, value: float, *, positive: bool = False) -> float:
    """Refuse a setting that is no number, negative or not finite."""
    if value is None or isinstance(value, str | bytes):
        raise ValueError(f"{name} must be a number, not {value!r}")
    if (number := float(non_negative(name, value))) == 0 and positive:
        raise ValueError(f"{name} must be positive, not 0")
    return number


def check_count(name: str, value: int) -> int:
    if not isinstance(value, Integral) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}")
    return int(value)


def keep(owner: object, name: str, check: Callable[..., object], **options: bool) -> None:
    """Replace a frozen setting by its checked value, so that a Decimal becomes a float."""
    object.__setattr__(owner, name, check(name, getattr(owner, name), **options))


def check_optional(name: str, value: float | None, *, positive: bool = False) -> float | None:
    """For a setting where None stands for its default."""
    return None if value is None else check_number(name, value, positive=positive)


def read_only(values: ArrayLike) -> Floats:
    """A copy of a vector that nobody can change, not even by setting its flags."""
    return np.frombuffer(np.asarray(values, np.float64).tobytes())


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The concatenation of range(start, start + length) over all pairs."""
    offsets = np.cumsum(lengths, dtype=np.int64) - lengths
    indices: Ints = np.repeat(starts - offsets, lengths)
    indices += np.arange(len(indices))
    return indices


def share_of(delta: float, horizon: int) -> int:
    """floor(delta * horizon), where 0.29 * 100 counts as 29 and not as 28.999..."""
    return math.floor(delta * horizon * (1 + 2.0**-50))


def check_delta(delta: float) -> float:
    if not 0 < (share := check_number("delta", delta)) <= 1:
        raise ValueError(f"delta must be above 0 and at most 1, not {delta}")
    return share


def check_share(name: str, value: float) -> float:
    if (share := check_number(name, value)) > 1:
        raise ValueError(f"{name} must be from 0 to 1, not {share:g}")
    return share
