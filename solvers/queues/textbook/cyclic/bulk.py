"""One server that takes customers in batches of a fixed size, and starts only when a whole batch waits (Neuts 1964).

The paper treats it as a cycle in which a customer's type is its place in its batch, and only the last one brings work.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import gammainc

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.general import Deterministic, Uniform, deterministic
from solvers.distributions.service_law import ServiceLaw
from solvers.distributions.time_law import TimeLaw
from solvers.lazy import cached_property
from solvers.parameters import ARRIVAL_RATE, BATCH_SIZE
from solvers.queues.shared.protocols import Viewpoint
from solvers.queues.textbook.cyclic.batch_delays import BatchTransforms
from solvers.queues.textbook.cyclic.cycle import BatchCycle
from solvers.queues.textbook.cyclic.from_empty import EmptyStart
from solvers.queues.textbook.cyclic.queue import PMF_DECIMALS, CycleQueue
from solvers.queues.textbook.cyclic.uniform_service import NARROWEST, ThenUniform
from solvers.queues.textbook.field_checks import keep, service_law
from solvers.queues.textbook.inverted_law import DelayedLaw, InvertedLaw
from solvers.queues.textbook.number_table import Table, TabulatedNumberLaw, chances_from


@dataclass(frozen=True, eq=False, kw_only=True)
class BulkQueue(CycleQueue):
    """Poisson arrivals at `arrival_rate` λ, and one server that starts only when m = `batch_size` are waiting.

    `service` is the `ServiceLaw` of one batch, whose customers all leave at its end, so the load is λ·E[S] / m. A batch
    of 1 gives the plain M/G/1 queue. With ψ for the transform of S, the solution rests on the m roots of

        zᵐ = ψ(λ − λz),    |z| ≤ 1    (Neuts 1964, section 11 and equation 128).

    Arrays by type count the places in a batch from 0. Only the last place starts the server, so the last entry
    describes the real busy period.

    Even at a light load, customers wait (m − 1) / 2λ for their batch to fill:

    >>> from solvers import BulkQueue, deterministic
    >>> shuttle = BulkQueue(arrival_rate=2, batch_size=8, service=deterministic(mean=2))
    >>> shuttle.load, [round(part, 3) for part in shuttle.mean_wait_parts]
    (0.5, [1.75, 0.019])
    """

    arrival_rate: float
    batch_size: int
    service: ServiceLaw

    def __post_init__(self) -> None:
        keep(
            self,
            arrival_rate=ARRIVAL_RATE.check(self.arrival_rate),
            batch_size=BATCH_SIZE.check(self.batch_size),
            service=service_law(self.service, ("service",)),
        )

    @property
    def load(self) -> float:
        """λ·E[S] / m, which is also the share of time that the server is busy."""
        return self.arrival_rate * self.service.mean / self.batch_size

    def _as_cycle(self) -> BatchCycle:
        return BatchCycle(self.arrival_rate, [*[deterministic(mean=0)] * (self.batch_size - 1), self.service])

    @cached_property
    def _batches(self) -> BatchTransforms:
        return BatchTransforms(self._cycle)

    @cached_property
    def _after_batch(self) -> tuple[float, float, Table]:
        table = Table(lambda count: chances_from(self._batches.left_behind_transform, count, self.batch_size))
        return *self._left_behind(np.array([self.batch_size - 1])), table

    def number(self, *, seen_by: Viewpoint | Literal["departure"] = "observer") -> TabulatedNumberLaw:
        """The number present at a random moment, which is what a "customer" finds, or after a batch's "departure"."""
        # The queue climbs through n as often as a batch takes it down past n. So a random moment sees what a batch
        # leaves behind, plus a uniform number from 0 to m − 1.
        spread = 1 if checks.viewpoint(seen_by, "departure") == "departure" else self.batch_size
        mean, variance, table = self._after_batch

        def chances(levels: Array) -> Array:
            left = table.covering(levels)
            return np.convolve(left, np.full(spread, 1 / spread))[: len(left)]

        def transform(points: Array) -> Array:
            return self._batches.left_behind_transform(points) * np.expm1(-spread * points) / np.expm1(-points) / spread

        moments = mean + (spread - 1) / 2, variance + (spread**2 - 1) / 12
        return TabulatedNumberLaw(chances, transform, *moments, PMF_DECIMALS)

    def wait(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The time until one's batch starts. An "observer" waits only for the complete batches: the virtual wait."""
        return self._work(np.arange(self.batch_size)) if checks.viewpoint(seen_by) == "observer" else self._wait

    @cached_property
    def _wait(self) -> TimeLaw:
        return InvertedLaw(sum(self.mean_wait_parts), self._wait_tail)

    @property
    def mean_wait_parts(self) -> tuple[float, float]:
        """A customer's mean wait for the batch to fill, and then the full batch's mean wait for the server."""
        others = self.batch_size - 1
        return others / (2 * self.arrival_rate), self._work(np.array([others])).mean

    def _wait_tail(self, times: Array) -> Array:
        """A customer waits for the later of two independent things: the work ahead to end, and the batch to fill."""
        filled = np.ones((len(times), self.batch_size))
        arrivals = self.arrival_rate * np.minimum(times, 1e100)[:, None]
        filled[:, :-1] = gammainc(np.arange(self.batch_size - 1, 0, -1), arrivals)
        return (1 - filled).mean(axis=1) + self._workload.wait_tails(times, filled)

    def sojourn(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The wait, and then the service of one's batch. An "observer" has the virtual wait, and then a service."""
        wait = self.wait(seen_by=seen_by)
        if isinstance(self.service, Deterministic):
            return DelayedLaw(wait, self.service.length)
        mean = wait.mean + self.service.mean
        if isinstance(self.service, Uniform) and self.service.high - self.service.low > NARROWEST * mean:
            # A uniform service's corners would take thousands of the transform's costly points.
            return InvertedLaw(mean, ThenUniform(wait, self.service))
        tails = self._batches.virtual_sojourn_tail if seen_by == "observer" else self._batches.sojourn_tail
        return InvertedLaw(mean, tails)

    @property
    def mean_sojourn(self) -> float:
        """The mean time in the system: the wait, and then the service of one's batch."""
        return self.wait().mean + self.service.mean

    @property
    def busy_period_served(self) -> Array:
        """The mean number who leave in whole batches, by opening type. Only the last type starts the server."""
        return frozen(self.batch_size * self.busy_period_mean / self.service.mean)

    def from_empty(self) -> EmptyStart:
        """The queue over time, when it opens with nobody present."""
        return EmptyStart(self._cycle, 0)
