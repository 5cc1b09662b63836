"""Functions of time from their Laplace transforms, by a filtered Fourier series.

The trapezoidal rule along a vertical line gives the Fourier series of the damped function. A smooth filter makes it
converge faster than any power wherever the function is smooth. Two filters are compared at each time, and only the
times where they disagree, those close to a corner, are given more terms.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import erfc

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.chunks import in_pieces

# One series serves the times from end / SPAN to end, and has a period of _PERIOD times end.
SPAN = 3.0
_PERIOD = 4.0
# Later periods leak in at exp(−_DAMPING), and rounding grows by exp(_DAMPING / _PERIOD).
_DAMPING = 30.0
FIRST_TERMS = 320
_MOST_KEPT = 1_000_000
_CUTOFFS = np.array([1, 3 / 4])


def line_of(end: float) -> float:
    """The real part of the points at which the window that closes at `end` asks for the transform."""
    return _DAMPING / (_PERIOD * end)


@lru_cache(maxsize=16)
def _filters(terms: int) -> Array:
    filters = erfc(12 * (np.arange(terms) / (terms * _CUTOFFS[:, None]) - 0.55))
    filters[:, 0] /= 2
    return filters + 0j


@lru_cache(maxsize=16)
def _counts(terms: int) -> tuple[int, Array]:
    """A stride, the counts below it, and then its multiples."""
    stride = math.isqrt(terms) + 1
    return stride, np.append(np.arange(stride), np.arange(0.0, terms, stride))


def _waves(shares: Array, terms: int) -> Array:
    """exp(2πi·share·k) for each k below `terms`, with a row for each share: products of a few exponentials."""
    (stride, counts), coarse = _counts(terms), np.rint(shares * 2**30) / 2**30
    # Whole turns are dropped exactly, or the rounding of large angles would be the largest error.
    turns = coarse * counts
    few = np.exp(2j * np.pi * (turns - np.rint(turns) + (shares - coarse) * counts))
    return (few[:, stride:, None] * few[:, None, :stride]).reshape(len(shares), -1)[:, :terms]


class Inversion:
    """`transform(points, end)` gives one row of transforms a point, for the window that closes at `end`.

    Terms are added until the estimated error is below `target`, or there are `most_terms(end)` of them; then it must be
    below `acceptable`. `waves(end)` is how often the function may swing within a window while looking smooth.
    """

    def __init__(
        self,
        transform: Callable[[Array, float], Array],
        *,
        unit: float,
        target: float,
        acceptable: float,
        most_terms: Callable[[float], float],
        waves: Callable[[float], float] = lambda end: 0.0,
    ) -> None:
        self._transform, self._unit, self._waves = transform, unit, waves
        self._target, self._acceptable, self._most_terms = target, acceptable, most_terms
        self._known: dict[float, Array] = {}
        self._sums: dict[tuple[float, int], tuple[bytes, Array]] = {}
        self._latest = (b"", b""), np.zeros((0, 1))

    def ends(self, times: Array) -> Array:
        """Where the window of each time closes. A value does not depend on which other times are asked for."""
        return self._unit * SPAN ** np.ceil(np.log(times / self._unit) / np.log(SPAN))

    def __call__(self, times: Array, weights: Array | float = 1.0) -> Array:
        """A weighted sum of the functions at each positive time. Only the sum need converge, so errors may cancel.

        `weights` has one entry a function, in one row for each time or in one row for all.
        """
        return self._values(times, weights * np.ones((len(times), 1))).ravel()

    def each(self, times: Array) -> Array:
        """Every function at each positive time, one row for each time."""
        return self._values(times, None)

    def _values(self, times: Array, weights: Array | None) -> Array:
        # A customer's curve and an observer's are often the same one.
        key, (latest, values) = (times.tobytes(), b"all" if weights is None else weights.tobytes()), self._latest
        if key != latest:
            ends, values = self.ends(times), np.zeros((0, 1))
            for end in sorted(set(ends.tolist())):
                chosen = ends == end
                found = self._window(end, times[chosen], None if weights is None else weights[chosen])
                values = values if len(values) else np.empty((len(times), found.shape[1]))
                values[chosen] = found
            self._latest = key, values
        return values.copy()

    def _window(self, end: float, times: Array, weights: Array | None) -> Array:
        terms, most = FIRST_TERMS + int(1.5 * _PERIOD * self._waves(end)), self._most_terms(end)
        if terms > most:
            raise AccuracyError("This curve takes more than the bound on work. Try fewer types, phases or times.")
        values, errors = self._sum(end, times, weights, terms)
        while errors.max() > self._target and 2 * terms <= most:
            terms, rough = 2 * terms, errors > self._target
            values[rough], errors[rough] = self._sum(
                end, times[rough], None if weights is None else weights[rough], terms
            )
        if not errors.max() <= self._acceptable:
            raise AccuracyError("This curve is too sharp to compute exactly within the bound on work.")
        return values

    def _sum(self, end: float, times: Array, weights: Array | None, terms: int) -> tuple[Array, Array]:
        known = self._known.get(end)
        if known is None or len(known) < terms:
            counts = np.arange(0 if known is None else len(known), terms)
            fresh = self._transform(line_of(end) + 2j * np.pi / (_PERIOD * end) * counts, end)
            known = fresh if known is None else np.concatenate((known, fresh))
            # A long series of many functions is too large to keep for every window, so only the latest is kept.
            others = {each: kept for each, kept in self._known.items() if min(kept.size, known.size) <= _MOST_KEPT}
            self._known = others | {end: known}
        # A customer's curve and an observer's weigh the same sums.
        key, (latest, estimates) = times.tobytes(), self._sums.get((end, terms), (b"", known))
        if key != latest:
            estimates = self._filtered(known[:terms], times[:, None] / (_PERIOD * end)) / (_PERIOD * end)
            if len(times) > 1 and estimates.size <= _MOST_KEPT // 100:
                self._sums[end, terms] = key, estimates
        if weights is not None:
            estimates = estimates @ weights[:, :, None]
        # The real difference swings through 0 as the terms grow, but with its imaginary part it gives the envelope.
        return estimates[:, 0].real.copy(), np.abs(estimates[:, 0] - estimates[:, 1]).max(axis=1)

    @staticmethod
    def _filtered(series: Array, shares: Array) -> Array:
        """The sums of the series, undamped, by time, filter and function."""
        filters = _filters(terms := len(series))
        # The filters go on whichever are fewer, the times or the functions.
        if len(shares) <= series.shape[1]:
            sums = in_pieces(
                lambda some: (_waves(some, terms)[:, None] * filters).reshape(-1, terms) @ series, shares, 2 * terms
            )
        else:
            filtered = (filters.T[:, :, None] * series[:, None]).reshape(terms, -1)
            sums = in_pieces(lambda some: _waves(some, terms) @ filtered, shares, 2 * terms)
        return sums.reshape(len(shares), len(_CUTOFFS), -1) * np.exp(_DAMPING * shares[:, None])
