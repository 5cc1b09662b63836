"""The states in which newcomers start their service and leave (Neuts 1977, section V, remark d).

Services start in state j at the rate of departures in j that leave someone at the head of the line. The adjoint of the
long line's flow carries newcomers forward in time; integrated from t on, it gives those who have yet to start.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen, ratio
from solvers.errors import AccuracyError, NotApplicableError
from solvers.lazy import cached_property
from solvers.markov.chains import occupancy
from solvers.markov.levels import LevelLaw
from solvers.markov.qbd import Qbd
from solvers.markov.transient import Transient
from solvers.queues.periods.environment import Environment
from solvers.queues.periods.work import Work
from solvers.queues.random_environment.geometric_line import GeometricLine
from solvers.queues.random_environment.phased import PhasedQbd

# Periods × states²: each period of arrival is followed on its own.
_MOST_PERIOD_WORK = 8_000_000


@dataclass(frozen=True, eq=False, repr=False)
class SpillOver:
    """How a rush spills into what follows: the states in which newcomers start service and leave.

    It comes from `RushHourQueue.spill_over` (Neuts 1977, section V, remark d). With W the wait, the chance of starting
    service within x and in state j is Wⱼ(x), and the state of leaving has the law W(∞)·[Δ(μ) − Q]⁻¹Δ(μ). Here 60% of
    the customers come in the first state, but fewer are served in it:

    >>> from solvers import Environment, RushHourQueue
    >>> states = Environment(generator=[[-2, 2], [1, -1]], arrival_rates=[9, 3], service_rates=[6, 9])
    >>> spill = RushHourQueue(states).spill_over()
    >>> spill.entry_state.round(2), spill.exit_state.round(2)
    (array([0.37, 0.63]), array([0.33, 0.67]))
    """

    _states: Environment
    _qbd: Qbd
    _levels: LevelLaw
    _servers: int
    _turning_up: Array
    _work: Work

    def __repr__(self) -> str:
        return f"<SpillOver: {len(self._states.period_names)} periods>"

    @cached_property
    def _weights(self) -> Array:
        return self._turning_up / (self._turning_up @ self._states.state_probabilities)

    @cached_property
    def _found(self) -> tuple[Array, Array]:
        """By state: the chance of a free server, and of none but no line."""
        rows = self._levels.joint(np.arange(self._servers + 1))
        return rows[:-1].sum(axis=0), rows[-1]

    @cached_property
    def _line(self) -> tuple[GeometricLine, Array, int]:
        """The line, what turns its adjoint into starts by state, and which of its readouts is the wait."""
        if isinstance(self._qbd, PhasedQbd):
            line = GeometricLine(self._qbd)
            return line, line.outer(line.stages.down, line.stages.first), 1
        first = self._found[1]
        shape = first / first.sum() if first.sum() > 1e-280 else self._qbd.empty
        line = GeometricLine(self._qbd, shape @ self._qbd.tail.power_sum)
        return line, first.sum() * line.outer(self._qbd.down, shape), 0

    @cached_property
    def _integral(self) -> Callable[[Array], Array]:
        return self._line[0].resolvent(0.0, adjoint=True)

    def _entries(self, weights: Array, s: float = 0.0) -> Array:
        line, starts, readout = self._line
        integral = line.resolvent(s, adjoint=True) if s else self._integral
        waited = (integral(line.diagonal(weights, readout)) * starts).sum(axis=1)
        return weights * self._found[0] + np.maximum(waited, 0.0)

    def _served(self, s: float) -> Array:
        """The state in which a service ends, by the one in which it starts, with time discounted at the rate s."""
        work, ending = self._work, self._work.ending(self._states.service_rates)
        return work.begun(work.merged(occupancy(self._qbd.generator, ending + s) * ending))

    @cached_property
    def entry_state(self) -> Array:
        """The chance of starting service in each state, shape (m,)."""
        return frozen(self._entries(self._weights))

    @cached_property
    def exit_state(self) -> Array:
        """The chance of leaving in each state, shape (m,)."""
        return frozen(self.entry_state @ self._served(0.0))

    @cached_property
    def _yet_to_start(self) -> Transient:
        line, starts, readout = self._line
        return Transient(_StillInLine(line, self._integral(line.diagonal(self._weights, readout)), starts))

    def entry_cdf(self, times: ArrayLike) -> Array:
        """W_j(x): the chance of starting service within x and in state j, shape (m, times)."""
        return np.maximum(self.entry_state - self._yet_to_start(checks.times(times).ravel()), 0.0).T

    @cached_property
    def _yet_to_leave(self) -> Transient:
        if self._servers > 1:
            raise NotApplicableError(f"This is worked out for one server, and the queue has {self._servers:,}.")
        line = GeometricLine(self._qbd)
        integral = line.resolvent(0.0, adjoint=True)(line.diagonal(self._weights, 0))
        return Transient(_StillInLine(line, integral, line.outer(line.stages.down, line.stages.first)))

    def exit_cdf(self, times: ArrayLike) -> Array:
        """The chance of leaving within x and in state j, shape (m, times): equation (47). For one server."""
        return np.maximum(self.exit_state - self._yet_to_leave(checks.times(times).ravel()), 0.0).T

    def entry_transform(self, s: float) -> Array:
        """E[exp(−s·wait); service starts in state j] for a real s ≥ 0, shape (m,): equation (39)."""
        return self._entries(self._weights, checks.rate(s, "s"))

    def exit_transform(self, s: float) -> Array:
        """E[exp(−s·time in the system); leaves in state j], likewise: equation (40)."""
        return self.entry_transform(s) @ self._served(s)

    @cached_property
    def _by_arrival(self) -> Array:
        """Each state of entry, given the period of arrival."""
        states = self._states
        if len(states.period_names) * len(self._qbd.pi) ** 2 > _MOST_PERIOD_WORK:
            raise AccuracyError("There are too many states to follow those who arrive in each one.")
        weights = states.membership * self._weights
        return ratio(np.array([self._entries(row) for row in weights]), (weights @ states.state_probabilities)[:, None])

    @cached_property
    def start_period(self) -> Array:
        """Entry [a, b]: the share of those arriving in period a who start service in b. NaN if nobody arrives."""
        return frozen(self._by_arrival @ self._states.membership.T)

    @cached_property
    def exit_period(self) -> Array:
        """Entry [a, b]: the share of those arriving in period a who leave in b. NaN if nobody arrives."""
        return frozen(self._by_arrival @ self._served(0.0) @ self._states.membership.T)


class _StillInLine:
    def __init__(self, line: GeometricLine, start: Array, starts: Array) -> None:
        self._line, self._starts = line, starts
        self.start, self.rate = start, line.rate

    def step(self, x: Array) -> Array:
        return self._line.step_back(x)

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        return self._line.resolvent(shift, adjoint=True)

    def observe(self, xs: Array) -> Array:
        return np.einsum("tjk,jk->tj", xs, self._starts)
