"""A service, or a gap between arrivals, whose rate changes while it lasts (Neuts 1977, section III)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.linalg import expm

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.phase_type import PhaseType
from solvers.lazy import cached_property
from solvers.markov.absorbing import AbsorbingChain, Survival
from solvers.markov.chains import as_generator, occupancy, off_diagonal
from solvers.markov.powers import Squares
from solvers.markov.transient import Transient
from solvers.queues.periods.environment import Environment
from solvers.queues.periods.station import Station
from solvers.queues.shared.number_law import as_levels


@dataclass(frozen=True, eq=False, repr=False)
class EffectiveTime:
    """A service, or a gap between arrivals, whose rate changes while it lasts (Neuts 1977, section III).

    It comes from a queue's `effective_service` or `effective_interarrival`, and its arrays run over the starting state.
    A service is phase-type with T = Q − Δ(μ), so its mean is [Δ(μ) − Q]⁻¹e. It counts the arrivals meanwhile, whose
    mean is [Δ(μ) − Q]⁻¹λ by equation (23). For a gap, λ and μ change places. With `work`, the phase of the service
    moves beside the state, and a gap begins during a service under way. The average service lasts 1 / πμ times the mean
    work:

    >>> from solvers import Environment, RushHourQueue
    >>> states = Environment(generator=[[-2, 2], [1, -1]], arrival_rates=[9, 3], service_rates=[6, 9])
    >>> service = RushHourQueue(states).effective_service
    >>> service.mean.round(3), round(service.law().mean, 3)
    (array([0.154, 0.115]), 0.125)
    """

    _states: Environment
    # Over states and phases: where it begins, by state; the rates of moves that count and that do not; and of its end.
    _opening: Array
    _counted: Array
    _silent: Array
    _ending: Array
    # By state, how often such times end, up to a factor.
    _pace: Array

    def __repr__(self) -> str:
        return f"<EffectiveTime: mean {self.start_probabilities @ self.mean:g}>"

    @cached_property
    def start_probabilities(self) -> Array:
        """The starting states of the average time: those in which the one before it ends, equation (22)."""
        rates = self._states.state_probabilities * self._pace
        return frozen(rates / rates.sum())

    def law(self, *, state: int | None = None) -> PhaseType:
        """The law of the length from one state, or over the mix of `start_probabilities`."""
        alpha = self.start_probabilities if state is None else self._states.chosen(state=state)
        return PhaseType(alpha=alpha @ self._opening, T=self._moves - np.diag(self._ending))

    @cached_property
    def _moves(self) -> Array:
        return as_generator(self._silent + self._counted)

    @cached_property
    def _time_in_state(self) -> Array:
        return self._opening @ occupancy(self._moves, self._ending)

    @cached_property
    def mean(self) -> Array:
        """The mean length, shape (m,)."""
        return frozen(self._time_in_state.sum(axis=1))

    @cached_property
    def _transient(self) -> Transient:
        chain = AbsorbingChain.of(off_diagonal(self._moves), self._ending)
        return Transient(Survival(chain, sparse.coo_array(self._opening), np.ones(len(self._ending))))

    def tails(self, times: ArrayLike) -> Array:
        """P(time > t) from every state at once, shape (m, times)."""
        return np.clip(self._transient(checks.times(times).ravel()).T, 0.0, 1.0)

    def _by_end(self, rows: Array) -> Array:
        return (rows * self._ending).reshape(len(rows), len(rows), -1).sum(axis=2)

    @cached_property
    def end_state(self) -> Array:
        """Shape (m, m): the chance of ending in state j, from state i. For a service it is [Δ(μ) − Q]⁻¹Δ(μ)."""
        return frozen(self._by_end(self._time_in_state))

    def end_density(self, time: float) -> Array:
        """Shape (m, m): the density of ending at this time and in state j, from state i. Equations (19) and (25)."""
        length = checks.rate(time, "time")
        return self._by_end(self._opening @ expm((self._moves - np.diag(self._ending)) * length).clip(0))

    @cached_property
    def mean_count(self) -> Array:
        """The mean number of events counted, shape (m,)."""
        return frozen(self._time_in_state @ self._counted.sum(axis=1))

    @cached_property
    def _next_event(self) -> tuple[Squares, Array]:
        """Powers of the chances that a counted event comes first, by its state; and the chance that the end does."""
        stay = occupancy(self._silent, self._ending + self._counted.sum(axis=1))
        ends = stay @ self._ending
        return Squares(stay @ self._counted, np.ones(len(stay)), ends), ends

    def count_pmf(self, counts: int | ArrayLike) -> Array:
        """P(exactly n events are counted), shape (m, counts): the coefficients of (21) or (26)."""
        powers, ends = self._next_event
        return self._opening @ powers.apply(ends, as_levels(counts)).T

    def count_tail(self, counts: int | ArrayLike) -> Array:
        """P(more than n events are counted), shape (m, counts)."""
        return self._opening @ self._next_event[0].apply(np.ones(len(self._ending)), as_levels(counts) + 1).T


def service_time(station: Station) -> EffectiveTime:
    states, work = station.environment, station.work
    opening, arrivals = work.fresh(np.eye(states.states)), np.diag(work.spread(states.arrival_rates))
    moves, ending = work.moves(states.generator, states.service_rates), work.ending(states.service_rates)
    return EffectiveTime(states, opening, arrivals, moves, ending, states.service_rates)


def time_between_arrivals(station: Station) -> EffectiveTime:
    states, work = station.environment, station.work
    departures = work.ending(station.all_busy)[:, None] * work.restart(states.states)
    opening, moves = work.under_way(np.eye(states.states)), work.moves(states.generator, station.all_busy)
    return EffectiveTime(states, opening, departures, moves, work.spread(states.arrival_rates), states.arrival_rates)
