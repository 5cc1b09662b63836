"""Chebyshev series of smooth functions on an interval that starts at 0."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.fft import dct
from scipy.special import roots_legendre

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.chunks import in_pieces
from solvers.markov.work_budget import spend

_MOST_DEGREE = 2_048
_MOST_ENTRIES = 6_000_000
# Up to here a matrix is quicker than the cosine transform.
_LOW_DEGREE = 128
# The recurrence takes several calls into NumPy, and the closed form a cosine for each entry.
_FEW_ENTRIES = 1_200
# Entries of scratch up to which several cuts share their calls.
_SHARED_ENTRIES = 60_000
_TOLERANCE = 1e-12
_NEGLIGIBLE = 1e-14
_SMALL_TERM = 2e-13
# Powers whose coefficients add up to more than this would cancel too many digits.
_MOST_CANCELLED = 2e3


def degree_for(events: float) -> int:
    """About the degree that the Poisson weights for so many events take."""
    return 8 * int(0.9 * events**0.5 + 1.6)


def fitted(function: Callable[[Array], Array], end: float, size: Callable[[Array], Array], degree: int) -> Array:
    """The coefficients of a function that gives a row for each point. `size` measures rows, on a scale of 1.

    The degree is doubled until it is enough. The last try is at the highest that there is room for.
    """
    values = function(end * np.cos(np.pi / 2 * np.arange(degree + 1) / degree) ** 2)
    while True:
        series = _to_series(degree) @ values if degree <= _LOW_DEGREE else _series(values)
        sizes = size(series)
        if sizes[-4:].max() < _TOLERANCE:
            return series[: _needed(sizes)]
        most = min(_MOST_DEGREE, _MOST_ENTRIES * len(values) // values.size)
        if degree >= most:
            raise AccuracyError("The wait changes too sharply within a period to be worked out exactly.")
        if 2 * degree > most:
            return fitted(function, end, size, most)
        between = function(end * np.cos(np.pi / 2 * (np.arange(degree) + 0.5) / degree) ** 2)
        values, degree = np.insert(values, np.arange(1, degree + 1), between, axis=0), 2 * degree


def _series(values: Array) -> Array:
    series = dct(values, type=1, axis=0) / (len(values) - 1)
    series[[0, -1]] /= 2
    return series


@cache
def _to_series(degree: int) -> Array:
    return _series(np.eye(degree + 1))


def as_powers(function: Callable[[Array], Array], end: float, degree: int) -> Array:
    """A function that gives laws, by powers of its argument over `end`. Empty if this degree does not fit it."""
    points, to_powers = _bases(degree)
    series = _to_series(degree) @ function(end * points)
    needed = _needed(np.abs(series).sum(axis=1) * _NEGLIGIBLE / _SMALL_TERM)
    powers = to_powers[:needed, :needed] @ series[:needed]
    return powers if needed < degree and np.abs(powers).sum() < _MOST_CANCELLED else powers[:0]


@cache
def _bases(degree: int) -> tuple[Array, Array]:
    """Chebyshev's points from 1 to 0, and the matrix from a series to powers."""
    to_powers = np.eye(degree + 1)
    to_powers[:2, 1] = -1, 2
    for k in range(2, degree + 1):
        to_powers[:, k] = 4 * np.roll(to_powers[:, k - 1], 1) - 2 * to_powers[:, k - 1] - to_powers[:, k - 2]
    return np.cos(np.pi / 2 * np.arange(degree + 1) / degree) ** 2, to_powers


def _needed(sizes: Array) -> int:
    return int(np.flatnonzero(sizes > _NEGLIGIBLE).max(initial=0)) + 1


