"""The number present at each of a list of times, and the levels through which a transient is followed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.errors import AccuracyError, refusal
from solvers.lazy import cached_property
from solvers.queues.periods import limits
from solvers.queues.periods.station import Station
from solvers.queues.shared.number_law import tail_bound

# The last level holds on to all that reaches it. If this much does, the stretch is done again with more levels.
_ESCAPED = 1e-14


def as_times(times: ArrayLike, levels: int = 1) -> Array:
    points = checks.times(times)
    if points.ndim > 1:
        raise refusal("times", "must be a list of numbers")
    most = min(limits.MAX_TIMES, limits.MAX_COURSE_ENTRIES // levels)
    if points.size > most:
        raise refusal("times", f"has {points.size:,} entries; the limit for this queue is {most:,}")
    return points.ravel()


class NumberCourse:
    """The number present at each of `times`, from a queue's `transient`. Each measure has an entry for each time.

    The law at time t is p(0)·exp(At), where A is the queue's generator. A backlog drains at the rate μ − λ:

    >>> from solvers import Environment, RushHourQueue
    >>> mm1 = RushHourQueue(Environment(generator=[[0]], arrival_rates=[1], service_rates=[2]))
    >>> mm1.transient([0, 5, 10], start=50).mean.round(3)
    array([50., 45., 40.])
    """

    def __init__(self, times: Array, laws: Array, ratio: float = 0.0) -> None:
        """The last column of `laws` stands for a tail that falls by `ratio` from one level to the next."""
        self.times, self._laws, self._ratio = frozen(times), laws, ratio

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self.times)} times>"

    @cached_property
    def mean(self) -> Array:
        """The mean number present at each time."""
        beyond = self._laws[:, -1] * self._ratio / (1 - self._ratio)
        return frozen(self._laws @ np.arange(self._laws.shape[1]) + beyond)

    @cached_property
    def _tails(self) -> Array:
        """P(N > n), with a row for each time."""
        return np.cumsum(self._laws[:, :0:-1], axis=1)[:, ::-1]

    def quantile(self, probability: float) -> Array:
        """At each time, the least n with P(N ≤ n) ≥ probability."""
        bound = tail_bound(probability)
        levels = (self._tails > bound).sum(axis=1)
        if self._ratio:
            further = np.ceil(np.log(bound / np.maximum(self._laws[:, -1], bound)) / np.log(self._ratio)) - 1
            levels += np.maximum(further, 0).astype(int)
        return levels


class TailCourse(NumberCourse):
    """A course that is known by its mean and by P(N > n), with a row for each time.

    If further levels matter to some quantile, `whole` gives the course that has them.
    """

    def __init__(self, times: Array, tails: Array, mean: Array, whole: Callable[[], NumberCourse] | None) -> None:
        self.times, self._tails, self._ratio = frozen(times), tails, 0.0
        self.mean, self._make_whole = frozen(mean), whole

    @cached_property
    def _whole(self) -> NumberCourse | None:
        return self._make_whole() if self._make_whole else None

    def quantile(self, probability: float) -> Array:
        beyond = (self._tails[:, -1:] > tail_bound(probability)).any()
        return self._whole.quantile(probability) if beyond and self._whole else super().quantile(probability)


class Truncation:
    """The levels that a transient is followed through. `top` starts a little above `start`, and grows on demand."""

    def __init__(self, station: Station, times: ArrayLike, start: int, most: int, usual: int = 0) -> None:
        self.times, self._capacity = as_times(times), station.capacity
        self.most = min(most, limits.MAX_COURSE_ENTRIES // max(1, len(self.times)))
        self.start = checks.whole(start, "start", least=0, most=min(self.most - 1, station.capacity or most))
        self.top = min(max(self.start + 64, usual), self.most, station.capacity or most)
        self._station, self._laws = station, [np.zeros(0)] * len(self.times)

    def rates(self) -> tuple[Array, Array]:
        """The share of arrivals let in at each level, and the rates down by level and state."""
        levels = np.arange(self.top + 1)
        down = self._station.departures(levels)
        down[-1] *= self.top == self._capacity
        return 1.0 * (levels < self.top), down

    def outgrown(self, at_top: float) -> bool:
        """Whether too much has reached the last level, in which case there are now more levels."""
        if self.top == self._capacity or at_top < _ESCAPED:
            return False
        if self.top == self.most:
            raise AccuracyError(f"More than {self.most:,} may be present by then, the limit. Follow it for less time.")
        self.top = min(self.top * 3 // 2, self.most, self._capacity or self.most)
        return True

    def widened(self, law: Array) -> Array:
        """A law by level along its first axis, with the present number of levels."""
        return np.concatenate((law, np.zeros((self.top + 1 - len(law), *law.shape[1:]))))

    def record(self, index: int, law: Array) -> None:
        self._laws[index] = law

    def course(self) -> NumberCourse:
        laws = np.zeros((len(self._laws), self.top + 1))
        for row, law in zip(laws, self._laws, strict=True):
            row[: len(law)] = law
        return NumberCourse(self.times, laws)
