"""The time a Markov chain takes to leave, given by its rates of moving and of leaving."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array
from solvers.distributions.time_law import TimeLaw
from solvers.lazy import cached_property
from solvers.markov.chains import occupancy, off_diagonal, reachable, stationary
from solvers.markov.transient import Transient


class Absorption:
    """The flow of the phase probabilities, observed as the tail and the density."""

    def __init__(self, start: Array, moves: Array, exits: Array) -> None:
        kept = np.flatnonzero(reachable(moves, start > 0))
        self._moves, self._exits = off_diagonal(moves[np.ix_(kept, kept)]), exits[kept]
        # In the norm weighted by the share of time in each phase, the flow only ever shrinks.
        self._scale = np.sqrt(np.maximum(stationary(self._moves + np.outer(self._exits, start[kept])), 1e-200))
        leaving = self._moves.sum(axis=1) + self._exits
        self.rate = float(leaving.max())
        self._jump = self._scaled(self._moves + np.diag(self.rate - leaving)) / self.rate
        self._readout = start[kept] / self._scale
        # The tail follows exp(Tt)·e and the density exp(Tt)·exits, side by side.
        self.start = np.stack([self._scale, self._scale * self._exits], axis=1)
        self._units = np.linalg.norm(self.start, axis=0)
        self.start /= self._units

    def _scaled(self, matrix: Array) -> Array:
        return self._scale[:, None] * matrix / self._scale

    def step(self, x: Array) -> Array:
        return self._jump @ x

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        return self._scaled(occupancy(self._moves, self._exits + shift)).__matmul__

    def observe(self, xs: Array) -> Array:
        return self._readout @ xs * self._units


class AbsorptionTime(TimeLaw):
    """A phase-type time that is 0 except with probability `chance`. Exit rates come apart, so tiny ones survive."""

    def __init__(self, start: Array, moves: Array, exits: Array, chance: float = 1.0) -> None:
        self._start, self._moves, self._exits, self._chance = start, moves, exits, chance

    @cached_property
    def mean(self) -> float:
        return self._chance * float((self._start @ occupancy(self._moves, self._exits)).sum())

    @cached_property
    def _transient(self) -> Transient:
        return Transient(Absorption(self._start, self._moves, self._exits))

    def _tail(self, times: Array) -> Array:
        return self._chance * self._transient(times)[:, 0]
