"""Waits and times in the system, averaged over the moments of arrival within each period.

A delay of t is first taken as if the period of arrival went on for ever. That is wrong for whoever comes some a < t
before its end: their delay takes the last a of it, some whole periods, and the first b of another. The chance of that
is smooth in a and b, so it is fitted once as a surface and then integrated along the line a + b = constant that each t
asks for. What they were first given is such a surface too, and is taken off.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.chunks import in_pieces
from solvers.markov.work_budget import bounded
from solvers.queues.clock import limits
from solvers.queues.clock.chebyshev import Cut, Surface, along, basis, degree_for, fitted
from solvers.queues.clock.short_delays import ShortDelays
from solvers.queues.clock.tagged_customer import NEGLIGIBLE, Line
from solvers.queues.clock.time_left import TimeLeft
from solvers.queues.periods.delays import Delays

_MOST_SURFACES = 2_000
# The cost of `ShortDelays` grows with the square of the departures in its horizon. From here it is not worth a try.
_MANY_DEPARTURES = 60
_SHARES = np.geomspace(1e-3, 0.5, 60)


class ClockDelays:
    def __init__(self, line: Line) -> None:
        self.line, self._cycle = line, line.cycle
        self._series: dict[tuple[str, int], Array] = {}
        self._surfaces: dict[tuple[int, int], Surface] = {}
        # For each period, a number of whole periods that none of its delays outlasts.
        self._over = [math.inf] * line.count
        # For each period, the whole periods through which its delays were last followed, and where they stood.
        self._furthest: dict[int, tuple[int, Array]] = {}
        self._latest = b"", np.zeros((0, line.count))
        self._short = ShortDelays(line, [], 0.0)

    @property
    def by_period(self) -> Delays:
        return Delays(self._tails, lambda: self.time_left.totals / self._cycle.edges[-1], self._some_tails)

    @cached_property
    @bounded()
    def time_left(self) -> TimeLeft:
        return TimeLeft(self.line, self.line.running)

    @cached_property
    @bounded()
    def time_in_line(self) -> Array:
        """The mean time spent without a server, jointly with the period of arrival."""
        return TimeLeft(self.line, self.line.waiting).totals / self._cycle.edges[-1]

    @cached_property
    def _delayed(self) -> Array:
        """The chance of any delay at all, in each period."""
        return (self.line.found(self._cycle.averages) * self.line.running).sum(axis=1)

    @bounded()
    def _tails(self, times: Array) -> Array:
        # Every period asks for the same times in turn.
        key, tails = self._latest
        if key != times.tobytes():
            tails = self._integrated(times, self._delayed > 0) / self._cycle.edges[-1]
            self._latest = times.tobytes(), tails
        return tails

    @bounded()
    def _some_tails(self, times: Array, wanted: Array) -> Array:
        """The search for a quantile asks for one time, which no other period shares."""
        return self._integrated(times, wanted) / self._cycle.edges[-1] if len(times) == 1 else self._tails(times)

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
            tails[far[:, None], some] = self._endless(some, times[far]) + self._crossing(some, times[far])
        tails[times == 0] = self._delayed * self._cycle.lengths
        return tails

    @cached_property
    def _delaying(self) -> Array:
        """In the other periods nobody waits."""
        return np.flatnonzero(self._delayed > NEGLIGIBLE / 1000)

    def _short_until(self, latest: float, *, searching: bool) -> ShortDelays:
        line, lengths, horizon = self.line, self._cycle.lengths, self._short.horizon
        # Where the line only counts down, surfaces are so cheap that all periods take them once several must.
        if latest <= horizon or horizon >= (self._half_period if line.countdowns else lengths.max() / 2):
            return self._short
        ahead = self._far_enough if searching and "time_left" in vars(self) else 0.0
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
        delayed, cycle = self._delayed * self._cycle.lengths, self._cycle
        means = np.maximum(self.time_left.totals, 1e-300) / np.maximum(delayed, 1e-100)
        times = _SHARES * cycle.lengths.max()
        longer = np.exp(-times[:, None] / means) @ (delayed * cycle.arrival_rates)
        return float(times[longer < 0.006 * cycle.lengths @ cycle.arrival_rates].min(initial=self._half_period))

    def _endless(self, periods: Array, times: Array) -> Array:
        """The tail as if each period went on for ever, for times within its reach."""
        reach, lengths = self.line.reach[periods], self._cycle.lengths[periods]
        fits = {k: self._on_average(int(periods[k])) for k in (times.min() < reach).nonzero()[0].tolist()}
        if not fits:
            return np.zeros((len(times), len(periods)))
        count = max(map(len, fits.values()))

        def summed(some: Array) -> Array:
            table, result = basis(some / reach[:, None], count), np.zeros((len(periods), len(some)))
            for k, series in fits.items():
                result[k] = series @ table[: len(series), k]
            return result.T * lengths * (some[:, None] < reach)

        return in_pieces(summed, times, count * len(periods))

    def _on_average(self, j: int) -> Array:
        if ("average", j) not in self._series:
            self._series["average", j] = self._from_start(j) @ self.line.found(self._cycle.averages[j])
        return self._series["average", j]

    @cached_property
    def _spans(self) -> tuple[Array, Array]:
        """The times that each period's surfaces serve, within one turn: first its own, and then each later period's."""
        reach, order = self.line.reach, np.arange(self.line.count)
        later = (order[:, None] + 1 + order) % len(order)
        gaps = np.zeros((len(order), len(order) + 1))
        np.cumsum(self._cycle.lengths[later[:, :-1]], axis=1, out=gaps[:, 2:])
        return gaps, gaps + reach[:, None] + np.column_stack((0 * reach, reach[later]))

    def _crossing(self, periods: Array, times: Array) -> Array:
        """What the ends of the periods change."""
        count, reach, cycle = self.line.count, self.line.reach.tolist(), self._cycle.edges[-1]
        gaps, ends, members = self._spans[0][periods], self._spans[1][periods], periods.tolist()
        result = np.zeros((len(times), len(periods)))
        turns, rests = np.divmod(np.minimum(times, 1e18 * cycle), cycle)
        # A time ends in a period of its own turn or of the one before.
        for turn in sorted({max(each - back, 0) for each in set(turns.tolist()) for back in (0, 1)}):
            if all(turn * count >= self._over[j] for j in members):
                break
            since = rests + (turns - turn) * cycle
            ordered = np.sort(since)
            met = np.nonzero(ordered.searchsorted(ends) > ordered.searchsorted(gaps, side="right"))
            alike: dict[tuple[float, float, float, float], dict[int, Surface]] = {}
            for k, step, gap, end in zip(*(each.tolist() for each in (*met, gaps[met], ends[met])), strict=True):
                j = members[k]
                if (step or not turn) and (surface := self._surface(j, int(turn) * count + step)):
                    alike.setdefault((gap, end, reach[j], reach[(j + step) % count]), {})[k] = surface
            chosen = [((since > gap) & (since < end)).nonzero()[0] for gap, end, _, _ in alike]
            cuts = [
                Cut([*surfaces.values()], wide, tall, since[some] - gap)
                for some, ((gap, _, wide, tall), surfaces) in zip(chosen, alike.items(), strict=True)
            ]
            for some, surfaces, integrals in zip(chosen, alike.values(), along(cuts) if cuts else [], strict=True):
                result[some[:, None], list(surfaces)] += integrals
        return result

    def _surface(self, j: int, later: int) -> Surface | None:
        """For the delays from period j that run into so many periods later, if there are any."""
        surface, count, whole = self._surfaces.get((j, later)), self.line.count, max(later - 1, 0)
        if surface is None and whole < self._over[j]:
            passed, rows = self._furthest.get(j, (whole + 1, np.zeros(0)))
            if passed > whole:
                passed, rows = 0, self._at_end(j)
            rows = self._carried(rows, j + 1 + passed, whole - passed)
            if np.abs(rows).sum() < NEGLIGIBLE:
                self._over[j] = whole
                return None
            if rows.size * count > limits.ROOM // 4:
                self._furthest = {}
            self._furthest[j] = whole, rows
            surface = Surface(rows @ self._from_start((j + later) % count).T * (1 if later else -1))
            if len(self._surfaces) < _MOST_SURFACES and surface.series.size * count < limits.ROOM // 16:
                self._surfaces[j, later] = surface
        return surface

    def _carried(self, rows: Array, period: int, periods: int) -> Array:
        cycles, steps = divmod(periods, self.line.count)
        for step in range(steps):
            rows = self.line.onward(rows, period + step)
            if np.abs(rows).sum() < NEGLIGIBLE:
                return rows
        return self.line.after_cycles(rows, period + steps, cycles)

    def _at_end(self, j: int) -> Array:
        """Where a newcomer stands at the end of the period, by how long before it they came."""
        line, cycle = self.line, self._cycle

        def standing(before: Array) -> Array:
            found = line.found(cycle.courses[j].at(cycle.lengths[j] - before))
            return line.passage(j).after(found * line.running[j], before)

        # A law over the rows smooths out their fronts.
        degree = min(8 + degree_for(cycle.periods[j].rate * line.reach[j] / 10), 48)
        return self._kept(("end", j), standing, lambda series: np.abs(series).sum(axis=1), degree)

    def _from_start(self, period: int) -> Array:
        """Each row's chance of lasting, by the time since the start of the period."""
        line, j = self.line, self.line.alike[period]
        degree = min(degree_for(line.periods[j].rate * line.reach[j]), 128)
        return self._kept(("start", j), partial(line.surviving, j), lambda series: np.abs(series).max(axis=1), degree)

    def _kept(
        self, key: tuple[str, int], rows: Callable[[Array], Array], size: Callable[[Array], Array], degree: int
    ) -> Array:
        series = self._series.get(key)
        if series is None:
            series = fitted(rows, self.line.reach[key[1]], size, degree).copy()
            if sum(each.size for each in list(self._series.values())) < limits.ROOM // 3:
                self._series[key] = series
        return series
