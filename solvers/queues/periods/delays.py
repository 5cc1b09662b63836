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
    """A delay D jointly with the state of arrival j: P(D > t, j) for a list of times, and E[D; j].

    Each also takes a mask of the states that are wanted, and may leave the others out.
    """

    tails: Callable[[Array, Array], Array]
    means: Callable[[Array], Array]


class DelayLaw(TimeLaw):
    """A delay averaged over the states of arrival, with weights scaled by the chance of each."""

    def __init__(self, delays: Delays, weights: Array) -> None:
        self._delays, self._weights, self._wanted = delays, weights, weights > 0

    @cached_property
    def mean(self) -> float:
        return float(self._delays.means(self._wanted).dot(self._weights))

    def _tail(self, times: Array) -> Array:
        return self._delays.tails(times, self._wanted).dot(self._weights)
