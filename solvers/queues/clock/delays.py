"""Waits and times in the system, averaged over the moments of arrival within each period."""

import math

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.work_budget import bounded
from solvers.queues.clock.long_delays import LongDelays
from solvers.queues.clock.short_delays import ShortDelays
from solvers.queues.clock.tagged_customer import NEGLIGIBLE, Line
from solvers.queues.clock.time_left import TimeLeft
from solvers.queues.periods.delays import Delays

# The cost of `ShortDelays` grows with the square of the departures in its horizon. From here it is not worth a try.
_MANY_DEPARTURES = 60
# With more, whole surfaces cost too much to be fitted on a guess.
_FEW_LEVELS = 1_000
_SHARES = np.geomspace(1e-3, 0.5, 60)


class ClockDelays:
    def __init__(self, line: Line) -> None:
        self.line, self._cycle = line, line.cycle
        self._latest = b"", np.zeros(line.count, dtype=bool), np.zeros((0, line.count))
        self._short = ShortDelays(line, [], 0.0)
        self._long: LongDelays | None = None

    @property
    def by_period(self) -> Delays:
        return Delays(self._tails, self._means)

    def _means(self, wanted: Array) -> Array:
        return self.time_left.totals(wanted) / self._cycle.edges[-1]

    @cached_property
    @bounded()
    def time_left(self) -> TimeLeft:
        return TimeLeft(self.line, self.line.running)

    @cached_property
    @bounded()
    def time_in_line(self) -> Array:
        """The mean time spent without a server, jointly with the period of arrival."""
        return TimeLeft(self.line, self.line.waiting).totals() / self._cycle.edges[-1]

    @cached_property
    def _delayed(self) -> Array:
        """The chance of any delay at all, in each period."""
        return (self.line.found(self._cycle.averages) * self.line.running).sum(axis=1)

    @bounded()
    def _tails(self, times: Array, wanted: Array) -> Array:
        wanted, visited = wanted & (self._delayed > 0), self._cycle.arrival_rates > 0
        if len(times) == 1:
            # The search for a quantile asks for one time, which no other period shares.
            return self._integrated(times, wanted) / self._cycle.edges[-1]
        # The periods of a chart ask for the same times in turn. Only an observer needs those in which nobody comes.
        key, known, tails = self._latest
        if key != times.tobytes():
            known, tails = np.zeros_like(visited), np.zeros((len(times), self.line.count))
        if (wanted & ~known).any():
            fresh = (wanted | visited) & ~known
            tails = np.where(fresh, self._integrated(times, fresh) / self._cycle.edges[-1], tails)
            self._latest = times.tobytes(), known | fresh, tails
        return tails

    def _integrated(self, times: Array, wanted: Array) -> Array:
        """The tail, integrated over each wanted period's moments of arrival."""
        latest, periods = times.max(initial=0), self._delaying
        if not latest:
            return np.tile(self._delayed * self._cycle.lengths, (len(times), 1))
        short = self._short = self._short_until(latest, searching=len(times) == 1)
        tails, near = np.zeros((len(times), self.line.count)), (times > 0) & (times <= short.reach.max())
        if near.any():
            tails[near] = short(times[near])
        periods = periods[wanted[periods]]
        beyond = times > short.reach[periods, None]
        # Periods with as many times beyond their short delays have the same ones.
        counts = beyond.sum(axis=1)
        for count in set(counts.tolist()) - {0}:
            some, far = periods[counts == count], beyond[(counts == count).argmax()].nonzero()[0]
            tails[far[:, None], some] = self._long_until(latest, searching=len(times) == 1)(some, times[far])
        tails[times == 0] = self._delayed * self._cycle.lengths
        return tails

    @cached_property
    def _delaying(self) -> Array:
        """In the other periods nobody waits."""
        return np.flatnonzero(self._delayed > NEGLIGIBLE / 1000)

    def _long_until(self, latest: float, *, searching: bool) -> LongDelays:
        """A chart needs only its own times. Whoever then asks for later ones, or is likely to, gets them all."""
        if self._long is None or latest >= self._long.horizon:
            horizon = math.inf
            goes_on = searching and self._cycle.top < _FEW_LEVELS and self._far_enough >= self._half_period
            if self._long is None and latest <= 1e100 and not goes_on:
                # A horizon that moves in steps lets the next move of a slider use the same Poisson tables.
                horizon = 1.1 ** math.ceil(math.log((1.2 if searching else 1.001) * latest, 1.1))
            self._long = LongDelays(self.line, horizon)
        return self._long

    def _short_until(self, latest: float, *, searching: bool) -> ShortDelays:
        line, lengths, horizon = self.line, self._cycle.lengths, self._short.horizon
        # Where the line only counts down, surfaces are so cheap that all periods take them once several must.
        if latest <= horizon or horizon >= (self._half_period if line.countdowns else lengths.max() / 2):
            return self._short
        ahead = self._far_enough if searching else 0.0
        dear = ahead * max(each.rate for each in line.periods) > _MANY_DEPARTURES
        if line.countdowns and (latest > self._half_period or (dear and ahead >= self._half_period)):
            return self._short if horizon else ShortDelays(line, [], math.inf)
        near = self._delaying[2 * latest <= lengths[self._delaying]].tolist()
        if line.countdowns and searching:
            # Customers' quantiles do not need the others.
            near = [j for j in near if self._cycle.arrival_rates[j]]
        return ShortDelays(line, near, max(latest, ahead, 1.5 * horizon))

    @cached_property
    def _half_period(self) -> float:
        """Half of the shortest period with arrivals, once the shortest quarter of them is set aside."""
        cycle = self._cycle
        lengths = np.sort(cycle.lengths[cycle.arrival_rates > 0] if cycle.arrival_rates.any() else cycle.lengths)
        return float(lengths[len(lengths) // 4] / 2)

    @property
    def _far_enough(self) -> float:
        """Where a search for quantiles is likely to end, were the delays of each period exponential."""
        if "time_left" not in vars(self):
            # No search has begun, since it starts from the mean.
            return 0.0
        delayed, cycle = self._delayed * self._cycle.lengths, self._cycle
        means = np.maximum(self.time_left.totals(cycle.arrival_rates > 0), 1e-300) / np.maximum(delayed, 1e-100)
        times = _SHARES * cycle.lengths.max()
        longer = np.exp(-times[:, None] / means) @ (delayed * cycle.arrival_rates)
        return float(times[longer < 0.006 * cycle.lengths @ cycle.arrival_rates].min(initial=self._half_period))
