"""Very high powers of a non-negative matrix, by repeated squaring."""

import numpy as np

from solvers.arrays import Array

NEGLIGIBLE = 1e-18
# Adding this rounds to a multiple of about 1e-150.
_SWAMPING = 1e-134
# Rounding errors grow eightfold in between.
_RESCALED_EVERY = 3


def flushed(matrix: Array) -> Array:
    """The matrix with its tiniest entries zeroed in place: products of them would be subnormal, which is slow."""
    matrix += _SWAMPING
    matrix -= _SWAMPING
    return matrix


class Squares:
    """A, A², A⁴, ... for a non-negative A with A·kept = kept − lost.

    Plain squaring doubles the rounding error at each step, which ruins a power of 10¹² when the largest eigenvalue is
    within 10⁻¹² of 1. Here the loss is carried along separately and rows are rescaled to agree with it.
    """

    def __init__(self, matrix: Array, kept: Array, lost: Array) -> None:
        self._kept = kept
        self._known = [(matrix, lost)]

    def __getitem__(self, doublings: int) -> Array:
        """A to the power 2**doublings."""
        known = self._known
        while len(known) <= doublings:
            power, lost = known[-1]
            square, lost = flushed(power.dot(power)), lost + power.dot(lost)
            if len(known) % _RESCALED_EVERY == 0:
                left = square.dot(self._kept)
                mostly_kept = left > self._kept / 2
                square[mostly_kept] *= ((self._kept - lost)[mostly_kept] / left[mostly_kept])[:, None]
            # A new list, not an append, so that two threads cannot interleave their steps.
            self._known = known = [*known, (square, lost)]
        return known[doublings][0]

    def apply(self, vector: Array, powers: Array) -> Array:
        """Aᵏ·vector for each whole k in `powers`, one row each."""
        if len(vector) == 1:
            # Every queue is shown beside its steady twin, whose matrix is one number.
            number, lost = self._known[0]
            near_one = number[0, 0] > 0.5
            return (
                vector * (np.exp(powers * np.log1p(-lost / self._kept)) if near_one else number[0] ** powers)[:, None]
            )
        most = int(powers.max(initial=0))
        if most < 2 * len(powers):
            # Most of the lower powers are wanted too, so each square doubles the whole list.
            rows = vector[None]
            for bit in range(most.bit_length()):
                rows = np.concatenate((rows, rows[: most + 1 - len(rows)].dot(self[bit].T)))
            return rows[powers]
        rows = np.tile(vector, (len(powers), 1))
        for bit in range(most.bit_length()):
            chosen = (powers >> bit) & 1 == 1
            rows[chosen] = rows[chosen] @ self[bit].T
        return rows
