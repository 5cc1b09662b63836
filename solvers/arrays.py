"""The array type that every solver takes and returns."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Floats, counts, masks and complex numbers alike: only the type of the entries goes unchecked.
Array = NDArray[Any]


def frozen(values: ArrayLike) -> Array:
    """A read-only float copy, so that a caller cannot corrupt a cached result."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def ratio(top: Array, bottom: Array) -> Array:
    """top / bottom, and NaN where the bottom is zero: a mean over something that never happens."""
    return np.divide(top, bottom, out=np.full(np.broadcast(top, bottom).shape, np.nan), where=bottom > 0)


def complex_log(values: Array) -> Array:
    """NumPy's own is several times slower close to 1. This one is accurate absolutely, not relatively."""
    return np.log(values.real**2 + values.imag**2 + 1e-300) / 2 + 1j * np.arctan2(values.imag, values.real)
