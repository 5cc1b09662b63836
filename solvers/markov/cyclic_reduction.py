"""Cyclic reduction: the matrix G of a quasi-birth-and-death process, in quadratically converging steps.

G is the least non-negative solution of  down + local·G + up·G² = 0,  where down = Δ(μ), up = Δ(λ) and
local = Q − Δ(λ + μ). Each step removes every other level, so after n steps paths of height 2ⁿ are accounted for.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.linalg.lapack import dgesv, dgetrf, dgetri

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.chains import occupancy, off_diagonal
from solvers.markov.powers import flushed

# Each step offers its estimate of G as a function, because only the last one is usually wanted.
Steps = Iterator[Callable[[], Array]]

_MOST_STEPS = 120
# The shifted form loses about (spread of the rates) × 1e-16.
_WIDEST_SPREAD = 1e5


def first_passage(generator: Array, up: Array, down: Array, pi: Array) -> Array:
    """G for a stable process: G[i, j] is the chance that the level first drops in state j, starting from state i."""
    if len(up) == 1:
        return np.ones((1, 1))
    switching = off_diagonal(generator)
    rates = np.append(switching[switching > 0], [pi @ down, (up + down).max()])
    if rates.max() <= _WIDEST_SPREAD * rates.min() and pi.min() * _WIDEST_SPREAD >= 1:
        *_, estimate = shifted_steps(generator, up, down, pi)
        passage = estimate()
        if passage.min() > -1e-13 and np.abs(passage.sum(axis=1) - 1).max() < 1e-13:
            return np.maximum(passage, 0.0)
    *_, estimate = subtraction_free_steps(generator, up, down)
    return estimate()


def shifted_steps(generator: Array, up: Array, down: Array, pi: Array) -> Steps:
    """The fast form. G's eigenvalue 1 is moved to 0 first, so a load near 1 costs no extra steps."""
    size = len(up)
    shift = pi * down / (pi @ down)
    leaving = up + down - generator.diagonal()
    rising, falling = (up / leaving)[:, None], (down / leaving)[:, None]
    # Minus the local block, so that no step has to change a sign.
    local = generator / -leaving[:, None] - rising * shift
    local.flat[:: size + 1] += (rising + falling)[:, 0]
    unit = np.eye(size)
    first_fall = falling * (unit - shift)
    fall, rise, boundary = first_fall, rising * unit, local
    for _ in range(_MOST_STEPS):
        # An inverse and two products are quicker than a solve with this many columns.
        factors, pivots, _ = dgetrf(local.T)
        stay = dgetri(factors, pivots, lwork=64 * size, overwrite_lu=True)[0].T
        falls, rises = stay.dot(fall), stay.dot(rise)
        excursion = rise.dot(falls)
        boundary = boundary - excursion
        yield lambda boundary=boundary: shift + dgesv(boundary, first_fall)[2]  # type: ignore[misc]
        double_fall, rise = fall.dot(falls), rise.dot(rises)
        if not np.vdot(double_fall, double_fall) * np.vdot(rise, rise) > 1e-48 * size**4:
            return
        local, fall = local - excursion - fall.dot(rises), double_fall


def subtraction_free_steps(generator: Array, up: Array, down: Array) -> Steps:
    """The careful form, for stiff rates. Every block stays a table of rates, so each entry keeps its own digits."""
    local = boundary = off_diagonal(generator)
    fall, rise = np.diag(down), np.diag(up)
    for _ in range(_MOST_STEPS):
        stay = occupancy(local, fall.sum(axis=1) + rise.sum(axis=1))
        falls, rises = flushed(stay @ fall), flushed(stay @ rise)
        excursion = rise @ falls
        boundary = boundary + excursion
        local = local + excursion + fall @ rises
        fall, rise = flushed(fall @ falls), flushed(rise @ rises)
        escape = rise.sum(axis=1)
        yield lambda boundary=boundary, escape=escape: occupancy(boundary, down + escape) * down  # type: ignore[misc]
        if rises.sum(axis=1).max() < 1e-15:
            return
    raise AccuracyError("The matrix G did not converge: the load is too close to 1 for rates this far apart.")
