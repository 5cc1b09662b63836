"""A wait and then a uniform service. Its tail at t is the wait's, averaged from t − high to t − low.

So the wait's tail is fitted once by polynomials, piece by piece, and those are integrated exactly.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from solvers.arrays import Array
from solvers.distributions.general import Uniform
from solvers.distributions.time_law import TimeLaw

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

# The average is a difference of two integrals, so the range must be at least this share of the mean time.
NARROWEST = 1e-3

_NODES = 14
_SHARES = (chebyshev.chebpts1(_NODES) + 1) / 2
_LAST_TERMS = np.linalg.inv(chebyshev.chebvander(2 * _SHARES - 1, _NODES - 1))[-2:].T
# Both lie just above the noise of an inverted tail.
_TOLERANCE, _OVER = 2e-9, 1e-10
_MOST_HALVINGS = 8


class ThenUniform:
    """The tail, as a function of a list of times. Inside, the unit of time is the longest service."""

    def __init__(self, wait: TimeLaw, service: Uniform) -> None:
        self._wait, self._unit, self._low = wait, service.high, service.low / service.high
        self._known: tuple[Array, PPoly] | None = None

    def __call__(self, times: Array) -> Array:
        times = np.minimum(times, 1e40 * self._unit) / self._unit
        integral = self._integral(times.max(initial=0) - self._low)
        end = integral.x[-1]
        ranges = np.minimum(times, end + 1) - np.array([[1], [self._low]])
        early, late = integral(np.clip(ranges, 0, end)) + np.minimum(ranges, 0)
        return (late - early) / (1 - self._low)

    def _integral(self, latest: float) -> "PPoly":
        """That of the wait's tail from 0, up to this time or until no wait is left."""
        if self._known is None:
            # The wait has corners at sums of the service's ends, each weaker than those before.
            corners = np.unique(np.round([0, self._low, 1, 2 * self._low, 1 + self._low, 2], 9))
            self._known = _with_integral(self._pieces(corners), 2)
        pieces, integral = self._known
        while (end := integral.x[-1]) < latest and integral(end, 1) > _OVER:
            further = self._pieces(np.array([end, 2 * end]))
            self._known = pieces, integral = _with_integral(np.vstack((pieces, further)), 2 * end)
        return integral

    def _pieces(self, edges: Array) -> Array:
        """A row for each polynomial: where it starts, and then its coefficients from the highest power down."""
        starts, widths, rows = edges[:-1, None], np.diff(edges)[:, None], []
        for halvings in range(_MOST_HALVINGS + 1):
            tails = self._wait.tail(self._unit * (starts + widths * _SHARES))
            rough = (np.abs(tails @ _LAST_TERMS).max(axis=1) > _TOLERANCE) & (halvings < _MOST_HALVINGS)
            powers = np.linalg.solve(np.vander(_SHARES), tails.T).T / np.vander(widths[:, 0], _NODES)
            rows.append(np.hstack((starts, powers))[~rough])
            if not rough.any():
                break
            halves = widths[rough] / 2
            starts, widths = np.vstack((starts[rough], starts[rough] + halves)), np.vstack((halves, halves))
        return np.vstack(rows)


def _with_integral(pieces: Array, end: float) -> tuple[Array, "PPoly"]:
    # Nothing else needs this part of SciPy, which is slow to load.
    from scipy.interpolate import PPoly

    pieces = pieces[pieces[:, 0].argsort()]
    return pieces, PPoly(pieces[:, 1:].T, np.append(pieces[:, 0], end)).antiderivative()
