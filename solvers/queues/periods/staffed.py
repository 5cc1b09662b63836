"""What a queue has whether its periods are random or on the clock: servers, a capacity, abandonment and a load.

When the number of servers drops, the customers who came first keep them. The others go back to the head of the line,
where they may give up like anyone else who waits.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self, TypeVar

import numpy as np

from solvers import checks
from solvers.arrays import Array
from solvers.distributions.phase_type import PhaseType
from solvers.errors import NotApplicableError, refusal
from solvers.lazy import cached_property
from solvers.parameters import ABANDONMENT_RATE, CAPACITY, PERIOD_SERVERS, SERVERS
from solvers.queues.periods.environment import Environment, with_rates
from solvers.queues.periods.measures import QueueMeasures
from solvers.queues.periods.station import Station
from solvers.queues.periods.work import MEMORYLESS, Work
from solvers.queues.shared.protocols import Viewpoint

_PERIOD_SERVERS = replace(PERIOD_SERVERS, name="period_servers")
_Queue = TypeVar("_Queue", bound="StaffedQueue")


@dataclass(frozen=True, eq=False)
class StaffedQueue(QueueMeasures):
    """The fields and measures that `RushHourQueue` and `ClockQueue` share. The former explains the fields."""

    environment: Environment
    _: KW_ONLY
    servers: int = 1
    period_servers: Sequence[int] | None = None
    capacity: int | None = None
    abandonment_rate: float = 0.0
    clock_start: float = 0.0
    work: PhaseType | None = None

    def __post_init__(self) -> None:
        SERVERS.check(self.servers)
        if self.work is not None:
            self._take_work(self.work)
        if self.period_servers is not None:
            self._take_period_servers(self.period_servers)
        ABANDONMENT_RATE.check(self.abandonment_rate)
        checks.number(self.clock_start, "clock_start")
        if self.capacity is not None:
            CAPACITY.check(self.capacity)
            if self.capacity < self.servers:
                raise refusal("capacity", f"counts those in service too, so it must be at least {self.servers:,}")

    def _take_work(self, given: PhaseType) -> None:
        if not isinstance(given, PhaseType):
            raise refusal("work", "must be a phase-type law; two_moment gives one with any mean and cv")
        if given.visited.sum() == 1 and given.mean == 1:
            object.__setattr__(self, "work", None)

    def _take_period_servers(self, given: Sequence[int]) -> None:
        states = self.environment
        if not np.iterable(given) or len(given) != len(states.period_names):
            raise refusal("period_servers", f"needs one number for each of the {len(states.period_names)} periods")
        counts = tuple(map(_PERIOD_SERVERS.check, given))
        object.__setattr__(self, "period_servers", counts)
        object.__setattr__(self, "servers", max(counts))
        if not self.servers or (states.service_rates.any() and not self._station.all_busy.any()):
            raise refusal("servers", "must be 1 or more in some period that has a service rate")

    @cached_property
    def servers_by_state(self) -> Array:
        """The number of servers in each state, shape (m,)."""
        states = self.environment
        counts = np.array(self.period_servers or [self.servers] * len(states.period_names))[states.period_of_state]
        counts.flags.writeable = False
        return counts

    @cached_property
    def _station(self) -> Station:
        return station_of(self)

    @property
    @abstractmethod
    def work_per_solve(self) -> int:
        """A rough count of the multiplications in one solve, by which a search bounds its trials."""

    def _recast(self, kind: type[_Queue], environment: Environment, servers: int | None = None) -> _Queue:
        """This waiting room in another environment, with these servers or else a fixed number of them."""
        return kind(
            environment,
            servers=servers or self.servers,
            period_servers=None if servers else self.period_servers,
            capacity=self.capacity,
            abandonment_rate=self.abandonment_rate,
            clock_start=self.clock_start,
            work=self.work,
        )

    def _steady_as(self, kind: type[_Queue]) -> _Queue:
        """Constant rates at the same load. Servers that vary become the nearest whole number to their mean."""
        states = self.environment
        servers = max(1, round(float(states.state_probabilities @ self.servers_by_state)))
        return self._recast(
            kind, with_rates(states.averaged(), services=[self._station.mean_all_busy / servers]), servers
        )

    def _require_service(self) -> None:
        self._require_stable()
        if not self.environment.mean_service_rate:
            raise NotApplicableError("Nobody is ever served, so there is no wait to measure.")

    @property
    def unlimited(self) -> bool:
        """Whether everyone is let in and waits for as long as it takes."""
        return self._station.unlimited

    @property
    def mean_work(self) -> float:
        """The mean of `work`, and 1 without. At a speed of μ a service lasts this over μ on average."""
        return self._station.work.mean

    @property
    def load(self) -> float:
        """ρ = Σπⱼλⱼ / Σπⱼcⱼμⱼ, with cⱼ servers in state j, times the mean `work`. Infinite if nobody is ever served."""
        return self._station.load

    @property
    def stable(self) -> bool:
        """Whether there is a steady state: ρ < 1, or a capacity or abandonment holds the line back."""
        return not self.unlimited or super().stable

    def service_rate_for(self, load: float, *, period: int | str | None = None) -> float:
        """The mean service rate of one period, or of the whole cycle, that gives this load. 0 if none is needed."""
        states = self.environment
        staffed = states.state_probabilities * self.servers_by_state
        shares = states.chosen(period) * staffed
        offered = states.mean_arrival_rate * self.mean_work
        needed = offered / checks.positive(load, "load") - (staffed - shares) @ states.service_rates
        if not shares.any():
            raise NotApplicableError("This period has no servers, so its service rate changes nothing.")
        return max(0.0, float(needed / shares.sum()))

    @cached_property
    def matched(self) -> Self:
        """The queue with the same load, and service in proportion to arrivals in every state.

        With one server and an unlimited line, P(n present) is then (1 − ρ)ρⁿ in every state (Neuts 1977, theorem 6).
        With `work` it is that of M/PH/1, in every state too.
        """
        states = self.environment
        if not states.mean_arrival_rate:
            raise NotApplicableError("Nobody arrives, so there is no demand to match.")
        if states.arrival_rates[self.servers_by_state == 0].any():
            raise NotApplicableError("Customers arrive in a period with no servers, so service cannot match demand.")
        services = states.arrival_rates * (self._station.mean_all_busy / states.mean_arrival_rate)
        return replace(self, environment=with_rates(states, services=services / np.maximum(self.servers_by_state, 1)))

    @cached_property
    def mean_waiting(self) -> float:
        """The mean number waiting, those in service left out."""
        levels, counts = self._levels, self.servers_by_state
        total = 0.0
        for count in sorted(set(counts.tolist())):
            waiting = levels.excess(min(count, levels.last))
            if count > levels.last:
                # Beyond the table, each further server leaves the same tail one level up.
                waiting = (
                    levels.beyond.climb(waiting, np.array([count - levels.last]))[0] if levels.beyond else 0 * waiting
                )
            total += waiting[counts == count].sum()
        return float(total)

    def loss_probability(self, *, period: int | str | None = None, state: int | None = None) -> float:
        """The share of arrivals, in all or in one period or state, that find the queue full. 0 with no capacity."""
        found = self.number(seen_by="customer", period=period, state=state)
        return float(found.pmf([self.capacity])[0]) if self.capacity else 0.0

    def abandonment_probability(self, *, period: int | str | None = None, state: int | None = None) -> float:
        """The share of arrivals that give up, before their service starts or after losing their server."""
        states, weights = self.environment, self._turning_up("customer", period, state)
        if not self.abandonment_rate:
            return 0.0
        if not states.mean_service_rate:
            return 1 - self.loss_probability(period=period, state=state)
        if period is None and state is None and states.mean_arrival_rate:
            return min(self.abandonment_rate * self.mean_waiting / states.mean_arrival_rate, 1.0)
        every = np.full(self.environment.states, True)
        waited = self._delays("wait", "customer").means(every) if self._station.same_servers else self._time_in_line
        return min(float(self.abandonment_rate * (waited @ weights) / (weights @ states.state_probabilities)), 1.0)

    @property
    @abstractmethod
    def _time_in_line(self) -> Array:
        """A customer's mean time without a server, later waits included, jointly with the state of arrival."""

    def _let_in(self, seen_by: Viewpoint) -> Array:
        if self.capacity and seen_by == "customer":
            return self._levels.table[: self.capacity].sum(axis=0)
        return self.environment.state_probabilities


def station_of(queue: StaffedQueue) -> Station:
    work = MEMORYLESS if queue.work is None else Work(queue.work)
    return Station(queue.environment, queue.servers_by_state, queue.capacity, queue.abandonment_rate, work)
