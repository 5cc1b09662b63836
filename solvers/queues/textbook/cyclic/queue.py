"""One server, Poisson arrivals, and customer types that follow one another in a cycle (Neuts 1964)."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.families import exponential
from solvers.distributions.general import Deterministic, Gamma
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.service_law import ServiceLaw
from solvers.distributions.time_law import TimeLaw
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.limits import LARGEST, MAX_STATES, MAX_TYPES, SMALLEST
from solvers.parameters import ARRIVAL_RATE
from solvers.queues.shared.protocols import Viewpoint
from solvers.queues.shared.stability import LoadedQueue
from solvers.queues.textbook.cyclic import roots
from solvers.queues.textbook.cyclic.cycle import Cycle
from solvers.queues.textbook.cyclic.from_empty import EmptyStart
from solvers.queues.textbook.cyclic.workload import Workload
from solvers.queues.textbook.field_checks import in_right_half_plane, in_unit_disc, keep, service_law
from solvers.queues.textbook.inverted_law import DelayedLaw, InvertedLaw
from solvers.queues.textbook.number_table import Table, TabulatedNumberLaw, chances_from
from solvers.queues.textbook.phase_type.m_ph_1 import MPH1Queue

PMF_DECIMALS = 13


class CycleQueue(LoadedQueue):
    """What the cyclic queue shares with bulk service, which is a cycle too. Types count from 0."""

    arrival_rate: float

    @abstractmethod
    def _as_cycle(self) -> Cycle: ...

    @cached_property
    def memoryless(self) -> "MPH1Queue | CyclicQueue":
        """M/M/1 with the same arrivals and load."""
        mean = self.load / self.arrival_rate
        if SMALLEST <= mean <= LARGEST:
            return MPH1Queue(arrival_rate=self.arrival_rate, service=exponential(mean=mean))
        # Spread over a batch, or over types that take no time, a mean can fall below what a phase may last.
        return CyclicQueue(arrival_rate=self.arrival_rate, services=[Gamma(1.0, mean) if mean else Deterministic(0.0)])

    @cached_property
    def _cycle(self) -> Cycle:
        self._require_stable()
        return self._as_cycle()

    @cached_property
    def _workload(self) -> Workload:
        return Workload(self._cycle)

    @property
    def G(self) -> Array:
        """Shape (m, m): the chance that a busy period opened by type i is followed by one opened by type j."""
        return frozen(self._cycle.G.round(PMF_DECIMALS))

    def busy_period_transform(self, *, w: complex, s: complex) -> Array:
        """E_ij(w, s) = E[w^(number served)·exp(−s·length); the next is opened by j], for one opened by type i.

        The shape is (m, m), for |w| ≤ 1 and Re s ≥ 0, and it is real if both arguments are. It solves equation (136)
        of Neuts (1964).
        """
        w, s = in_unit_disc(w, "w"), in_right_half_plane(s, "s")
        values = self._cycle.busy_transform(w, s).round(PMF_DECIMALS)
        # Adding 0 turns −0 into 0.
        return values if isinstance(w * s, complex) else values.real + 0.0

    @property
    def busy_period_mean(self) -> Array:
        """Shape (m,): the mean length of a busy period, by the type that opens it."""
        return self._cycle.busy_length

    @cached_property
    def _roots(self) -> Array:
        return roots.roots(self._cycle)

    @property
    def roots(self) -> Array:
        """The m roots γ_ρ at s = 0 and w = 1: complex, in order of angle, with 1 last."""
        return self._roots.copy()

    def roots_at(self, *, w: complex, s: complex) -> Array:
        """The m roots γ_ρ(s, w) of equation (128) in the unit disc, in order of angle, for |w| ≤ 1 and Re s ≥ 0."""
        return roots.roots_at(self._cycle, in_unit_disc(w, "w"), in_right_half_plane(s, "s"))

    @property
    def G_eigenvalues(self) -> Array:
        """The roots by a second route. With a large batch, rounding in G moves the smaller ones far off."""
        return np.linalg.eigvals(self._cycle.G).astype(complex)

    @property
    def root_residual(self) -> float:
        """How far G, which is found without the roots, is from satisfying their equations (136)."""
        return roots.residual(self._cycle, self._roots)

    def _left_behind(self, types: Array) -> tuple[float, float]:
        """Mean and variance of the number who arrive while a customer of these types is present."""
        cycle = self._cycle
        wait, square = (cycle.types * moment[types] for moment in self._workload.moments)
        first, second, _ = cycle.moments[:, types]
        mean = cycle.rate * float((wait + first).mean())
        variance = cycle.rate**2 * float((square + 2 * wait * first + second).mean()) - mean**2 + mean
        return mean, variance

    def _work(self, types: Array) -> TimeLaw:
        """The work in hand, given that the next customer is of one of these types."""
        weights = self._given(types)
        return InvertedLaw(self._workload.moments[0] @ weights, lambda times: self._workload.wait_tails(times, weights))

    def _given(self, types: Array) -> Array:
        """Weights that turn joint chances into chances given these types."""
        return np.bincount(types, minlength=self._cycle.types) * (self._cycle.types / len(types))


def check_phases(phases: int) -> None:
    if phases > MAX_STATES:
        raise refusal("services", f"have {phases:,} phases in all; the limit is {MAX_STATES}")


@dataclass(frozen=True, eq=False, kw_only=True)
class CyclicQueue(CycleQueue):
    """M/G/1 whose m customer types come in turn: Poisson arrivals at `arrival_rate` λ, served in their order.

    `services` holds the `ServiceLaw` of each type. Types count from 0, and one may take no time. A single type gives
    the plain M/G/1 queue. The load is λ times the average of the mean services (Neuts 1964, equation 135). With ψⱼ for
    the transform of type j's service, the busy periods and the waits rest on the m roots in the unit disc of

        zᵐ = wᵐ·ψ₁(s + λ − λz) ⋯ ψₘ(s + λ − λz)    (equation 128).

    Long and short jobs in turn wait less than the same jobs in random order:

    >>> from solvers import CyclicQueue, deterministic
    >>> booth = CyclicQueue(arrival_rate=0.8, services=[deterministic(mean=1.8), deterministic(mean=0.2)])
    >>> round(booth.wait().mean, 3), round(booth.shuffled_mean_wait, 3)
    (2.162, 3.28)
    """

    arrival_rate: float
    services: Sequence[ServiceLaw]

    def __post_init__(self) -> None:
        if not isinstance(self.services, Sequence) or not 1 <= len(self.services) <= MAX_TYPES:
            raise refusal("services", f"must be a list of 1 to {MAX_TYPES} service laws, one for each type")
        laws = (service_law(law, ("services", index), may_be_instant=True) for index, law in enumerate(self.services))
        keep(self, arrival_rate=ARRIVAL_RATE.check(self.arrival_rate), services=tuple(laws))
        check_phases(sum(law.phases for law in self.services if isinstance(law, PhaseType)))

    @property
    def load(self) -> float:
        """λ times the average of the types' mean services."""
        return self.arrival_rate * math.fsum(law.mean for law in self.services) / len(self.services)

    def _as_cycle(self) -> Cycle:
        return Cycle(self.arrival_rate, self.services)

    def _types(self, customer_type: int | None, field: str = "customer_type") -> Array:
        if customer_type is None:
            return np.arange(len(self.services))
        return np.array([checks.whole(customer_type, field, least=0, most=len(self.services) - 1)])

    @cached_property
    def _number(self) -> TabulatedNumberLaw:
        transform = self._workload.number_transform
        table = Table(lambda count: chances_from(transform, count, 2 * self._cycle.types))
        return TabulatedNumberLaw(table.covering, transform, *self._left_behind(self._types(None)), PMF_DECIMALS)

    def number(self, *, seen_by: Viewpoint | Literal["departure"] = "observer") -> TabulatedNumberLaw:
        """The number present. Observers, arriving customers and departing ones all see the same law."""
        checks.viewpoint(seen_by, "departure")
        return self._number

    def wait(self, *, seen_by: Viewpoint = "customer", customer_type: int | None = None) -> TimeLaw:
        """The time until service starts, overall or for one type. It is also an observer's virtual wait."""
        checks.viewpoint(seen_by)
        return self._work(self._types(customer_type))

    def sojourn(self, *, seen_by: Viewpoint = "customer", customer_type: int | None = None) -> TimeLaw:
        """The wait and then the service."""
        types = self._types(customer_type)
        fixed = [law.mean for law in map(self.services.__getitem__, types) if isinstance(law, Deterministic)]
        wait = self.wait(seen_by=seen_by, customer_type=customer_type)
        if len(fixed) == len(types) and len(set(fixed)) == 1:
            return DelayedLaw(wait, fixed[0])
        return InvertedLaw(
            wait.mean + self._cycle.means[types].mean(),
            lambda times: self._workload.sojourn_tails(times, self._given(types)),
            atoms=[length for length in fixed if length],
        )

    @property
    def shuffled_mean_wait(self) -> float:
        """The mean wait if each customer's type were drawn at random, by the Pollaczek-Khinchine formula."""
        return self.arrival_rate * float(self._cycle.moments[1].mean()) / (2 * (1 - self.load))

    @property
    def busy_period_served(self) -> Array:
        """Shape (m,): the mean number served in a busy period, by the type that opens it."""
        return frozen(1 + self.arrival_rate * self.busy_period_mean)

    def from_empty(self, *, first_type: int = 0) -> EmptyStart:
        """The queue over time, when it opens empty and the first customer is of this type."""
        return EmptyStart(self._cycle, int(self._types(first_type, "first_type")[0]))
