"""The environment: a Markov chain whose state sets the arrival and service rates (Neuts 1977, sections I and VI.A)."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.phase_type import PhaseType
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.limits import MAX_PERIODS, MAX_STATES
from solvers.markov.chains import as_generator, reachable, stationary
from solvers.markov.qbd import Qbd

# Solvers divide by a state's share of the time, and multiply such ratios.
RAREST = 1e-100
_RATES = ("arrival_rate", "service_rate")


@dataclass(frozen=True, kw_only=True, eq=False)
class Period:
    """A stretch of the cycle, such as a lunch rush, for `Environment.cycle`.

    `duration` is the law of its length. `arrival_rate` and `service_rate` (per server) are each one number, or one for
    each phase of the duration, and may be 0. Without a `name` it is called "Period 1", "Period 2", and so on.

    >>> from solvers import Period, erlang
    >>> rush = Period(duration=erlang(mean=2, phases=3), arrival_rate=[9, 18, 12], service_rate=10)
    >>> rush.rates("service_rate")
    array([10., 10., 10.])
    """

    duration: PhaseType
    arrival_rate: ArrayLike
    service_rate: ArrayLike
    name: str = ""

    def __post_init__(self) -> None:
        for field in _RATES:
            self.rates(field)

    def rates(self, field: str) -> Array:
        """The "arrival_rate" or the "service_rate" in every phase."""
        return self._rates[field]

    @cached_property
    def _rates(self) -> dict[str, Array]:
        return {field: self._checked(field) for field in _RATES}

    def _checked(self, field: str) -> Array:
        given, phases = getattr(self, field), self.duration.phases
        by_phase = np.iterable(given)
        rates = checks.rates(given, field) if by_phase else frozen([checks.rate(given, field)] * phases)
        if len(rates) != phases:
            raise refusal(field, f"needs one number, or one for each of the {phases} phases, not {len(rates)}")
        return rates


class Environment:
    """A Markov chain whose state j, one of m, sets the arrival rate λⱼ and the service rate μⱼ (Neuts 1977).

    `generator` is Q, shape (m, m): Q[i, j] is the rate of moving from i to j, each row adds up to 0, and every state
    must lead to every other. `arrival_rates` and `service_rates` have shape (m,), and may hold zeros.
    `state_probabilities` is π, the long-run share of time in each state: πQ = 0. With Q = [[0]] the rates never change.

    States are grouped into periods, by `period_of_state`, and labelled by `state_names` and `period_names`. Here each
    state is a period of its own, with one of `names`. `Environment.cycle` builds periods of several states.

    >>> from solvers import Environment
    >>> states = Environment(generator=[[-2, 2], [1, -1]], arrival_rates=[9, 3], service_rates=[6, 9])
    >>> states.state_probabilities.round(3), round(states.mean_arrival_rate, 3)
    (array([0.333, 0.667]), 5.0)
    """

    def __init__(
        self,
        *,
        generator: ArrayLike,
        arrival_rates: ArrayLike,
        service_rates: ArrayLike,
        names: Sequence[str] | None = None,
    ) -> None:
        moves = _irreducible(checks.rate_matrix(generator, "generator"))
        self.generator, self.state_probabilities = _chain(moves, "generator")
        self.arrival_rates = self._per_state(arrival_rates, "arrival_rates")
        self.service_rates = self._per_state(service_rates, "service_rates")
        if names is not None and len(names) != self.states:
            raise refusal("names", f"needs one name for each state: {self.states}, not {len(names)}")
        self.period_names = tuple(name or f"State {j + 1}" for j, name in enumerate(names or [""] * self.states))
        self.state_names = self.period_names
        self.period_of_state: Array = np.arange(self.states)
        self.visited: Array = np.ones(self.states, dtype=bool)
        self.is_cycle = False
        self.durations: tuple[PhaseType, ...] = ()

    def _per_state(self, values: ArrayLike, field: str) -> Array:
        rates = checks.rates(values, field)
        if len(rates) != self.states:
            raise refusal(field, f"needs one rate for each state: {self.states}, not {len(rates)}")
        return rates

    @classmethod
    def cycle(cls, periods: Sequence[Period]) -> "Environment":
        """Periods that follow one another for ever: equation (48), extended from two periods to any number.

        Each phase of each duration (αₖ, Tₖ) becomes a state. Q has the blocks Tₖ on its diagonal, and (−Tₖe)αₖ₊₁ from
        one period to the next. A phase that can never be entered is left out; `visited` says which phases were kept.
        A single period follows itself. The laws of the lengths are kept in `durations`.
        """
        names = tuple(period.name or f"Period {index + 1}" for index, period in enumerate(periods))
        states = bare_cycle(tuple(period.duration for period in periods), names, cls)
        arrivals, services = (np.concatenate([each.rates(field) for each in periods]) for field in _RATES)
        return with_rates(states, arrivals=arrivals[states.visited], services=services[states.visited])

    def __repr__(self) -> str:
        return f"<Environment: {self.states} states in {len(self.period_names)} periods>"

    @property
    def states(self) -> int:
        """m, the number of states."""
        return len(self.generator)

    @cached_property
    def membership(self) -> Array:
        """Shape (periods, m): 1 where the state belongs to the period."""
        return frozen(self.period_of_state == np.arange(len(self.period_names))[:, None])

    @cached_property
    def period_probabilities(self) -> Array:
        """The long-run share of time in each period."""
        return frozen(self.membership @ self.state_probabilities)

    @cached_property
    def cycle_length(self) -> float:
        """The mean time from one start of the first period to the next. Infinite if nothing ever starts anew."""
        if len(self.durations) == 1:
            return self.durations[0].mean
        first = self.period_of_state == 0
        starts = (self.state_probabilities[~first] @ self.generator[~first][:, first]).sum()
        return float(1 / starts) if starts else np.inf

    def chosen(self, period: int | str | None = None, state: int | None = None) -> Array:
        """1 for the states of one period (by name or from 0), for one state (from 0), or for all; 0 for the rest."""
        if period is not None and state is not None:
            raise refusal("state", "give a period or a state, not both")
        if state is not None:
            return np.eye(1, self.states, checks.whole(state, "state", least=0, most=self.states - 1))[0]
        if period is None:
            return np.ones(self.states)
        if isinstance(period, str):
            if self.period_names.count(period) != 1:
                raise refusal("period", f"must name exactly one of {', '.join(self.period_names)}, or be a position")
            period = self.period_names.index(period)
        return self.membership[checks.whole(period, "period", least=0, most=len(self.period_names) - 1)]

    def by_period(self, values: Array) -> Array:
        """Time averages within each period of values given by state along the first axis."""
        return self._shares_of_period @ values

    @cached_property
    def _shares_of_period(self) -> Array:
        return self.membership * self.state_probabilities / self.period_probabilities[:, None]

    @property
    def mean_arrival_rate(self) -> float:
        """πλ: arrivals per unit of time, in the long run."""
        return float(self.state_probabilities.dot(self.arrival_rates))

    @property
    def mean_service_rate(self) -> float:
        """πμ: what one server who is never idle gets through in a unit of time."""
        return float(self.state_probabilities.dot(self.service_rates))

    def averaged(self) -> "Environment":
        """A single state with the average rates."""
        return with_rates(_ONE_STATE, arrivals=[self.mean_arrival_rate], services=[self.mean_service_rate])


def with_rates(
    states: Environment, *, arrivals: ArrayLike | None = None, services: ArrayLike | None = None
) -> Environment:
    """The same states with other rates. They are not checked: a computed rate may lie outside a user's limits."""
    changed = copy.copy(states)
    changed.arrival_rates = states.arrival_rates if arrivals is None else frozen(arrivals)
    changed.service_rates = states.service_rates if services is None else frozen(services)
    return changed


