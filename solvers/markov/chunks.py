"""Work on a long list of points a piece at a time, so that its scratch tables stay small."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array

_ENTRIES = 250_000


def in_pieces(function: Callable[[Array], Array], points: Array, width: int) -> Array:
    """`function(points)`, for a function that gives one row a point and needs `width` entries of scratch for each."""
    # A few points left over would cost as many calls as a whole piece, so pieces are even and may run over a little.
    pieces = min(round(len(points) * width / _ENTRIES), len(points))
    if pieces <= 1:
        return function(points)
    return np.concatenate([function(piece) for piece in np.array_split(points, pieces)])


# glibc hands scratch arrays back to the system, and faults each page in again, until it has freed one larger block.
np.empty(2**20)