def basis(shares: Array, count: int) -> Array:
    """The first so many polynomials along a new first axis, at these shares of the interval."""
    places = np.minimum(np.maximum(2 * shares.ravel() - 1, -1), 1)
    if places.size * count < _FEW_ENTRIES or count < 3:
        return np.cos(np.arange(count)[:, None] * np.arccos(places)).reshape(count, *shares.shape)
    table, known = np.empty((count, places.size)), 1
    table[0], table[1] = 1.0, places
    while more := min(known, count - 1 - known):
        # T(n + k) = 2 T(n) T(k) − T(n − k)
        further = np.multiply(table[1 : more + 1], 2 * table[known], out=table[known + 1 : known + more + 1])
        further -= table[known - more : known][::-1]
        known += more
    return table.reshape(count, *shares.shape)


@cache
def _gauss(points: int) -> tuple[Array, Array]:
    nodes, weights = roots_legendre(points)
    return (nodes + 1) / 2, weights / 2


class Surface:
    """A function f(a, b) on a rectangle with a corner at the origin, by its table of coefficients. It is 0 outside."""

    def __init__(self, series: Array) -> None:
        rows, columns = (np.abs(series) > _NEGLIGIBLE).nonzero()
        self.series = series[: rows.max(initial=0) + 1, : columns.max(initial=0) + 1].copy()
        self.degree = int((rows + columns).max(initial=0))


class Cut(NamedTuple):
    """Surfaces on rectangles of one size, and the totals of a and b along which they are integrated."""

    surfaces: Sequence[Surface]
    wide: float
    tall: float
    totals: Array


def along(cuts: Sequence[Cut]) -> list[Array]:
    """For each cut, the integrals of f(a, total − a) over a: a row for each total, and a column for each surface."""
    degree = max(each.degree for cut in cuts for each in cut.surfaces)
    scratch = (degree + 8) ** 2
    if scratch * sum(len(cut.totals) for cut in cuts) < _SHARED_ENTRIES:
        return _along(cuts, degree)
    if len(cuts) == 1:
        return [in_pieces(lambda some: _along([cuts[0]._replace(totals=some)], degree)[0], cuts[0].totals, 2 * scratch)]
    return along(cuts[: len(cuts) // 2]) + along(cuts[len(cuts) // 2 :])


def _along(cuts: Sequence[Cut], degree: int) -> list[Array]:
    shapes = [tuple(map(max, zip(*(each.series.shape for each in cut.surfaces), strict=True))) for cut in cuts]
    counts, totals = [len(cut.totals) for cut in cuts], np.concatenate([cut.totals for cut in cuts])[:, None]
    sides = np.array([(cut.wide, cut.tall) for cut in cuts]).repeat(counts, axis=0).T[..., None]
    # Exact for a polynomial of this total degree.
    nodes, weights = _gauss(2 * (degree // 4 + 1))
    low = np.maximum(totals - sides[1], 0)
    width = np.maximum(np.minimum(totals, sides[0]) - low, 0)
    a = low + width * nodes
    table, weights = basis(np.array([a, totals - a]) / sides, max(map(max, shapes))), width * weights
    results, start = [], 0
    for cut, count, (rows, columns) in zip(cuts, counts, shapes, strict=True):
        spend(count * (4 * len(nodes) * len(table) + rows * columns * (0.07 * len(nodes) + len(cut.surfaces))), 4)
        own, start = slice(start, start + count), start + count
        first, second = table[:rows, 0, own] * weights[own], table[:columns, 1, own]
        if len(cut.surfaces) == 1:
            summed = cut.surfaces[0].series.T @ first.reshape(rows, -1)
            results.append(np.einsum("itq,itq->t", summed.reshape(second.shape), second)[:, None])
            continue
        # The surfaces share the integral of each product of two polynomials.
        shared = first.transpose(1, 0, 2) @ second.transpose(1, 2, 0)
        padded = np.zeros((len(cut.surfaces), rows, columns))
        for room, surface in zip(padded, cut.surfaces, strict=True):
            room[: len(surface.series), : surface.series.shape[1]] = surface.series
        results.append(shared.reshape(count, rows * columns) @ padded.reshape(len(padded), -1).T)
    return results
