"""Waits and times in the system, as seen in some mix of states of arrival."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.arrays import Array
from solvers.distributions.time_law import TimeLaw
from solvers.lazy import cached_property
from solvers.markov.qbd import Qbd
from solvers.markov.transient import Transient
from solvers.rush_hour.long_line import LongLine


@dataclass(frozen=True)
class Delays:
    """A delay D jointly with the state of arrival j: P(D > t, j) for a list of times, and E[D; j]."""

    tails: Callable[[Array], Array]
    means: Callable[[], Array]


class SingleServerDelays:
    """The wait and the time in the system of Neuts's queue, which share one flow."""

    def __init__(self, qbd: Qbd) -> None:
        self._line = LongLine(qbd, qbd.pi)
        size = len(qbd.pi)
        self.sojourn, self.wait = self._part(slice(size)), self._part(slice(size, None))

    def _part(self, part: slice) -> Delays:
        return Delays(lambda times: self._transient(times)[:, part], lambda: self._means[part])

    @cached_property
    def _transient(self) -> Transient:
        return Transient(self._line)

    @cached_property
    def _means(self) -> Array:
        return self._line.integral()


class DelayLaw(TimeLaw):
    """A delay averaged over the states of arrival, with weights scaled by the chance of each."""

    def __init__(self, delays: Delays, weights: Array) -> None:
        self._delays, self._weights = delays, weights

    def __repr__(self) -> str:
        return f"<TimeLaw: mean {self.mean:g}>"

    @cached_property
    def mean(self) -> float:
        return float(self._delays.means() @ self._weights)

    def _tail(self, times: Array) -> Array:
        return self._delays.tails(times) @ self._weights
