"""What every law of a non-negative time offers: a mean, a tail and quantiles."""

import math
from abc import ABC, abstractmethod
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from solvers import checks
from solvers.arrays import Array
from solvers.lazy import cached_property

_PRECISION = 1e-12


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
        return np.clip(self._tail(points.ravel()), 0.0, 1.0).reshape(points.shape)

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

    def _time_with_tail(self, left: float) -> float:
        at_zero = float(self._tail(np.zeros(1))[0])
        if at_zero - left <= max(1e-15, 2 * self._resolution):
            return 0.0

        whole = math.log(at_zero / left)
        near = max(self._resolution, _PRECISION / 4 * whole * left)

        # A tail is nearly exponential, so its logarithm is nearly a line and the search takes few steps.
        @cache
        def surplus(time: float) -> float:
            tail = float(self._tail(np.array([time]))[0])
            return 0.0 if abs(tail - left) <= near else math.log(max(tail, 1e-300) / left)

        low = high = self.mean / at_zero * min(whole, 3.0)
        behind = 0.0, whole
        while surplus(high) > 0:
            # A little past where the line through the last two points ends, since far times may cost more.
            fall = max(behind[1] - surplus(high), 1e-9) / (high - behind[0])
            behind = high, surplus(high)
            low, high = high, min(2 * high, 1.02 * high + 1.2 * surplus(high) / fall)
        if not surplus(high):
            return high
        if low == high:
            low *= max(0.5, 0.98 * whole / (whole - surplus(high)))
        while surplus(low) <= 0:
            low, high = low / 2, low
        # SciPy holds on to its function until the next sweep for garbage, but not to the arguments.
        return float(brentq(lambda time, at: at(time), low, high, args=(surplus,), xtol=1e-300, rtol=_PRECISION))
