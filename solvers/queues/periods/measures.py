"""The measures that every queue in an environment offers. Each is computed when first asked for."""

from abc import abstractmethod

from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.time_law import TimeLaw
from solvers.lazy import cached_property
from solvers.markov.levels import LevelLaw
from solvers.queues.periods.delays import Delay, DelayLaw, Delays
from solvers.queues.periods.environment import Environment
from solvers.queues.shared.number_law import LevelNumberLaw, NumberLaw, as_levels
from solvers.queues.shared.protocols import Viewpoint
from solvers.queues.shared.stability import LoadedQueue
from solvers.queues.shared.summary import period_rows, summary

_MOST_ROWS = 12


class LengthMeasures(LoadedQueue):
    """A queue with a joint law of the state and the number present."""

    environment: Environment

    @property
    @abstractmethod
    def _levels(self) -> LevelLaw: ...

    def joint_pmf(self, levels: int | ArrayLike) -> Array:
        """P(state j, n present), shape (m, levels). `levels` is a count of lengths from 0, or a list of them."""
        return self._levels.joint(as_levels(levels)).T.copy()

    def conditional_pmf(self, levels: int | ArrayLike) -> Array:
        """q_j(n) = P(n present | state j), shape (m, levels)."""
        return self.joint_pmf(levels) / self.environment.state_probabilities[:, None]

    @cached_property
    def conditional_mean(self) -> Array:
        """E[number present | state j], shape (m,)."""
        return frozen(self._levels.excess() / self.environment.state_probabilities)


class QueueMeasures(LengthMeasures):
    """A first-come, first-served queue whose arrival rate depends only on the state."""

    # If no greater share of the customers is let in, their delays are lost in rounding.
    _FEWEST_LET_IN = 0.0

    def number(
        self, *, seen_by: Viewpoint = "observer", period: int | str | None = None, state: int | None = None
    ) -> NumberLaw:
        """The number present at a random moment or, for a "customer", just before an arrival.

        An observer meets state j with probability πⱼ, and a customer in proportion to πⱼλⱼ. Give a `period` (its name,
        or its position from 0) or a `state` to look only then. Where nobody arrives, a customer comes at a random
        moment.
        """
        weights = self._turning_up(seen_by, period, state)
        if (key := weights.tobytes()) not in self._numbers:
            self._numbers[key] = self._number_law(weights)
        return self._numbers[key]

    def wait(
        self, *, seen_by: Viewpoint = "customer", period: int | str | None = None, state: int | None = None
    ) -> TimeLaw:
        """The time until service first starts, for those who come in a `period` or `state` as in `number`.

        A customer's wait is that of one who is let in, and also ends on giving up. An "observer" turns up at a random
        moment, is never turned away and never gives up: the virtual wait (Neuts 1977, section V). Where the queue is
        surely full, the observer stands in for a customer. If nobody is ever served there is no wait, and a stable
        queue raises `NotApplicableError`.
        """
        return self._delay_law("wait", seen_by, period, state)

    def sojourn(
        self, *, seen_by: Viewpoint = "customer", period: int | str | None = None, state: int | None = None
    ) -> TimeLaw:
        """The time in the system: the wait and then the service. The arguments are those of `wait`."""
        return self._delay_law("sojourn", seen_by, period, state)

    def _repr_html_(self) -> str:
        names = self.environment.period_names
        return summary(self, period_rows(self, names) if 1 < len(names) <= _MOST_ROWS else ())

    @cached_property
    def _numbers(self) -> dict[bytes, NumberLaw]:
        """A law keeps its mean and quantiles, which a headline, a tile and a table all ask for."""
        return {}

    def _number_law(self, weights: Array) -> NumberLaw:
        return LevelNumberLaw(self._levels, weights / weights.dot(self.environment.state_probabilities))

    @cached_property
    def _delay_laws(self) -> dict[tuple[object, ...], TimeLaw]:
        return {}

    def _delay_law(self, kind: Delay, seen_by: Viewpoint, period: int | str | None, state: int | None) -> TimeLaw:
        weights, whole = self._turning_up(seen_by, period, state), period is None and state is None
        if (key := (kind, seen_by, whole, weights.tobytes())) in self._delay_laws:
            return self._delay_laws[key]
        let_in, coming = weights.dot(self._let_in(seen_by)), weights.dot(self.environment.state_probabilities)
        if let_in <= self._FEWEST_LET_IN * coming:
            seen_by, let_in = "observer", coming
        law = DelayLaw(self._delays(kind, seen_by), weights / let_in)
        if whole and (kind, seen_by) == ("wait", "customer") and (waiting := self._yet_to_start()):
            # Little's law spares following each state's newcomer to the end.
            law.mean = float(waiting / let_in)
        return self._delay_laws.setdefault(key, law)

    def _yet_to_start(self) -> float | None:
        """The mean number whose wait is not over, if the queue's length tells it."""
        return None

    @abstractmethod
    def _delays(self, kind: Delay, seen_by: Viewpoint) -> Delays: ...

    def _let_in(self, seen_by: Viewpoint) -> Array:
        """The probability of each state, jointly with there being room for a newcomer."""
        return self.environment.state_probabilities

    def _turning_up(self, seen_by: Viewpoint, period: int | str | None, state: int | None) -> Array:
        """How often this kind of newcomer comes in each state, up to a factor."""
        states = self.environment
        checks.viewpoint(seen_by)
        weights = states.chosen(period, state)
        # Where nobody arrives, a customer is taken to come at a random moment: the limit of a small arrival rate.
        by_arrivals = seen_by == "customer" and weights.dot(states.arrival_rates)
        return weights * states.arrival_rates if by_arrivals else weights
