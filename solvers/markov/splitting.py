"""G(s) where states change seldom beside s, or beside the drift of the level: a correction to each state's own queue.

With G = Δ(g) + X, where g solves each state's quadratic, entry (i, j) of  Δ(down) + (within − s)·G + Δ(up)·G² = 0  is

    (s − withinᵢᵢ − upᵢ·(gᵢ + gⱼ))·Xᵢⱼ = [moves·Δ(g) + (moves + Δ(up)·X)·X]ᵢⱼ.

Substitution from X = 0 converges to the least solution (Guo and Laub 2000), at one product a step and no inverse.
"""

import numpy as np

from solvers.arrays import Array
from solvers.markov.chains import off_diagonal

# The share of its error that a step may be expected to leave, for the steps to be worth a try.
_WEAK = 0.3
_ROUNDS, _STEPS_A_ROUND = 9, 4
_SETTLED = 5e-16


def lesser_root(leaving: Array, up: Array, down: Array) -> Array:
    """Of up·g² − leaving·g + down."""
    ratio = down / leaving
    return 2 * ratio / (1 + np.sqrt(1 - 4 * ratio * up / leaving))


def by_splitting(within: Array, up: Array, down: Array, s: Array) -> Array:
    """G(s) at as many of the last rates as settle in a few steps. `s` runs from small to large."""
    leaving, moves = s[:, None] - within.diagonal(), off_diagonal(within)
    own = lesser_root(leaving, up, down)
    stay = 1 / ((leaving - up * own)[:, :, None] - up[:, None] * own[:, None])
    # At a real rate the entries are chances, and a few steps would leave the small ones without their digits.
    weak = (np.abs(stay).max(axis=2) * moves.sum(axis=1) < _WEAK).all(axis=1) & (s.imag != 0)
    first = np.flatnonzero(~weak).max(initial=-1) + 1
    own, stay, going = own[first:], stay[first:], len(s) - first
    direct = moves * own[:, None]
    G = direct * stay
    for _ in range(_ROUNDS if going else 0):
        X = G[:going]
        for _ in range(_STEPS_A_ROUND):
            last, X = X, (direct[:going] + (moves + up[:, None] * X) @ X) * stay[:going]
        G[:going] = X
        going = np.flatnonzero(~(np.abs(X - last).max(axis=(1, 2)) < _SETTLED)).max(initial=-1) + 1
        if not going:
            break
    return (G + own[:, :, None] * np.eye(len(up)))[going:]
