"""Shift-and-invert Krylov: exp(Lt)·x over one window of time, at a cost that does not depend on how stiff L is.

Arnoldi's process on S = γ(γ − L)⁻¹ gives a small matrix that stands for S. Inverting it to recover L would bring the
stiffness back, so it is stepped through time by a Padé approximant written in terms of S itself.
"""

from math import comb

import numpy as np

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.flow import Flow

# A window covers the times from end / SPAN to end.
SPAN = 8

_SHIFT = 80.0
_DOUBLINGS = 12
_GRID = 2**_DOUBLINGS
_CHECK_DOUBLINGS = 7
_NODES = 12
# Bounds on the change between two sizes of basis; the larger one's error is some fifty times smaller still.
_TARGET = 1e-11
_TARGET_WHEN_LARGE = 3e-10
_ACCEPTABLE = 1e-8
_MOST_VECTORS = 320
_MOST_ENTRIES = 16_000_000


def _pade_terms() -> list[tuple[complex, complex]]:
    """Poles p and weights w with exp(z) − 1 ≈ Σ Re(w·z / (z − p)): the [3/4] approximant, which damps stiff modes."""
    top = np.polynomial.Polynomial([840, 360, 60, 4])
    bottom = np.polynomial.Polynomial([840, -480, 120, -16, 1])
    slope = bottom.deriv()
    poles = [complex(pole - bottom(pole) / slope(pole)) for pole in map(complex, bottom.roots()) if pole.imag > 0]
    return [(pole, complex(2 * top(pole) / slope(pole) / pole)) for pole in poles]


_PADE = _pade_terms()
_BARYCENTRIC = np.array([(-1.0) ** node * comb(_NODES - 1, node) for node in range(_NODES)])


def _path(small: Array, doublings: int) -> Array:
    """The small model's state at 2**doublings + 1 even times from 0 to the window's end, one row each."""
    scaled = (small - np.eye(len(small))) * (_SHIFT / _GRID)
    # Holding exp(hL) − I, not exp(hL), keeps the slow modes' digits through the squarings.
    change = sum((weight * np.linalg.solve(scaled - pole * small, scaled)).real for pole, weight in _PADE).T  # type: ignore[union-attr]
    rows = np.eye(1, len(small))
    for level in range(_DOUBLINGS):
        if level >= _DOUBLINGS - doublings:
            rows = np.concatenate((rows, rows + rows @ change))
        change = 2 * change + change @ change
    return np.concatenate((rows, rows[:1] + rows[:1] @ change))


class Window:
    """A flow's observations at any time from `end / SPAN` to `end`."""

    def __init__(self, flow: Flow, end: float) -> None:
        self._end = end
        basis, small = _arnoldi(flow, _SHIFT / end)
        self._observed = flow.observe(basis.reshape(-1, *flow.start.shape)) * np.linalg.norm(flow.start)
        self._rows = _path(small, _DOUBLINGS)
        self.exhausted = bool(np.linalg.norm(self._rows[-1]) < 1e-14)

    def __call__(self, times: Array) -> Array:
        """Observations at each time, one row each, by local polynomial interpolation on the grid."""
        place = times / self._end * _GRID
        first = np.clip(place.astype(int) - _NODES // 2 + 1, 0, _GRID + 1 - _NODES)
        nodes = first[:, None] + np.arange(_NODES)
        gaps = place[:, None] - nodes
        weights = _BARYCENTRIC / np.where(gaps == 0, 1e-100, gaps)
        weights /= weights.sum(axis=1, keepdims=True)
        return np.einsum("tn,tnk->tk", weights, self._rows[nodes]) @ self._observed


def _arnoldi(flow: Flow, shift: float) -> tuple[Array, Array]:
    """An orthonormal basis, one flattened vector a row, and S in that basis. Grows until the window stops changing."""
    solve, start = flow.resolvent(shift), flow.start
    most = min(_MOST_VECTORS, start.size, _MOST_ENTRIES // start.size)
    basis, small = np.empty((most + 1, start.size)), np.zeros((most + 1, most))
    basis[0] = start.ravel() / np.linalg.norm(start)
    target = _TARGET if start.size < 10_000 else _TARGET_WHEN_LARGE
    before, check_at, best = None, 8, (np.inf, 0)
    for size in range(1, most + 1):
        vector = shift * solve(basis[size - 1].reshape(start.shape)).ravel()
        for _ in range(2):
            overlap = basis[:size] @ vector
            vector -= overlap @ basis[:size]
            small[:size, size - 1] += overlap
        small[size, size - 1] = length = np.linalg.norm(vector)
        if length < 1e-15 or size == start.size:
            return basis[:size], small[:size, :size]
        basis[size] = vector / length
        if size in (check_at, most):
            with np.errstate(over="ignore", invalid="ignore"):
                now = _path(small[:size, :size], _CHECK_DOUBLINGS)[2**_CHECK_DOUBLINGS // SPAN :]
                if before is not None:
                    moved = np.abs(now - np.pad(before, ((0, 0), (0, size - before.shape[1])))).max()
                    best = min(best, (moved, size))
            stalled = best[0] < _ACCEPTABLE and size > best[1] * 1.5
            if best[0] < target or stalled:
                break
            before, check_at = now, size + max(8, size // 6)
    moved, size = best
    if not moved < _ACCEPTABLE:
        raise AccuracyError("This curve is too sharp to compute exactly within the bound on work.")
    return basis[:size], small[:size, :size]
