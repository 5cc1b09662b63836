"""The periodic steady state of the number present, when every period has a fixed length.

Far up an unlimited line the probabilities fall by the load ρ from one level to the next, at every time of day. So the
last level stands for itself and all above it, and is left at 1 − ρ times the rate of service. Levels are added until
the law below it is geometric too or, with a capacity or abandonment, until nobody gets that far.
"""

import numpy as np

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.birth_death import BirthDeath, LawCourse
from solvers.markov.geometric import geometric_levels
from solvers.markov.ladder import Ladder
from solvers.markov.levels import LevelLaw
from solvers.markov.work_budget import bounded
from solvers.queues.clock import limits
from solvers.queues.clock.chebyshev import as_powers
from solvers.queues.clock.fixed_point import averaged_inverse, settled, swept
from solvers.queues.periods.station import Station

# A probability that no result shows.
_UNSEEN = 1e-13
_DROPPED = 1e-21
_FORGOTTEN = 3e-14
_FEW_ARRIVALS = 1.0
# A parabola this wide costs about as much as building a ladder, which then carries a law some ten times as quickly.
_SHARP = 3
# A ladder serves up to this many events, and twice as many for each wider parabola that it spares.
_MOST_EVENTS = 625
_FLOORS = np.unique(np.geomspace(1, limits.MAX_LEVELS, 100).astype(int))
_SLOPES = np.geomspace(1e-3, 4, 60)[:, None]


