"""The stationary law of (level, state): a table for the first levels and, optionally, a matrix-geometric tail."""

from dataclasses import dataclass, field

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.chains import occupancy
from solvers.markov.powers import NEGLIGIBLE, Squares

_NEAR = 63


class GeometricTail:
    """The powers of a rate matrix R. Their digits rest on two rows with total = first·(I − R)⁻¹."""

    def __init__(self, R: Array, first: Array, total: Array, power_sum: Array | None = None) -> None:
        self.R, self._first, self._total = R, first, total
        self._squares = Squares(R.T, total, first)
        if power_sum is not None:
            self.power_sum = power_sum

    @cached_property
    def power_sum(self) -> Array:
        """(I − R)⁻¹, the sum of all powers of R."""
        return occupancy(self.R.T * self._total, self._first).T * self._total

    def square(self, doublings: int) -> Array:
        """R to the power 2**doublings."""
        return self._squares[doublings].T

    def climb(self, vector: Array, steps: Array) -> Array:
        """vector·Rᵏ for each whole k in `steps`, one row each."""
        return self._squares.apply(vector, steps)

    @cached_property
    def depth(self) -> int:
        """Doublings after which a power of R is negligible."""
        doublings, negligible = 0, NEGLIGIBLE * self._total
        while np.count_nonzero(self._total.dot(self.square(doublings)) > negligible):
            doublings += 1
        return doublings


@dataclass(frozen=True, eq=False)
class LevelLaw:
    """Row n of `table` holds P(level n, state j). With `beyond`, each further level is the one before times its R."""

    table: Array
    beyond: GeometricTail | None
    _latest: dict[bytes, Array] = field(default_factory=dict, repr=False)

    @property
    def last(self) -> int:
        """The last level in the table."""
        return len(self.table) - 1

    @cached_property
    def _at_least(self) -> Array:
        """P(level ≥ n, state j) for the levels in the table."""
        rows = self.table[::-1].copy()
        if self.beyond:
            rows[0] = rows[0].dot(self.beyond.power_sum)
        return rows.cumsum(axis=0)[::-1] if self.last else rows

    def joint(self, levels: Array) -> Array:
        """P(level = n, state j), one row for each n."""
        # Every period and every kind of observer asks for the same levels in turn.
        key = levels.tobytes()
        rows = self._latest.get(key)
        if rows is None:
            rows = self._extended(self.table, levels)
            self._latest.clear()
            self._latest[key] = rows
        return rows

    def at_least(self, levels: Array) -> Array:
        """P(level ≥ n, state j), one row for each n."""
        return self._extended(self._at_least, levels)

    def _extended(self, table: Array, levels: Array) -> Array:
        if self.beyond and not self.last:
            return self.beyond.climb(table[0], levels)
        rows = table[np.minimum(levels, self.last)]
        far = levels > self.last
        rows[far] = self.beyond.climb(table[-1], levels[far] - self.last) if self.beyond else 0.0
        return rows

    @cached_property
    def _tail_moments(self) -> Array:
        """Σ kᵖ·P(level = last + k, state j) over k ≥ 0, in a row for each of p = 0, 1, 2."""
        mass = self._at_least[-1]
        if not self.beyond:
            return np.array([mass, 0 * mass, 0 * mass])
        first = mass.dot(self.beyond.R).dot(self.beyond.power_sum)
        return np.array([mass, first, first + 2 * first.dot(self.beyond.R).dot(self.beyond.power_sum)])

    def excess(self, floor: int = 0) -> Array:
        """E[max(level − floor, 0); state j], for a floor no higher than the table's last level."""
        mass, first = self._tail_moments[0], self._tail_moments[1]
        if floor == self.last:
            return first
        return np.arange(self.last - floor) @ self.table[floor:-1] + (self.last - floor) * mass + first

    def squared_distance(self, weights: Array, centre: float) -> float:
        """Σⱼ weights[j]·E[(level − centre)²; state j]."""
        (mass, first, second), gap = self._tail_moments.dot(weights).tolist(), self.last - centre
        below = self.last and np.square(np.arange(self.last) - centre).dot(self.table[:-1].dot(weights))
        return float(below + gap**2 * mass + 2 * gap * first + second)

    @cached_property
    def _just_beyond(self) -> Array:
        """`_at_least` for the first levels past the table, among which most quantiles lie."""
        assert self.beyond
        return self.beyond.climb(self._at_least[-1], np.arange(1, _NEAR + 1))

    def first_level_with_tail(self, weights: Array, bound: float) -> int:
        """The least n with Σⱼ weights[j]·P(level > n, state j) ≤ bound."""
        level = self.last and int(np.count_nonzero(self._at_least[1:].dot(weights) > bound))
        if level < self.last or not self.beyond:
            return level
        if (near := int(np.count_nonzero(self._just_beyond.dot(weights) > bound))) < _NEAR:
            return level + near
        vector, bits = self._at_least[-1], 0
        while vector @ self.beyond.square(bits) @ weights > bound:
            bits += 1
        for bit in reversed(range(bits)):
            further = vector @ self.beyond.square(bit)
            if further @ weights > bound:
                vector, level = further, level + 2**bit
        return level