def constant_rates(states: Environment, servers: int | Array = 1) -> Qbd:
    """The process whose rates are the environment's at every level, with all servers busy."""
    return Qbd(states.generator, states.arrival_rates, servers * states.service_rates, states.state_probabilities)


def check_cycle_size(phases: Sequence[int]) -> None:
    """Refuse a cycle with too few or too many periods, or too many phases in all."""
    if not 1 <= len(phases) <= MAX_PERIODS:
        raise refusal("periods", f"a cycle needs between 1 and {MAX_PERIODS} periods, not {len(phases)}")
    if sum(phases) > MAX_STATES:
        raise refusal(
            "periods", f"the periods have {sum(phases):,} phases in all; the limit is {MAX_STATES}. Use fewer phases"
        )


def bare_cycle(laws: tuple[PhaseType, ...], names: tuple[str, ...], kind: type = Environment) -> Environment:
    """All of a cycle but its rates, which `with_rates` must give it."""
    check_cycle_size(phases := [law.phases for law in laws])
    build: Callable[..., Environment] = kept_cycle if sum(phases) <= MAX_PERIODS else _cycle
    return build(kind, laws, names)


def _cycle(kind: type[Environment], laws: tuple[PhaseType, ...], names: tuple[str, ...]) -> Environment:
    edges = [0, *accumulate(law.phases for law in laws)]
    blocks = [slice(edges[index], edges[index + 1]) for index in range(len(laws))]
    moves = np.zeros((edges[-1], edges[-1]))
    for index, law in enumerate(laws):
        following = (index + 1) % len(laws)
        moves[blocks[index], blocks[index]] = law.T
        moves[blocks[index], blocks[following]] += law.exit_rates[:, None] * laws[following].alpha
    visited = np.concatenate([law.visited for law in laws])
    # The periods have been checked, and a cycle of them is irreducible.
    states = object.__new__(kind)
    states.generator, states.state_probabilities = _chain(moves[visited][:, visited], "periods")
    states.visited, states.is_cycle, states.durations, states.period_names = visited, True, laws, names
    states.period_of_state = np.arange(len(laws)).repeat([law.phases for law in laws])[visited]
    states.state_names = tuple(
        f"{name} · {phase + 1}" if law.phases > 1 else name
        for name, law in zip(names, laws, strict=True)
        for phase in law.visited.nonzero()[0].tolist()
    )
    # Every set of rates shares these, and whatever has been worked out by now.
    visited.flags.writeable = states.period_of_state.flags.writeable = False
    _ = states.cycle_length, states._shares_of_period
    return states


