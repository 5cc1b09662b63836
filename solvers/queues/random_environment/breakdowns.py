"""Servers that break down, busy or idle, and are repaired each on its own (Yechiali 1973, section I)."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy.special import binom, xlogy

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.chains import as_generator
from solvers.markov.levels import LevelLaw
from solvers.markov.qbd import Qbd
from solvers.parameters import ARRIVAL_RATE_OR_ZERO, BREAKDOWN_SERVERS, FAILURE_RATE, REPAIR_RATE, SERVICE_RATE_OR_ZERO
from solvers.queues.periods.delays import Delay, Delays
from solvers.queues.periods.environment import Environment, constant_rates, with_rates
from solvers.queues.periods.measures import QueueMeasures
from solvers.queues.periods.station import Station
from solvers.queues.random_environment.multi_server import shared_line, stationary_levels
from solvers.queues.random_environment.waiting import SharedFlow, memoryless_delays
from solvers.queues.shared.protocols import Viewpoint

_NEVER = 1e-80


@dataclass(frozen=True, eq=False, kw_only=True)
class BreakdownQueue(QueueMeasures):
    """M/M/c with servers that break down, busy or idle, and are repaired each on its own (Yechiali 1973, section I).

    Customers come at `arrival_rate` λ. Each of c `servers` works at `service_rate` μ, fails at `failure_rate` ξ and is
    mended at `repair_rate` η. The state is the number up, which is binomial, and the queue is stable if

        ρ = λ / (c·μ·η / (ξ + η)) < 1.

    The customers who came first hold the servers, so an interrupted service resumes first. A wait ends when service
    first starts, and the time in the system includes interruptions. With ξ = 0 this is plain M/M/c.

    >>> from solvers import BreakdownQueue
    >>> queue = BreakdownQueue(servers=2, arrival_rate=3, service_rate=4, failure_rate=1, repair_rate=3)
    >>> queue.load, queue.environment.state_probabilities.round(4)
    (0.5, array([0.0625, 0.375 , 0.5625]))
    >>> round(queue.wait().mean, 3), round(queue.steady.wait().mean, 3)
    (0.189, 0.111)
    """

    servers: int
    arrival_rate: float
    service_rate: float
    failure_rate: float
    repair_rate: float
    environment: Environment = field(init=False, repr=False)
    _flows: dict[Delay, SharedFlow] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        BREAKDOWN_SERVERS.check(self.servers)
        for rate in (ARRIVAL_RATE_OR_ZERO, SERVICE_RATE_OR_ZERO, FAILURE_RATE, REPAIR_RATE):
            rate.check(getattr(self, rate.name))
        build = kept_states if self.servers <= _KEPT_SERVERS else _states
        states = build(int(self.servers), float(self.failure_rate), float(self.repair_rate))
        up = np.flatnonzero(states.visited)
        states = with_rates(states, arrivals=[self.arrival_rate] * len(up), services=up * self.service_rate)
        object.__setattr__(self, "environment", states)

    @cached_property
    def servers_up(self) -> Array:
        """The number up in each state: 0 to `servers`, without those that in effect never happen."""
        return np.flatnonzero(self.environment.visited)

    @property
    def availability(self) -> float:
        """The share of time that one server is up."""
        return self.repair_rate / (self.repair_rate + self.failure_rate) if self.failure_rate else 1.0

    @property
    def load(self) -> float:
        """ρ: arrivals over what the servers that are up can do. Infinite if they can do nothing."""
        capacity = self.servers * self.availability * self.service_rate
        return self.arrival_rate / capacity if capacity else math.inf

    @cached_property
    def steady(self) -> "BreakdownQueue":
        """The queue with the same load whose servers never fail, but are slower."""
        return replace(self, service_rate=self.service_rate * self.availability, failure_rate=0)

    @cached_property
    def _beyond(self) -> Qbd:
        self._require_stable()
        return constant_rates(self.environment)

    @cached_property
    def _station(self) -> Station:
        each = np.full(len(self.servers_up), self.service_rate)
        return Station(with_rates(self.environment, services=each), self.servers_up)

    @cached_property
    def _levels(self) -> LevelLaw:
        return stationary_levels(self._station, self.servers, self._beyond)

    def _delays(self, kind: Delay, seen_by: Viewpoint) -> Delays:
        if kind == "wait" and len(self.servers_up) == 1:
            return memoryless_delays(self._station, self.number())
        if kind not in self._flows:
            self._flows[kind] = shared_line(kind, self._station, self._levels, self._beyond, 0.0)
        return self._flows[kind][0]


def _states(servers: int, failure_rate: float, repair_rate: float) -> Environment:
    """The chain of the number up, without the queue's rates."""
    up = np.arange(servers + 1)
    shares = np.array([repair_rate, failure_rate]) / (repair_rate + failure_rate) if failure_rate else (1.0, 0.0)
    happens = np.log(binom(servers, up)) + xlogy(up, shares[0]) + xlogy(up[::-1], shares[1]) > math.log(_NEVER)
    up = up[happens]
    moves = np.diag((servers - up[:-1]) * repair_rate, 1) + np.diag(up[1:] * failure_rate, -1)
    names = [f"{count} up" for count in up]
    states = Environment(generator=as_generator(moves), arrival_rates=0 * up, service_rates=0 * up, names=names)
    states.visited = happens
    happens.flags.writeable = states.period_of_state.flags.writeable = False
    return states


# A slider for arrivals or service leaves the chain as it was.
_KEPT_SERVERS = 50
kept_states = lru_cache(maxsize=128)(_states)
