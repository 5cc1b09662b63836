"""The way down from a backlog to an empty queue, one level at a time (Neuts 1977, section II).

While all servers are busy each step down has the same matrix G. Below that, level n has its own:

    Gₙ = [s + Δ(λ + μₙ) − Q − Δ(λ)·Gₙ₊₁]⁻¹·zΔ(μₙ),

where μₙ is the rate of the servers who are busy with n present.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.chains import occupancy
from solvers.markov.doubling import discounted_returns, readable
from solvers.markov.powers import Squares
from solvers.markov.qbd import Qbd
from solvers.queues.periods.station import Station


class Descent(NamedTuple):
    """By starting state: the chances of each state at the end, and columns for the mean length and number served."""

    end_state: Array
    totals: Array

    def then(self, rest: "Descent") -> "Descent":
        return Descent(self.end_state.dot(rest.end_state), self.totals + self.end_state.dot(rest.totals))


@dataclass(frozen=True, eq=False)
class Passage:
    qbd: Qbd
    station: Station

    @cached_property
    def _lower_rates(self) -> Array:
        """The rates of service at the levels that leave a server idle, from the top down to level 1."""
        return self.station.departures(np.arange(self.station.most_servers - 1, 0, -1))

    def _by_state(self, matrix: Array) -> Array:
        return self.station.work.begun(self.station.work.merged(matrix))

    @cached_property
    def _busy_step(self) -> Descent:
        qbd = self.qbd
        counted = qbd.tail.power_sum @ np.column_stack((np.ones_like(qbd.down), qbd.down))
        return Descent(self._by_state(qbd.G), self.station.work.begun(qbd.stay @ counted))

    @cached_property
    def _from_lower_levels(self) -> list[Descent]:
        """All the way down from 0, 1, ... present, up to one fewer than the servers."""
        states = self.station.environment
        (step, each), up, exponent, steps = self._busy_step, states.arrival_rates[:, None], 0, []
        # With many servers a step takes too long for a float, so its size is carried as a power of two.
        for down in self._lower_rates:
            stay = occupancy(states.generator + up * step, down)
            step = stay * down
            each = stay @ (up * each) + np.ldexp(np.column_stack((stay.sum(axis=1), step.sum(axis=1))), -exponent)
            growth = max(int(np.frexp(each.max())[1]), -exponent)
            each, exponent = np.ldexp(each, -growth), exponent + growth
            steps.append(Descent(step, np.ldexp(each, exponent)))
        descents = [Descent(np.eye(states.states), np.zeros((states.states, 2)))]
        while steps:
            descents.append(steps.pop().then(descents[-1]))
        return descents

    @cached_property
    def _squares(self) -> Squares:
        G = self._busy_step.end_state
        return Squares(G, np.ones(len(G)), np.zeros(len(G)))

    @cached_property
    def _known(self) -> dict[int, Descent]:
        return {0: self._busy_step}

    def _busy_steps(self, doublings: int) -> Descent:
        """2**doublings steps with all servers busy: equation (15), which unlike (14) needs no subtraction."""
        if doublings not in self._known:
            half = self._busy_steps(doublings - 1)
            self._known[doublings] = Descent(self._squares[doublings], half.totals + half.end_state @ half.totals)
        return self._known[doublings]

    @np.errstate(over="ignore", invalid="ignore")
    def descent(self, backlog: int) -> Descent:
        lower = self._from_lower_levels
        descent, steps = lower[min(backlog, len(lower) - 1)], max(backlog - len(lower) + 1, 0)
        for bit in range(steps.bit_length()):
            if steps >> bit & 1:
                descent = self._busy_steps(bit).then(descent)
        # An infinite total times a chance of 0 has left NaN.
        return Descent(descent.end_state, np.fmin(descent.totals, np.inf))

    @np.errstate(over="ignore", invalid="ignore")
    def mean_lengths(self, backlogs: Array) -> Array:
        """Those of `descent` for many backlogs at once, with a row for each."""
        lower = np.array([each.totals[:, 0] for each in self._from_lower_levels])
        means, steps = lower[np.minimum(backlogs, len(lower) - 1)], np.maximum(backlogs - len(lower) + 1, 0)
        for bit in range(int(steps.max()).bit_length()):
            ends, totals = self._busy_steps(bit)
            means = np.where(steps[:, None] >> bit & 1, totals[:, 0] + means @ ends.T, means)
        return np.fmin(means, np.inf)

    def transforms(self, backlog: int, z: complex, s: Array) -> tuple[Array, Array]:
        """At each rate in `s`: G*(z, s), and what its rows lack of adding up to 1, over s where s is not 0."""
        qbd, states, top = self.qbd, self.station.environment, len(self._lower_rates)
        work, within = self.station.work, qbd.generator - np.diag(qbd.up + qbd.down)
        fall, begins = work.merged(np.diag(z * qbd.down)), work.fresh(np.eye(states.states))
        returns = discounted_returns(within, qbd.up, fall, begins, s)
        if readable(qbd.up, -within.diagonal().min(), self.station.load) and s.imag.all():
            step = self._by_state(returns / qbd.up[:, None])
        else:
            step = work.begun(np.linalg.solve(s[:, None, None] * np.eye(len(within)) - within - returns, fall[None]))
        ends = np.linalg.matrix_power(step, max(0, backlog - top))
        up, diagonal, rates = states.arrival_rates, np.arange(states.states), s[:, None]
        total = 1 - ends.sum(axis=2)
        if top:
            # The loss 1 − Ge is met at every rise to the last server, and may be far too small to be read off G.
            matrix = s[:, None, None] * np.eye(len(up)) - within - returns - np.diag(up)
            lost = np.linalg.solve(matrix, (rates + (1 - z) * qbd.down)[:, :, None])[:, :, 0]
        for level, down in zip(range(top, 0, -1), self._lower_rates, strict=True):
            losing, matrix = rates + up * lost, -(states.generator + up[:, None] * step)
            matrix[:, diagonal, diagonal] = 0
            matrix[:, diagonal, diagonal] = losing + down - matrix.sum(axis=2)
            stay = np.linalg.inv(matrix)
            step, lost = stay * (z * down), np.einsum("sij,sj->si", stay, losing + (1 - z) * down)
            if level <= backlog:
                ends, total = ends @ step, total + np.einsum("sij,sj->si", ends, lost)
        return ends, total / np.where(rates == 0, 1, rates)
