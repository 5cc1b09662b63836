"""Checks on numbers that come from a user. Each names the field at fault."""

import math
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Array, frozen
from solvers.errors import refusal
from solvers.limits import LARGEST, MAX_STATES, SMALLEST

# Forgives probabilities written to seven decimals or more.
_SUM_TOLERANCE = 1e-6


def numbers(values: ArrayLike, field: str, *, dimensions: int) -> Array:
    """A finite, read-only array with the given number of dimensions."""
    shape = ("a number", "a list of numbers", "a table of numbers with rows of equal length")[dimensions]
    try:
        array = frozen(values)
    except (TypeError, ValueError, OverflowError):
        raise refusal(field, f"must be {shape}") from None
    if array.ndim != dimensions or array.size == 0:
        raise refusal(field, f"must be {shape}")
    if not np.isfinite(array).all():
        raise refusal(field, "must be finite")
    return array


def number(value: float, field: str) -> float:
    """One finite number."""
    return float(value if isinstance(value, float) and math.isfinite(value) else numbers(value, field, dimensions=0))


def positive(value: float, field: str) -> float:
    """A mean duration, or a rate that cannot be zero."""
    value = number(value, field)
    if value <= 0:
        raise refusal(field, f"must be above 0, not {value:g}")
    if not SMALLEST <= value <= LARGEST:
        raise refusal(field, f"must lie between {SMALLEST:g} and {LARGEST:g}, not {value:g}; try another time unit")
    return value


def whole(value: object, field: str, *, least: int, most: int) -> int:
    """A count."""
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, Integral)):
        raise refusal(field, "must be a whole number")
    if not least <= (count := int(value)) <= most:
        given = f", not {count:,}" if abs(count) < 1e18 else ""
        raise refusal(field, f"must lie between {least:,} and {most:,}{given}")
    return count


def rates(values: ArrayLike, field: str, *, dimensions: int = 1) -> Array:
    """Rates, each zero or within the limits."""
    array = numbers(values, field, dimensions=dimensions)
    faulty = (array != 0) & ((array < SMALLEST) | (array > LARGEST))
    if faulty.any():
        place = tuple(int(index) for index in np.argwhere(faulty)[0])
        rule = "be 0 or more" if array[place] < 0 else f"be 0 or lie between {SMALLEST:g} and {LARGEST:g}"
        raise refusal((field, *place), f"must {rule}, not {array[place]:g}")
    return array


def rate(value: ArrayLike, field: str) -> float:
    """One of `rates`."""
    if isinstance(value, float) and (value == 0 or SMALLEST <= value <= LARGEST):
        return float(value)
    return float(rates(value, field, dimensions=0))


def probabilities(values: ArrayLike, field: str) -> Array:
    """A probability vector, rescaled to add up to exactly 1."""
    array = numbers(values, field, dimensions=1)
    if array.size > MAX_STATES:
        raise refusal(field, f"has {array.size:,} entries; the limit is {MAX_STATES}")
    if array.min() < 0 or array.max() > 1 + _SUM_TOLERANCE:
        raise refusal(field, "holds probabilities, so each entry must lie between 0 and 1")
    if abs(array.sum() - 1) > _SUM_TOLERANCE:
        raise refusal(field, f"must add up to 1, not {array.sum():.8g}")
    return frozen(array / array.sum())


def rate_matrix(values: ArrayLike, field: str) -> Array:
    """A square matrix of transition rates: nothing negative off the diagonal."""
    matrix = numbers(values, field, dimensions=2)
    rows, columns = matrix.shape
    if rows != columns:
        raise refusal(field, f"must be square, but is {rows} by {columns}")
    if rows > MAX_STATES:
        raise refusal(field, f"has {rows:,} rows; the limit is {MAX_STATES}")
    negative = np.argwhere((matrix < 0) & ~np.eye(rows, dtype=bool))
    if negative.size:
        row, column = negative[0]
        raise refusal(
            field,
            f"row {row + 1}, column {column + 1} is {matrix[row, column]:g}, but only the diagonal may be negative",
        )
    # An Erlang law of the shortest mean and the most phases must still fit.
    if np.abs(matrix).max() > LARGEST * MAX_STATES:
        raise refusal(field, f"holds a rate above {LARGEST * MAX_STATES:g}; try another time unit")
    return matrix


def times(values: ArrayLike, field: str = "times") -> Array:
    """Points in time, of any shape."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise refusal(field, "must be numbers") from None
    if not (np.isfinite(array) & (array >= 0)).all():
        raise refusal(field, "must be finite and 0 or more")
    return array


def quantile_level(probability: float) -> float:
    """The probability at which a quantile is asked for."""
    if not 0 <= probability <= 1 - 1e-9:
        raise refusal("probability", f"must lie between 0 and 0.999999999, not {probability:g}")
    return probability


def viewpoint(seen_by: str, *others: str) -> str:
    allowed = ("customer", "observer", *others)
    if seen_by not in allowed:
        raise refusal("seen_by", f"must be {' or '.join(map(repr, allowed))}, not {seen_by!r}")
    return seen_by
