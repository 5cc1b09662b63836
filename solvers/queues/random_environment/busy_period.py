"""Busy periods: from a backlog until nobody is present (Neuts 1977, section II)."""

import cmath
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.time_law import TimeLaw
from solvers.errors import AccuracyError, refusal
from solvers.lazy import cached_property
from solvers.markov.absorbing import Survival
from solvers.markov.chains import stationary
from solvers.markov.chunks import in_pieces
from solvers.markov.doubling import point_cost
from solvers.markov.exponentials import GrowingFit
from solvers.markov.inversion import Inversion
from solvers.markov.transient import Transient
from solvers.queues.periods.delays import DelayLaw, Delays
from solvers.queues.periods.limits import most_levels
from solvers.queues.random_environment.passage import Descent, Passage

MAX_BACKLOG = 1_000_000
# The chain behind the law of the length is cut where a busy period is this unlikely to get.
_CUT = 1e-12
_MOST_CHAIN_STATES = 50_000
# Points in one window of time × states³.
_MOST_INVERSION_WORK = 10_000_000
# Times (states + 5)²: a chain with more levels takes longer than an inversion, so that is tried first.
_LEVELS_PER_INVERSION = 12
# Several servers can stay busy for ages. Past this many services on average, the chain would lose digits.
_MOST_SERVED_BY_CHAIN = 1e5
# The transform with all servers busy costs about as much as this many levels below the last server.
_LEVELS_PER_TRANSFORM = 24
_MEANS_FITTED = 24
_MOST_FITTED_STATES = 120


