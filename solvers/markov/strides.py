"""Uniformization of a birth-and-death process, several events at a time.

The matrix of a few events is still a narrow band, and BLAS applies it almost as quickly as that of one. So only every
few steps of a vector are kept, and those in between are made up for once they have been mixed.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dgbmv

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov import poisson
from solvers.markov.chunks import in_pieces
from solvers.markov.work_budget import spend

_STRIDE = 8
_BAND = 2 * _STRIDE + 1
# Added at each stride, it keeps the steps clear of subnormal numbers, which are slow.
_FLOOR = 1e-150
_NOTHING = 1e-100
# A table up to this size has the steps in between filled in, once for all the curves that are asked of it.
_SMALL_TABLE = 5_000


class Strides:
    """At each event an entry gets a share of the one `below` it, of itself and of the one `above`."""

    def __init__(self, below: Array, stay: Array, above: Array, rate: float, length: float) -> None:
        self.rate, self.length, size = rate, length, max(len(stay), _BAND)
        self.counts = int(poisson.likely_counts(0, rate * length)[-1]) // _STRIDE * _STRIDE + _STRIDE
        spend(30 * _BAND * size, 20)
        shares = np.zeros((3, size))
        shares[0, 1 : len(stay)], shares[1, : len(stay)], shares[2, : len(stay) - 1] = below, stay, above
        # The diagonals lie end to end, since whole arrays are quicker than slices of rows.
        lower, same, upper = shares[:, None].repeat(_BAND, axis=1).reshape(3, -1)
        padded = np.zeros((_BAND + 2) * size)
        band, following, previous = padded[size:-size], padded[2 * size - 1 : -1], padded[1 : 1 - 2 * size]
        band[(_STRIDE - 1) * size : (_STRIDE + 2) * size] = shares.ravel()
        falls, rises = bool(below.any()), bool(above.any())
        for events in range(2, _STRIDE + 1):
            part = slice((_STRIDE - events * falls) * size, (_STRIDE + events * rises + 1) * size)
            later = band[part] * same[part]
            if falls:
                later += following[part] * lower[part]
            if rises:
                later += previous[part] * upper[part]
            band[part] = later
        self.shares, self.one, self.band = shares, np.asfortranarray(shares), np.asfortranarray(band.reshape(-1, size))

    def weights(self, times: Array, *, integrated: bool) -> tuple[int, Array]:
        """The first stride that matters, and from there the weight of each step, with a row for each time."""
        means = self.rate * times
        likely = poisson.likely_counts(0 if integrated else means.min(), means.max())
        first, end = likely[0] // _STRIDE, min(likely[-1] // _STRIDE + 1, self.counts // _STRIDE)
        weights = poisson.table(first * _STRIDE, end * _STRIDE, means)
        if not integrated:
            return first, weights
        spent = np.zeros(weights.shape)
        spent[:, :-1] = np.cumsum(weights[:, :0:-1], axis=1)[:, ::-1] / self.rate
        return first, spent

    @cached_property
    def at_end(self) -> tuple[int, Array]:
        return self.weights(np.array([self.length]), integrated=False)

    @cached_property
    def until_end(self) -> tuple[int, Array]:
        return self.weights(np.array([self.length]), integrated=True)


class Stepped:
    """The course of one vector. It may cover only the first entries, if they draw on no others.

    One that is `kept` will be asked for several curves.
    """

    def __init__(self, strides: Strides, x: Array, *, kept: bool = False) -> None:
        self._strides, self._used, self._kept, size = strides, len(x), kept, max(len(x), _BAND)
        self._table = np.full((strides.counts // _STRIDE, size), _FLOOR)
        spend(6 * self._table.size, len(self._table) // 4)
        self._table[0, : len(x)] = x
        band, flat = strides.band[:, :size], self._table.ravel()
        for row in range(0, flat.size - size, size):
            dgbmv(size, size, _STRIDE, _STRIDE, 1.0, band, flat, 1, row, 1.0, flat, 1, row + size, 1, 1)

    def __call__(self, times: Array, *, integrated: bool = False) -> Array:
        """The vector, or its integral from 0, with a row for each time up to the length."""
        strides, size = self._strides, self._table.shape[1]
        if len(times) == 1 and times[0] == strides.length:
            return self._mixed(*(strides.until_end if integrated else strides.at_end))
        width = strides.counts + _STRIDE * size
        return in_pieces(lambda some: self._mixed(*strides.weights(some, integrated=integrated)), times, 3 * width)

    def _mixed(self, first: int, weights: Array) -> Array:
        (rows, steps), size = weights.shape, self._table.shape[1]
        spend(weights.size * (4 + 0.05 * size) + 2 * _STRIDE * rows * size, 6)
        if rows > (1 if self._kept else len(self._table)) and self._table.size <= _SMALL_TABLE:
            result = weights @ self._every_step[first * _STRIDE :][:steps]
        else:
            by_place = weights.reshape(-1, _STRIDE).T.copy().reshape(_STRIDE * rows, -1)
            sums = (by_place @ self._table[first:][: steps // _STRIDE]).reshape(_STRIDE, rows, size)
            result = self._carried(sums)[0]
        result = result[:, : self._used]
        return result * (np.abs(result) > _NOTHING)

    @cached_property
    def _every_step(self) -> Array:
        steps = np.zeros((_STRIDE, *self._table.shape))
        steps[-1] = self._table
        return self._carried(steps)[::-1].transpose(1, 0, 2).reshape(-1, self._table.shape[1])

    def _carried(self, blocks: Array) -> Array:
        """By Horner's rule: from the last block back, each takes one event and is added to the one before it."""
        (_, rows, size), flat = blocks.shape, blocks.ravel()
        if rows == 1:
            one = self._strides.one[:, :size]
            for row in range(flat.size - size, 0, -size):
                dgbmv(size, size, 1, 1, 1.0, one, flat, 1, row, 1.0, flat, 1, row - size, 1, 1)
            return blocks
        below, stay, above = self._strides.shares[:, None, :size].repeat(rows, axis=1).reshape(3, -1)
        above[size - 1 :: size] = 0.0
        for later, earlier in pairwise(flat.reshape(_STRIDE, -1)[::-1]):
            earlier += later * stay
            earlier[1:] += later[:-1] * below[1:]
            earlier[:-1] += later[1:] * above[:-1]
        return blocks
