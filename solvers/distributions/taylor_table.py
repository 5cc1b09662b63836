"""A costly function of the right half-plane, replaced by short Taylor series on small squares in log θ."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array

_SIDE = 0.4
# So many squares span the angles of the half-plane.
_ROWS = 9
_RADIUS = 0.45
_SAMPLES = 32
_TERMS = 24


class TaylorTable:
    """For a function that vanishes at 0 like θ and is analytic some way past the imaginary axis."""

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function = function
        self._squares: dict[int, Array] = {}

    def __call__(self, points: Array) -> Array:
        """The function at a flat list of points other than 0."""
        logs = np.log(np.abs(points)) + 1j * np.angle(points)
        places = np.rint(logs / _SIDE)
        keys, first, squares = np.unique(
            (places.real * _ROWS + places.imag).astype(int), return_index=True, return_inverse=True
        )
        new = [key not in self._squares for key in keys.tolist()]
        if any(new):
            self._squares |= dict(zip(keys[new].tolist(), self._series(_SIDE * places[first[new]]), strict=True))
        offsets, values = (logs - _SIDE * places) / _RADIUS, np.zeros(len(points), dtype=complex)
        for coefficients in np.array([self._squares[key] for key in keys.tolist()]).T[::-1]:
            values = values * offsets + coefficients[squares]
        values, rough = values * points, np.isnan(values)
        if rough.any():
            values[rough] = self._function(points[rough])
        return values

    def _series(self, centres: Array) -> Array:
        """That of function/θ around each of these values of log θ, and NaN where it does not converge quickly."""
        points = np.exp(centres[:, None] + _RADIUS * np.exp(2j * np.pi * np.arange(_SAMPLES) / _SAMPLES))
        with np.errstate(all="ignore"):
            values = self._function(points.ravel()).reshape(points.shape)
            series = np.fft.fft(values / points) / _SAMPLES
            # The function is a logarithm, and an error in it counts for less where its exponential is small.
            allowed = 1e-14 * np.clip(np.exp(-values.real.max(axis=1)), 1, 100)
        smooth = np.abs(series[:, _TERMS:]).max(axis=1) < allowed * np.abs(series[:, 0])
        return np.where(smooth[:, None], series[:, :_TERMS], np.nan)