@dataclass(frozen=True, eq=False, repr=False)
class BusyPeriod:
    """The time to clear `backlog` customers and all who come meanwhile (Neuts 1977, section II).

    It comes from `RushHourQueue.busy_period`, and its arrays run over the starting state. With one server and a
    backlog of 1, the transform G = G*(z, s) of the number served and the length solves

        zΔ(μ) + [Q − Δ(λ + μ) − sI]·G + Δ(λ)·G² = 0,

    and a backlog of r has Gʳ. With several servers it lasts until all are idle, and each level below the last server
    has a G of its own. With `work`, the first service is yet to begin. In M/M/1 each customer of the backlog takes
    1 / (μ − λ) to clear, and 1 / (1 − ρ) services:

    >>> from solvers import Environment, RushHourQueue
    >>> mm1 = RushHourQueue(Environment(generator=[[0]], arrival_rates=[1], service_rates=[2]))
    >>> busy = mm1.busy_period(backlog=3)
    >>> busy.mean_length, busy.mean_served
    (array([3.]), array([6.]))
    """

    _passage: Passage
    backlog: int

    def __post_init__(self) -> None:
        checks.whole(self.backlog, "backlog", least=1, most=MAX_BACKLOG)

    def __repr__(self) -> str:
        return f"<BusyPeriod: backlog {self.backlog}>"

    @cached_property
    def _descent(self) -> Descent:
        return self._passage.descent(int(self.backlog))

    @cached_property
    def mean_length(self) -> Array:
        """The mean length, shape (m,): equations (11) and (15). Infinite if it is too large for a float."""
        return frozen(self._descent.totals[:, 0])

    def clearing_times(self, backlogs: Array) -> Array:
        """The `mean_length` with each of these backlogs instead, shape (m, backlogs)."""
        return self._passage.mean_lengths(backlogs).T

    @cached_property
    def mean_served(self) -> Array:
        """The mean number served, the backlog included, shape (m,)."""
        return frozen(self._descent.totals[:, 1])

    @cached_property
    def end_state(self) -> Array:
        """Shape (m, m): the chance of ending in state j, from state i. It is G for one server and a backlog of 1."""
        return frozen(self._descent.end_state)

    @cached_property
    def start_probabilities(self) -> Array:
        """The share of busy periods that begin in each state, as an arrival finds the queue empty."""
        states = self._passage.station.environment
        empty = stationary(states.generator + states.arrival_rates[:, None] * self._passage.descent(1).end_state)
        starts = empty * states.arrival_rates if states.mean_arrival_rate else empty
        return frozen(starts / starts.sum())

    def transform(self, z: complex = 1.0, s: complex = 0.0) -> Array:
        """G*(z, s): entry [i, j] is E[z^served · exp(−s·length); ends in state j] from state i."""
        if not abs(z) <= 1 + 1e-12:
            raise refusal("z", f"must lie in the unit disc, not at {z:g}")
        if not (s.real >= 0 and cmath.isfinite(s)):
            raise refusal("s", f"must be finite, with a real part of 0 or more, not {s:g}")
        if z == 1 and s == 0:
            return self.end_state
        return self._passage.transforms(self.backlog, z, np.array([s]))[0][0]

    def length(self, *, state: int | None = None) -> TimeLaw:
        """The law of the length from one state, or over the mix of `start_probabilities`."""
        weights = self.start_probabilities if state is None else self._passage.station.environment.chosen(state=state)
        self._require_finite()
        return DelayLaw(Delays(lambda times, _: self._tails(times), lambda _: self.mean_length), weights)

    def _require_finite(self) -> None:
        if not np.isfinite(self.mean_served).all():
            raise AccuracyError("So many servers are in effect never all idle: the mean busy period passes 10³⁰⁸.")

    def tails(self, times: ArrayLike) -> Array:
        """P(length > t) from every state at once, shape (m, times)."""
        return np.clip(self._tails(checks.times(times).ravel()).T, 0.0, 1.0)

    def _tails(self, times: Array) -> Array:
        self._require_finite()
        fits = len(self._passage.qbd.pi) <= _MOST_FITTED_STATES and self.mean_served.max() <= _MOST_SERVED_BY_CHAIN
        fitted = self._fit(times) if fits else None
        return self._in_full(times) if fitted is None else fitted

    @cached_property
    def _fit(self) -> GrowingFit:
        qbd, end = self._passage.qbd, _MEANS_FITTED * float(self.mean_length.max())
        rate = float((qbd.up + qbd.down - qbd.generator.diagonal()).max())
        return GrowingFit(self._tail_transforms, first_end=end, rate=rate, target=2e-10, cost=point_cost(len(qbd.pi)))

    def _tail_transforms(self, points: Array) -> Array:
        size = len(self._passage.qbd.pi)
        return in_pieces(lambda s: self._passage.transforms(self.backlog, 1, s)[1], points, 4 * size**2)

    @cached_property
    def _in_full(self) -> Callable[[Array], Array]:
        """By a chain as high as the queue can get or, where that is too high or slow, by inverting the transform."""
        qbd, size, servers = self._passage.qbd, len(self._passage.qbd.pi), self._passage.station.most_servers
        base, climbs = max(self.backlog, servers), self.mean_served.max() if servers > 1 else self.backlog
        if servers > 1 and climbs > _MOST_SERVED_BY_CHAIN:
            return self._by_inversion()
        heights = np.ceil(4 * 1.1 ** np.arange(100)).astype(int)
        heights = heights[base + heights <= min(most_levels(size), _MOST_CHAIN_STATES // size)]
        # The chance of rising by more than h is at most the mean number of such rises.
        enough = heights[climbs * qbd.tail.climb(qbd.stay.max(axis=0), heights) @ qbd.up < _CUT]
        if not enough.size:
            return self._by_inversion()
        chain = cache(lambda: self._by_chain(base + enough[0] + 1))
        if enough[0] < _LEVELS_PER_INVERSION * (size + 5) ** 2:
            return chain()
        inverted = self._by_inversion(1e-10, 1e-10)

        def tails(times: Array) -> Array:
            try:
                return inverted(times)
            except AccuracyError:
                return chain()(times)

        return tails

    def _by_chain(self, levels: int) -> Transient:
        states, work = self._passage.station.environment, self._passage.station.work
        speeds, last = self._passage.station.departures(np.arange(1, levels + 1)), np.eye(levels, 1)
        up = np.broadcast_to(states.arrival_rates, speeds.shape)
        chain = work.layered(states.generator, (1 - last) * speeds, last * speeds, up)
        opening = sparse.coo_array(work.fresh(np.eye(states.states)))
        readout = sparse.kron(sparse.eye_array(1, levels, k=self.backlog - 1), opening, format="csr")
        return Transient(Survival(chain, readout, readout.T @ np.ones(states.states)), sharp_steps=6 * work.phases)

    def _by_inversion(self, target: float = 1e-8, acceptable: float = 1e-6) -> Callable[[Array], Array]:
        size, unit = len(self._passage.qbd.pi), 1 / self._passage.qbd.down.max()
        most = (
            _MOST_INVERSION_WORK
            / (size + 5) ** 3
            / (1 + (self._passage.station.most_servers - 1) / _LEVELS_PER_TRANSFORM)
        )
        inversion = Inversion(
            lambda points, _: self._tail_transforms(points),
            unit=unit,
            target=target,
            acceptable=acceptable,
            most_terms=lambda end: most,
        )
        return lambda times: inversion.each(np.maximum(times, 1e-12 * unit))
