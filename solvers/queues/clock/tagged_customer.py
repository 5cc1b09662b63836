"""A newcomer's way through the line as the clock runs on. Only the number ahead matters, and it never grows."""

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.birth_death import BirthDeath
from solvers.markov.ladder import Ladder
from solvers.markov.powers import flushed
from solvers.markov.strides import Stepped
from solvers.markov.work_budget import spend
from solvers.queues.clock import limits
from solvers.queues.clock.countdown import Countdown
from solvers.queues.clock.cycle import Cycle
from solvers.queues.periods.delays import Delay
from solvers.queues.periods.station import Places, Station

NEGLIGIBLE = 1e-15
_MOST_DENSE_ROWS = 600
# Departures in a period, up to which a Poisson law over them all is quicker than a ladder.
_MOST_COUNTED = 4_000


class Line:
    """Vectors have an entry for each row of `Places`. A delay is still running in the rows of `running[period]`."""

    def __init__(self, station: Station, cycle: Cycle, kind: Delay, *, customer: bool) -> None:
        self.cycle, self.count = cycle, len(cycle.lengths)
        places = Places(station, cycle.top, station.abandonment_rate if customer else 0.0)
        self._let_in = np.arange(cycle.top + 1) < (station.capacity if customer and station.capacity else np.inf)
        self.merged = cycle.top + 1 - len(places.waiting)
        # Whether the newcomer is like those who make up the queue.
        self.typical = customer or station.unlimited
        self.waiting = 1.0 * places.waiting.T
        self.running = self.waiting if kind == "wait" else np.ones(self.waiting.shape)
        ahead = places.ahead.T * self.running
        ahead[:, -1] *= 1 - cycle.ratio
        onward = np.zeros(ahead.shape)
        onward[:, 1:] = ahead[:, 1:] * self.running[:, :-1]
        exits = ahead - onward + places.own.T * self.running
        # Arrivals play no part here, so periods that are staffed alike share their work.
        keys = [
            (cycle.lengths[j], np.array([onward[j], exits[j], self.running[j]]).tobytes()) for j in range(self.count)
        ]
        self.alike = [keys.index(key) for key in keys]
        chains = {j: BirthDeath(0 * onward[j], onward[j], exits[j], float(keys[j][0])) for j in set(self.alike)}
        self.periods = [chains[j] for j in self.alike]
        self._ladders: dict[int, Ladder] = {}
        self.countdowns = {
            j: Countdown(self.running[j], station.all_busy[j], cycle.ratio, chain.length)
            for j, chain in chains.items()
            if kind == "wait" and not station.abandonment_rate and station.all_busy[j] * chain.length <= _MOST_COUNTED
        }
        self._turns: dict[tuple[int, int], Array] = {}

    def found(self, laws: Array) -> Array:
        """From laws of the number present to the rows in which a newcomer who is let in starts."""
        rows = laws[..., self.merged :] * self._let_in[self.merged : laws.shape[-1]]
        rows[..., 0] += laws[..., : self.merged].sum(axis=-1)
        return rows

    def places_taken(self, laws: Array) -> Array:
        """From laws of the number present to the mean number of customers in each row."""
        taken = np.zeros(laws.shape)
        taken[:, :-1] = np.cumsum(laws[:, :0:-1], axis=1)[:, ::-1]
        taken[:, -1] = laws[:, -1] * self.cycle.ratio / (1 - self.cycle.ratio)
        return self.found(taken)

    @cached_property
    def rows_reached(self) -> list[int]:
        """For each period, how many rows anyone is ever in."""
        cycle = self.cycle
        met = self.found(cycle.averages + cycle.starts + np.roll(cycle.starts, -1, axis=0))
        beyond = np.cumsum(met[:, ::-1], axis=1) > 10 * NEGLIGIBLE * met.sum(axis=1, keepdims=True)
        return [max(1, int(count)) for count in beyond.sum(axis=1)]

    def passage(self, period: int) -> Countdown | Ladder:
        """What carries laws over the rows through a period."""
        j = self.alike[period]
        return self.countdowns.get(j) or self._ladder(j)

    def _ladder(self, j: int) -> Ladder:
        if j not in self._ladders:
            self._ladders[j] = Ladder(self.periods[j], limits.ROOM // (2 * len(set(self.alike))))
        return self._ladders[j]

    def surviving(self, period: int, times: Array) -> Array:
        """Each row's chance of lasting so long from the start of the period, with a row for each time."""
        j = self.alike[period]
        if j in self.countdowns:
            return self.countdowns[j].surviving(times)
        if self.periods[j].steps_within():
            return Stepped(self.periods[j].backward, self.running[j])(times)
        return self._ladder(j).after(self.running[j], times, backward=True)

    def onward(self, rows: Array, period: int) -> Array:
        """From the start of a period to its end. Periods count on past the end of the cycle."""
        period %= self.count
        return flushed(self.passage(period).across(rows * self.running[period]))

    def after_cycles(self, rows: Array, period: int, cycles: int) -> Array:
        """From the start of a period to its start so many cycles later."""
        size = rows.shape[1]
        if cycles > 2 and size <= _MOST_DENSE_ROWS:
            turn = None
            for bit in range(cycles.bit_length()):
                turn = self._turn(period % self.count, bit, turn)
                if cycles >> bit & 1:
                    spend(0.07 * rows.size * size)
                    rows = flushed(rows @ turn)
            return rows
        # What a cycle leaves of a geometric line, whose shape it keeps.
        decay = sum(each.length * (each.down[-1] + each.exits[-1]) for each in self.periods)
        for left in reversed(range(cycles)):
            before = rows
            for step in range(self.count):
                rows = self.onward(rows, period + step)
            if np.abs(rows).sum() < NEGLIGIBLE:
                return 0 * rows
            if self.cycle.ratio and np.abs(rows - np.exp(-decay) * before).sum() < 1e-12 * min(decay, 1.0):
                return rows * np.exp(-decay * left)
        return rows

    def _turn(self, period: int, doublings: int, half: Array | None) -> Array:
        """The matrix for 2**doublings cycles, given that for half as many."""
        turn, size = self._turns.get((period, doublings)), self.running.shape[1]
        if turn is None:
            spend(0.07 * size**3)
            turn = self.after_cycles(np.eye(size), period, 1) if half is None else flushed(half @ half)
            if len(self._turns) * turn.size < limits.ROOM // 4:
                self._turns[period, doublings] = turn
        return turn

    def lasting(self, period: int, offsets: Array, rows: Array, time: float) -> Array:
        """The chance that a delay lasts longer than `time`, for each row at its own time since the period's start."""
        lengths, result = self.cycle.lengths, np.zeros(len(rows))
        ahead, left, going = lengths[period] - offsets, np.full(len(rows), time), np.arange(len(rows))
        while going.size and rows.sum() > NEGLIGIBLE:
            rows = self.passage(period).after(rows * self.running[period], np.minimum(ahead, left))
            ends = left < ahead
            result[going[ends]] = rows[ends].sum(axis=1)
            rows, left, going = rows[~ends], (left - ahead)[~ends], going[~ends]
            period = (period + 1) % self.count
            ahead = lengths[period]
            if going.size and left.min() >= lengths.sum():
                cycles, least = divmod(left.min(), lengths.sum())
                rows, left = self.after_cycles(rows, period, int(min(cycles, 1e30))), left - left.min() + least
        return result

    @cached_property
    def reach(self) -> Array:
        """For each period, a time that no delay outlasts within it, or else its length."""
        reaches = np.zeros(self.count)
        for j in set(self.alike):
            each = self.periods[j]
            if not each.moves or each.rate * each.length < np.count_nonzero(each.down):
                # The longest line cannot clear in time.
                reaches[j] = each.length
                continue
            times = np.geomspace(1 / each.rate, each.length, 24)
            over = self.surviving(j, times).max(axis=1) < NEGLIGIBLE
            reaches[j] = times[over].min(initial=each.length)
        return reaches[self.alike]
