"""The mean time that a newcomer has still to spend in some rows of the line, at any moment of the cycle."""

from collections.abc import Sequence

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.birth_death import ValueCourse
from solvers.markov.contour import Contour
from solvers.queues.clock.fixed_point import averaged_inverse, settled, swept
from solvers.queues.clock.tagged_customer import Line

# A smaller difference than this share would have lost too many digits.
_LEAST_BROUGHT = 0.02


class TimeLeft:
    """`counted` marks the rows that count in each period."""

    def __init__(self, line: Line, counted: Array) -> None:
        self._line, self._counted, self._sizes = line, counted, line.rows_reached
        self._ends, self._starts = 0 * counted, 0 * counted
        order = range(line.count)[::-1]
        if not swept(self._earlier, order, 0 * counted[0], lambda gap, value: np.abs(gap).max() <= 1e-13 * value.max()):
            self._sizes = [counted.shape[1]] * line.count
            value = self._periodic(order)
            for j in order:
                value = self._earlier(j, value)

    def totals(self, wanted: Array | bool = True) -> Array:
        """The time left for a newcomer, integrated over each wanted period's moments of arrival."""
        for j in np.flatnonzero(np.isnan(self._totals) & wanted).tolist():
            self._totals[j] = self._total(j)
        return np.where(wanted, self._totals, 0.0)

    @cached_property
    def _totals(self) -> Array:
        """Those that follow from a balance. The others are NaN until they are wanted."""
        line, cycle = self._line, self._line.cycle
        # A customer with n ahead is there whenever more than n are present. So what a period's arrivals bring is what
        # is spent during it, and what is left at its end, less what was left at its start.
        starts, averages = (line.places_taken(laws) for laws in (cycle.starts, cycle.averages))
        left = (starts * self._starts).sum(axis=1)
        taken = (averages * self._counted * cycle.lengths[:, None] + np.roll(starts, -1, 0) * self._ends).sum(axis=1)
        balanced = (
            line.typical
            & (taken - left > _LEAST_BROUGHT * taken)
            & (cycle.arrival_rates * cycle.lengths > _LEAST_BROUGHT)
        )
        return np.divide(taken - left, cycle.arrival_rates, out=np.full(line.count, np.nan), where=balanced)

    def _total(self, j: int) -> float:
        line, size, length = self._line, self._sizes[j], self._line.periods[j].length
        law, left = line.cycle.courses[j], self._course(j)
        if not (line.periods[j].moves or line.cycle.periods[j].moves):
            return float(line.found(law.start) @ (self._starts[j] + self._ends[j])) * length / 2

        def transform(points: Array) -> Array:
            # Who comes when, times what is left for them, is a convolution: its transform is the product of theirs.
            found = line.found(law.transform(points, line.merged + size))
            return np.einsum("kn,kn->k", found, left.transform(points))[:, None] / length

        rate, most = max(left.rate, line.cycle.periods[j].rate), max(self._starts[j].max(), self._ends[j].max())
        mean = Contour(transform, 1, end=length, rate=rate, width=max(left.width, law.width), scale=most)
        at_end = line.found(line.cycle.averages[j])[:size] @ self._ends[j, :size]
        return max(0.0, length * (mean(np.array([length]))[0, 0] + at_end))

    def at(self, period: int, before: Array) -> Array:
        """A row for each time before the end of the period."""
        return self._widened(period, self._course(period).at(before))

    def _course(self, j: int, reward: float = 1.0) -> ValueCourse:
        size = self._sizes[j]
        return ValueCourse(self._line.periods[j], self._ends[j, :size], reward * self._counted[j, :size])

    def _widened(self, j: int, values: Array) -> Array:
        """The rows that nobody reaches are given the value of the last one that somebody does."""
        rows = np.minimum(np.arange(self._counted.shape[1]), self._sizes[j] - 1)
        return values[..., rows] * self._line.running[j]

    def _earlier(self, j: int, value: Array, reward: float = 1.0) -> Array:
        """From the values at the start of the next period to those at the start of this one."""
        line, size = self._line, self._sizes[j]
        self._ends[j] = value * line.running[j]
        countdown = line.countdowns.get(line.alike[j])
        # The last row stands for a whole tail. Only `_periodic` goes without a reward, and it covers that row.
        if countdown and size < len(value):
            start = countdown.time_left(self._ends[j, :size])
        else:
            start = self._course(j, reward).at(line.cycle.lengths[j : j + 1])[0]
        self._starts[j] = start = self._widened(j, start)
        return start

    def _periodic(self, order: Sequence[int]) -> Array:
        """The values at the start of the cycle, where a delay may outlast many."""

        def turned(value: Array, reward: float) -> Array:
            for j in order:
                value = self._earlier(j, value, reward)
            return value

        # A wait that some period ends at once does not outlast a cycle.
        inverse = averaged_inverse(self._line.periods, 1e9 * (1 - self._line.running.min(axis=0)), backward=True)
        guess = turned(self._ends[-1].copy(), 1)
        scale = (inverse(np.abs(guess)) + (guess.max() or 1.0) * 1e-3) * np.sqrt(len(guess))
        return settled(guess, lambda x: inverse(x - turned(x, 1)), lambda x: inverse(x - turned(x, 0)), scale)
