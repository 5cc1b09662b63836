"""The number present from a given start, from its Laplace transform: a cost that does not grow with the rates.

The levels up to the start and the last server are one banded system. Above them, an unlimited line is matrix-geometric.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import zgbsv

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov import exponentials
from solvers.markov.chains import off_diagonal
from solvers.markov.doubling import discounted_returns, point_cost, readable
from solvers.queues.periods.course import NumberCourse, TailCourse
from solvers.queues.periods.station import Station

_UNREACHED = 1e-13
# Minus the logarithm of a share that rounding would hide.
_FORGOTTEN = 37.0
# Levels that are passed this seldom, or add this little to the mean, hold no usual quantile. They can be most of all.
_RARE, _LITTLE = 2e-3, 0.1
# The last level of a longer line would fit badly. So half as many again lend their poles, fading to this weight.
_FEW_LEVELS, _FADE = 512, 1e-4
_MOST_LEVELS, _MOST_SUMMED = 8_192, 2_700
_BLOCK = 32


class FittedCourse:
    """`opening` is the law of the state and phase at time 0. `top` is as for `random_transient`."""

    def __init__(self, station: Station, opening: Array, start: int, top: int) -> None:
        self._station, self._opening, self._start, self._size = station, opening, start, len(opening)
        self._top = max(start, top) if station.unlimited else station.capacity or start + top
        self._width, self._further, self._may_sum = self._size + station.work.phases - 1, -1, False
        self._faded, self._scale = 0, 0.0
        states, work = station.environment, station.work
        self._up, self._speeds = work.spread(states.arrival_rates), station.departures(np.arange(self._top + 1))
        within = work.spread(-states.generator.diagonal()) - np.outer(self._speeds[-1], work.T.diagonal()).ravel()
        self.rate = float((self._up + within).max())
        # Roughly what one step of uniformization would cost instead.
        self.step_cost = 20_000 + 20 * (start + 200) * self._size

    @property
    def _point_cost(self) -> float:
        banded = (self._top + 1) * self._size * (150 + self._width**2)
        return banded + self._station.unlimited * point_cost(self._size)

    def cost(self, end: float) -> float:
        """In the units of the bound on work."""
        return exponentials.cost_of(end, self.rate, self._point_cost)

    def at(self, times: Array, most: int, whole: Callable[[], NumberCourse] | None = None) -> TailCourse | None:
        """The course over at most so many levels, if it can be fitted. Given the `whole`, it may sum the rare ones."""
        whole = whole if self._station.unlimited else None
        self._may_sum = whole is not None
        if not self._station.unlimited:
            # At a real point, the transform is the law at a random time of the order of the end.
            reached = self._tails(np.array([1 / times.max()]), most)[0].real > _UNREACHED * times.max()
            self._top = min(self._top, max(self._start, int(np.count_nonzero(reached))) + 1)
        fitted = exponentials.fit(
            lambda s: self._curves(s, most), end=times.max(), rate=self.rate, target=2e-9, cost=self._point_cost
        )
        if fitted is None:
            return None
        tails, rest = np.hsplit(fitted(times), [-1 - self._faded])
        tails[times == 0] = np.arange(tails.shape[1]) < self._start
        means = np.where(times > 0, self._scale * rest[:, -1] + self._drift * times, self._start)
        return TailCourse(times, tails, means, whole)

    @property
    def _drift(self) -> float:
        """The pace at which an overloaded line grows in the end."""
        station = self._station
        excess = station.environment.mean_arrival_rate - station.mean_all_busy / station.work.mean
        return max(excess, 0.0) if station.unlimited else 0.0

    def _curves(self, points: Array, most: int) -> Array:
        """What is fitted: the tails, and then the mean over its size, without the drift that no exponential follows."""
        table = self._tails(points, most)
        means = table.sum(axis=1) - self._drift / points**2
        self._scale = self._scale or max(1.0, np.abs(points * means).max())
        table[:, -1] = means / self._scale
        table[:, -1 - self._faded : -1] *= _FADE ** np.linspace(0, 1, self._faded)
        return table

    @cached_property
    def _blocks(self) -> tuple[Array, Array]:
        """Each level's local block and down block."""
        work, states = self._station.work, self._station.environment
        speeds = work.spread(self._speeds)[:, :, None]
        switching = off_diagonal(work.moves(states.generator, np.zeros(states.states)))
        down = speeds * work.within_states(np.outer(work.exits, work.alpha), np.ones(states.states))
        local = switching + speeds * work.within_states(off_diagonal(work.T), np.ones(states.states))
        diagonal = np.arange(self._size)
        local[:, diagonal, diagonal] = -(local + down).sum(axis=2) - self._up
        return local, down

    @cached_property
    def _band(self) -> Array:
        """Minus the generator, with a row for each state and level: the transpose, as LAPACK keeps a band."""
        (local, down), size, middle = self._blocks, self._size, 2 * self._width
        band, (rows, columns) = np.zeros((len(local), size, 3 * self._width + 1)), np.indices((size, size))
        near = np.abs(columns - rows) < self._station.work.phases
        band[:, rows, middle + columns - rows] = -local
        band[1:, rows[near], middle - size + (columns - rows)[near]] -= down[1:, near]
        band[:-1, :, middle + size] = -self._up
        return band

    def _tails(self, points: Array, most: int) -> Array:
        """The transforms of P(N > n) and then of the sum of those left out, with a row for each point."""
        (local, down), size, up = self._blocks, self._size, self._up[:, None]
        returns = np.broadcast_to(up * np.eye(size), (len(points), size, size))
        if self._station.unlimited:
            work, states = self._station.work, self._station.environment.states
            fall, begins = work.merged(down[-1]), work.fresh(np.eye(states))
            returns = discounted_returns(local[-1], self._up, fall, begins, points)
            if size == states and readable(down[-1].diagonal(), self.rate, self._station.load):
                rises = returns * (1 / down[-1].diagonal())
            else:
                rises = up * np.linalg.inv(points[:, None, None] * np.eye(size) - local[-1] - returns)
            if self._top == 1 and not self._start:
                # The busy levels fold into the empty one, where no service is under way.
                folded = points[:, None, None] * np.eye(states) - work.begun(work.merged(local[0] + returns))
                empty = work.fresh(np.linalg.solve(folded.mT, work.merged(self._opening)[None, :, None]).mT)
                return self._geometric(empty, rises, points[0], most)
        table = self._lower_levels(points, returns)
        tails = np.cumsum((table @ np.ones(size))[:, :0:-1], axis=1)[:, ::-1]
        if not self._station.unlimited:
            return np.hstack((tails, 0 * tails[:, :1]))
        further = self._geometric(table[:, -1:], rises, points[0], most - self._top)
        return np.hstack((tails + further[:, :1], further))

    def _lower_levels(self, points: Array, returns: Array) -> Array:
        """The transforms by point, level and state. `returns` stands for all that happens above the last level."""
        width, (rows, columns) = self._width, np.indices(returns.shape[1:])
        start = np.outer(np.arange(self._top + 1) == self._start, self._opening).ravel() + 0j
        # Where the last level's block lies in the band.
        last = np.ravel_multi_index((self._top, rows, 2 * width + columns - rows), self._band.shape).ravel()
        plain = self._band[: self._top + 1].reshape(start.size, -1) + 0j
        table, backs = np.zeros((len(points), start.size), complex), plain.take(last) - returns.reshape(len(points), -1)
        for row, point, back, used in zip(table, points, backs, self._seen(points) * self._size, strict=True):
            band = plain[:used].copy()
            if used == start.size:
                band.put(last, back)
            band[:, 2 * width] += point
            row[:used] = zgbsv(width, width, band.T, start[:used], overwrite_ab=True)[2]
        return table.reshape(len(points), -1, self._size)

    def _seen(self, points: Array) -> Array:
        """How many levels matter at each point. A quick swing discounts each rise as a real rate would."""
        discount = np.abs(points + self.rate) - self.rate
        rises = _FORGOTTEN / np.log1p(np.maximum(discount / (self._up.max() or self.rate), 1e-9))
        return np.minimum(self._start + rises + 2, self._top + 1).astype(int)

    def _geometric(self, last: Array, rises: Array, lowest: complex, most: int) -> Array:
        """The tails from the last level on. The first point settles how far: it sees furthest in time."""
        power_sums = np.linalg.inv(np.eye(self._size) - rises)
        columns = power_sums @ rises.sum(axis=2, keepdims=True)
        rests = power_sums @ columns
        while columns.shape[2] < _BLOCK:
            columns, rises = np.concatenate((columns, rises @ columns), axis=2), rises @ rises
        if self._further < 0:
            self._further, self._faded = self._reach(lowest * last[0], rises[0], columns[0, :, 0], rests[0, :, 0], most)
        if not self._further:
            return np.full((len(last), 1), np.nan + 0j)
        rows = [last]
        for _ in range(1, self._further):
            rows.append(rows[-1] @ rises)
        return np.hstack(((np.hstack(rows) @ columns).reshape(len(last), -1), (rows[-1] @ rises @ rests)[:, 0]))

    def _reach(self, row: Array, rises: Array, tails: Array, rests: Array, most: int) -> tuple[int, int]:
        """The blocks of levels to fit, or 0 for too many, and how many of those levels fade."""
        for blocks in range(1, max(1, min(most, _MOST_SUMMED if self._may_sum else _MOST_LEVELS) // _BLOCK) + 1):
            sizes = np.abs(row := row @ rises)
            if (tail := sizes @ np.abs(tails)) <= _UNREACHED:
                return blocks, 0
            if self._may_sum and (tail < _RARE or sizes @ np.abs(rests) < _LITTLE):
                fading = blocks // 2 if blocks * _BLOCK > _FEW_LEVELS else 0
                return blocks + fading, fading * _BLOCK
        return 0, 0
