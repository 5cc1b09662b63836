"""The steady-state work V in a cyclic queue, jointly with the type J of the next customer (Neuts 1964, section 13).

With z = 1 − θ/λ and y the chances of being idle, (143) gives φⱼ(θ) = E[exp(−θV); J = j] as the solution of
z·φⱼ = φⱼ₋₁·ψⱼ₋₁ − yⱼ·θ/λ. Arrivals are Poisson, so a customer of type j waits for V given J = j.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from solvers.arrays import Array
from solvers.distributions.general import Deterministic
from solvers.lazy import cached_property
from solvers.markov.chunks import in_pieces
from solvers.markov.inversion import Inversion
from solvers.queues.textbook.cyclic.cycle import Cycle
from solvers.queues.textbook.cyclic.fixed_service import FixedWaits, is_fixed
from solvers.queues.textbook.discontinuities import Corner, Curves

# From times, and weights for the types, to the weighted sum of their tails at each time.
Tails = Callable[[Array, Array], Array]

_MOST_TERMS = 170_000
_MOST_ENTRIES = 4_000_000
_MOST_WORK = 1e8
# Below this many arrivals in a long service, the first term in λ is closer than the exact moments' rounding.
_LIGHT = 1e-5


class Workload:
    def __init__(self, cycle: Cycle) -> None:
        self._cycle = cycle

    @cached_property
    def moments(self) -> tuple[Array, Array]:
        """E[V; J = j] and E[V²; J = j], from the first terms of the equation in θ."""
        cycle = self._cycle
        rate, share, (first, second, third) = cycle.rate, 1 / cycle.types, cycle.moments
        if rate * third.max() <= _LIGHT * second.max():
            return rate * share * np.roll(second, 1) / 2, rate * share * np.roll(third, 1) / 3

        def solve(steps: Array, source: float) -> Array:
            # Neighbouring types differ by `steps`, and the next order in θ fixes their common part.
            offsets = np.append(0.0, np.cumsum(steps[1:]))
            common = (source - offsets @ (1 - rate * first)) / (cycle.types * (1 - cycle.load))
            return np.maximum(offsets + common, 0.0)

        mean = solve(share * np.roll(first, 1) + (cycle.idle - share) / rate, rate * share * second.sum() / 2)
        steps = np.roll(2 * mean * first + share * second, 1) - 2 * mean / rate
        return mean, solve(steps, rate * (mean @ second + share * third.sum() / 3))

    def _by_recursion(self, points: Array) -> Array:
        """φ, one row a point, and then a column for 1 − Πψ/zᵐ. Accurate where neither that nor zᵐ is small."""
        cycle = self._cycle
        logs, reach = cycle.logs(points), points / cycle.rate
        inverse, taking_time = 1 / (1 - reach), np.flatnonzero(cycle.means)
        steps, sources = np.tile(inverse + 0j, (cycle.types, 1)), -reach * inverse
        steps[(taking_time + 1) % cycle.types] *= np.exp(logs[taking_time])
        last = np.zeros(len(points), dtype=complex)
        for step, idle in zip(steps, cycle.idle, strict=True):
            last = last * step + idle * sources
        # The form that does not cancel is slower, and few points need it.
        determinant = 1 - steps.prod(axis=0)
        if (small := ~(np.abs(determinant) > 0.1)).any():
            determinant[small] = cycle.determinant(logs[:, small].sum(axis=0), -reach[small])
        last = last / np.where(determinant == 0, 1.0, determinant)
        for index, idle in enumerate(cycle.idle):
            steps[index] = last = last * steps[index] + idle * sources
        return np.column_stack((steps.T, determinant))

    @cached_property
    def _on_contour(self) -> Array:
        return in_pieces(self._by_recursion, self._cycle.contour.points, self._cycle.types // 4)[:, :-1]

    def _by_cauchy(self, points: Array) -> Array:
        """φ inside the contour, from its values on it. The barycentric form holds right up to the contour."""
        contour = self._cycle.contour
        kernel = contour.weights / (contour.points - points[:, None])
        return kernel @ self._on_contour / kernel.sum(axis=1, keepdims=True)

    def transform(self, points: Array) -> Array:
        """φ, one row a point."""
        cycle = self._cycle
        outer = np.abs(1 - points / cycle.rate) > 0.2 ** (1 / cycle.types)
        found = np.zeros((len(points), cycle.types + 1), dtype=complex)
        found[outer] = in_pieces(self._by_recursion, points[outer], cycle.types // 16)
        rows, among_roots = found[:, :-1], (np.abs(found[:, -1]) < 0.1) & cycle.contour.holds(points)
        if among_roots.any():
            rows[among_roots] = in_pieces(self._by_cauchy, points[among_roots], len(cycle.contour.points) // 4)
        return rows

    def number_transform(self, points: Array) -> Array:
        """E[exp(−θN)] for the number N who arrive while a customer is present."""
        cycle = self._cycle

        def rows(thetas: Array) -> Array:
            return (self.transform(thetas) * np.exp(cycle.logs(thetas)).T).sum(axis=1)

        return in_pieces(rows, -cycle.rate * np.expm1(-points), cycle.types // 8)

    @cached_property
    def wait_tails(self) -> Tails:
        """P(V > t, J = j)."""
        cycle = self._cycle
        corners = [Corner((j + 1) % cycle.types, law, cycle.rate * cycle.idle[j]) for j, law in enumerate(cycle.laws)]
        inverted = self._tails(self.transform, corners, lambda _: 1 / cycle.types - cycle.idle)
        if not is_fixed(cycle):
            return inverted
        fixed = FixedWaits(cycle, lambda points: cycle.types * self.transform(points)[:, -1])

        def tails(times: Array, weights: Array) -> Array:
            near, weights, values = fixed.covers(times), weights * np.ones((len(times), 1)), np.empty(len(times))
            values[near] = (fixed.tails(times[near]) * weights[near]).sum(axis=1)
            if not near.all():
                values[~near] = inverted(times[~near], weights[~near])
            return values

        return tails

    @cached_property
    def sojourn_tails(self) -> Tails:
        """P(V + Sⱼ > t, J = j)."""
        cycle = self._cycle

        def early(times: Array) -> Array:
            # A service may end within any instant, however short; a wait does not.
            return 1 / cycle.types - cycle.idle * (1 - np.column_stack([law.tail(times) for law in cycle.laws]))

        corners = list(self._sojourn_corners())
        return self._tails(lambda points: self.transform(points) * np.exp(cycle.logs(points)).T, corners, early)

    def _sojourn_corners(self) -> Iterator[Corner]:
        cycle = self._cycle
        for index, law in enumerate(cycle.laws):
            yield Corner(index, law, -cycle.rate * cycle.idle[index], jump=cycle.idle[index])
            before, bend = cycle.laws[index - 1], cycle.rate * cycle.idle[index - 1]
            # Two services in a row have a corner only if one of them is fixed.
            fixed, other = (before, law) if isinstance(before, Deterministic) else (law, before)
            if isinstance(fixed, Deterministic):
                yield Corner(index, other, bend, delay=fixed.length)

    def _tails(
        self, transform: Callable[[Array], Array], corners: list[Corner], early: Callable[[Array], Array]
    ) -> Tails:
        cycle = self._cycle
        inverse = partial(
            Inversion,
            unit=cycle.means.max() or 1.0,
            # Close to a load of 1 the transform itself has no more digits than this.
            target=max(1e-9, 1e-13 / (1 - cycle.load)),
            acceptable=max(1e-6, 1e-12 / (1 - cycle.load)),
            most_terms=lambda _: min(_MOST_TERMS, _MOST_ENTRIES / cycle.types, _MOST_WORK / (1 + cycle.cost)),
        )
        curves = Curves(
            lambda points, _: (1 / cycle.types - transform(points)) * (1 / points[:, None]),
            corners,
            inverse,
            laws=cycle.laws,
            usual=self.moments[0].sum() + cycle.means.max(),
            target=1e-10 / cycle.types,
        )

        def tails(times: Array, weights: Array) -> Array:
            # The density of V is at most λ, so at first its law has not moved.
            first, values = times < 1e-15 / cycle.rate, np.zeros(len(times))
            inside, weights = ~first & (times < 1e40 / cycle.rate), weights * np.ones((len(times), 1))
            if first.any():
                values[first] = (early(times[first]) * weights[first]).sum(axis=1)
            values[inside] = curves(times[inside], weights[inside])
            return values

        return tails
