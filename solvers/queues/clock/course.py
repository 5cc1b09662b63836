"""A queue through time: the number present at each of a list of times and, on the clock, the wait."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen, ratio
from solvers.lazy import cached_property
from solvers.markov.work_budget import bounded
from solvers.queues.clock.cycle import Cycle
from solvers.queues.clock.delays import ClockDelays
from solvers.queues.periods.course import NumberCourse, as_times


class CycleCourse(NumberCourse):
    """The periodic steady state at each of `times`, from `ClockQueue.by_time`. Each measure has an entry for each time.

    Waits are those of a customer who comes then and is let in. Here the line builds through lunch, and clears slowly:

    >>> from solvers import ClockQueue, Environment, Period, exponential
    >>> lunch = Period(name="Lunch", duration=exponential(mean=2), arrival_rate=14, service_rate=10)
    >>> quiet = Period(name="Quiet", duration=exponential(mean=6), arrival_rate=3, service_rate=8)
    >>> day = ClockQueue(Environment.cycle([lunch, quiet])).by_time([0, 2, 4])
    >>> day.mean.round(1), day.mean_wait.round(2)
    (array([ 0.7, 10.5,  3.5]), array([0.07, 1.31, 0.43]))
    """

    def __init__(self, cycle: Cycle, times: ArrayLike, capacity: int | None, waits: Callable[[], ClockDelays]) -> None:
        points = as_times(times, cycle.top + 1)
        within = points % cycle.edges[-1]
        self._cycle, self._capacity, self._waits = cycle, capacity, waits
        self._period = np.searchsorted(cycle.edges, within, side="right") - 1
        self._offsets = within - cycle.edges[self._period]
        super().__init__(points, cycle.at(self._period, self._offsets), cycle.ratio)

    def _by_period(self) -> Iterator[tuple[int, Array]]:
        return ((int(period), self._period == period) for period in np.unique(self._period))

    @cached_property
    def admitted(self) -> Array:
        """At each time, the chance that a newcomer finds room."""
        return frozen(self._laws[:, : self._capacity].sum(axis=1))

    @cached_property
    def _found(self) -> Array:
        found = self._waits().line.found(self._laws)
        return ratio(found, found.sum(axis=1, keepdims=True))

    @cached_property
    @bounded()
    def mean_wait(self) -> Array:
        """The mean wait at each time. NaN when the queue is so surely full that nobody is let in."""
        means = np.zeros(len(self.times))
        for period, chosen in self._by_period():
            left = self._waits().time_left.at(period, self._cycle.lengths[period] - self._offsets[chosen])
            means[chosen] = (self._found[chosen] * left).sum(axis=1)
        return frozen(means)

    @bounded()
    def wait_tail(self, longer_than: float) -> Array:
        """The chance of waiting longer than this, at each time. NaN where `mean_wait` is."""
        time = float(checks.times(checks.number(longer_than, "longer_than"), "longer_than"))
        tails, found = np.zeros(len(self.times)), np.nan_to_num(self._found)
        for period, chosen in self._by_period():
            tails[chosen] = self._waits().line.lasting(period, self._offsets[chosen], found[chosen], time)
        return np.where(found.any(axis=1), np.clip(tails, 0.0, 1.0), np.nan)
