"""Waits and times in the system, as seen in some mix of states of arrival."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from solvers.arrays import Array
from solvers.distributions.time_law import TimeLaw
from solvers.lazy import cached_property

Delay = Literal["wait", "sojourn"]


@dataclass(frozen=True)
class Delays:
    """A delay D jointly with the state of arrival j: P(D > t, j) for a list of times, and E[D; j]."""

    tails: Callable[[Array], Array]
    means: Callable[[], Array]
    # The same, where it is quicker to leave out the states that are not in a mask.
    some_tails: Callable[[Array, Array], Array] | None = None
    some_means: Callable[[Array], Array] | None = None


class DelayLaw(TimeLaw):
    """A delay averaged over the states of arrival, with weights scaled by the chance of each."""

    def __init__(self, delays: Delays, weights: Array) -> None:
        self._delays, self._weights = delays, weights

    @cached_property
    def mean(self) -> float:
        some_means = self._delays.some_means
        return float((some_means(self._weights > 0) if some_means else self._delays.means()) @ self._weights)

    def _tail(self, times: Array) -> Array:
        some_tails = self._delays.some_tails
        return (some_tails(times, self._weights > 0) if some_tails else self._delays.tails(times)) @ self._weights
