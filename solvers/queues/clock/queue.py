"""A first-come, first-served queue whose periods start and end at set times."""

from dataclasses import dataclass, field, replace
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Array, frozen
from solvers.distributions.families import erlang
from solvers.errors import NotApplicableError, refusal
from solvers.lazy import cached_property
from solvers.markov.levels import LevelLaw
from solvers.markov.work_budget import bounded
from solvers.parameters import PHASES
from solvers.queues.clock import limits
from solvers.queues.clock.course import CycleCourse
from solvers.queues.clock.cycle import Cycle, likely_top, solved_cycle
from solvers.queues.clock.delays import ClockDelays
from solvers.queues.clock.tagged_customer import Line
from solvers.queues.clock.transient import clock_transient
from solvers.queues.periods.course import NumberCourse
from solvers.queues.periods.delays import Delay, Delays
from solvers.queues.periods.environment import bare_cycle, with_rates
from solvers.queues.periods.staffed import StaffedQueue
from solvers.queues.periods.work import memoryless_instead
from solvers.queues.random_environment.queue import RushHourQueue
from solvers.queues.shared.protocols import Viewpoint


def _random_lengths_only(subject: str) -> property:
    reason = f"{subject} needs periods of random length, and these are on the clock."

    def refuse(_: object) -> NoReturn:
        raise NotApplicableError(reason)

    return property(refuse, doc=f"Raises `NotApplicableError`. {reason}")


@dataclass(frozen=True, eq=False)
class ClockQueue(StaffedQueue):
    """A first-come, first-served queue whose periods start and end at set times.

    `environment` is a cycle with one phase a period, and period k lasts exactly its mean length dₖ. Meanwhile the
    number present is a birth-and-death process with generator Aₖ. Its law never settles, but comes to repeat with the
    cycle:

        p = p·exp(A₁d₁)·exp(A₂d₂)···exp(Aₘdₘ)   at the start of the first period.

    Measures are those of this periodic steady state, averaged over the cycle or a period; `by_time` gives them at a
    moment. The keywords and the rule for stability are those of `RushHourQueue`, of which this is the limit as periods
    grow regular. What rests on that queue's matrices (R, G, busy periods, spill-over, effective times and roots) raises
    `NotApplicableError`.

    >>> from solvers import ClockQueue, Environment, Period, exponential
    >>> lunch = Period(name="Lunch", duration=exponential(mean=2), arrival_rate=14, service_rate=10)
    >>> quiet = Period(name="Quiet", duration=exponential(mean=6), arrival_rate=3, service_rate=8)
    >>> queue = ClockQueue(Environment.cycle([lunch, quiet]))
    >>> round(queue.number().mean, 2), [round(queue.with_erlang(phases).number().mean, 2) for phases in (1, 10)]
    (3.86, [7.68, 4.16])
    """

    _lines: dict[tuple[Delay, bool], ClockDelays] = field(default_factory=dict, init=False, repr=False)
    # Probabilities on the clock are accurate absolutely, not relatively.
    _FEWEST_LET_IN = 1e-10

    R = residual = eigenvalues = eigenvalue_errors = decay_rate = _random_lengths_only("The rate matrix R")
    G = _random_lengths_only("The matrix G")
    busy_period = _random_lengths_only("The theory of busy periods")
    spill_over = _random_lengths_only("The theory of spill-over")
    by_roots = _random_lengths_only("The method of roots")
    effective_service = effective_interarrival = _random_lengths_only("The theory of effective times")

    def __post_init__(self) -> None:
        states = self.environment
        if not states.is_cycle or states.states != len(states.period_names):
            raise refusal("environment", "must be a cycle of periods with one phase each")
        super().__post_init__()
        if self.work is not None:
            raise refusal(
                "work",
                "needs one server and periods of random length, and these are on the clock. Give them erlang lengths, "
                f"which are nearly fixed with many phases, or {memoryless_instead(self._station.work)}",
            )
        events = (states.arrival_rates + self._station.all_busy + self.abandonment_rate) @ self.lengths
        if events > limits.MAX_EVENTS:
            raise refusal(
                "periods", f"a cycle holds {events:.3g} events; the limit is {limits.MAX_EVENTS:g}. Shorten the periods"
            )
        if self.stable and self._top > limits.most_levels(states.states):
            raise refusal(
                "periods",
                f"more than {limits.most_levels(states.states):,} may be present, the limit with {states.states} "
                "periods on the clock. Serve faster, or set a lower capacity or a higher abandonment rate",
            )

    @cached_property
    def lengths(self) -> Array:
        """How long each period lasts."""
        # Rounding takes back the error of dividing twice, so that a period starts at the very time that was given.
        return frozen([float(f"{law.mean:.15g}") for law in self.environment.durations])

    @cached_property
    def _top(self) -> int:
        return likely_top(self._station, self.lengths)

    @property
    def work_per_solve(self) -> int:
        return self.environment.states * (self._top + 150) * min(self._top + 150, 1_000) * 100

    @cached_property
    def steady(self) -> RushHourQueue:
        """The queue with the same load and no rushes. Servers that vary become their mean number, rounded."""
        return self._steady_as(RushHourQueue)

    def with_erlang(self, phases: int) -> RushHourQueue:
        """The queue whose periods have Erlang lengths with the same means. It approaches this one as phases grow."""
        states = self.environment
        replace(PHASES, most=PHASES.most // states.states).check(phases)
        cycle = bare_cycle(tuple(erlang(mean=length, phases=phases) for length in self.lengths), states.period_names)
        arrivals, services = np.repeat([states.arrival_rates, states.service_rates], phases, axis=1)
        return self._recast(RushHourQueue, with_rates(cycle, arrivals=arrivals, services=services))

    @cached_property
    def _cycle(self) -> Cycle:
        self._require_stable()
        return solved_cycle(self._station, self.lengths, self._top)

    @cached_property
    def _levels(self) -> LevelLaw:
        return self._cycle.levels(self.environment.state_probabilities)

    @bounded()
    def _line(self, kind: Delay, seen_by: Viewpoint) -> ClockDelays:
        self._require_service()
        customer = seen_by == "customer" and not self.unlimited
        if (kind, customer) not in self._lines:
            self._lines[kind, customer] = ClockDelays(Line(self._station, self._cycle, kind, customer=customer))
        return self._lines[kind, customer]

    def _delays(self, kind: Delay, seen_by: Viewpoint) -> Delays:
        return self._line(kind, seen_by).by_period

    @property
    def _time_in_line(self) -> Array:
        return self._line("sojourn", "customer").time_in_line

    @bounded()
    def by_time(self, times: ArrayLike) -> CycleCourse:
        """The periodic steady state at these times since the first period opened. A boundary opens a period."""
        return CycleCourse(self._cycle, times, self.capacity, lambda: self._line("wait", "customer"))

    def transient(self, times: ArrayLike, *, start: int = 0) -> NumberCourse:
        """The number present at these times, stable or not, if the first period opens at 0 with `start` present."""
        return clock_transient(self._station, self.lengths, times, start, self._top if self.stable else 0)
