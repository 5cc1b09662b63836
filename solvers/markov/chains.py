"""Finite Markov chains, solved without subtraction.

A generator's diagonal is minus the sum of the rest of its row. Working from the off-diagonal rates alone keeps every
intermediate value non-negative, so small probabilities keep their digits (Grassmann, Taksar and Heyman 1985).
"""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetri

from solvers.arrays import Array

_ROW_SUM_TOLERANCE = 5e-15
_FEW_STATES = 40
# Between these sizes one inverse is quicker than eliminating state by state.
_FEW_STEPS, _MANY_STATES = 5, 150
_RARE = 1e100


def off_diagonal(matrix: Array) -> Array:
    """A copy with zeros on the diagonal."""
    result = np.array(matrix, dtype=float)
    np.fill_diagonal(result, 0.0)
    return result


def as_generator(rates: Array) -> Array:
    """The generator with these off-diagonal rates."""
    result = off_diagonal(rates)
    np.fill_diagonal(result, 0.0 - result.sum(axis=1))
    return result


def reachable(rates: Array, start: Array) -> Array:
    """Mask of the states that can be reached from the masked ones, themselves included."""
    seen = frontier = start
    while frontier.any():
        frontier = (rates[frontier] > 0).any(axis=0) & ~seen
        seen = seen | frontier
    return seen


def stationary(rates: Array) -> Array:
    """The stationary vector of an irreducible chain. The diagonal of `rates` is ignored."""
    work = np.array(rates, dtype=float)
    size = len(work)
    if _FEW_STEPS < size <= _MANY_STATES:
        # The time in each state between two visits to the first. It overflows if that one is very rare.
        with np.errstate(all="ignore"):
            vector = np.append(1.0, work[0, 1:] @ occupancy(work[1:, 1:], work[1:, 0]))
            if (total := vector.sum()) < _RARE:
                return vector / total
    for last in range(size - 1, 0, -1):
        entering, leaving = work[:last, last], work[last, :last]
        entering /= leaving.sum()
        # Passing over the states that have no way in pays only in a large chain.
        sources = entering.nonzero()[0] if last > _FEW_STATES else slice(last)
        work[sources, :last] += entering[sources, None] * leaving
    vector = np.zeros(size)
    vector[0] = 1.0
    for state in range(1, size):
        vector[state] = vector[:state] @ work[:state, state]
        if vector[state] > 1:
            vector /= vector[state]
    return vector / vector.sum()


def occupancy(rates: Array, exits: Array) -> Array:
    """Mean time in each state before leaving for good, by starting state: the inverse of minus the sub-generator.

    `rates` moves between the states (its diagonal is ignored) and `exits` leaves them. Every state must lead to an
    exit. LAPACK is tried first; where rounding has eaten the exit rates, the chain is split in two and each half
    solved alone, which needs no subtraction.
    """
    size = len(exits)
    if size == 1:
        return 1.0 / exits[None, :]
    matrix = -rates
    matrix.flat[:: size + 1] = 0.0
    matrix.flat[:: size + 1] = exits - matrix.sum(axis=1)
    # The transpose is dominant by columns, so pivoting swaps nothing and signs are kept.
    factors, pivots, singular = dgetrf(matrix.T, overwrite_a=True)
    if not singular:
        inverse = dgetri(factors, pivots, lwork=64 * size, overwrite_lu=True)[0].T
        if inverse.min() >= 0 and np.abs(inverse @ exits - 1).max() <= _ROW_SUM_TOLERANCE:
            return inverse
    return _occupancy_by_halves(rates, exits)


def _occupancy_by_halves(rates: Array, exits: Array) -> Array:
    half = len(exits) // 2
    across, back = rates[:half, half:], rates[half:, :half]
    first = occupancy(rates[:half, :half], exits[:half] + across.sum(axis=1))
    crossing, detour = first @ across, back @ first
    second = occupancy(rates[half:, half:] + back @ crossing, exits[half:] + detour @ exits[:half])
    result = np.empty(rates.shape)
    result[half:, half:] = second
    result[half:, :half] = second @ detour
    result[:half, half:] = crossing @ second
    result[:half, :half] = first + crossing @ result[half:, :half]
    return result
