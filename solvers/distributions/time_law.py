"""What every law of a non-negative time offers: a mean, a tail and quantiles."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from solvers import checks
from solvers.arrays import Array
from solvers.lazy import cached_property

_PRECISION = 1e-12
_POINTS_OF_A_CHART = range(20, 500)


class TimeLaw(ABC):
    """The law of a time X ≥ 0: a duration, a wait or a time in the system.

    It is given by its tail P(X > t), whose integral is the mean. X may be exactly 0, as the wait of a customer who
    finds a server free is. The tail then starts below 1, and the low quantiles are 0.

    In M/M/1 the wait has the tail ρ·exp(−(μ − λ)t):

    >>> from solvers import MPH1Queue, exponential
    >>> wait = MPH1Queue(arrival_rate=0.5, service=exponential(mean=1)).wait()
    >>> wait.tail([0, 2]).round(4), wait.quantile(0.4), round(wait.quantile(0.95), 4)
    (array([0.5   , 0.1839]), 0.0, 4.6052)
    """

    # A tail that is rounded cannot be told from a value this near, so the search for a quantile stops there.
    _resolution = 0.0

    @property
    @abstractmethod
    def mean(self) -> float:
        """E[X]."""

    @abstractmethod
    def _tail(self, times: Array) -> Array:
        """P(X > t) for a checked, flat array of times."""

    def __repr__(self) -> str:
        return f"<TimeLaw: mean {self.mean:g}>"

    def tail(self, times: ArrayLike) -> Array:
        """P(X > t), in the shape of `times`, which are finite and 0 or more."""
        points = checks.times(times)
        if not points.ndim and (known := self._known_tails.get(float(points))) is not None:
            return np.array(min(max(known, 0.0), 1.0))
        flat = points.ravel()
        tails = np.minimum(np.maximum(self._tail(flat), 0.0), 1.0)
        if len(flat) in _POINTS_OF_A_CHART and not flat[0] and (flat[1:] > flat[:-1]).all():
            self._curve[:] = [(flat.copy(), tails.copy())]
        return tails.reshape(points.shape)

    def quantile(self, probability: float) -> float:
        """The least t with P(X ≤ t) ≥ probability, for a probability from 0 to 1 − 1e-9."""
        left = 1 - checks.quantile_level(probability)
        if left not in self._known_times:
            self._known_times[left] = self._time_with_tail(left)
        return self._known_times[left]

    @cached_property
    def _known_times(self) -> dict[float, float]:
        """A tile, a chart and a table ask for the same quantile."""
        return {}

    @cached_property
    def _known_tails(self) -> dict[float, float]:
        """At 0 and at those quantiles, where a chart and a table ask again."""
        return {}

    @cached_property
    def _curve(self) -> list[tuple[Array, Array]]:
        """The times and tails of the latest chart, if any. The search for a quantile starts between two of them."""
        return []

    def _time_with_tail(self, left: float) -> float:
        times, tails = self._curve[0] if self._curve else (np.zeros(1), self._tail(np.zeros(1)))
        at_zero = self._known_tails[0.0] = float(tails[0])
        if at_zero - left <= max(1e-15, 2 * self._resolution):
            return 0.0

        whole = math.log(at_zero / left)
        near, known = max(self._resolution, _PRECISION / 4 * whole * left), dict[float, float]()

        # A tail is nearly exponential, so its logarithm is nearly a line and the search takes few steps.
        def surplus(time: float) -> float:
            if time not in known:
                known[time] = float(self._tail(np.array([time]))[0])
            return 0.0 if abs(known[time] - left) <= near else math.log(max(known[time], 1e-300) / left)

        if (past := int((tails < left).argmax())) > 1:
            known |= zip(times[past - 1 : past + 1].tolist(), tails[past - 1 : past + 1].tolist(), strict=True)
            low, high = min(known), max(known)
        else:
            low, high = _bracket(surplus, self.mean / at_zero * min(whole, 3.0), whole)
        # SciPy holds on to its function until the next sweep for garbage, but not to the arguments.
        time = float(brentq(lambda time, at: at(time), low, high, args=(surplus,), xtol=1e-300, rtol=_PRECISION))
        if time in known:
            self._known_tails[time] = known[time]
        return time


def _bracket(surplus: Callable[[float], float], guess: float, at_zero: float) -> tuple[float, float]:
    """Two times between which a falling function comes to 0."""
    low = high = guess
    behind = 0.0, at_zero
    while surplus(high) > 0:
        # A little past where the line through the last two points ends, since far times may cost more.
        fall = max(behind[1] - surplus(high), 1e-9) / (high - behind[0])
        behind = high, surplus(high)
        low, high = high, min(2 * high, 1.02 * high + 1.2 * surplus(high) / fall)
    if not surplus(high):
        return low, high
    if low == high:
        low *= max(0.5, 0.98 * at_zero / (at_zero - surplus(high)))
    while surplus(low) <= 0:
        low, high = low / 2, low
    return low, high