# A slider for a rate leaves the cycle as it was. There is room for a lecture hall's, if they are small.
kept_cycle = lru_cache(maxsize=512)(_cycle)


def _chain(moves: Array, field: str) -> tuple[Array, Array]:
    """The generator with these rates, and its stationary vector."""
    generator = frozen(as_generator(moves))
    with np.errstate(all="ignore"):
        pi = frozen(stationary(generator))
    if not pi.min() >= RAREST:
        raise refusal(field, f"state {pi.argmin() + 1} takes up less than {RAREST:g} of the time; leave it out")
    return generator, pi


def _irreducible(matrix: Array) -> Array:
    sums = matrix.sum(axis=1)
    uneven = np.flatnonzero(np.abs(sums) > 1e-7 * np.abs(np.diag(matrix)))
    if uneven.size:
        row = uneven[0]
        raise refusal(
            "generator",
            f"row {row + 1} adds up to {sums[row]:.6g}, but must add up to 0: "
            f"set its diagonal entry to {as_generator(matrix)[row, row]:.10g}",
        )
    first = np.arange(len(matrix)) == 0
    for rates, wording in ((matrix, "from state 1 to state {}"), (matrix.T, "from state {} to state 1")):
        cut_off = np.flatnonzero(~reachable(rates, first))
        if cut_off.size:
            raise refusal(
                "generator",
                f"there is no way {wording.format(cut_off[0] + 1)}. Every state must lead to every other (irreducible)",
            )
    return matrix


_ONE_STATE = Environment(generator=[[0]], arrival_rates=[0], service_rates=[0])
