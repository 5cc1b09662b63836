"""A first-come, first-served queue in a random environment, with any number of servers, a capacity and abandonment."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np

from solvers import checks
from solvers.arrays import Array
from solvers.errors import NotApplicableError, refusal
from solvers.lazy import cached_property
from solvers.markov.level_chain import level_law, longest_line
from solvers.markov.levels import LevelLaw
from solvers.markov.qbd import Qbd
from solvers.rush_hour import limits
from solvers.rush_hour.busy_period import BusyPeriod
from solvers.rush_hour.effective_time import EffectiveTime
from solvers.rush_hour.environment import Environment, constant_rates, with_rates
from solvers.rush_hour.long_line import LongLine
from solvers.rush_hour.measures import Delay, QueueMeasures, Viewpoint
from solvers.rush_hour.roots import RootSolution
from solvers.rush_hour.shared_line import shared_line
from solvers.rush_hour.spill_over import SpillOver
from solvers.rush_hour.waiting import Delays, SharedFlow


@dataclass(frozen=True, eq=False)
class RushHourQueue(QueueMeasures):
    """Service rates are per server. `capacity` counts everyone present, and only those waiting abandon.

    A customer's wait is that of one who is let in, and ends at service or on giving up. An observer is never turned
    away and never gives up.
    """

    environment: Environment
    _: KW_ONLY
    servers: int = 1
    capacity: int | None = None
    abandonment_rate: float = 0.0
    _flows: dict[tuple[Delay, float], SharedFlow] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        checks.whole(self.servers, "servers", least=1, most=limits.MAX_SERVERS)
        limits.check_levels(self.servers, self.environment.states, "servers")
        checks.rates(self.abandonment_rate, "abandonment_rate", dimensions=0)
        if self.capacity is not None:
            checks.whole(self.capacity, "capacity", least=1, most=limits.MAX_LEVELS)
            limits.check_levels(self.capacity, self.environment.states, "capacity")
            if self.capacity < self.servers:
                raise refusal("capacity", f"counts those in service too, so it must be at least {self.servers:,}")
        if self._top > limits.most_levels(self.environment.states):
            raise refusal(
                "abandonment_rate",
                f"is so low that more than {limits.most_levels(self.environment.states):,} may be present, the limit "
                f"with {self.environment.states} states. Raise it, set it to 0, or set a capacity",
            )

    @cached_property
    def _top(self) -> int:
        """The highest level that is solved on its own."""
        if self.capacity or not self.abandonment_rate:
            return self.capacity or self.servers
        states = self.environment
        most = limits.most_levels(states.states) - self.servers
        line = longest_line(states.generator, states.arrival_rates, self._all_busy, self.abandonment_rate, most)
        return self.servers + line

    @property
    def _work(self) -> int:
        """A rough count of the multiplications in one solve, with each call's overhead as if it had 40 states."""
        return (self._top + 20) * (self.environment.states**3 + 40**3)

    @property
    def _all_busy(self) -> Array:
        return self.servers * self.environment.service_rates

    @property
    def unlimited(self) -> bool:
        """Whether everyone is let in and waits for as long as it takes."""
        return self.capacity is None and not self.abandonment_rate

    @cached_property
    def load(self) -> float:
        capacity = self.servers * self.environment.mean_service_rate
        return self.environment.mean_arrival_rate / capacity if capacity else math.inf

    @property
    def stable(self) -> bool:
        return not self.unlimited or super().stable

    def service_rate_for(self, load: float, *, period: int | str | None = None) -> float:
        """The mean service rate of one period, or of the whole cycle, that would bring the queue to this load."""
        states = self.environment
        shares = states.chosen(period) * states.state_probabilities
        elsewhere = (states.state_probabilities - shares) @ states.service_rates
        needed = states.mean_arrival_rate / checks.positive(load, "load") / self.servers
        return max(0.0, float((needed - elsewhere) / shares.sum()))

    @cached_property
    def steady(self) -> "RushHourQueue":
        """The queue with the same average rates and no rushes."""
        return replace(self, environment=self.environment.averaged())

    @cached_property
    def matched(self) -> "RushHourQueue":
        """The queue with the same load, and service in proportion to arrivals in every state (Theorem 6)."""
        states = self.environment
        if not states.mean_arrival_rate:
            raise NotApplicableError("Nobody arrives, so there is no demand to match.")
        services = states.arrival_rates * (states.mean_service_rate / states.mean_arrival_rate)
        return replace(self, environment=with_rates(states, services=services))

    @cached_property
    def _qbd(self) -> Qbd:
        """The process above the level at which all servers are busy."""
        if not self.unlimited:
            cause = "A capacity cuts the line short" if self.capacity else "Abandonment drains a longer line faster"
            raise NotApplicableError(f"This needs a line that moves alike at every length. {cause}.")
        self._require_stable()
        return constant_rates(self.environment, self.servers)

    @property
    def _beyond(self) -> Qbd | None:
        return self._qbd if self.unlimited else None

    @property
    def _single_server(self) -> Qbd:
        if self.servers > 1:
            raise NotApplicableError(f"This is worked out for one server, and the queue has {self.servers:,}.")
        return self._qbd

    @property
    def R(self) -> Array:
        """The rate matrix, shape (m, m). It takes each level to the next once all servers are busy."""
        return self._qbd.R

    @property
    def G(self) -> Array:
        """Shape (m, m): with all servers busy, the chance that the line first gets shorter in state j, from state i."""
        return self._qbd.G

    @property
    def residual(self) -> float:
        """How far R is from solving its equation, relative to the largest rate."""
        return self._qbd.residual

    @property
    def eigenvalues(self) -> Array:
        """The eigenvalues of R, complex, largest modulus first."""
        return self._qbd.spectrum[0].copy()

    @property
    def eigenvalue_errors(self) -> Array:
        """An estimate of each eigenvalue's error. It is large inside the tight clusters that many phases make."""
        return self._qbd.spectrum[1].copy()

    @property
    def decay_rate(self) -> float:
        """The limit of P(N = n + 1) / P(N = n): the largest eigenvalue of R."""
        return self._qbd.decay_rate

    @cached_property
    def _levels(self) -> LevelLaw:
        if self.unlimited and self.servers == 1:
            return LevelLaw(self._qbd.empty[None], self._qbd)
        states, present = self.environment, np.arange(self._top + 1)[:, None]
        serving = np.minimum(present, self.servers)
        down = serving * states.service_rates + (present - serving) * self.abandonment_rate
        up = np.broadcast_to(states.arrival_rates, down.shape)
        return level_law(states.generator, up, down, self._beyond)

    @cached_property
    def mean_waiting(self) -> float:
        """The mean number waiting, those in service left out."""
        levels = self._levels
        if levels.last < self.servers:
            return float(levels.excess() @ self._qbd.R.sum(axis=1))
        return float(levels.excess(self.servers).sum())

    def loss_probability(self, *, period: int | str | None = None, state: int | None = None) -> float:
        """The share of arrivals that find the queue full."""
        found = self.number(seen_by="customer", period=period, state=state)
        return float(found.pmf([self.capacity])[0]) if self.capacity else 0.0

    def abandonment_probability(self, *, period: int | str | None = None, state: int | None = None) -> float:
        """The share of arrivals that give up before their service starts."""
        weights = self._turning_up("customer", period, state)
        if not self.abandonment_rate:
            return 0.0
        if not self.environment.mean_service_rate:
            return 1 - self.loss_probability(period=period, state=state)
        waited = self._delays("wait", "customer").means() @ weights
        return float(self.abandonment_rate * waited / (weights @ self.environment.state_probabilities))

    def _let_in(self, seen_by: Viewpoint) -> Array:
        if self.capacity and seen_by == "customer":
            return self._levels.table[:-1].sum(axis=0)
        return self.environment.state_probabilities

    @cached_property
    def _single_line(self) -> SharedFlow:
        return SharedFlow(LongLine(self._qbd, self._qbd.pi), self.environment.states)

    def _delays(self, kind: Delay, seen_by: Viewpoint) -> Delays:
        if self.unlimited and self.servers == 1:
            return self._single_line[kind == "wait"]
        self._require_stable()
        if not self.environment.mean_service_rate:
            raise NotApplicableError("Nobody is ever served, so there is no wait to measure.")
        giving_up = self.abandonment_rate if seen_by == "customer" else 0.0
        if (kind, giving_up) not in self._flows:
            self._flows[kind, giving_up] = shared_line(
                kind, self.environment, self._levels, self._beyond, self.servers, self.abandonment_rate, giving_up
            )
        return self._flows[kind, giving_up][bool(self.capacity) and seen_by == "customer"]

    def busy_period(self, backlog: int = 1) -> BusyPeriod:
        """From a moment with `backlog` customers present until the queue is next empty."""
        return BusyPeriod(self._single_server, backlog)

    def spill_over(self, *, seen_by: Viewpoint = "customer") -> SpillOver:
        """The states in which newcomers start their service and leave."""
        weights = self._turning_up(seen_by, None, None)
        return SpillOver(self.environment, self._qbd, self._levels, self.servers, weights)

    @cached_property
    def by_roots(self) -> RootSolution:
        """The same queue solved by Yechiali's generating functions."""
        return RootSolution(self._single_server)

    @cached_property
    def effective_service(self) -> EffectiveTime:
        """One service, during which the rate may change; it counts the arrivals meanwhile."""
        states = self.environment
        if not states.mean_service_rate:
            raise NotApplicableError("Nobody is ever served, so a service never ends.")
        return EffectiveTime(states, states.service_rates, states.arrival_rates)

    @cached_property
    def effective_interarrival(self) -> EffectiveTime:
        """From one arrival to the next; it counts the departures meanwhile, if the servers never run out of work."""
        states = self.environment
        if not states.mean_arrival_rate:
            raise NotApplicableError("Nobody arrives, so there is no time between arrivals.")
        return EffectiveTime(states, states.arrival_rates, self._all_busy)
