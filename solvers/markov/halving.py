"""Many levels of a few states each: every other level is taken out at once, until one is left.

Folding level by level would spend its time on calls into NumPy. Here too nothing is subtracted, but no size is carried
apart, so the probabilities of the levels must lie well within the range of a float.
"""

import numpy as np

from solvers.arrays import Array
from solvers.markov.chains import stationary
from solvers.markov.qbd import Qbd

_MOST_STATES = 12
_LEVELS_A_STATE, _MOST_LEVELS = 10, 2_000
_RAREST = 1e-140


def by_halving(generator: Array, up: Array, down: Array, beyond: Qbd | None) -> Array | None:
    """The probabilities of the levels up to a factor, or None where folding is quicker or safer.

    The arguments are those of `level_law`.
    """
    size = len(generator)
    if size > _MOST_STATES or not _LEVELS_A_STATE * size <= len(up) <= _MOST_LEVELS:
        return None
    within = np.tile(generator, (len(up), 1, 1))
    within[-1] += up[-1, :, None] * beyond.G if beyond else 0
    falls, rises = down[:, :, None] * np.eye(size), up[:, :, None] * np.eye(size)
    falls[0] = rises[-1] = 0
    with np.errstate(all="ignore"):
        table = _halved(within, falls, rises)
        masses = table.sum(axis=1)
        return table / masses.max() if masses.min() > _RAREST * masses.max() else None


def _halved(within: Array, falls: Array, rises: Array) -> Array:
    """From each level's rates to itself, to the one below and to the one above."""
    if len(within) == 1:
        return stationary(within[0])[None]
    size, odd = within.shape[1], len(within) // 2
    ways = _ways_out(within[1::2], np.concatenate((falls[1::2], rises[1::2]), axis=2))
    # By way of the odd level above, and of that below: the rates down from it, the rates up, and the time spent in it.
    above, below = rises[:-1:2] @ ways, falls[2::2] @ ways[: len(within) - odd - 1]
    down, up, time = slice(size), slice(size, 2 * size), slice(2 * size, None)
    within, falls, rises = within[::2].copy(), falls[::2].copy(), rises[::2].copy()
    within[:odd] += above[:, :, down]
    within[1:] += below[:, :, up]
    falls[1:], rises[:odd] = below[:, :, down], above[:, :, up]
    table = np.empty((len(within) + odd, 1, size))
    table[::2] = even = _halved(within, falls, rises)[:, None]
    table[1::2] = even[:odd] @ above[:, :, time]
    table[1:-1:2] += even[1:] @ below[:, :, time]
    return table[:, 0]


def _ways_out(rates: Array, exits: Array) -> Array:
    """For a stack of chains, by starting state: the chance of each exit, and then the time spent in each state."""
    size, moves = rates.shape[1], rates.shape[1] + exits.shape[2]
    # With the chains along the last axis, each step is one long pass.
    table = np.zeros((size, moves + size, len(rates)))
    table[:, :size], table[:, size:moves] = rates.transpose(1, 2, 0), exits.transpose(1, 2, 0)
    table[:, moves:] = np.eye(size)[:, :, None]
    for state in range(size):
        rest = table[:, state + 1 :]
        row = rest[state] / np.add.reduce(table[state, state + 1 : moves])
        rest += table[:, state, None] * row
        rest[state] = row
    return np.ascontiguousarray(table[:, size:].transpose(2, 0, 1))