def likely_top(station: Station, lengths: Array) -> int:
    """A first guess at the last level, by Chernoff's bound on a rise above some floor within two cycles."""
    # An unlimited line moves alike at every level past the last server.
    floors = np.append(_FLOORS[station.most_servers > _FLOORS] if station.unlimited else _FLOORS, station.most_servers)
    rises = (lengths * station.environment.arrival_rates)[:, None, None] * np.expm1(_SLOPES)
    drifts = rises + (lengths * station.departures(floors)).T[:, None] * np.expm1(-_SLOPES)
    rise, highest = np.zeros((2, *drifts.shape[1:]))
    for drift in [*drifts] * 2:
        rise = np.maximum(rise + drift, 0.0)
        np.maximum(highest, rise, out=highest)
    tops = floors + (highest - np.log(_UNSEEN)) / _SLOPES
    holds = (drifts.sum(axis=0) <= 0) | (station.unlimited & (floors >= station.most_servers))
    top = tops[holds].min(initial=1e9)
    # `Cycle.closed` tests more of the last levels in a long line.
    return int(min(top + 4 + top // 512 * 32, station.capacity or 1e9))


def period_chain(station: Station, index: int, length: float, up: Array, down: Array) -> BirthDeath:
    """One period's process, from a table of rates down and the share of arrivals let in at each level."""
    return BirthDeath(up * station.environment.arrival_rates[index], down[:, index], 0 * up, float(length))


class Cycle:
    """Each period's law up to level `top`: its course, its start, and its average over the period."""

    def __init__(self, station: Station, lengths: Array, top: int) -> None:
        self.lengths, self.top, self.arrival_rates = lengths, top, station.environment.arrival_rates
        self.edges = np.append(0, np.cumsum(lengths))
        self.ratio = station.load if station.unlimited and top > station.most_servers else 0.0
        levels = np.arange(top + 1)
        # The share of each entry that belongs to the level itself.
        self._own = np.where(levels < top, 1.0, 1 - self.ratio)
        down = station.departures(levels) * self._own[:, None]
        self.periods = [
            period_chain(station, j, length, 1.0 * (levels < top), down) for j, length in enumerate(lengths)
        ]
        self._near_ends: dict[int, tuple[float, Array]] = {}
        self._latest = b"", np.zeros((0, top + 1))
        self.courses: dict[int, LawCourse] = {}
        self._ladders: dict[int, Ladder] = {}
        self._settle(float(station.environment.arrival_rates @ lengths), down @ lengths)
        self.starts = np.array([self.courses[j].start for j in range(len(lengths))])
        self.averages = np.array([self.courses[j].spent(lengths[j : j + 1])[0] for j in range(len(lengths))])
        self.averages /= self.averages.sum(axis=1, keepdims=True)

    def _course(self, j: int, start: Array) -> LawCourse:
        width = self.courses[j].known_width if j in self.courses else 0
        return LawCourse(self.periods[j], start, room=limits.ROOM // len(self.periods), width=width)

    def _across(self, j: int, law: Array) -> Array:
        """The law at the end of a period. Its course is kept."""
        self.courses[j] = self._course(j, law)
        law = self.within(j, self.lengths[j : j + 1])[0]
        return law * (law > _DROPPED) / law.sum()

    def _change(self, vector: Array) -> Array:
        """What one turn adds to a vector."""
        total = 0 * vector
        for j in range(len(self.periods)):
            now, end = vector + total, self.lengths[j : j + 1]
            if ladder := self._ladder(j):
                total += ladder.across(now) - now
            else:
                total += self._course(j, now).change(end)[0]
        # In heavy traffic the last level holds nearly everything, and its rounding would drown the others.
        total[np.abs(vector).argmax()] -= total.sum()
        return total

    def _ladder(self, j: int) -> Ladder | None:
        """Only for a front so sharp that the transform is slow."""
        period, width = self.periods[j], self.courses[j].known_width
        if j not in self._ladders and width >= _SHARP and period.rate * period.length < _MOST_EVENTS * 2**width:
            self._ladders[j] = Ladder(period, limits.ROOM // len(self.periods))
        return self._ladders.get(j)

    def _settle(self, arrivals: float, down: Array) -> None:
        order = range(len(self.periods))
        if not arrivals or not down.any():
            for j in order:
                self._across(j, np.eye(1, self.top + 1, self.top if arrivals else 0)[0])
            return
        logs = np.append(0, np.cumsum(np.log(arrivals) - np.log(np.maximum(down[1:], 1e-300))))
        steady = np.exp(np.maximum(logs - logs.max(), -200))
        steady /= steady.sum()
        inverse = averaged_inverse(self.periods, 1e-13 * (arrivals + down), backward=False)

        def error(change: Array) -> Array:
            estimate = inverse(change)
            return estimate.sum() * steady - estimate

        def same(gap: Array, law: Array) -> bool:
            # One level rules out most turns, more cheaply than the whole test.
            if abs(gap[0]) > _FORGOTTEN:
                return False
            bound = _FORGOTTEN * (law @ self._own) / self._own
            return bool((np.abs(gap) < bound).all() and (np.abs(error(gap - gap.sum() * steady)) < bound).all())

        # In a cycle with few events, rounding could hide a change that matters.
        if not swept(self._across, order, steady, same if arrivals > _FEW_ARRIVALS else lambda *_: False):
            guess = self.courses[0].start

            def left(law: Array) -> Array:
                return error(self._change(law))

            law = np.maximum(settled(guess, left, left, (guess @ self._own) / self._own), 0.0)
            for j in order:
                law = self._across(j, law / law.sum())

    @property
    def closed(self) -> bool:
        """Whether the last levels follow the form that is assumed beyond them."""
        last = (np.vstack((self.starts, self.averages)) * self._own)[:, -(3 + self.top // 32) :]
        return bool(np.abs(last[:, 1:] - self.ratio * last[:, :-1]).sum(axis=1).max() < _UNSEEN)

    def within(self, j: int, offsets: Array) -> Array:
        """The law at each offset from the start of one period."""
        course, ladder = self.courses[j], self._ladder(j)
        return ladder.after(course.start, offsets) if ladder else course.at(offsets)

    def at(self, periods: Array, offsets: Array) -> Array:
        """The law at each offset from the start of its period. The strip and the view below it ask for the same."""
        key, (latest, laws) = periods.tobytes() + offsets.tobytes(), self._latest
        if key != latest:
            laws = np.zeros((len(periods), self.top + 1))
            for period in set(periods.tolist()):
                laws[periods == period] = self.within(period, offsets[periods == period])
            self._latest = key, laws
        return laws

    def near_end(self, j: int, reach: float) -> Array:
        """The law by powers of the time before the period's end over `reach`. Empty if no polynomial fits it."""
        known, powers = self._near_ends.get(j, (0.0, self.starts))
        if known != reach:
            longer, length = powers, self.lengths[j]

            def law(before: Array) -> Array:
                if known > reach and len(longer):
                    return (before[:, None] / known) ** np.arange(len(longer)) @ longer
                return self.within(j, length - before)

            for degree in (11, 22)[int(8 * reach > length) :]:
                if len(powers := as_powers(law, reach, degree)):
                    break
            self._near_ends[j] = reach, powers
        return powers

    def levels(self, shares: Array) -> LevelLaw:
        table, unit = (self.averages * self._own).T * shares, np.eye(len(shares))
        if not self.ratio:
            return LevelLaw(table, None)
        return geometric_levels(table, unit * self.ratio, unit / (1 - self.ratio))


@bounded()
def solved_cycle(station: Station, lengths: Array, top: int) -> Cycle:
    most = min(limits.most_levels(len(lengths)), station.capacity or limits.MAX_LEVELS)
    while True:
        cycle = Cycle(station, lengths, top)
        if top == station.capacity or cycle.closed:
            return cycle
        if top == most:
            raise AccuracyError(f"More than {most:,} may be present, the limit with {len(lengths)} periods.")
        top = min(most, top * 3 // 2 + 8)
