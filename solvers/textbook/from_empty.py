"""A cyclic queue that starts empty: the chance of being idle and the mean work over time (Neuts 1964, section 13).

The mean work is what has arrived, less the time spent busy.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log1p

from solvers import checks
from solvers.arrays import Array
from solvers.errors import refusal
from solvers.limits import MAX_ARRIVALS_FROM_EMPTY
from solvers.markov.inversion import Inversion, line_of
from solvers.markov.pieces import in_pieces
from solvers.textbook.contours import Contour, around_disc
from solvers.textbook.corners import Corner, Corners
from solvers.textbook.cycle import Cycle

_MOST_TERMS = 21_000
_MOST_WORK = 2e8


class EmptyStart:
    """The queue from the moment it opens, with nobody present."""

    def __init__(self, cycle: Cycle, first: int) -> None:
        self._cycle, self._first = cycle, first
        self._unit = float(cycle.means.max()) or 1.0
        self._corners = Corners([Corner(0, cycle.laws[first], -cycle.rate)])
        self._inversion = Inversion(
            self._corners.removed_from(self._transform),
            unit=self._unit,
            target=1e-7,
            acceptable=1e-6,
            most_terms=lambda end: min(_MOST_TERMS, _MOST_WORK / cycle.point_cost / len(self._contour(end).points)),
            # The types come round every m arrivals, and stay in step for some m² of them.
            waves=lambda end: cycle.rate * end / cycle.types if cycle.rate * end < 4 * cycle.types**2 else 0.0,
        )

    def idle(self, times: ArrayLike) -> Array:
        """The chance that the server is idle, in the shape of `times`."""
        return np.clip(1 - self._curves(times)[..., 0], 0.0, 1.0)

    def mean_virtual_wait(self, times: ArrayLike) -> Array:
        """The mean of the work in hand, in the shape of `times`."""
        return np.maximum(self._curves(times)[..., 1], 0.0) * self._unit

    def _curves(self, times: ArrayLike) -> Array:
        points, rate = checks.times(times), self._cycle.rate
        if points.max(initial=0) > (most := MAX_ARRIVALS_FROM_EMPTY / rate):
            raise refusal("times", f"can be at most {most:g}, the time of {MAX_ARRIVALS_FROM_EMPTY:,} arrivals")
        curves, started = np.zeros((*points.shape, 2)), points * rate > 1e-15
        if started.any():
            curves[started] = self._corners.restored(self._inversion, points[started])
        return curves

    def _contour(self, end: float) -> Contour:
        return around_disc(line_of(end), line_of(end) + 2 * self._cycle.rate)

    def _transform(self, points: Array, end: float) -> Array:
        cycle, contour = self._cycle, self._contour(end)
        width = len(contour.points) * min(cycle.types, cycle.point_cost)
        busy = in_pieces(lambda some: cycle.busy_from_empty(some, contour, self._first), points, width)
        gap = -log1p(points / cycle.rate)
        means = np.roll(cycle.means, -self._first)
        offered = sum(means[k] * np.exp((k + 1) * gap) for k in np.flatnonzero(means)) / -np.expm1(cycle.types * gap)
        return np.stack((busy, (offered - busy) / (points * self._unit)), axis=1)
