"""A birth-and-death process with constant rates, followed for a fixed length of time.

Up to some hundreds of events, uniformization follows a vector most quickly. Past that its Laplace transform does, which
takes one tridiagonal solve a point. What is transformed is the change since the start, which keeps its digits however
small it is.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import ztbsv
from scipy.linalg.lapack import zgtsv

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.contour import Contour, width_for
from solvers.markov.strides import Stepped, Strides
from solvers.markov.work_budget import spend

_ROUNDING = 4e-15
_UNREACHED = 1e-19
_FEW_LEVELS = 160
# Events up to which steps cost less than the narrowest parabola for a value, and than any other method at all.
_FEW_EVENTS = 300
_SOME_EVENTS = 2_500
# In steps of one level: what is not worth weighing against a transform, and what that costs for each level in reach.
_CHEAP = 130_000
_TRANSFORM = 1_100
_MOST_STEPPED = 8_000_000


@dataclass(frozen=True, eq=False)
class BirthDeath:
    """`up`, `down` and `exits` have a rate for each level."""

    up: Array
    down: Array
    exits: Array
    length: float

    @cached_property
    def leaving(self) -> Array:
        return self.up + self.down + self.exits

    @cached_property
    def moves(self) -> bool:
        return bool(self.leaving.any())

    @cached_property
    def rate(self) -> float:
        return max(float(self.leaving.max()), 1 / self.length)

    @cached_property
    def forward(self) -> Strides:
        """For laws."""
        return self._strides(self.up[:-1], self.down[1:])

    @cached_property
    def backward(self) -> Strides:
        """For values at the end of the time."""
        return self._strides(self.down[1:], self.up[:-1])

    def _strides(self, below: Array, above: Array) -> Strides:
        return Strides(below / self.rate, 1 - self.leaving / self.rate, above / self.rate, self.rate, self.length)

    def steps_within(self, events: float = _SOME_EVENTS, entries: float = _MOST_STEPPED) -> bool:
        """Whether it has at most so many events, and at most so many entries in a table of all its steps."""
        count = self.rate * self.length
        return count <= events and (count + 300) * len(self.up) <= entries


class LawCourse:
    """The law of a process with no exits, from `start`. Up to `room` entries of its transforms are kept.

    They are those of the net flow across the gap above each level, so no probability is ever lost.
    """

    def __init__(self, chain: BirthDeath, start: Array, *, room: int = _MOST_STEPPED, width: int = 0) -> None:
        self.start, self._chain, self._room, self._width = start, chain, room, width
        self._known: dict[bytes, Array] = {}
        self._steps: Stepped | None = None

    def _by_steps(self, times: Array) -> bool:
        """Whether steps cost less than the transform, of which a spread of times takes several."""
        chain, curves = self._chain, 5 if len(times) > 1 and 4 * times.min() < self._chain.length else 1
        if not (self._chain.moves and chain.steps_within(entries=8 * self._room)):
            return False
        cost = (chain.rate * chain.length + 300) * (len(self.start) + 100) / curves
        # Each wider parabola has twice the points.
        each = _TRANSFORM * 2 ** max(self._width - 1, 0)
        return cost < _CHEAP or (cost < each * len(self.start) and cost < each * self.size)

    @property
    def _stepped(self) -> Stepped:
        """Kept only in place of transforms, not beside them."""
        steps = self._steps or Stepped(self._chain.forward, self.start, kept=True)
        self._steps = None if self._known else steps
        return steps

    @cached_property
    def size(self) -> int:
        """Levels from here up are out of reach, and do not change."""
        start, pace = self.start, 5 / self._chain.length
        if len(start) <= _FEW_LEVELS or not self._chain.moves:
            return len(start)
        # At a real point, the transform is about the flow until a random time of the order of the length.
        crossed = np.abs(self._solved(np.array([pace]), len(start))[0]) * pace
        return int(np.flatnonzero(crossed > _UNREACHED * np.abs(start).max()).max(initial=0)) + 2

    @cached_property
    def _flows(self) -> Contour:
        return Contour(self._kept, self.size - 1, end=self._chain.length, rate=self._chain.rate, width=self._width)

    @cached_property
    def width(self) -> int:
        """That of the parabola which the law needs. A function made from its transform needs one as wide."""
        end = np.array([self._chain.length])
        if self._by_steps(end):
            self._flows(end)
        return self.known_width

    @property
    def known_width(self) -> int:
        """As far as is known without further work."""
        return self._flows.width if "_flows" in vars(self) else self._width

    def _solved(self, points: Array, size: int) -> Array:
        """The transform of all that has crossed each gap upward, less what has come back."""
        start, up, down = self.start[:size], self._chain.up[: size - 1], self._chain.down[1:size]
        spend(30 * len(points) * len(up), 8)
        middle, given = points[:, None] + (up + down), (start[:-1] * up - start[1:] * down) * (1 / points[:, None])
        # All the points' systems are solved as one, with nothing to link them.
        below, above = np.zeros((2, *middle.shape), dtype=complex)
        below[:, :-1], above[:, :-1] = -up[1:], -down[:-1]
        rows = zgtsv(below.ravel()[:-1], middle.ravel(), above.ravel()[:-1], given.ravel(), 1, 1, 1, 1)[3]
        return rows.reshape(middle.shape)

    def _kept(self, points: Array) -> Array:
        if (rows := self._known.get(points.tobytes())) is None:
            rows = self._solved(points, self.size)
            if 2 * (rows.size + sum(each.size for each in list(self._known.values()))) <= self._room:
                self._known[points.tobytes()] = rows
        return rows

    def transform(self, points: Array, levels: int) -> Array:
        """That of the law, over the first so many levels."""
        rows = self.start[:levels] * (1 / points[:, None])
        if self._chain.moves:
            flows = self._kept(points)[:, :levels]
            rows[:, 1 : self.size] += flows[:, : levels - 1]
            rows[:, : self.size - 1] -= flows
        return rows

    def change(self, times: Array) -> Array:
        """What each level has gained by each time. The start may be any vector."""
        chain, start = self._chain, self.start
        if chain.moves and chain.steps_within(entries=8 * self._room):
            # Integrating the slope keeps the digits that a difference of two laws would lose.
            slope = _gained((start[:-1] * chain.up[:-1] - start[1:] * chain.down[1:])[None], len(start))[0]
            return Stepped(chain.forward, slope)(times, integrated=True)
        return _gained(self._crossed(times), len(start))

    def at(self, times: Array) -> Array:
        return self._stepped(times) if self._by_steps(times) else _cleaned(self.start, self._crossed(times))

    def spent(self, times: Array) -> Array:
        """The time spent at each level, up to each time."""
        if self._by_steps(times):
            return self._stepped(times, integrated=True)
        return _cleaned(times[:, None] * self.start, self._crossed(times, integrated=True))

    def _crossed(self, times: Array, *, integrated: bool = False) -> Array:
        return self._flows(times, integrated=integrated) if self._chain.moves else np.zeros((len(times), 0))


def _gained(flows: Array, levels: int) -> Array:
    gains = np.zeros((len(flows), levels))
    gains[:, 1 : flows.shape[1] + 1] = flows
    gains[:, : flows.shape[1]] -= flows
    return gains


def _cleaned(start: Array, flows: Array) -> Array:
    """A level that much has passed through holds rounding errors, which must not count as probability."""
    laws, noise = start + _gained(flows, start.shape[-1]), _ROUNDING * np.abs(flows)
    for beside in laws[:, : flows.shape[1]], laws[:, 1 : flows.shape[1] + 1]:
        beside[beside < noise] = 0.0
    return laws


class ValueCourse:
    """For a process that never rises: what each level is worth, by the time left.

    `reward` is earned per unit of time, and `value` at the end. Only as many levels as they cover are followed.
    """

    def __init__(self, chain: BirthDeath, value: Array, reward: Array) -> None:
        self._value, self._chain, size = value, chain, len(value)
        self._down, self._leaving = chain.down[:size], chain.leaving[:size]
        self.rate = max(float(self._leaving.max()), 1 / chain.length)
        self._slope = reward - chain.exits[:size] * value
        self._slope[1:] += self._down[1:] * (value[:-1] - value[1:])
        # Fast levels that take much of the time to pass through carry a sharp front.
        fast = np.count_nonzero(self._down > 0.8 * self.rate)
        share = min(1.0, fast / (self.rate * chain.length))
        self.width = width_for(min(fast, self.rate * chain.length) * share**2.5) if share > 0.4 else 0

    def transform(self, points: Array) -> Array:
        """That of the change since the end."""
        spend(12 * len(points) * len(self._slope), 8)
        stays = 1 / (points[:, None] + self._leaving)
        bands = np.zeros((*stays.shape, 2), dtype=complex)
        np.multiply(stays[:, 1:], -self._down[1:], out=bands[:, :-1, 1])
        stays *= self._slope * (1 / points[:, None])
        return ztbsv(1, bands.reshape(-1, 2).T, stays.ravel(), lower=1, diag=1, overwrite_x=1).reshape(stays.shape)

    def at(self, times: Array) -> Array:
        if not self._leaving.any():
            return self._value + times[:, None] * self._slope
        # Steps also follow a sharp front more cheaply.
        most_rows = len(self._chain.down) < 3 * len(self._slope) + _FEW_LEVELS
        if self._chain.steps_within(_FEW_EVENTS * 3**self.width * most_rows):
            return self._value + Stepped(self._chain.backward, self._slope)(times, integrated=True)
        change = Contour(self.transform, len(self._slope), end=self._chain.length, rate=self.rate, width=self.width)
        return self._value + change(times)
