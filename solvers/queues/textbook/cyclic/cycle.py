"""Customer types in cyclic order, and their busy periods (Neuts 1964, sections 11 and 12).

Ψ(θ) holds the service transform of type i at row i and column i + 1. With θ = s + λ − λz, the busy-period transform E
is the right factor in zI − wΨ(θ) = U(z)(zI − E), where U has no zero among the roots. So if C₀ and C₁ are the integrals
of (zI − wΨ)⁻¹ and of z times it around the roots, then E = C₁C₀⁻¹. No root need be found, and none need be simple.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq
from scipy.special import log1p

from solvers.arrays import Array, complex_log, frozen
from solvers.distributions.general import Uniform
from solvers.distributions.service_law import ServiceLaw
from solvers.lazy import cached_property
from solvers.queues.textbook.cyclic.contours import Contour, around_all_but_one, around_disc

_MOST_STEPS = 200
# A uniform law's transform is a difference, which keeps its digits from this width times θ on.
_WIDE = 1e-3


class Cycle:
    """A stable queue with Poisson arrivals, whose types take these laws in turn."""

    def __init__(self, rate: float, laws: Sequence[ServiceLaw]) -> None:
        self.rate, self.laws, self.types = rate, laws, len(laws)
        self.moments = np.array([[law.moment(order) for law in laws] for order in (1, 2, 3)])
        self.means = self.moments[0]
        self.load = rate * math.fsum(self.means) / self.types
        self.cost = sum(law.transform_cost for law in laws if law.mean)

    def logs(self, points: Array) -> Array:
        """The logarithms of the service transforms, with the types along a new first axis."""
        logs = np.zeros((self.types, *points.shape), dtype=complex)
        for index in np.flatnonzero(self.means).tolist():
            logs[index] = self.laws[index].log_transform(points)
        return logs

    def round_log(self, points: Array) -> Array:
        """The logarithm of the transform of one service of each type."""
        return sum((law.log_transform(points) for law in self.laws if law.mean), np.zeros(points.shape, dtype=complex))

    def determinant(self, round_log: Array, gap: Array, w: complex = 1.0) -> Array:
        """det(zI − wΨ) / zᵐ at z = 1 + gap, without cancellation next to z = 1."""
        return -np.expm1(round_log + self.types * (cmath.log(w or 1e-300) - log1p(gap)))

    def integrals(self, points: Array, gap: Array, w: complex, weights: Array) -> Array:
        """Weighted sums of (zI − wΨ)⁻¹, shape (n, k, m, m), for θ (n, Q), z − 1 (Q,) and weights (n, Q, k)."""
        logs, z, rows = self.logs(points), 1 + gap, np.arange(self.types)
        steps = w * np.exp(logs) / z
        paths = np.broadcast_to(1 / (z * self.determinant(logs.sum(axis=0), gap, w)), steps.shape)
        result = np.empty((self.types, self.types, len(points), weights.shape[2]), dtype=complex)
        for length in rows:
            reached = (rows + length) % self.types
            result[rows, reached] = (paths.transpose(1, 0, 2) @ weights).transpose(1, 0, 2)
            paths = paths * steps[reached]
        return result.transpose(2, 3, 0, 1)

    @cached_property
    def contour(self) -> Contour:
        return around_all_but_one(self.rate, self.types)

    @cached_property
    def shift(self) -> Array:
        """The matrix that takes each type to the next."""
        return np.roll(np.eye(self.types), 1, axis=1)

    def least_root(self, w: float, s: float) -> float:
        """θ at the real root, which is the largest in z."""

        def surplus(theta: float) -> float:
            log = self.round_log(np.array([theta], dtype=complex))[0].real / self.types
            return theta - s - self.rate * (1 - w) + self.rate * w * math.expm1(log)

        if surplus(s) >= 0 or surplus(s + self.rate) <= 0:
            return s if surplus(s) >= 0 else s + self.rate
        return float(brentq(surplus, s, s + self.rate, xtol=1e-300, rtol=1e-15, maxiter=500))

    def _root_beside_one(self, w: complex, s: complex) -> complex | None:
        """θ at the root within π/2m of z = 1, if there is one: the roots lie π/m apart or more there."""
        reach, turn = math.pi / (2 * self.types), self.types * cmath.log(w)
        gap, nudge = complex(-reach / 4), np.array([0, -1e-6 * reach])
        for _ in range(_MOST_STEPS):
            here, near = self.round_log(s - self.rate * (gap + nudge)) + turn - self.types * log1p(gap + nudge)
            here, near = (each - 2j * math.pi * round(each.imag / (2 * math.pi)) for each in (here, near))
            step = here * nudge[1] / (near - here)
            moved = gap - step / max(1, 2 * abs(step) / reach)
            # A service's transform need not exist to the left of the axis.
            gap = complex(min(moved.real, s.real / self.rate), moved.imag)
            if abs(gap) > 1.5 * reach or abs(step) < 1e-16:
                break
        return s - self.rate * gap if abs(here) < 1e-10 else None

    def busy_transform(self, w: complex, s: complex) -> Array:
        """E(w, s), for |w| ≤ 1 and Re s ≥ 0. No root is larger than the real one at |w| and Re s."""
        least, real = self.least_root(abs(w), s.real), w == abs(w) and not s.imag
        # Next to the axis a root cannot be encircled cheaply, so its residue is added by hand.
        apart: complex | None = None
        if least >= self.contour.nearest / 10:
            contour = around_disc(least, 2 * (s.real + self.rate) - least)
        elif real:
            contour, apart = self.contour, least
        else:
            contour, apart = around_all_but_one(self.rate, 2 * self.types), self._root_beside_one(w, s)
        gap = (s.real - contour.points) / self.rate
        weights = np.stack((contour.weights, contour.weights * (1 + gap)), axis=1) / -self.rate
        plain, moved = self.integrals(contour.points[None] + 1j * s.imag, gap, w, weights[None])[0]
        if apart is not None:
            root = 1 + (s - apart) / self.rate
            steps = w * np.exp(self.logs(np.array([apart], dtype=complex))[:, 0]) / root
            left = np.cumprod(np.append(1.0, steps[:-1]))
            residue = np.outer(1 / left, left) / self.types
            # Any weight on a root gives the same E, so long as it does not cancel what the contour caught of it.
            residue *= 1 if (left @ plain @ (1 / left)).real > 0 else -1
            plain, moved = plain + residue, moved + root * residue
        return np.where(self.means[:, None] > 0, np.linalg.solve(plain.T, moved.T).T, w * self.shift)

    @cached_property
    def G(self) -> Array:
        transform = np.maximum(self.busy_transform(1.0, 0.0).real, 0.0)
        return frozen(transform / transform.sum(axis=1, keepdims=True))

    @cached_property
    def idle(self) -> Array:
        """The chance that the server is idle and the next customer is of each type."""
        even = np.full(self.types, 1 / self.types)
        return (1 - self.load) * np.maximum(np.linalg.solve((np.eye(self.types) - self.G + even).T, even), 0.0)

    @cached_property
    def busy_length(self) -> Array:
        """The mean busy period by opening type. Wald's identity holds up to the work that each type has in hand."""
        in_hand = np.append(0.0, np.cumsum(self.means.mean() - self.means)[:-1])
        return frozen(np.maximum((self.means + (self.shift - self.G) @ in_hand) / (1 - self.load), self.means))

    def idle_from_empty(self, points: Array, contour: Contour, first: int) -> Array:
        """Row `first` of (s + λ − λE(1, s))⁻¹, which is W*(s) of (141), at points with one real part."""
        thetas, gap = contour.points + 1j * points.imag[:, None], (points[0].real - contour.points) / self.rate
        weights = np.stack(np.broadcast_arrays(contour.weights, contour.weights * thetas), axis=2)
        plain, moved = self.integrals(thetas, gap, 1.0, weights).transpose(1, 0, 2, 3)
        return np.linalg.solve(moved.mT, plain[:, first, :, None])[..., 0]

    def busy_from_empty(self, points: Array, contour: Contour, first: int) -> Array:
        """The transform of P(busy at t)."""
        return 1 / points - self.idle_from_empty(points, contour, first).sum(axis=1)

    @property
    def point_cost(self) -> int:
        """The work of `busy_from_empty` at one point of the contour, in the units of `transform_cost`."""
        return self.cost + 2 * self.types + self.types**2 // 6


