"""Smooth functions of time as sums of exponentials, fitted to their Laplace transforms along one vertical line.

A rational function with its poles on the left is such a sum, and its error on the line bounds the error in time. The
poles are read off a Loewner matrix and the weights found by least squares. Some sixty points
serve all times at once, however stiff the process. A corner or a sharp front does not fit, which fresh points reveal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.linalg import qr
from scipy.linalg.blas import dtrsm

from solvers.arrays import Array

# The line's real part, times the end. Errors grow by its exponential.
DAMPING = 1.0
# The first step between points. Where a point costs much, a sparser start is worth the risk of a second fit.
_STEP, _DEAR_STEP = 0.2, 0.23
_DEAR = 8e4
_MOST_GROWTH = 1e5
_MOST_POINTS = 320
_ROUNDS = 4
_MIXES = 6
_CHECKED = 4


@dataclass(frozen=True, eq=False)
class Exponentials:
    """`weights` has a column for each function, and a row for each pole's cosine and then for each pair's sine."""

    poles: Array
    weights: Array

    def __call__(self, times: Array) -> Array:
        """One row for each time."""
        # Most waves have died away by most times.
        powers = times[:, None] * self.poles
        waves = np.exp(powers, where=powers.real > -60, out=np.zeros(powers.shape, complex))
        return np.hstack((waves.real, waves[:, self.poles.imag > 0].imag)) @ self.weights


class GrowingFit:
    """A `fit` that first reaches to `first_end`, and is made again when later times are asked for."""

    def __init__(
        self, transform: Callable[[Array], Array], *, first_end: float, rate: float, target: float, cost: float = 0
    ) -> None:
        self._fit, self._first_end = partial(fit, transform, rate=rate, target=target, cost=cost), first_end
        self._latest: tuple[float, Exponentials | None] = 0.0, None

    def __call__(self, times: Array) -> Array | None:
        """One row for each time, or None if the functions do not fit."""
        (end, fitted), latest = self._latest, float(times.max(initial=0))
        if latest > _MOST_GROWTH * self._first_end:
            return None
        if not end or (fitted and latest > end):
            end = max(self._first_end, 4 * end, latest)
            self._latest = end, (fitted := self._fit(end=end))
        return fitted(times) if fitted else None


def _places(end: float, rate: float, cost: float) -> Array:
    """Heights on the line, on the scale of asinh.

    They are sparse where a swing would outlast the end, and beyond the fastest rate, where they pin down the moments.
    """
    fastest, step = math.asinh(rate * end / DAMPING + 50), _STEP if cost < _DEAR else _DEAR_STEP
    knots, steps = [0, 2, 4.5, fastest, fastest + 2, fastest + 4.5], np.array([0.46, 0.42, step, step, 0.52, 1.04])
    counts = np.append(0, np.cumsum(2 * np.diff(knots) / (steps[:-1] + steps[1:])))
    return np.interp(np.arange(0.25, counts[-1], 1), counts, knots)


def cost_of(end: float, rate: float, cost: float) -> float:
    """About the work of a fit whose points take `cost` each, in the units of the bound on work."""
    return 3e6 + cost * len(_places(end, rate, cost)) * (1 + 1 / _CHECKED)


def fit(
    transform: Callable[[Array], Array], *, end: float, rate: float, target: float, cost: float = 0
) -> Exponentials | None:
    """The functions up to the time `end`, if they can be fitted to within `target`. They must be of the order of 1.

    `transform` gives a row for each point, at the work `cost`. Nothing in the functions happens faster than `rate`.
    Some of the places halfway between the points check the fit. If it misses, those around the worst errors join them.
    """
    places, known = _places(end, rate, cost), dict[float, Array]()
    for _ in range(_ROUNDS):
        count, halfway = len(places), (places[:-1] + places[1:]) / 2
        if count > _MOST_POINTS:
            break
        wanted = np.append(places, halfway[::_CHECKED])
        points, new = 1 + 1j * np.sinh(wanted), np.array([place not in known for place in wanted.tolist()])
        s = points[new] * (DAMPING / end)
        values = transform(s) * s[:, None]
        if not np.isfinite(values).all():
            break
        known |= zip(wanted[new].tolist(), values, strict=True)
        values = values if new.all() else np.array([known[place] for place in wanted.tolist()])
        poles = _poles(points[:count], values[:count], target)
        basis, triangle = qr(_basis(points[:count], poles), mode="economic", check_finite=False)
        if triangle.diagonal().all():
            weights = dtrsm(1.0, triangle, (basis.T @ _stacked(values[:count])).T, side=1, trans_a=1, overwrite_b=1).T
            errors = _basis(points[count:], poles) @ weights - _stacked(values[count:])
            # Errors of one sign add up in the sum of the functions.
            total = np.abs(errors.sum(axis=1)) / max(1, np.abs(values.sum(axis=1)).max())
            worst = np.maximum(np.abs(errors).max(axis=1), total).reshape(2, -1).max(axis=0)
            if worst.max() <= target:
                return Exponentials(poles * (DAMPING / end), weights)
            halfway = halfway[np.interp(halfway, wanted[count:], worst) > worst.max() / 30]
        places = np.sort(np.append(places, halfway))
    return None


def _stacked(values: Array) -> Array:
    return np.concatenate((values.real, values.imag))


def _basis(points: Array, poles: Array) -> Array:
    """The transforms of the cosines and sines, times the point."""
    plain, mirrored = (points[:, None] / (points[:, None] - each) / 2 for each in (poles, poles.conj()))
    return _stacked(np.hstack((plain + mirrored, (plain - mirrored)[:, poles.imag > 0] / 1j)))


@lru_cache(maxsize=8)
def _mixes(functions: int) -> Array:
    return np.random.default_rng(0).standard_normal((functions, _MIXES)) / functions**0.25


def _poles(points: Array, values: Array, target: float) -> Array:
    """Those that the functions share, with one of each conjugate pair. The line's real part is 1."""
    # A point gives either two rows, or two columns for each function. With more functions, more can go to the rows.
    functions = values.shape[1]
    across = np.arange(len(points)) % min(max(2, functions.bit_length()), 6) == 1
    if functions > _MIXES:
        values = values @ _mixes(functions)
    # As functions of z, divided differences are sums of 1 / (z − pole).
    z, others, sizes = points[~across, None, None], points[across, None], np.abs(points) ** 0.5
    scale = sizes[~across, None, None] * sizes[across, None]
    plain = (values[~across, None] - values[across]) * (scale / (z - others))
    mirrored = (values[~across, None] - values[across].conj()) * (scale / (z - others.conj()))
    loewner = _stacked(np.hstack((plain + mirrored, (plain - mirrored) / 1j)).reshape(len(z), -1))
    span, triangle, _ = qr(loewner, mode="economic", pivoting=True, check_finite=False)
    span = span[:, : min(len(span) - 2, np.count_nonzero(np.abs(triangle.diagonal()) > target / 1e4))]
    # Multiplying by (z − c) / (z + c) keeps to that span, but for one term, and the poles give the eigenvalues.
    z, centre = points[~across, None], sizes[-1]
    turned = _stacked((span[: len(z)] + 1j * span[len(z) :]) * (z - centre) / (z + centre))
    term = _stacked(sizes[~across, None] / (z + centre))
    outside = term - span @ (span.T @ term)
    outside -= span @ (span.T @ outside)
    turns = np.linalg.eigvals(span.T @ (turned - term @ (outside.T @ turned) / np.vdot(outside, outside))) + 0j
    poles = centre * (1 + turns) / (1 - turns)
    return np.append(poles[(poles.real < 0.5) & (poles.imag >= 0)], 0.0)
