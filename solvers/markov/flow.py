"""What the methods for x′ = Lx need to know about L, which is never built as a matrix."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from solvers.arrays import Array


class Flow(Protocol):
    """A linear flow that dies away. Its coordinates are scaled so that the Euclidean norm of x never grows.

    It may also have a `walk(x, steps)` that is quicker than `walked`.
    """

    @property
    def start(self) -> Array:
        """x(0), of any shape."""

    @property
    def rate(self) -> float:
        """A bound on the total rate out of any state."""

    def step(self, x: Array) -> Array:
        """x + Lx / rate. Where x is small, a stack of them is taken too."""

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        """The map from x to (shift − L)⁻¹x."""

    def observe(self, xs: Array) -> Array:
        """The quantities of interest, linear in x: one row for each x along the first axis."""


def walked(step: Callable[[Array], Array], x: Array, steps: int) -> Array:
    """x after each of so many steps, along a new first axis."""
    xs = np.empty((steps, *x.shape))
    for index in range(steps):
        xs[index] = x = step(x)
    return xs
