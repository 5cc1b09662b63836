"""The jumps and corners that a service law puts into a curve, known both in time and as transforms.

They are taken out of a transform before it is inverted and added back afterwards. What is left has a continuous slope.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Array
from solvers.distributions.general import Deterministic, GeneralLaw, Uniform
from solvers.distributions.service_law import ServiceLaw
from solvers.lazy import cached_property
from solvers.markov.exponentials import GrowingFit
from solvers.markov.inversion import Inversion, line_of

# From points, and the end of the window that asks for them, to a row of transforms for each point.
Transform = Callable[[Array, float], Array]

# Seen from this many times further out, a corner is as harmless as the origin, and taking it out only costs digits.
_OUT_OF_SIGHT = 100
# A fit serves from this share of the shortest service's spread, and at first up to so many usual times.
_SOONEST, _USUALS = 0.02, 10


@dataclass(frozen=True)
class Corner:
    """jump·P(X > t) + bend·E[max(X − t, 0)] in one column of a curve, for X = delay + a service."""

    column: int
    law: ServiceLaw
    bend: float
    jump: float = 0.0
    delay: float = 0.0

    @cached_property
    def place(self) -> float:
        return self.delay + self.law.mean

    def matters(self, ends: float | Array) -> bool | Array:
        """To the windows that close at these times."""
        return (self.place * _OUT_OF_SIGHT > ends) & (self.delay < 2 * ends)

    def transform(self, points: Array) -> Array:
        tail = -np.expm1(self.law.log_transform(points) - self.delay * points) / points
        return self.jump * tail + self.bend * (self.place - tail) / points

    def values(self, times: Array) -> Array:
        assert isinstance(self.law, GeneralLaw)
        after = np.maximum(times - self.delay, 0.0)
        bent = self.law.stop_loss(after) + np.maximum(self.delay - times, 0.0)
        return self.bend * bent + (self.jump and self.jump * self.law.tail(after))


class Curves:
    """Functions of time, from their `transform` and their `corners`. `inverse` makes the `Inversion` of what is left.

    If no service in `laws` has a corner after 0, a sum of exponentials is tried first, for times of about `usual`.
    """

    def __init__(
        self,
        transform: Transform,
        corners: Iterable[Corner],
        inverse: Callable[[Transform], Inversion],
        *,
        laws: Sequence[ServiceLaw],
        usual: float,
        target: float = 1e-10,
    ) -> None:
        self._transform, self._inversion = transform, inverse(self._smoother)
        # A phase-type law is smooth, so it has none.
        self._corners = [corner for corner in corners if isinstance(corner.law, GeneralLaw) and corner.place]
        self._fit, self._soonest = None, math.inf
        laws = [law for law in laws if law.mean]
        if laws and usual and not any(isinstance(law, Deterministic | Uniform) for law in laws):
            self._soonest = _SOONEST * min(min(law.mean, law.variance**0.5) for law in laws)
            self._fit = GrowingFit(self._on_a_line, first_end=_USUALS * usual, rate=4 / self._soonest, target=target)

    def __call__(self, times: Array, weights: Array) -> Array:
        """A weighted sum of the functions at each positive time. `weights` has one row, or one for each time."""
        weights, late = weights * np.ones((len(times), 1)), times >= self._soonest
        if not (self._fit and late.any()) or (fitted := self._fit(times[late])) is None:
            return self._inverted(times, weights)
        values = np.empty(len(times))
        values[late] = (fitted * weights[late]).sum(axis=1)
        values[~late] = self._inverted(times[~late], weights[~late])
        return values

    def _on_a_line(self, points: Array) -> Array:
        return self._transform(points, line_of(1.0) / points[0].real)

    def _smoother(self, points: Array, end: float) -> Array:
        rows = self._transform(points, end)
        for corner in self._corners:
            if corner.matters(end):
                rows[:, corner.column] -= corner.transform(points)
        return rows

    def _inverted(self, times: Array, weights: Array) -> Array:
        if not len(times):
            return times
        values, ends = self._inversion(times, weights), self._inversion.ends(times)
        for corner in self._corners:
            if np.count_nonzero(removed := corner.matters(ends)):
                values += removed * weights[:, corner.column] * corner.values(times)
        return values
