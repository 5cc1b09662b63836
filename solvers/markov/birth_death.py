"""A birth-and-death process with constant rates, followed for a fixed length of time.

Uniformization gives the transition matrix over a moment so short that about one event falls in it. Squaring gives a
ladder of matrices for 2, 4, 8, ... moments, and any time is a sum of rungs. Nothing is subtracted, and the work grows
only with the logarithm of the rates.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import factorial

from solvers.arrays import Array
from solvers.markov.strips import HEIGHT, Strips
from solvers.markov.work import expect, spend

# A Poisson count of mean 1 passes this with probability below 1e-19.
_EVENTS = 20
_COUNTS = np.arange(_EVENTS + 1)
_FACTORIALS = factorial(_COUNTS)
# One more squaring costs about as much as it saves once a row is this many times wider than the repeats left.
_WIDTH_PER_REPEAT = 24


class BirthDeath:
    """`up`, `down` and `exits` have a rate for each level. About `room` matrix entries are kept between calls.

    Forward, a vector is a law over the levels. Backward, it is a value for each level at the end of the time.
    """

    def __init__(self, up: Array, down: Array, exits: Array, *, length: float, room: int) -> None:
        self.up, self.down, self.exits, self.length = up, down, exits, length
        leaving = up + down + exits
        self.rate = max(float(leaving.max()), 1 / length)
        self._stay, self._rise, self._fall = 1 - leaving / self.rate, up[:-1] / self.rate, down[1:] / self.rate
        self._repeats = 2 ** max(0, math.ceil(math.log2(self.rate * length)))
        self._moment = length / self._repeats
        self._top, self._height = self._first_rung(), 0
        kept: list[Strips] | None = []
        while self._repeats > 1 and self._top.entries < min(room / 2, _WIDTH_PER_REPEAT * self._repeats * len(up)):
            kept = [*kept, self._top] if kept is not None and sum(rung.entries for rung in kept) < room else None
            self._top, self._height, self._repeats = self._top.squared(), self._height + 1, self._repeats // 2
        self._kept = kept

    def _first_rung(self) -> Strips:
        # Levels this far apart cannot meet within a moment, so one row follows many of them at once.
        levels, apart = np.arange(len(self._stay)), 2 * _EVENTS + 1
        combs = self._briefly((levels % apart == np.arange(apart)[:, None]) * 1.0, np.array([self._moment]))

        def strip(first: int) -> tuple[int, Array]:
            rows, low = levels[first : first + HEIGHT, None], max(0, first - _EVENTS)
            columns = levels[low : first + HEIGHT + _EVENTS]
            return low, combs[rows[:, 0] % apart, low : low + len(columns)] * (np.abs(rows - columns) <= _EVENTS)

        return Strips(map(strip, range(0, len(levels), HEIGHT)), stochastic=not self.exits.any())

    def _lower_rungs(self) -> Iterator[Strips]:
        if self._kept is not None:
            yield from self._kept
            return
        rung = self._first_rung()
        yield rung
        for _ in range(1, self._height):
            rung = rung.squared()
            yield rung

    def _briefly(self, x: Array, times: Array, feed: Array | None = None, backward: bool = False) -> Array:
        """By uniformization, for times of at most one moment."""
        spend(4 * _EVENTS * x.size, 2 * _EVENTS)
        means = self.rate * times[:, None]
        weights = np.exp(-means) * means**_COUNTS / _FACTORIALS
        rise, fall = (self._fall, self._rise) if backward else (self._rise, self._fall)
        many, seen = x.ndim > 1, [x]
        total = weights[:, :1] * x
        for count in _COUNTS[1:]:
            moved = x * self._stay if feed is None else x * self._stay + feed / self.rate
            moved[..., 1:] += x[..., :-1] * rise
            moved[..., :-1] += x[..., 1:] * fall
            x = moved
            if many:
                total += weights[:, count, None] * x
            else:
                seen.append(x)
        return total if many else weights @ np.array(seen)

    def across(self, x: Array, *, backward: bool = False) -> Array:
        """A vector, or each row, after the whole length of time."""
        expect(self._repeats * self._top.cost(x.size // x.shape[-1]))
        for _ in range(self._repeats):
            x = self._top.apply(x, backward=backward)
        return x

    def after(self, x: Array, times: Array, *, feed: Array | None = None, backward: bool = False) -> Array:
        """One row for each time up to the length, from one vector or a row each. `feed` is added per unit of time."""
        moments, rest = np.divmod(np.clip(times, 0, self.length), self._moment)
        rows, moments = self._briefly(x, rest, feed, backward), moments.astype(np.int64)
        fed = None if feed is None else self._briefly(0 * feed, np.array([self._moment]), feed, backward)[0]

        def climb(rung: Strips, chosen: Array) -> None:
            if chosen.any():
                rows[chosen] = rung.apply(rows[chosen], backward=backward) + (0.0 if fed is None else fed)

        for rung in self._lower_rungs():
            climb(rung, moments % 2 == 1)
            moments //= 2
            if not moments.any():
                return rows
            fed = None if fed is None else fed + rung.apply(fed, backward=backward)
        for repeat in range(moments.max(initial=0)):
            climb(self._top, moments > repeat)
        return rows

    def accumulated(self, x: Array, times: Array, *, backward: bool = False) -> Array:
        """The integral of the vector from 0 to each time."""
        return self.after(0 * x, times, feed=x, backward=backward)
