"""The wait behind a matrix-geometric line, with no truncation and no matrix of order m² (Neuts 1977, section V).

Let u_k(t)[j] be the chance that k departures take longer than t, from state j. If a newcomer in state j must sit
through k departures with probability [v·Rᵏ⁻¹]_j, then X(t) = Σ u_k(t)·v·Rᵏ⁻¹ is an m × m matrix that solves

    X′ = (Q − Δ(μ))·X + Δ(μ)·X·R,    X(0) = e·v·(I − R)⁻¹,

and X(t)[j, j] = P(still waiting at t, arrived in state j). This is the adjoint of the forward equation
Y′ = Y(Q − Δ(μ)) + R·Y·Δ(μ): one pass serves every state of arrival and every kind of observer. X(t)·R does the same
for one departure fewer, so with one server the time in the system and the wait come together.

With phase-type work the departures are those of `stages`, and X has a column for each state and phase.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.chains import occupancy
from solvers.markov.flow import walked
from solvers.markov.powers import NEGLIGIBLE, Squares, flushed
from solvers.markov.qbd import Qbd
from solvers.queues.random_environment.stages import stages_of

# Above this many states it pays to keep only the few directions that the vectors v·Rᵏ span.
_COMPRESS_ABOVE = 64
_SAMPLES_PER_OCTAVE = 64
_FEW_STATES = 24


class GeometricLine:
    """The flow of X, observed as the diagonals of X and of X·R, end to end. `mass` is v·(I − R)⁻¹.

    Without a `mass`, the line is the whole of a single server's.
    """

    def __init__(self, qbd: Qbd, mass: Array | None = None) -> None:
        self.stages = stages = stages_of(qbd)
        self._mass = stages.total if mass is None else mass
        # With these scales on rows and columns, Q never lengthens a column of X and R never lengthens a row.
        self._rows = np.sqrt(stages.pi)
        self._columns = np.sqrt(stages.tail.power_sum @ stages.readouts[0].sum(axis=1) / stages.total)
        self.rate = float((stages.down - np.diag(stages.generator)).max())

    def integral(self) -> Array:
        """The observations integrated over all time: the mean times, jointly with the state of arrival."""
        stages = self.stages
        stay = occupancy(stages.generator, stages.down)
        services = self._services(stay, 0.0)
        total = stay.sum(axis=1)[:, None] * self._mass
        for doublings in range(stages.tail.depth):
            total += services[doublings].dot(total).dot(stages.tail.square(doublings))
        return np.concatenate([(total * readout.T).sum(axis=1) for readout in stages.readouts])

    def _services(self, stay: Array, shift: float) -> Squares:
        """Powers of the matrix that carries the state from one departure to the next, discounted at `shift`."""
        return Squares(stay * self.stages.down, np.ones(len(stay)), shift * stay.sum(axis=1))

    @cached_property
    def _basis(self) -> Array:
        """Orthonormal rows that span every v·Rᵏ, in scaled coordinates."""
        stages, size = self.stages, len(self._mass)
        if size <= _COMPRESS_ABOVE:
            return np.eye(size)
        samples = [self._mass]
        for doublings in range(max(1, stages.tail.depth - _SAMPLES_PER_OCTAVE.bit_length() + 1)):
            for _ in range(_SAMPLES_PER_OCTAVE * (1 if doublings else 2)):
                samples.append(samples[-1] @ stages.tail.square(doublings))
        _, strengths, directions = np.linalg.svd(flushed(np.array(samples) * self._columns), full_matrices=False)
        return directions[strengths > 1e-15 * strengths[0]]

    def _on_rows(self, matrix: Array) -> Array:
        return self._rows[:, None] * matrix / self._rows

    def _on_columns(self, matrix: Array) -> Array:
        return (self._basis / self._columns) @ matrix @ (self._basis * self._columns).T

    @cached_property
    def start(self) -> Array:
        return self.outer(np.ones(len(self._rows)), self._mass)

    def outer(self, column: Array, row: Array) -> Array:
        """X = column·row in the flow's coordinates, for a row that is a sum of the vectors v·Rᵏ."""
        return np.outer(self._rows * column, self._basis @ (row * self._columns))

    def diagonal(self, weights: Array, readout: int) -> Array:
        """The array whose inner product with X, in the flow's coordinates, is a weighted sum of one diagonal."""
        return weights[:, None] * self._readouts[:, :, readout]

    @cached_property
    def step_matrices(self) -> tuple[Array, Array, Array]:
        stages = self.stages
        idle = self._on_rows(stages.generator + np.diag(self.rate - stages.down)) / self.rate
        if len(idle) > _COMPRESS_ABOVE and np.count_nonzero(idle) < idle.size / 16:
            idle = csr_array(idle)
        # A whole table multiplies more quickly than a column that has to be spread.
        served = (stages.down[:, None] / self.rate).repeat(len(self._basis), axis=1)
        return idle, served, self._on_columns(stages.tail.R)

    def step(self, x: Array) -> Array:
        idle, served, onward = self.step_matrices
        # On one small matrix `dot` takes half the time, but it is not for a stack.
        return idle.dot(x) + served * x.dot(onward) if x.ndim == 2 else idle @ x + served * (x @ onward)

    def walk(self, x: Array, steps: int) -> Array:
        (idle, served, onward), size = self.step_matrices, len(x)
        if size > _FEW_STATES:
            return walked(self.step, x, steps)
        # Each X has X·R below it, so that a step takes two calls.
        both, pairs = np.hstack((idle, np.diag(served[:, 0]))), np.empty((steps + 1, 2 * size, x.shape[1]))
        xs = pairs[:, :size]
        xs[0] = x
        for pair, moved, later in zip(pairs, pairs[:, size:], xs[1:], strict=False):
            x.dot(onward, moved)
            x = both.dot(pair, later)
        return xs[1:]

    def step_back(self, y: Array) -> Array:
        """The adjoint of `step`."""
        idle, served, onward = self.step_matrices
        return idle.T @ y + served * (y @ onward.T)

    @cached_property
    def _column_squares(self) -> list[Array]:
        return [self._on_columns(self.stages.tail.square(doublings)) for doublings in range(self.stages.tail.depth)]

    def resolvent(self, shift: float, *, adjoint: bool = False) -> Callable[[Array], Array]:
        stay = occupancy(self.stages.generator, self.stages.down + shift)
        services = self._services(stay, shift)
        pairs = []
        for doublings, right in enumerate(self._column_squares):
            if services[doublings].sum(axis=1).max() * np.abs(right).max() < NEGLIGIBLE:
                break
            pairs.append((self._on_rows(services[doublings]), right))
        stay = self._on_rows(stay)
        if adjoint:
            pairs = [(left.T, right.T) for left, right in pairs]

        def solve(x: Array) -> Array:
            total = x.copy() if adjoint else stay @ x
            for left, right in pairs:
                total += left @ total @ right
            return stay.T @ total if adjoint else total

        return solve

    @cached_property
    def _readouts(self) -> Array:
        back = self._basis / self._columns
        return np.stack([(back @ readout).T for readout in self.stages.readouts], axis=2) / self._rows[:, None, None]

    def observe(self, xs: Array) -> Array:
        return (xs.transpose(1, 0, 2) @ self._readouts).transpose(1, 2, 0).reshape(len(xs), -1)
