"""A wait in which nobody gives up. Those ahead leave at one rate, so the number who have left is Poisson."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov import poisson
from solvers.markov.chunks import in_pieces
from solvers.markov.work_budget import spend


class Countdown:
    """The wait runs in the rows where `running` is 1. The last stands for a tail that falls by `ratio`, if any."""

    def __init__(self, running: Array, rate: float, ratio: float, length: float) -> None:
        self._running, self._rate, self._ratio, self._length = running, rate, ratio, length
        self._rows = int(np.count_nonzero(running))

    def _gone(self, times: Array) -> Array:
        means = self._rate * times
        return poisson.table(0, len(poisson.likely_counts(0, means.max())), means)

    def surviving(self, times: Array) -> Array:
        """Each row's chance of lasting so long, with a row for each time."""
        result, gone = np.tile(self._running, (len(times), 1)), self._gone(times)
        spend(8 * gone.size + result.size, 4)
        if rows := self._rows:
            near, further = gone[:, :rows], gone[:, rows:]
            np.cumsum(near, axis=1, out=result[:, -rows:][:, : near.shape[1]])
            result[:, -1] += further @ self._ratio ** np.arange(1, further.shape[1] + 1)
        return result

    def time_left(self, at_end: Array) -> Array:
        """Each row's mean wait from the start, given that from the end. It covers as many rows, but never the last."""
        first, (gone, spent) = len(self._running) - self._rows, self._in_all
        result, rows = np.zeros(len(at_end)), len(at_end) - first
        if rows > 0:
            spend(0.2 * rows * min(rows, len(gone)), 4)
            result[first:] = spent[:rows] + np.convolve(at_end[first:], gone[:rows])[:rows]
        return result

    @cached_property
    def _in_all(self) -> tuple[Array, Array]:
        """The law of the number who leave in the whole length, and the mean time in it until 1, 2, ... have left."""
        gone, more = self._gone(np.array([self._length]))[0], np.zeros(self._rows)
        more[: len(gone) - 1] = gone[:0:-1].cumsum()[::-1][: self._rows]
        return gone, more.cumsum() / self._rate if self._rate else np.full(self._rows, self._length)

    def across(self, x: Array) -> Array:
        """Each row of x, a law over the rows in which the wait runs, after the whole length of time."""
        return self.after(x, np.array([self._length]))

    def after(self, x: Array, times: Array) -> Array:
        """Likewise after one time, or after a time for each."""
        if not (self._rate and self._rows):
            return x
        width = self._rows + int(self._rate * times.max()) + 100
        if len(times) == 1:
            return in_pieces(lambda some: self._moved(some, times), x, width)
        return in_pieces(lambda some: self._moved(x[some], times[some]), np.arange(len(x)), width)

    def _moved(self, x: Array, times: Array) -> Array:
        rows, ratio, gone = self._rows, self._ratio, self._gone(times)
        size = next_fast_len(rows + gone.shape[1], real=True)
        spend(8 * gone.size + 8 * len(x) * size, 10)
        # The tail is written out as far as anyone can come down from it.
        spread = np.empty((len(x), size))
        spread[:, : rows - 1] = x[:, -rows:-1]
        np.multiply(x[:, -1:], (1 - ratio) * ratio ** np.arange(size - rows + 1), out=spread[:, rows - 1 :])
        result = np.zeros(x.shape)
        result[:, -rows:] = irfft(rfft(spread) * rfft(gone, size).conj(), size)[:, :rows]
        result[:, -1] = x[:, -1] * np.exp(-(1 - ratio) * self._rate * times)
        return result
