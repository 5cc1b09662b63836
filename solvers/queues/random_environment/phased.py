"""One server whose customers bring phase-type work (β, S), done at the speed μⱼ of the moment: the number present.

The levels are those of Neuts 1977 with the phase of the service beside the state, as in Neuts 1980. With s = −Se,

    up = Δ(λ) ⊗ I,    down = Δ(μ) ⊗ sβ,    local = Q ⊗ I + Δ(μ) ⊗ S − up,    xₙ = (x₀ ⊗ β)·Rⁿ.

Nothing below subtracts, but for the balance of work that scales x₀: x₀·μ = π·μ − π·λ·(mean work).
"""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Array, frozen
from solvers.errors import AccuracyError
from solvers.lazy import cached_property
from solvers.markov.chains import occupancy, stationary
from solvers.markov.levels import GeometricTail, LevelLaw
from solvers.markov.powers import flushed
from solvers.markov.qbd import Qbd
from solvers.markov.spectrum import decay_rate
from solvers.queues.periods.environment import Environment
from solvers.queues.periods.work import Work

_MOST_STEPS = 120


@dataclass(frozen=True, eq=False)
class PhasedQbd(Qbd):
    """A `Qbd` over states and phases, in which a step down begins a new service. `down` holds the rates of ending."""

    states: Environment
    work: Work

    @classmethod
    def of(cls, states: Environment, work: Work) -> "PhasedQbd":
        moves, ending = work.moves(states.generator, states.service_rates), work.ending(states.service_rates)
        saturated = work.under_way(states.state_probabilities)
        return cls(moves, work.spread(states.arrival_rates), ending, saturated, states, work)

    @cached_property
    def restart(self) -> Array:
        return self.work.restart(self.states.states)

    @cached_property
    def _reduction(self) -> tuple[Array, list[tuple[Array, Array, Array]]]:
        """Cyclic reduction: the lowest level's rates with all above it cut out, and each step's blocks.

        A fall always ends on a fresh service, so it is kept with one column for each state.
        """
        local = lowest = self.generator
        begins = self.work.fresh(np.eye(self.states.states))
        fall, rise, steps = self.work.merged(np.diag(self.down)), np.diag(self.up), []
        for _ in range(_MOST_STEPS):
            stay = occupancy(local, fall.sum(axis=1) + rise.sum(axis=1))
            falls, rises = flushed(stay @ fall), flushed(stay @ rise)
            steps.append((fall, rise, stay))
            excursion = rise @ falls @ begins
            lowest = lowest + excursion
            # A step more would have to rise twice.
            if rises.sum(axis=1).max() ** 2 < 1e-18:
                return lowest, steps
            local = local + excursion + fall @ (begins @ rises)
            fall, rise = flushed(fall @ (begins @ falls)), flushed(rise @ rises)
        raise AccuracyError("The matrix G did not converge: the load is too close to 1 for rates this far apart.")

    @cached_property
    def stay(self) -> Array:
        return occupancy(self._reduction[0], self.down)

    @cached_property
    def G(self) -> Array:
        return frozen(self.work.fresh(self.work.merged(self.stay * self.down)))

    @cached_property
    def residual(self) -> float:
        local = self.generator - np.diag(self.up + self.down)
        error = (self.R @ self.R * self.down) @ self.restart + self.R @ local + np.diag(self.up)
        return float(np.abs(error).max() / np.abs(local).max())

    @cached_property
    def empty(self) -> Array:
        """x₀ ⊗ β."""
        states, work = self.states, self.work
        shape = stationary(states.generator + states.arrival_rates[:, None] * work.begun(work.merged(self.G)))
        spare = states.state_probabilities @ (states.service_rates - work.mean * states.arrival_rates)
        return work.fresh(shape * (spare / (shape @ states.service_rates)))

    @cached_property
    def tail(self) -> GeometricTail:
        if not self.up.any():
            return GeometricTail(self.R, self.pi, self.pi)
        # Summing the powers of R would lose the digits of I − R, so the levels that were cut out are put back instead.
        states, first = self.states, self.empty @ self.R
        above = 0 * first
        for fall, rise, stay in reversed(self._reduction[1]):
            above = above + ((first + above) @ rise + self.work.fresh(above @ fall)) @ stay
        busy = first + above
        busy *= states.mean_arrival_rate / (busy @ self.down)
        return GeometricTail(self.R, self.empty, self.empty + busy)

    @cached_property
    def decay_rate(self) -> float:
        guess = float(np.abs(np.linalg.eigvals(self.R)).max())
        return decay_rate(self.generator, self.up, self.down, guess, self.restart)


class PhasedLevels(LevelLaw):
    """The law of (level, state) under an unlimited line, read off that of (level, state, phase)."""

    def __init__(self, qbd: PhasedQbd) -> None:
        super().__init__(np.array([qbd.empty, qbd.empty @ qbd.R]), qbd.tail)
        self._work = qbd.work

    def joint(self, levels: Array) -> Array:
        return self._work.merged(super().joint(levels))

    def at_least(self, levels: Array) -> Array:
        return self._work.merged(super().at_least(levels))

    def excess(self, floor: int = 0) -> Array:
        return self._work.merged(super().excess(floor))

    def squared_distance(self, weights: Array, centre: float) -> float:
        return super().squared_distance(self._work.spread(weights), centre)

    def first_level_with_tail(self, weights: Array, bound: float) -> int:
        return super().first_level_with_tail(self._work.spread(weights), bound)


def levels_in_a_room(states: Environment, work: Work, capacity: int) -> Array:
    """P(level, state, phase), a row for each level up to the capacity. Each level is folded into the one below."""
    if not states.mean_service_rate:
        # Nothing is ever done, so the room fills if anyone comes.
        where = np.eye(capacity + 1, 1, -capacity if states.mean_arrival_rate else 0)
        return where * work.fresh(states.state_probabilities)
    qbd = PhasedQbd.of(states, work)
    watched, rises = qbd.generator, []
    for _ in range(capacity):
        rises.append(flushed(qbd.up[:, None] * occupancy(watched, qbd.down)))
        returns = work.merged(rises[-1] * qbd.down)
        watched = qbd.generator + work.fresh(returns)

    # An overloaded level multiplies the row many times over, so its size is carried as a power of two.
    table, powers = np.zeros((capacity + 1, len(qbd.up))), np.zeros(capacity + 1, dtype=int)
    table[0] = work.fresh(stationary(states.generator + work.begun(returns)))
    for level, rise in enumerate(reversed(rises), 1):
        row = table[level - 1] @ rise
        power = np.frexp(row.max())[1]
        table[level], powers[level] = np.ldexp(row, -power), powers[level - 1] + power
    table = np.ldexp(table, (powers - powers.max())[:, None])
    return table / table.sum()
