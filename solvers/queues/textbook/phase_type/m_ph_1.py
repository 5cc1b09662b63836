"""M/PH/1, with or without a capacity (Neuts 1980, section 2). With n present the phases have weights x₀·α·Rⁿ."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.absorption import AbsorptionTime
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.time_law import TimeLaw
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.markov.geometric import direction, geometric_levels
from solvers.markov.levels import LevelLaw
from solvers.parameters import ARRIVAL_RATE, PH_CAPACITY
from solvers.queues.shared.number_law import LevelNumberLaw, NumberLaw
from solvers.queues.shared.protocols import Viewpoint
from solvers.queues.shared.stability import LoadedQueue
from solvers.queues.textbook.field_checks import keep, memoryless_law, phase_type_law
from solvers.queues.textbook.phase_type.overflow import OverflowStream
from solvers.queues.textbook.phase_type.rate_matrix import Step, check_table, rate_matrix, stay, walk
from solvers.queues.textbook.phase_type.work_ahead import WorkAhead

_FAR = 2**62


@dataclass(frozen=True, eq=False, kw_only=True)
class MPH1Queue(LoadedQueue):
    """M/PH/1: Poisson arrivals at `arrival_rate` λ, and one server whose `service` is a `PhaseType` law (α, T).

    The load is ρ = λ·E[S]. The chances of n present, by the phase of the service, are (Neuts 1980, Theorem 1 and (6))

        xₙ = (1 − ρ)·α·Rⁿ,    R = λ·(λI − λ·e·α − T)⁻¹.

    `capacity` counts the customer in service, and whoever finds it reached is lost. The queue is then stable at any
    load, and only the last level and the constant change (Theorem 2). Phases that are never entered are dropped.

    A more regular service shortens the wait:

    >>> from solvers import MPH1Queue, erlang
    >>> desk = MPH1Queue(arrival_rate=0.8, service=erlang(mean=1, phases=4))
    >>> round(desk.wait().mean, 6), round(desk.memoryless.wait().mean, 6)
    (2.5, 4.0)
    """

    arrival_rate: float
    service: PhaseType
    capacity: int | None = None

    def __post_init__(self) -> None:
        keep(
            self,
            arrival_rate=ARRIVAL_RATE.check(self.arrival_rate),
            service=phase_type_law(self.service, "service"),
        )
        if self.capacity is not None:
            keep(self, capacity=PH_CAPACITY.check(self.capacity))
            check_table(self.capacity, self.service, "capacity")

    @property
    def load(self) -> float:
        """ρ = λ·E[S], with lost customers counted."""
        return self.arrival_rate * self.service.mean

    @property
    def stable(self) -> bool:
        """Whether the load is below 1 or there is a capacity."""
        return self.capacity is not None or super().stable

    @cached_property
    def memoryless(self) -> "MPH1Queue":
        """M/M/1 with the same load and capacity."""
        return self if self.service.phases == 1 else replace(self, service=memoryless_law(self.service))

    @cached_property
    def _step(self) -> Step:
        self._require_stable()
        return rate_matrix(self.service, self.arrival_rate)

    @cached_property
    def R(self) -> Array:
        """The rate matrix of equation (6), shape (n, n) for the n phases that can be entered."""
        return frozen(self._step.matrix * math.exp(self._step.log_scale))

    @cached_property
    def decay_rate(self) -> float:
        """The largest eigenvalue of R (Lemma 2): the limit of P(N = n + 1) / P(N = n). Above 1 in overload."""
        return float((direction(self.service.alpha, self._step.matrix, _FAR) @ self.R).sum())

    @cached_property
    def _room(self) -> tuple[Array, Array]:
        """Theorem 2: the phases, and the logarithm of the probability, of each level up to the capacity."""
        assert self.capacity is not None
        last = Step(self.arrival_rate * stay(self.service, 0.0))
        return walk(self.service.alpha, [*[self._step] * (self.capacity - 1), last])

    def _table(self, *, admitted: bool) -> Array:
        shapes, logs = (part[:-1] for part in self._room) if admitted else self._room
        masses = np.exp(logs - logs.max())
        return shapes * (masses / masses.sum())[:, None]

    @cached_property
    def _levels(self) -> LevelLaw:
        if self.capacity is not None:
            return LevelLaw(self._table(admitted=False), None)
        R, alpha, during = self.R, self.service.alpha, self.arrival_rate * stay(self.service, 0.0)
        power_sum = np.eye(len(R)) + during + np.outer(during.sum(axis=1), alpha @ during) / (1 - self.load)
        return geometric_levels((1 - self.load) * alpha[None], R, power_sum)

    def number(self, *, seen_by: Viewpoint | Literal["departure"] = "observer") -> NumberLaw:
        """The number present at a random moment, which is what a "customer" finds, or just after a "departure"."""
        departing = checks.viewpoint(seen_by, "departure") == "departure" and self.capacity is not None
        levels = LevelLaw(self._table(admitted=True), None) if departing else self._levels
        return LevelNumberLaw(levels, np.ones(self.service.phases))

    def residual_service(self, *, present: int | None = None) -> PhaseType:
        """What is left of the service under way, given the number present (Corollary 2). None: a very long queue."""
        level = _FAR if present is None else checks.whole(present, "present", least=1, most=self.capacity or _FAR)
        if present is None or self.capacity is None:
            return PhaseType(alpha=direction(self.service.alpha, self._step.matrix, level), T=self.service.T)
        return PhaseType(alpha=self._room[0][level], T=self.service.T)

    @property
    def loss_probability(self) -> float:
        """The share of arrivals that find the queue full: 0 without a capacity."""
        self._require_stable()
        return 0.0 if self.capacity is None else math.exp(self._room[1][-1])

    @cached_property
    def overflow(self) -> OverflowStream:
        """The stream of lost customers. It needs a capacity."""
        if self.capacity is None:
            raise refusal("capacity", "is needed for an overflow stream; without one nobody is lost")
        return OverflowStream(self.arrival_rate, self.service, *self._room)

    def wait(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The time until an admitted customer's service starts. An "observer" may also find the queue full."""
        return self._delays[checks.viewpoint(seen_by)][0]

    def sojourn(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The wait and then the service."""
        return self._delays[checks.viewpoint(seen_by)][1]

    @cached_property
    def _delays(self) -> dict[str, tuple[TimeLaw, TimeLaw]]:
        self._require_stable()
        law = self.service
        if self.capacity is not None:
            found = {"customer": self._table(admitted=True), "observer": self._levels.table}
            return {
                name: (WorkAhead(law, table, own_service=False), WorkAhead(law, table, own_service=True))
                for name, table in found.items()
            }
        # The wait is a geometric number of residual services. The time in the system puts a whole one first.
        moves, exits = law.T + self.load * np.outer(law.exit_rates, law.time_shares), (1 - self.load) * law.exit_rates
        both = AbsorptionTime(law.time_shares, moves, exits, self.load), AbsorptionTime(law.alpha, moves, exits)
        return {"customer": both, "observer": both}
