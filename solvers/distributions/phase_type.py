"""Phase-type laws: the time a Markov chain, started by α and moving by the sub-generator T, takes to leave."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.time_law import TimeLaw
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.limits import LARGEST
from solvers.markov.chains import occupancy, off_diagonal, reachable, stationary
from solvers.markov.transient import Transient


class PhaseType(TimeLaw):
    """`alpha` has shape (n,) and adds up to 1. `T` has shape (n, n), and every phase must lead to an exit."""

    def __init__(self, *, alpha: ArrayLike, T: ArrayLike) -> None:
        self.alpha = checks.probabilities(alpha, "alpha")
        self.T = checks.rate_matrix(T, "T")
        if len(self.T) != len(self.alpha):
            raise refusal("alpha", f"needs one entry for each row of T: {len(self.T)}, not {len(self.alpha)}")
        self.exit_rates = _exit_rates(self.T)

    def __repr__(self) -> str:
        return f"<PhaseType: {self.phases} phases, mean {self.mean:g}, cv {self.cv:g}>"

    @property
    def phases(self) -> int:
        return len(self.alpha)

    @cached_property
    def visited(self) -> Array:
        """Mask of the phases that can ever be entered."""
        return reachable(self.T, self.alpha > 0)

    @cached_property
    def _occupancy(self) -> Array:
        return occupancy(self.T, self.exit_rates)

    @cached_property
    def mean(self) -> float:
        return float((self.alpha @ self._occupancy).sum())

    @cached_property
    def variance(self) -> float:
        return float(2 * (self.alpha @ self._occupancy @ self._occupancy).sum() - self.mean**2)

    @property
    def cv(self) -> float:
        """The coefficient of variation: standard deviation over mean."""
        return float(np.sqrt(self.variance)) / self.mean

    @cached_property
    def _transient(self) -> Transient:
        return Transient(_Absorption(self))

    def _tail(self, times: Array) -> Array:
        return self._transient(times)[:, 0]

    def density(self, times: ArrayLike) -> Array:
        """The probability density, in the shape of `times`."""
        points = checks.times(times)
        return np.maximum(self._transient(points.ravel())[:, 1], 0.0).reshape(points.shape)


def _exit_rates(T: Array) -> Array:
    sums, scale = T.sum(axis=1), np.abs(np.diag(T))
    surplus = np.flatnonzero(sums > 1e-7 * scale)
    if surplus.size:
        row = surplus[0]
        raise refusal(
            "T",
            f"row {row + 1} adds up to {sums[row]:.6g}, but must add up to 0 or less: "
            "the diagonal is minus the total rate out of the phase",
        )
    # A row such as (-0.3, 0.1, 0.2) is meant to add up to zero.
    exits = np.where(-sums > 1e-14 * scale, -sums, 0.0)
    trapped = np.flatnonzero(~reachable(T.T, exits > 0))
    if trapped.size:
        raise refusal(
            "T", f"never ends: no exit can be reached from phase {trapped[0] + 1}. Make some row add up to less than 0"
        )
    if scale.min() < 0.1 / LARGEST:
        raise refusal("T", f"phase {scale.argmin() + 1} lasts longer than {10 * LARGEST:g}; try another time unit")
    return frozen(exits)


class _Absorption:
    """The flow of the phase probabilities, observed as the tail and the density."""

    def __init__(self, law: PhaseType) -> None:
        kept = np.flatnonzero(law.visited)
        self._moves, self._exits = off_diagonal(law.T[np.ix_(kept, kept)]), law.exit_rates[kept]
        # In the norm weighted by the share of time in each phase, the flow only ever shrinks.
        self._scale = np.sqrt(np.maximum(stationary(self._moves + np.outer(self._exits, law.alpha[kept])), 1e-200))
        leaving = self._moves.sum(axis=1) + self._exits
        self.rate = float(leaving.max())
        self._jump = self._scaled(self._moves + np.diag(self.rate - leaving)) / self.rate
        self._readout = law.alpha[kept] / self._scale
        # The tail follows exp(Tt)·e and the density exp(Tt)·exits, side by side.
        self.start = np.stack([self._scale, self._scale * self._exits], axis=1)
        self._units = np.linalg.norm(self.start, axis=0)
        self.start /= self._units

    def _scaled(self, matrix: Array) -> Array:
        return self._scale[:, None] * matrix / self._scale

    def step(self, x: Array) -> Array:
        return self._jump @ x

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        return self._scaled(occupancy(self._moves, self._exits + shift)).__matmul__

    def observe(self, xs: Array) -> Array:
        return self._readout @ xs * self._units
