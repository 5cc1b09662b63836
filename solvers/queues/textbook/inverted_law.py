"""Laws of times that are known by their transforms."""

from collections.abc import Callable, Sequence
from typing import SupportsFloat

import numpy as np

from solvers import checks
from solvers.arrays import Array
from solvers.distributions.time_law import TimeLaw


class InvertedLaw(TimeLaw):
    """A time whose tail comes from a transform, and is rounded so that the noise of the inversion does not show.

    `atoms` are the positive times that it can take exactly.
    """

    _resolution = 6e-11

    def __init__(self, mean: SupportsFloat, tail: Callable[[Array], Array], atoms: Sequence[float] = ()) -> None:
        self._mean, self._inverted, self._atoms = float(mean), tail, atoms

    @property
    def mean(self) -> float:
        return self._mean

    def _tail(self, times: Array) -> Array:
        return self._inverted(times).round(10) if self._mean else np.zeros(len(times))

    def quantile(self, probability: float) -> float:
        left = 1 - checks.quantile_level(probability)
        for atom in self._atoms:
            before, after = self._tail(np.array([np.nextafter(atom, 0), atom]))
            if after <= left < before:
                return atom
        return super().quantile(probability)


class DelayedLaw(TimeLaw):
    """A time, and then a fixed length."""

    def __init__(self, first: TimeLaw, length: float) -> None:
        self._first, self._length = first, length

    @property
    def mean(self) -> float:
        return self._first.mean + self._length

    def _tail(self, times: Array) -> Array:
        return np.where(times < self._length, 1.0, self._first.tail(np.maximum(times - self._length, 0.0)))

    def quantile(self, probability: float) -> float:
        return self._first.quantile(probability) + self._length if probability else 0.0