class BatchCycle(Cycle):
    """Bulk service as a cycle: all but the last customer of a batch take no time. Its matrices are Toeplitz."""

    def integrals(self, points: Array, gap: Array, w: complex, weights: Array) -> Array:
        log, z, rows = self.round_log(points), 1 + gap, np.arange(self.types)
        service, path, sums = np.exp(log), 1 / (z * self.determinant(log, gap, w)), []
        for _ in rows:
            sums.append(np.stack((path, path * service), axis=1) @ weights)
            path = path * (w / z)
        gaps = rows - rows[:, None]
        return np.array(sums).transpose(1, 3, 0, 2)[:, :, gaps % self.types, (gaps < 0).astype(int)]

    def busy_from_empty(self, points: Array, contour: Contour, first: int) -> Array:
        """(142) gives Π(1 − γ) / Π(1 + s/λ − γ) / s. Cauchy's formula gives both products without the roots."""
        line = points[0].real
        thetas, gap = contour.points + 1j * points.imag[:, None], (line - contour.points) / self.rate
        law, at_one = self.laws[-1], contour.weights / (contour.points - line)
        if isinstance(law, Uniform) and (law.high - law.low) * contour.points.real.min() > _WIDE:
            # Each term of ψ is a product of one factor for the point and one for the place on the contour.
            ends, inverse = np.array([law.low, law.high]), 1 / thetas
            across = np.exp(-ends[:, None] * contour.points - self.types * log1p(gap)) / (law.high - law.low)
            logs = complex_log(1 - (np.exp(-1j * points.imag[:, None] * ends) * [1, -1]) @ across * inverse)
        else:
            logs, inverse = complex_log(self.determinant(self.round_log(thetas), gap)), 1 / thetas
        # The rule counts the pole at z = 1 by the sum of its weights, and the rest of it is added here.
        pole = (1 - at_one.sum()) * np.log(-np.expm1(self.round_log(points)))
        exponent = (logs * inverse) @ contour.weights - logs @ at_one - pole
        return -np.expm1(self.round_log(points)) * np.exp(exponent - self.types * log1p(points / self.rate)) / points

    @property
    def point_cost(self) -> int:
        return self.cost + 3
