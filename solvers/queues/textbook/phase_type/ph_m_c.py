"""PH/M/c, with or without a capacity (Neuts 1980, sections 3 and 4). The levels are walked from the top down."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.absorption import AbsorptionTime
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.time_law import TimeLaw
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.limits import MAX_SERVERS_TIMES_PHASES_SQUARED
from solvers.markov.geometric import geometric_levels
from solvers.markov.levels import LevelLaw
from solvers.parameters import PH_CAPACITY, PH_SERVERS, SERVICE_RATE
from solvers.queues.shared.number_law import LevelNumberLaw, NumberLaw
from solvers.queues.shared.protocols import Viewpoint
from solvers.queues.shared.stability import LoadedQueue
from solvers.queues.textbook.field_checks import keep, memoryless_law, phase_type_law
from solvers.queues.textbook.phase_type.erlang_mixture import ErlangMixture
from solvers.queues.textbook.phase_type.rate_matrix import Step, check_table, rate_matrix, stay, walk


@dataclass(frozen=True, eq=False, kw_only=True)
class PHMcQueue(LoadedQueue):
    """PH/M/c: a `PhaseType` time A between arrivals, `interarrival`, and c `servers`, each with `service_rate` μ.

    The load is 1 / (E[A]·cμ). Once all servers are busy the chances fall by a factor σ a level, and those who wait do
    so for an exponential time of rate cμ(1 − σ). Here σ is the root below 1 of

        σ = E[exp(−cμ(1 − σ)·A)],

    and the eigenvalue of the matrix R of Neuts (1980), equation (13). `capacity` counts those in service, so it is at
    least `servers`. With one the queue is stable at any load (Theorem 3), and `R` and `decay_rate` are refused.

    Arrivals that are not Poisson do not see the time average. Regular ones find fewer present:

    >>> from solvers import PHMcQueue, erlang
    >>> clinic = PHMcQueue(interarrival=erlang(mean=1, phases=2), service_rate=2, servers=1)
    >>> [round(clinic.number(seen_by=who).mean, 4) for who in ("customer", "observer")]
    [0.618, 0.809]
    """

    interarrival: PhaseType
    service_rate: float
    servers: int
    capacity: int | None = None

    def __post_init__(self) -> None:
        keep(
            self,
            interarrival=phase_type_law(self.interarrival, "interarrival"),
            service_rate=SERVICE_RATE.check(self.service_rate),
            servers=PH_SERVERS.check(self.servers),
        )
        phases = self.interarrival.phases
        if self.servers > (most := MAX_SERVERS_TIMES_PHASES_SQUARED // phases**2):
            raise refusal("servers", f"can be at most {most:,} with {phases} phases; use fewer phases")
        if self.capacity is not None:
            keep(self, capacity=PH_CAPACITY.check(self.capacity))
            if self.capacity < self.servers:
                raise refusal("capacity", f"counts those in service, so it must be at least servers ({self.servers:,})")
            check_table(self.capacity, self.interarrival, "capacity")

    @property
    def _full_rate(self) -> float:
        return self.servers * self.service_rate

    @property
    def load(self) -> float:
        """λ / cμ, with lost customers counted."""
        return 1 / (self.interarrival.mean * self._full_rate)

    @property
    def stable(self) -> bool:
        """Whether the load is below 1 or there is a capacity."""
        return self.capacity is not None or super().stable

    @cached_property
    def memoryless(self) -> "PHMcQueue":
        """M/M/c with the same load and capacity."""
        return self if self.interarrival.phases == 1 else replace(self, interarrival=memoryless_law(self.interarrival))

    @cached_property
    def _drain(self) -> float:
        """cμ(1 − σ): the rate of the exponential wait of those who wait, when there is no capacity."""
        self._require_stable()
        if self.capacity is not None:
            raise refusal("capacity", "must be left out for this measure, which describes an unbounded queue")

        def surplus(rate: float) -> float:
            return self._full_rate * (self.interarrival.alpha @ stay(self.interarrival, rate)).sum() - 1

        if surplus(self._full_rate) >= 0:
            return self._full_rate
        return float(brentq(surplus, 0.0, self._full_rate, xtol=1e-300, rtol=1e-15, maxiter=500))

    @cached_property
    def _top(self) -> Array:
        """The phases at the capacity or, with none, at every level where all servers are busy."""
        rate = self._drain if self.capacity is None else self._full_rate
        return self.interarrival.alpha @ stay(self.interarrival, rate)

    @property
    def R(self) -> Array:
        """The rate matrix of the queue with no capacity: rank one, and shape (n, n) for the n phases."""
        law = self.interarrival
        return frozen(np.outer(law.exit_rates, law.alpha @ stay(law, self._drain)))

    @property
    def decay_rate(self) -> float:
        """σ, the eigenvalue of R: P(N = n + 1) / P(N = n) once all servers are busy, with no capacity."""
        return min(float(np.trace(self.R)), 1.0)

    def _steps_down(self) -> Iterator[Step]:
        law, rate = self.interarrival, self.service_rate
        if self.capacity is not None:
            yield from [rate_matrix(law, self._full_rate)] * (self.capacity - self.servers)
        for busy in range(self.servers - 1, 0, -1):
            step = rate_matrix(law, busy * rate)
            yield Step(step.matrix, step.log_scale + math.log1p(1 / busy))
        yield Step(rate * stay(law, 0.0))

    @cached_property
    def _levels(self) -> dict[str, LevelLaw]:
        shapes, logs = (part[::-1] for part in walk(self._top, self._steps_down()))
        timed = np.exp(logs)
        found = {"observer": timed, "customer": timed * (shapes @ self.interarrival.exit_rates)}
        return {name: self._normalised(weights) for name, weights in found.items()}

    def _normalised(self, weights: Array) -> LevelLaw:
        if self.capacity is not None:
            return LevelLaw(weights[:, None] / weights.sum(), None)
        run = self._full_rate / self._drain
        table = weights[:, None] / (weights[:-1].sum() + weights[-1] * run)
        return geometric_levels(table, np.array([[self.decay_rate]]), np.array([[run]]))

    def number(self, *, seen_by: Viewpoint = "observer") -> NumberLaw:
        """The number present at a random moment or, for a "customer", just before an arrival, lost ones included."""
        return LevelNumberLaw(self._levels[checks.viewpoint(seen_by)], np.ones(1))

    @property
    def loss_probability(self) -> float:
        """The share of arrivals that find the queue full: 0 without a capacity."""
        self._require_stable()
        return 0.0 if self.capacity is None else float(self._levels["customer"].table[-1, 0])

    def wait(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The time until an admitted customer's service starts. An "observer" may also find the queue full."""
        return self._delay(checks.viewpoint(seen_by), own_service=False)

    def sojourn(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The wait and then the service."""
        return self._delay(checks.viewpoint(seen_by), own_service=True)

    def _delay(self, seen_by: str, *, own_service: bool) -> TimeLaw:
        found = self._levels[seen_by].table[:, 0]
        free = found[: self.servers].sum()
        if self.capacity is not None:
            departures = np.append(free, found[self.servers : -1 if seen_by == "customer" else None])
            return ErlangMixture(departures / departures.sum(), self._full_rate, self.servers if own_service else 0)
        delayed = float(found[-1] * self._full_rate / self._drain)
        if not own_service:
            return AbsorptionTime(np.ones(1), np.zeros((1, 1)), np.array([self._drain]), delayed)
        moves = np.array([[0.0, self._drain], [0.0, 0.0]])
        return AbsorptionTime(np.array([delayed, free]), moves, np.array([0.0, self.service_rate]))
