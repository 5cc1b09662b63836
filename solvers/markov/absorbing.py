"""Large sparse chains that end: how long they last, from each state."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.lazy import cached_property
from solvers.markov.chains import off_diagonal

_MOST_REFINEMENTS = 8
# With more, transposing a stack of vectors costs more than a call for each.
_FEW_STATES = 8_000


class AbsorbingChain:
    """Each move has its rate, and its source and target in `places`. `exits` holds each state's rate of ending."""

    def __init__(self, rates: Array, places: tuple[Array, Array], exits: Array) -> None:
        self.rates, self.places, self.exits, self.shape = rates, places, exits, (len(exits), len(exits))
        self.leaving: Array = np.bincount(places[0], rates, len(exits)) + exits

    @classmethod
    def of(cls, moves: sparse.sparray | Array, exits: Array) -> "AbsorbingChain":
        """From a matrix of the rates between states."""
        entries = sparse.coo_array(moves)
        return cls(entries.data, entries.coords, exits)

    @classmethod
    def layered(cls, generator: Array, down: Array, exits: Array, up: Array | None = None) -> "AbsorbingChain":
        """States (level, j), a level at a time, from tables with a row for each level. No move leaves the table."""
        size, states = down.shape[1], np.arange(down.size).reshape(down.shape)
        sources, targets = off_diagonal(generator).nonzero()
        parts = [
            (np.tile(generator[sources, targets], len(down)), states[:, sources], states[:, targets]),
            (down[1:], states[1:], states[1:] - size),
        ]
        if up is not None:
            parts.append((up[:-1], states[:-1], states[:-1] + size))
        rates, rows, columns = (np.concatenate(each, axis=None) for each in zip(*parts, strict=True))
        return cls(*_masked(rates, rows, columns, rates > 0), exits.ravel())

    def within(self, alive: Array) -> "AbsorbingChain":
        """The chain that also ends on leaving the masked states. The others stay, cut off, to keep the numbering."""
        if alive.all():
            return self
        rates, (rows, columns) = self.rates, self.places
        exits = np.where(alive, self.exits + np.bincount(rows, rates * ~alive[columns], len(alive)), self.leaving.max())
        return AbsorbingChain(*_masked(rates, rows, columns, alive[rows] & alive[columns]), exits)

    def entries(self, rates: Array, diagonal: Array) -> tuple[Array, tuple[Array, Array]]:
        """Those of a sparse matrix with `rates` in the places of the moves. SciPy's sums of matrices are slow."""
        (rows, columns), states = self.places, np.arange(len(diagonal), dtype=np.int32)
        return np.append(rates, diagonal), (np.append(rows, states), np.append(columns, states))

    def _factors(self, shift: float) -> SuperLU:
        matrix = sparse.csc_array(self.entries(-self.rates, self.leaving + shift), shape=self.shape)
        try:
            return splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise AccuracyError("The rates are too far apart for this curve to be exact.") from None

    @cached_property
    def _plain_factors(self) -> SuperLU:
        return self._factors(0.0)

    def occupied(self, sources: Array) -> Array:
        """The time spent in each state, for mass put in at `sources`."""
        return np.abs(self._plain_factors.solve(sources, "T"))

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        """The map from x to (shift − L)⁻¹x, where L is the sub-generator."""
        factors = self._factors(shift) if shift else self._plain_factors
        ending, (rows, columns) = self.exits + shift, self.places

        def solve(x: Array, refinements: int) -> Array:
            y = factors.solve(x)
            for _ in range(refinements):
                # The factors lose a slow exit beside a fast move; differences between states do not.
                moved = np.bincount(rows, self.rates * (y[rows] - y[columns]), len(y))
                y += factors.solve(x - ending * y - moved)
            return y

        for needed in range(_MOST_REFINEMENTS):
            if np.abs(solve(ending, needed) - 1).max() < 1e-11:
                return lambda x: solve(x, needed)
        raise AccuracyError("The rates are too far apart for this curve to be exact.")


class Survival:
    """The flow of each state's chance of not having ended, observed through the rows of the sparse `readout`.

    Each state is weighted by the time spent in it for mass put in at `sources`. That norm never grows, and it is
    largest where the readout looks if the sources lie there.
    """

    def __init__(
        self, chain: AbsorbingChain, readout: sparse.sparray, sources: Array, alive: Array | None = None
    ) -> None:
        self._chain = chain
        self.scale: Array = np.sqrt(np.maximum(chain.occupied(sources), 1e-200))
        self.start: Array = self.scale if alive is None else self.scale * alive
        self.rate = float(chain.leaving.max())
        rows, columns = chain.places
        moves = chain.rates * (self.scale[rows] / self.scale[columns] / self.rate)
        self._jump = sparse.csr_array(chain.entries(moves, 1 - chain.leaving / self.rate), shape=chain.shape)
        self._readout = sparse.csr_array(readout, dtype=float, copy=True)
        self._readout.data /= self.scale[self._readout.indices]

    @property
    def step_cost(self) -> int:
        return int(self._jump.nnz + self._readout.nnz)

    def step(self, x: Array) -> Array:
        return (self._jump @ x.T).T

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        solve = self._chain.resolvent(shift)
        return lambda x: self.scale * solve(x / self.scale)

    def observe(self, xs: Array) -> Array:
        return (self._readout @ xs.T).T if xs.shape[1] < _FEW_STATES else np.array([self._readout @ x for x in xs])


def _masked(rates: Array, rows: Array, columns: Array, kept: Array) -> tuple[Array, tuple[Array, Array]]:
    return rates[kept], (rows[kept].astype(np.int32), columns[kept].astype(np.int32))
