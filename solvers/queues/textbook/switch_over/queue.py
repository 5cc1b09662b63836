"""M/G/1 with a normal and a fast speed, and two switch-over levels (Federgruen and Tijms 1979)."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array
from solvers.distributions.general import Deterministic
from solvers.distributions.service_law import ServiceLaw
from solvers.distributions.time_law import TimeLaw
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.limits import MAX_ARRIVALS_PER_SERVICE
from solvers.parameters import ARRIVAL_RATE, COST_MAP_LEVELS, SWITCH_DOWN_AT, SWITCH_UP_ABOVE
from solvers.queues.shared.protocols import Viewpoint
from solvers.queues.shared.stability import LoadedQueue
from solvers.queues.textbook import power_series
from solvers.queues.textbook.field_checks import keep, service_law
from solvers.queues.textbook.inverted_law import InvertedLaw
from solvers.queues.textbook.number_table import Table, TabulatedNumberLaw, tabulated_levels
from solvers.queues.textbook.switch_over.cost_map import CostMap, cost_map
from solvers.queues.textbook.switch_over.delays import SOJOURN, WAIT, Delays
from solvers.queues.textbook.switch_over.passages import FastBusyPeriod, Passages
from solvers.queues.textbook.switch_over.tagged_customer import Speed

# A switch that is this rare for each customer leaves no mark on a curve.
_UNFELT = 1e-16


@dataclass(frozen=True)
class _Flows:
    """Rates of events, and means, over time. Q is the number waiting."""

    # Normal services begun with 0, 1, ..., R1 present.
    starts: Array
    switches: float
    idle: float
    normal: float
    fast: float
    waiting: float
    waiting_square: float


def _prices(**named: float) -> list[float]:
    return [checks.rate(price, name) for name, price in named.items()]


@dataclass(frozen=True, eq=False, kw_only=True)
class SwitchOverQueue(LoadedQueue):
    """M/G/1 with two speeds: Poisson arrivals at `arrival_rate` λ, and a `normal_service` and a `fast_service` law.

    As a service starts, the server turns fast if more than R1 = `switch_up_above` are present, and back to normal at
    R2 = `switch_down_at` or fewer, where R2 ≤ R1. In between it keeps its speed. The queue is stable if λ·E[fast] < 1,
    however slow the normal speed. With R1 = 0 every service is fast.

    The queue starts afresh whenever an arrival finds it empty. If such a cycle lasts T, of which Tₖ(i) is spent with i
    present at speed k, then (Federgruen and Tijms 1979, equation 1)

        p(0) = 1 / (λ·E[T]),    pₖ(i) = E[Tₖ(i)] / E[T].

    >>> from solvers import SwitchOverQueue, exponential
    >>> speeds = {"normal_service": exponential(mean=1), "fast_service": exponential(mean=0.5)}
    >>> till = SwitchOverQueue(arrival_rate=1, **speeds, switch_up_above=1, switch_down_at=1)
    >>> till.time_shares.round(6), round(till.mean_busy_cycle, 6)
    (array([0.25, 0.5 , 0.25]), 4.0)
    """

    arrival_rate: float
    normal_service: ServiceLaw
    fast_service: ServiceLaw
    switch_up_above: int
    switch_down_at: int

    def __post_init__(self) -> None:
        keep(
            self,
            arrival_rate=ARRIVAL_RATE.check(self.arrival_rate),
            normal_service=service_law(self.normal_service, ("normal_service",)),
            fast_service=service_law(self.fast_service, ("fast_service",)),
            switch_up_above=SWITCH_UP_ABOVE.check(self.switch_up_above),
            switch_down_at=SWITCH_DOWN_AT.check(self.switch_down_at),
        )
        if self.switch_down_at > self.switch_up_above:
            message = f"must be at most switch_up_above ({self.switch_up_above:,}), not {self.switch_down_at:,}"
            raise refusal("switch_down_at", message)
        if self.stable and self.normal_load > MAX_ARRIVALS_PER_SERVICE:
            message = f"lasts for {self.normal_load:g} arrivals on average; the limit is {MAX_ARRIVALS_PER_SERVICE:,}"
            raise refusal("normal_service", message)

    @property
    def load(self) -> float:
        """The load at the fast speed, which alone decides stability."""
        return self.arrival_rate * self.fast_service.mean

    @property
    def normal_load(self) -> float:
        """The load at the normal speed. It may be above 1."""
        return self.arrival_rate * self.normal_service.mean

    @cached_property
    def always_fast(self) -> "SwitchOverQueue":
        """M/G/1 at the fast speed."""
        return replace(self, switch_up_above=0, switch_down_at=0)

    @cached_property
    def always_normal(self) -> "SwitchOverQueue":
        """M/G/1 at the normal speed, which may be unstable. Its one speed counts as the fast one."""
        return replace(self.always_fast, fast_service=self.normal_service)

    def _round(self) -> tuple[Array, float, float, Array]:
        """Normal starts by level, switches, idle periods and overshoot sums, in proportion to their rates."""
        top, low = self.switch_up_above, self.switch_down_at
        if not top:
            return np.zeros(1), 1.0, 1.0, np.eye(1, 3)[0]
        passages, begun = Passages(self.arrival_rate, self.normal_service, top), np.zeros(top)
        # After a switch the queue falls from R2, level by level; at level 1 it tries again until it escapes.
        first = top - max(low, 1)
        begun[first:] = np.cumprod(np.append(1.0, passages.falls[first:-1]))
        begun[:-1] *= passages.escapes[-1]
        services = passages.services(begun)
        idle = begun[-1] * passages.falls[-1] if low else 1.0
        return np.append(0.0, services[::-1]), passages.escapes[-1], idle, services @ passages.overshoot

    @cached_property
    def _flows(self) -> _Flows:
        self._require_stable()
        rate, top = self.arrival_rate, self.switch_up_above
        starts, switches, idle, (over, pairs, triples) = self._round()
        # The fast speed works through one busy period of its own on top of each level from R2 up to where it began.
        bases, busy = np.arange(self.switch_down_at, top, dtype=float), FastBusyPeriod(rate, self.fast_service)
        periods = switches * len(bases) + over
        base = switches * bases.sum() + top * over + pairs
        base_square = switches * bases @ bases + top**2 * over + (2 * top + 1) * pairs + 2 * triples
        ahead, (first, second, third) = np.arange(top + 1.0) - 1, map(self.normal_service.moment, (1, 2, 3))
        area = starts @ (ahead * first + rate * second / 2) + base * busy.length + periods * busy.area
        square_area = starts @ (ahead**2 * first + (ahead + 0.5) * rate * second + rate**2 * third / 3)
        square_area += base_square * busy.length + 2 * base * busy.area + periods * busy.square_area
        times = [idle / rate, starts.sum() * first, periods * busy.length]
        total = sum(times)
        return _Flows(starts / total, *(float(value / total) for value in (switches, *times, area, square_area)))

    @property
    def fast_fraction(self) -> float:
        """The share of time spent serving fast."""
        return self._flows.fast

    @property
    def time_shares(self) -> Array:
        """The shares of time spent idle, serving normally and serving fast."""
        return np.array([self._flows.idle, self._flows.normal, self._flows.fast])

    @property
    def switch_rate(self) -> float:
        """Switches up per unit of time. There are as many switches down. With R1 = 0 the speed never changes."""
        switches = self._flows.switches
        return switches if self.switch_up_above else 0.0

    @property
    def mean_busy_cycle(self) -> float:
        """ET: the mean time from one arrival at an empty queue to the next. Infinite if too long for a float."""
        emptied = self.arrival_rate * self._flows.idle
        return 1 / emptied if emptied > 1e-300 else math.inf

    @property
    def mean_wait(self) -> float:
        """The mean time until service starts: by Little's law, the mean number waiting over λ."""
        return self._flows.waiting / self.arrival_rate

    @property
    def mean_sojourn(self) -> float:
        """The mean time in the system: by Little's law, the mean number present over λ."""
        return self.number().mean / self.arrival_rate

    def number(self, *, seen_by: Viewpoint | Literal["departure"] = "observer") -> TabulatedNumberLaw:
        """The number present, p(i). Observers, arriving customers and departing ones all see the same law."""
        checks.viewpoint(seen_by, "departure")
        flows = self._flows
        busy = flows.normal + flows.fast
        variance = flows.waiting_square - flows.waiting**2 + flows.idle * (2 * flows.waiting + busy)
        mean = busy + flows.waiting
        return TabulatedNumberLaw(self._chances, self._number_transform, mean, variance, decimals=0)

    def _number_transform(self, points: Array) -> Array:
        """E[exp(−θN)]. Departures leave the same law as services start with, so a fast start's series drops out."""
        flows, gap = self._flows, np.expm1(-points)
        laws = self.normal_service, self.fast_service
        normal, fast = (np.expm1(law.log_transform(-self.arrival_rate * gap)) / gap for law in laws)
        starts = power_series.evaluated(flows.starts / self.arrival_rate, 1 + gap)
        return (flows.idle * (1 + gap * fast) + starts * (normal - fast)) / (1 - fast)

    def wait(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The time until service starts. Later arrivals can shorten it, by making the server turn fast.

        Arrivals are Poisson, so an "observer" who joined the line at a random moment would wait just as long.
        """
        checks.viewpoint(seen_by)
        return self._lowered.wait() if self._lowered else self._wait

    @cached_property
    def _wait(self) -> TimeLaw:
        return InvertedLaw(self.mean_wait, lambda times: self._delays.tail(WAIT, times))

    def sojourn(self, *, seen_by: Viewpoint = "customer") -> TimeLaw:
        """The wait and then the service, at the speed that is chosen as it starts."""
        checks.viewpoint(seen_by)
        if self._lowered:
            return self._lowered.sojourn()
        first = self.normal_service if self.switch_up_above else self.fast_service
        atoms = [first.length] if isinstance(first, Deterministic) else []
        return InvertedLaw(self.mean_sojourn, lambda times: self._delays.tail(SOJOURN, times), atoms)

    @cached_property
    def _lowered(self) -> "SwitchOverQueue | None":
        """The work of a curve grows with R1, so a level that the queue never reaches gives way to the first such."""
        reached = int(np.flatnonzero(self._flows.starts > _UNFELT * self.arrival_rate).max(initial=0)) + 1
        if reached < self.switch_up_above and self._flows.fast < _UNFELT:
            return replace(self, switch_up_above=reached, switch_down_at=0)
        return None

    @cached_property
    def _delays(self) -> Delays:
        flows, rate, top, low = self._flows, self.arrival_rate, self.switch_up_above, self.switch_down_at
        starts = flows.starts / rate
        normal, fast = Speed(self.normal_service, starts), Speed(self.fast_service, self._fast_starts(top + 1) / rate)
        return Delays(rate, normal, fast, low, flows.idle, flows.switches / rate)

    def _chances(self, levels: Array) -> Array:
        return np.append(self._flows.idle, self._table.covering(levels)[1:].sum(axis=1))

    def joint_pmf(self, levels: int | ArrayLike) -> Array:
        """Shape (2, levels): p₁(i) and p₂(i), the chances of i present and a normal or a fast service under way."""
        wanted = tabulated_levels(levels)
        return self._table.covering(wanted)[wanted].T

    @cached_property
    def _table(self) -> Table:
        return Table(self._by_speed)

    def _fast_starts(self, count: int) -> Array:
        """The rate of fast services begun with 0, 1, ..., `count` − 1 present."""
        flows, rate, top, low = self._flows, self.arrival_rate, self.switch_up_above, self.switch_down_at
        normal, fast = (law.arrival_sums(rate, count + 2) for law in (self.normal_service, self.fast_service))
        # The rate at which the fast speed takes over with at least i present.
        entries = np.convolve(flows.starts, normal[1])[1 : count + 1]
        entries[: top + 2] = flows.switches
        starts, jumps = np.zeros(count), fast[1, ::-1].copy()
        for level in range(low + 1, count):
            # Whatever reaches this level or a higher one comes back down by a fast service that meets no arrival.
            starts[level] = (entries[level] + starts[:level] @ jumps[-level - 2 : -2]) / fast[0, 0]
        return starts

    def _by_speed(self, count: int) -> Array:
        speeds = (self._flows.starts, self.normal_service), (self._fast_starts(count), self.fast_service)
        spent = [np.convolve(starts, law.arrival_sums(self.arrival_rate, count + 2)[1, 1:]) for starts, law in speeds]
        return np.stack([each[:count] for each in spent], axis=1) / self.arrival_rate

    def cost(self, *, holding: float, fast: float, switching: float) -> float:
        """The cost per unit of time at this queue's own levels, with the prices of `cost_map`."""
        measures = [self.number().mean, self.fast_fraction, self.switch_rate]
        return float(np.dot(_prices(holding=holding, fast=fast, switching=switching), measures))

    def cost_map(self, *, holding: float, fast: float, switching: float, up_to: int) -> CostMap:
        """The cost per unit of time of every pair of levels R2 ≤ R1 ≤ `up_to`, whatever this queue's own levels.

        `holding` is paid per customer present and `fast` while serving fast, both per unit of time. `switching` is paid
        once for each switch up and back.
        """
        prices = _prices(holding=holding, fast=fast, switching=switching)
        up_to = COST_MAP_LEVELS.check(up_to)
        self._require_stable()
        return cost_map(self.arrival_rate, self.normal_service, self.fast_service, prices, up_to)
