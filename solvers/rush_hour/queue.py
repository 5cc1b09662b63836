"""A first-come, first-served queue in a random environment. Each measure is computed when first asked for."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.time_law import TimeLaw
from solvers.errors import UnstableQueueError, refusal
from solvers.lazy import cached_property
from solvers.markov.levels import LevelLaw
from solvers.markov.qbd import Qbd
from solvers.rush_hour.environment import Environment
from solvers.rush_hour.queue_length import NumberLaw, as_levels
from solvers.rush_hour.waiting import DelayLaw, SingleServerDelays

Viewpoint = Literal["customer", "observer"]

CRITICAL_MARGIN = 1e-12


@dataclass(frozen=True, eq=False)
class RushHourQueue:
    """The steady state of the queue. Measures other than `load` and `stable` raise `UnstableQueueError` without one."""

    environment: Environment

    @cached_property
    def load(self) -> float:
        """Offered work over service capacity, both averaged over time. Infinite if nobody is ever served."""
        capacity = self.environment.mean_service_rate
        return self.environment.mean_arrival_rate / capacity if capacity else math.inf

    @property
    def stable(self) -> bool:
        return self.load < 1 - CRITICAL_MARGIN

    def service_rate_for(self, load: float, *, period: int | str | None = None) -> float:
        """The mean service rate of one period, or of the whole cycle, that would bring the queue to this load."""
        states = self.environment
        shares = states.chosen(period) * states.state_probabilities
        elsewhere = (states.state_probabilities - shares) @ states.service_rates
        return max(0.0, float((states.mean_arrival_rate / checks.positive(load, "load") - elsewhere) / shares.sum()))

    @cached_property
    def steady(self) -> "RushHourQueue":
        """The queue with the same average rates and no rushes: M/M/1 at the same load."""
        return replace(self, environment=self.environment.averaged())

    @cached_property
    def _qbd(self) -> Qbd:
        if not self.stable:
            raise UnstableQueueError(f"The load is {self.load:g}, so the queue grows without bound.")
        states = self.environment
        return Qbd(states.generator, states.arrival_rates, states.service_rates, states.state_probabilities)

    @property
    def R(self) -> Array:
        """The rate matrix, shape (m, m)."""
        return self._qbd.R

    @property
    def G(self) -> Array:
        """Shape (m, m): the chance that a busy period begun in state i ends in state j."""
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
        return LevelLaw(self._qbd.empty[None], self._qbd)

    def joint_pmf(self, levels: int | ArrayLike) -> Array:
        """P(state j, n present), shape (m, levels)."""
        return self._levels.joint(as_levels(levels)).T.copy()

    def conditional_pmf(self, levels: int | ArrayLike) -> Array:
        """q_j(n) = P(n present | state j), shape (m, levels)."""
        return self.joint_pmf(levels) / self.environment.state_probabilities[:, None]

    @cached_property
    def conditional_mean(self) -> Array:
        """The mean number present in each state."""
        return frozen(self._levels.excess() / self.environment.state_probabilities)

    def number(
        self, *, seen_by: Viewpoint = "observer", period: int | str | None = None, state: int | None = None
    ) -> NumberLaw:
        """The number present at a random moment or, for a "customer", just before an arrival."""
        return NumberLaw(self._levels, self._weights(seen_by, period, state))

    @cached_property
    def _delays(self) -> SingleServerDelays:
        return SingleServerDelays(self._qbd)

    def wait(
        self, *, seen_by: Viewpoint = "customer", period: int | str | None = None, state: int | None = None
    ) -> TimeLaw:
        """The time until service starts. An "observer" turns up at a random moment: the virtual wait."""
        return DelayLaw(self._delays.wait, self._weights(seen_by, period, state))

    def sojourn(
        self, *, seen_by: Viewpoint = "customer", period: int | str | None = None, state: int | None = None
    ) -> TimeLaw:
        """The time in the system: the wait and then the service."""
        return DelayLaw(self._delays.sojourn, self._weights(seen_by, period, state))

    def _weights(self, seen_by: Viewpoint, period: int | str | None, state: int | None) -> Array:
        states = self.environment
        if seen_by not in ("customer", "observer"):
            raise refusal("seen_by", f"must be 'customer' or 'observer', not {seen_by!r}")
        weights = states.chosen(period, state)
        # Where nobody arrives, a customer is taken to come at a random moment: the limit of a small arrival rate.
        if seen_by == "customer" and weights @ states.arrival_rates > 0:
            weights = weights * states.arrival_rates
        return weights / (weights @ states.state_probabilities)
