"""Phase-type laws: the time a Markov chain, started by α and moving by the sub-generator T, takes to leave."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import schur
from scipy.special import log1p

from solvers import checks
from solvers.arrays import Array, frozen
from solvers.distributions.absorption import Absorption
from solvers.distributions.service_law import ServiceLaw
from solvers.errors import refusal
from solvers.lazy import cached_property
from solvers.limits import LARGEST
from solvers.markov.chains import occupancy, reachable
from solvers.markov.chunks import in_pieces
from solvers.markov.transient import Transient


class PhaseType(ServiceLaw):
    """The time that a Markov chain takes to leave its n phases: P(S > t) = α·exp(Tt)·e (Neuts 1980, equation 2).

    `alpha`, shape (n,), holds the chance of starting in each phase and adds up to 1. `T`, shape (n, n), holds the
    rates between phases, with minus the total rate out of each on its diagonal. What a row lacks of adding up to 0 is
    that phase's entry in `exit_rates`. Every phase must lead to an exit, but some may never be entered. The mean is
    −α·T⁻¹·e, where e is a column of ones.

    Two stages in a row, with rates 1 and 2:

    >>> from solvers import PhaseType
    >>> law = PhaseType(alpha=[1, 0], T=[[-1, 1], [0, -2]])
    >>> law.mean, law.variance, law.exit_rates
    (1.5, 1.25, array([0., 2.]))
    """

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
        """The number of phases, n."""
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

    @property
    def time_shares(self) -> Array:
        """Shape (n,): the share of the duration spent in each phase, on average."""
        return self.alpha @ self._occupancy / self.mean

    def moment(self, order: int) -> float:
        row = self.alpha
        for _ in range(order):
            row = row @ self._occupancy
        return math.factorial(order) * float(row.sum())

    @cached_property
    def _transient(self) -> Transient:
        return Transient(Absorption(self.alpha, self.T, self.exit_rates))

    def _tail(self, times: Array) -> Array:
        return self._transient(times)[:, 0]

    def density(self, times: ArrayLike) -> Array:
        """The probability density α·exp(Tt)·exit_rates, in the shape of `times`."""
        points = checks.times(times)
        return np.maximum(self._transient(points.ravel())[:, 1], 0.0).reshape(points.shape)

    @cached_property
    def _triangular(self) -> tuple[Array, Array | None]:
        """T in upper triangular form, and the change of basis if that takes one."""
        return schur(self.T, output="complex") if np.tril(self.T, -1).any() else (self.T, None)

    @cached_property
    def transform_cost(self) -> int:
        return self.phases + int(np.count_nonzero(self._triangular[0])) // 8

    def _resolved(self, points: Array, column: Array) -> Array:
        """(θ − T)⁻¹·column, one row for each θ."""
        upper, basis = self._triangular
        column = column if basis is None else column @ basis.conj()
        solved = np.empty((self.phases, len(points)), dtype=complex)
        for phase in reversed(range(self.phases)):
            later = slice(phase + 1, np.flatnonzero(upper[phase]).max(initial=phase) + 1)
            solved[phase] = (column[phase] + upper[phase, later] @ solved[later]) / (points - upper[phase, phase])
        return (solved if basis is None else basis @ solved).T

    def phase_transforms(self, points: Array) -> Array:
        """The transform of the time left from each phase, one row for each of a list of complex points."""
        return self._resolved(points, self.exit_rates)

    def log_transform(self, points: Array) -> Array:
        return in_pieces(self._log_transform, points.ravel(), self.phases // 8).reshape(points.shape)

    def _log_transform(self, points: Array) -> Array:
        near, result = np.abs(points) * self.mean < 0.5, np.empty(len(points), dtype=complex)
        result[near] = log1p(-points[near] * (self._resolved(points[near], np.ones(self.phases)) @ self.alpha))
        values = self.phase_transforms(points[~near]) @ self.alpha
        result[~near] = np.log(np.where(values == 0, 1e-300, values))
        return result

    def _arrivals(self, rate: float, count: int) -> tuple[Array, Array]:
        stay = occupancy(self.T, self.exit_rates + rate)
        onward, ends = rate * stay, stay @ self.exit_rates
        row, chances, beyond = self.alpha, np.empty(count), np.empty(4)
        for arrivals in range(count):
            chances[arrivals], row = row @ ends, row @ onward
        for order in range(len(beyond)):
            beyond[order], row = row.sum(), row + rate * row @ self._occupancy
        return chances, beyond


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
