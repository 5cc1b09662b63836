"""Delays that may cross any number of boundaries.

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
from solvers.queues.clock import limits
from solvers.queues.clock.chebyshev import Cut, Surface, along, basis, degree_for, fitted
from solvers.queues.clock.tagged_customer import NEGLIGIBLE, Line

# What a surface counts as, however few entries it has.
_LEAST_ROOM = 3_000


class LongDelays:
    """Tails at times below `horizon`. The nearer it is, the less of each period the surfaces must cover."""

    def __init__(self, line: Line, horizon: float) -> None:
        # A small saving is not worth the risk of fitting twice, and a period in which nobody leaves costs little.
        longest = line.reach[[each.moves for each in line.periods]].max(initial=0)
        self.horizon = horizon if 2 * horizon < longest else math.inf
        self._line, self._cycle, self._reach = line, line.cycle, np.minimum(line.reach, self.horizon)
        self._series: dict[tuple[str, int], Array] = {}
        self._surfaces: dict[tuple[int, int], Surface] = {}
        self._room = limits.ROOM // 2
        # For each period, a number of whole periods that none of its delays outlasts.
        self._over = [math.inf] * line.count
        # For each period, the whole periods through which its delays were last followed, and where they stood.
        self._furthest: dict[int, tuple[int, Array]] = {}

    def __call__(self, periods: Array, times: Array) -> Array:
        """The tail integrated over each of these periods' moments of arrival, one row for each time."""
        return self._endless(periods, times) + self._crossing(periods, times)

    def _endless(self, periods: Array, times: Array) -> Array:
        """The tail as if each period went on for ever, for times within its reach."""
        reach, lengths = self._reach[periods], self._cycle.lengths[periods]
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
            self._series["average", j] = self._from_start(j) @ self._line.found(self._cycle.averages[j])
        return self._series["average", j]

    @cached_property
    def _spans(self) -> tuple[Array, Array]:
        """The times that each period's surfaces serve, within one turn: first its own, and then each later period's."""
        reach, order = self._reach, np.arange(self._line.count)
        later = (order[:, None] + 1 + order) % len(order)
        gaps = np.zeros((len(order), len(order) + 1))
        np.cumsum(self._cycle.lengths[later[:, :-1]], axis=1, out=gaps[:, 2:])
        # Ending at the horizon makes more spans alike, and those share one integration.
        return gaps, np.minimum(gaps + reach[:, None] + np.column_stack((0 * reach, reach[later])), self.horizon)

    def _crossing(self, periods: Array, times: Array) -> Array:
        """What the ends of the periods change."""
        count, reach, cycle = self._line.count, self._reach.tolist(), self._cycle.edges[-1]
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
            alike: dict[tuple[float, float, float, float], list[tuple[int, Surface]]] = {}
            for k, step, gap, end in zip(*(each.tolist() for each in (*met, gaps[met], ends[met])), strict=True):
                j = members[k]
                if (step or not turn) and (surface := self._surface(j, int(turn) * count + step)):
                    alike.setdefault((gap, end, reach[j], reach[(j + step) % count]), []).append((k, surface))
            chosen = [((since > gap) & (since < end)).nonzero()[0] for gap, end, _, _ in alike]
            cuts = [
                Cut([surface for _, surface in surfaces], wide, tall, since[some] - gap)
                for some, ((gap, _, wide, tall), surfaces) in zip(chosen, alike.items(), strict=True)
            ]
            for some, surfaces, integrals in zip(chosen, alike.values(), along(cuts) if cuts else [], strict=True):
                np.add.at(result, (some[:, None], [k for k, _ in surfaces]), integrals)
        return result

    def _surface(self, j: int, later: int) -> Surface | None:
        """For the delays from period j that run into so many periods later, if there are any."""
        surface, count, whole = self._surfaces.get((j, later)), self._line.count, max(later - 1, 0)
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
            if self._room > 0:
                self._surfaces[j, later] = surface
                self._room -= max(surface.series.size, _LEAST_ROOM)
        return surface

    def _carried(self, rows: Array, period: int, periods: int) -> Array:
        cycles, steps = divmod(periods, self._line.count)
        for step in range(steps):
            rows = self._line.onward(rows, period + step)
            if np.abs(rows).sum() < NEGLIGIBLE:
                return rows
        return self._line.after_cycles(rows, period + steps, cycles) if cycles else rows

    def _at_end(self, j: int) -> Array:
        """Where a newcomer stands at the end of the period, by how long before it they came."""
        line, cycle = self._line, self._cycle

        def standing(before: Array) -> Array:
            found = line.found(cycle.within(j, cycle.lengths[j] - before))
            return line.passage(j).after(found * line.running[j], before)

        # A law over the rows smooths out their fronts.
        degree = min(8 + degree_for(cycle.periods[j].rate * self._reach[j] / 10), 48)
        return self._kept(("end", j), standing, lambda series: np.abs(series).sum(axis=1), degree)

    def _from_start(self, period: int) -> Array:
        """Each row's chance of lasting, by the time since the start of the period."""
        line, j = self._line, self._line.alike[period]
        degree = min(degree_for(line.periods[j].rate * self._reach[j]), 128)
        return self._kept(("start", j), partial(line.surviving, j), lambda series: np.abs(series).max(axis=1), degree)

    def _kept(
        self, key: tuple[str, int], rows: Callable[[Array], Array], size: Callable[[Array], Array], degree: int
    ) -> Array:
        series = self._series.get(key)
        if series is None:
            series = fitted(rows, self._reach[key[1]], size, degree).copy()
            if sum(each.size for each in list(self._series.values())) < limits.ROOM // 3:
                self._series[key] = series
        return series
