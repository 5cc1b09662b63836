"""A first-come, first-served queue in a random environment, with any number of servers, a capacity and abandonment."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from solvers.arrays import Array
from solvers.errors import NotApplicableError, refusal
from solvers.lazy import cached_property
from solvers.markov.level_chain import longest_line
from solvers.markov.levels import LevelLaw
from solvers.markov.qbd import Qbd
from solvers.queues.periods import limits
from solvers.queues.periods.course import NumberCourse
from solvers.queues.periods.delays import Delay, Delays
from solvers.queues.periods.environment import constant_rates
from solvers.queues.periods.staffed import StaffedQueue
from solvers.queues.random_environment.busy_period import BusyPeriod
from solvers.queues.random_environment.effective_time import EffectiveTime, service_time, time_between_arrivals
from solvers.queues.random_environment.geometric_line import GeometricLine
from solvers.queues.random_environment.multi_server import shared_line, stationary_levels, time_in_line
from solvers.queues.random_environment.passage import Passage
from solvers.queues.random_environment.phased import PhasedLevels, PhasedQbd, levels_in_a_room
from solvers.queues.random_environment.roots import RootSolution
from solvers.queues.random_environment.spill_over import SpillOver
from solvers.queues.random_environment.transient import random_transient
from solvers.queues.random_environment.waiting import SharedFlow, memoryless_delays
from solvers.queues.random_environment.work_checks import check_work
from solvers.queues.shared.number_law import GeometricLaw, NumberLaw
from solvers.queues.shared.protocols import Viewpoint


@dataclass(frozen=True, eq=False)
class RushHourQueue(StaffedQueue):
    """A first-come, first-served queue whose rates swing at random between rushes and lulls (Neuts 1977).

    The `environment` moves among m states by its generator Q, and spends a share πⱼ of the time in state j. There,
    customers arrive as a Poisson stream at rate λⱼ, and a busy server finishes at rate μⱼ. With one server the queue is
    stable if ρ = πλ / πμ < 1, even though a rush may have λⱼ > μⱼ. Then, by equations (27) and (28),

        P(n present, state j) = [π(I − R)Rⁿ]ⱼ,   where   R²Δ(μ) + R[Q − Δ(λ + μ)] + Δ(λ) = 0

    and Δ(v) is the diagonal matrix of v. With one state, R = ρ and this is M/M/1. The keywords widen the model:

    servers           How many share the one line, each at rate μⱼ.
    period_servers    A number for each period instead; `servers` is then the largest. When it drops, those who came
                      first keep their servers, and the others go back to the head of the line.
    capacity          The most who can be present, those in service included. Others are turned away.
    abandonment_rate  The rate at which each customer without a server gives up.
    clock_start       The time of day at which the first period starts. It is only a label.
    work              The phase-type amount that each customer brings, done at the speed μⱼ of the moment. It needs one
                      server and no abandonment. None stands for the exponential with mean 1, which is the model above.

    The queue is frozen, and works out a measure when first asked. With no steady state, a measure that needs one raises
    `UnstableQueueError`. One that the model lacks, such as `R` with a capacity, raises `NotApplicableError`.

    A café is overloaded for two hours in eight. Its customers wait three times as long as its average load suggests:

    >>> from solvers import Environment, Period, RushHourQueue, erlang
    >>> rush = Period(name="Rush", duration=erlang(mean=2, phases=3), arrival_rate=14, service_rate=10)
    >>> quiet = Period(name="Quiet", duration=erlang(mean=6, phases=2), arrival_rate=3, service_rate=8)
    >>> queue = RushHourQueue(Environment.cycle([rush, quiet]))
    >>> round(queue.load, 3), round(queue.wait().mean, 3), round(queue.steady.wait().mean, 3)
    (0.676, 0.793, 0.246)
    >>> round(queue.wait(period="Rush").quantile(0.95), 3)
    3.077

    Services as regular as clockwork would help little, since it is the rush that makes the line:

    >>> round(RushHourQueue(queue.environment, work=erlang(mean=1, phases=20)).wait().mean, 3)
    0.656
    """

    _flows: dict[tuple[Delay, float], SharedFlow] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.work is not None:
            check_work(self._station)
        limits.check_levels(self.servers, self.environment.states, "servers")
        if self.capacity is not None:
            limits.check_levels(self.capacity, self.environment.states, "capacity")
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
        line = longest_line(states.generator, states.arrival_rates, self._station.all_busy, self.abandonment_rate, most)
        return self.servers + line

    @property
    def work_per_solve(self) -> int:
        """A rough count of the multiplications in one solve, with each call's overhead as if it had 40 states."""
        return (self._top + 20) * ((self.environment.states * self._station.work.phases) ** 3 + 40**3)

    @cached_property
    def steady(self) -> "RushHourQueue":
        """The queue with the same load and no rushes. Servers that vary become their mean number, rounded."""
        return self._steady_as(RushHourQueue)

    @cached_property
    def _qbd(self) -> Qbd:
        """The process above the level at which all servers are busy."""
        if not self.unlimited:
            cause = "A capacity cuts the line short" if self.capacity else "Abandonment drains a longer line faster"
            raise NotApplicableError(f"This needs a line that moves alike at every length. {cause}.")
        self._require_stable()
        if self.work is not None:
            return PhasedQbd.of(self.environment, self._station.work)
        return constant_rates(self.environment, self.servers_by_state)

    @property
    def _beyond(self) -> Qbd | None:
        return self._qbd if self.unlimited else None

    def _require_same_servers(self) -> None:
        if not self._station.same_servers:
            raise NotApplicableError("This needs one number of servers, and here it changes from period to period.")

    @cached_property
    def matrix_labels(self) -> tuple[str, ...]:
        """What each row and column of `R` and `G` stands for: a state or, with `work`, a state and a service phase."""
        names = self.environment.state_names
        if self.work is None or self.work.phases == 1:
            return names
        phases = [phase for phase, visited in enumerate(self.work.visited, 1) if visited]
        return tuple(f"{name}, service {phase}" for name in names for phase in phases)

    @property
    def R(self) -> Array:
        """The rate matrix, shape (m, m). It takes each level to the next once all servers are busy.

        With `work`, each state has a row and a column for each service phase: see `matrix_labels`.
        """
        return self._qbd.R

    @property
    def G(self) -> Array:
        """Shaped like R: with all servers busy, the chance that the line first gets shorter in j, starting from i."""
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
    def _room(self) -> LevelLaw:
        """With work and a capacity: the levels by state and phase."""
        return LevelLaw(levels_in_a_room(self.environment, self._station.work, self._top), None)

    @cached_property
    def _levels(self) -> LevelLaw:
        if isinstance(self._beyond, PhasedQbd):
            return PhasedLevels(self._beyond)
        if self.work is not None:
            return LevelLaw(self._station.work.merged(self._room.table), None)
        if self._station.plain:
            return LevelLaw(self._qbd.empty[None], self._qbd.tail)
        return stationary_levels(self._station, self._top, self._beyond)

    @property
    def _is_m_m_c(self) -> bool:
        """Every queue is shown beside its steady twin, so this one is asked for at each move."""
        return self.environment.states == 1 and self.unlimited and self.work is None

    def _number_law(self, weights: Array) -> NumberLaw:
        if self._is_m_m_c and self.servers == 1:
            self._require_stable()
            return GeometricLaw(self.environment.mean_arrival_rate, self._station.mean_all_busy)
        return super()._number_law(weights)

    @cached_property
    def _time_in_line(self) -> Array:
        return time_in_line(self._station, self._levels)

    @cached_property
    def _single_line(self) -> SharedFlow:
        return SharedFlow(GeometricLine(self._qbd), self.environment.states, self._station.work.phases)

    def _yet_to_start(self) -> float | None:
        # Where servers leave, the line also holds those who lost theirs. With one state, nothing would be spared.
        return self.mean_waiting if self.environment.states > 1 and self._station.same_servers else None

    def _delays(self, kind: Delay, seen_by: Viewpoint) -> Delays:
        if self._is_m_m_c and (kind == "wait" or self.servers == 1):
            self._require_stable()
            return memoryless_delays(self._station, self.number() if kind == "wait" else None)
        if self._station.plain:
            return self._single_line[kind == "wait"]
        self._require_service()
        giving_up = self.abandonment_rate if seen_by == "customer" else 0.0
        if (kind, giving_up) not in self._flows:
            levels = self._levels if self.work is None else self._room
            self._flows[kind, giving_up] = shared_line(kind, self._station, levels, self._beyond, giving_up)
        return self._flows[kind, giving_up][bool(self.capacity) and seen_by == "customer"]

    def transient(self, times: ArrayLike, *, start: int = 0) -> NumberCourse:
        """The number present at these times, stable or not, if the first period opens at 0 with `start` present."""
        return random_transient(self._station, times, start, self._top)

    def busy_period(self, backlog: int = 1) -> BusyPeriod:
        """From a moment with `backlog` present until nobody is, with any servers. Needs an unlimited line."""
        return BusyPeriod(self._passage, backlog)

    @cached_property
    def _passage(self) -> Passage:
        return Passage(self._qbd, self._station)

    def spill_over(self, *, seen_by: Viewpoint = "customer") -> SpillOver:
        """The states in which newcomers start service and leave. Needs fixed servers and an unlimited line."""
        self._require_same_servers()
        weights = self._turning_up(seen_by, None, None)
        return SpillOver(self.environment, self._qbd, self._levels, self.servers, weights, self._station.work)

    @cached_property
    def by_roots(self) -> RootSolution:
        """The same queue solved by Yechiali's generating functions. Needs one server and an unlimited line."""
        self._require_same_servers()
        if self.servers > 1:
            raise NotApplicableError(f"This is worked out for one server, and the queue has {self.servers:,}.")
        if self.work is not None:
            raise NotApplicableError(
                "The method of roots is for memoryless (exponential) service. Go back to that shape to see it."
            )
        return RootSolution(self._qbd)

    @cached_property
    def effective_service(self) -> EffectiveTime:
        """One service, during which the rate may change; it counts the arrivals meanwhile."""
        self._require_same_servers()
        if not self.environment.mean_service_rate:
            raise NotApplicableError("Nobody is ever served, so a service never ends.")
        return service_time(self._station)

    @cached_property
    def effective_interarrival(self) -> EffectiveTime:
        """From one arrival to the next; it counts the departures meanwhile, if the servers never run out of work."""
        if not self.environment.mean_arrival_rate:
            raise NotApplicableError("Nobody arrives, so there is no time between arrivals.")
        return time_between_arrivals(self._station)
