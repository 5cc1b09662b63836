"""The law of the number of customers present."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.markov.levels import LevelLaw


def as_levels(levels: int | ArrayLike) -> Array:
    """A count n stands for 0, 1, ..., n − 1; a list stands for itself."""
    if type(levels) is int and levels >= 0:
        return np.arange(levels)
    given = np.asarray(levels)
    if given.ndim > 1 or (given.size and (given.dtype.kind not in "iu" or given.min() < 0)):
        raise refusal("levels", "must be a count, or a list of whole numbers that are 0 or more")
    return given.astype(np.int64) if given.ndim else np.arange(int(given))


def tail_bound(probability: float) -> float:
    """The most that may lie above a quantile."""
    # The margin keeps an exact tie, such as the median of an M/M/1 queue at load ½, on the right side.
    return (1 - checks.quantile_level(probability)) * (1 + 1e-13)


class NumberLaw(ABC):
    """The law of the number present N, those in service included. Every queue's `number()` gives one.

    `levels` is a count n, which stands for 0, 1, ..., n − 1, or a list of queue lengths; an answer has one entry for
    each. In M/M/1 at load ρ, P(N = n) = (1 − ρ)ρⁿ:

    >>> from solvers import Environment, RushHourQueue
    >>> law = RushHourQueue(Environment(generator=[[0]], arrival_rates=[1], service_rates=[2])).number()
    >>> law.pmf(3), law.tail([0, 3])
    (array([0.5  , 0.25 , 0.125]), array([0.5   , 0.0625]))
    >>> law.mean, law.variance, law.quantile(0.9)
    (1.0, 2.0, 3)
    """

    def __repr__(self) -> str:
        return f"<NumberLaw: mean {self.mean:g}>"

    @property
    @abstractmethod
    def mean(self) -> float:
        """E[N]."""

    @property
    @abstractmethod
    def variance(self) -> float:
        """E[N²] − E[N]²."""

    @abstractmethod
    def pmf(self, levels: int | ArrayLike) -> Array:
        """P(N = n), for the first `levels` values of n or for a list of them."""

    @abstractmethod
    def tail(self, levels: int | ArrayLike) -> Array:
        """P(N > n), for the first `levels` values of n or for a list of them."""

    @abstractmethod
    def quantile(self, probability: float) -> int:
        """The least n with P(N ≤ n) ≥ probability."""


@dataclass(frozen=True, eq=False, repr=False)
class LevelNumberLaw(NumberLaw):
    """A law of (level, state), summed over the states with weights that make its total 1 (Neuts 1977, section IV)."""

    _law: LevelLaw
    _weights: Array

    @cached_property
    def mean(self) -> float:
        return float(self._law.excess().dot(self._weights))

    @cached_property
    def variance(self) -> float:
        return self._law.squared_distance(self._weights, self.mean)

    def pmf(self, levels: int | ArrayLike) -> Array:
        return np.minimum(self._law.joint(as_levels(levels)).dot(self._weights), 1.0)

    def tail(self, levels: int | ArrayLike) -> Array:
        return np.minimum(self._law.at_least(as_levels(levels) + 1) @ self._weights, 1.0)

    def quantile(self, probability: float) -> int:
        return self._law.first_level_with_tail(self._weights, tail_bound(probability))


class GeometricLaw(NumberLaw):
    """That of a stable M/M/1 queue with these rates."""

    def __init__(self, arrivals: float, services: float) -> None:
        self._load, self._idle = arrivals / services, (services - arrivals) / services
        # Near a load of 1, its digits are in the share of idle time. The floor makes every power of 0 vanish.
        self._log_load = math.log1p(-self._idle) if self._load > 0.5 else math.log(self._load) if arrivals else -1e3

    @property
    def mean(self) -> float:
        return self._load / self._idle

    @property
    def variance(self) -> float:
        return self.mean / self._idle

    def pmf(self, levels: int | ArrayLike) -> Array:
        return self._idle * np.exp(as_levels(levels) * self._log_load)

    def tail(self, levels: int | ArrayLike) -> Array:
        return self._load * np.exp(as_levels(levels) * self._log_load)

    def quantile(self, probability: float) -> int:
        return max(0, math.ceil(math.log(tail_bound(probability)) / self._log_load) - 1)
