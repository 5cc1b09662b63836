"""A birth-and-death process whose rates depend on its level and on an environment (Yechiali 1973).

Going down from the top, each level is folded into the one below; going back up, each row of probabilities is the one
before times a matrix. The work is linear in the number of levels, and nothing is subtracted.
"""

import math

import numpy as np

from solvers.arrays import Array
from solvers.markov.chains import occupancy, stationary
from solvers.markov.halving import by_halving
from solvers.markov.levels import LevelLaw
from solvers.markov.powers import flushed
from solvers.markov.qbd import Qbd

# The natural logarithm of a probability that double precision cannot tell from 0, with room to spare.
_NEVER = 42.0
_STRETCH = 64


def level_law(generator: Array, up: Array, down: Array, beyond: Qbd | None) -> LevelLaw:
    """`up` and `down` have a row of rates for each level. With `beyond`, the last row holds at all further levels."""
    # A level that nobody rises from is a ceiling, and one that nobody falls from is a floor.
    ceilings = np.flatnonzero(~up.any(axis=1))
    top = int(ceilings[0]) if ceilings.size else len(up) - 1
    floor = int(np.flatnonzero(~down[1 : top + 1].any(axis=1)).max(initial=-1)) + 1
    beyond = None if ceilings.size else beyond

    table, kept = np.zeros(up.shape), slice(floor, top + 1)
    if len(generator) == 1 and (np.diff(ratios := up[floor:top, 0] / down[floor + 1 : top + 1, 0]) <= 0).all():
        table[kept] = _from_the_peak(ratios)
    elif (halved := by_halving(generator, up[kept], down[kept], beyond)) is not None:
        table[kept] = halved
    else:
        table[kept] = _by_folding(generator, up[kept], down[kept], beyond)
    tail = beyond.tail if beyond else None
    further = (table[-1] @ tail.R @ tail.power_sum).sum() if tail else 0.0
    return LevelLaw(table / (table.sum() + further), tail)


def _from_the_peak(ratios: Array) -> Array:
    """With one state, each level is a multiple of the one before. Going outward from the peak cannot overflow."""
    peak = np.count_nonzero(ratios > 1)
    return np.concatenate((np.cumprod(1 / ratios[:peak][::-1])[::-1], [1.0], np.cumprod(ratios[peak:])))[:, None]


def _by_folding(generator: Array, up: Array, down: Array, beyond: Qbd | None) -> Array:
    """The probabilities of the levels, up to a factor."""
    watched = generator + up[-1, :, None] * beyond.G if beyond else generator
    rises: list[Array] = []
    # Whether each level has the rates of the one above it.
    alike = np.append(False, (up[:-2] == up[1:-1]).all(axis=1) & (down[1:-1] == down[2:]).all(axis=1)).tolist()
    settled = False
    for level in range(len(up) - 1, 0, -1):
        if settled and alike[level]:
            rises.append(rises[-1])
            continue
        rises.append(flushed(up[level - 1, :, None] * occupancy(watched, down[level])))
        watched = generator + rises[-1] * down[level]
        # Far from both ends of a long room, every level folds as the last one did.
        settled = len(rises) > _STRETCH and not level % _STRETCH and all(alike[level : level + _STRETCH])
        settled = settled and bool((np.abs(rises[-1] - rises[-_STRETCH]) <= 1e-15 * rises[-1]).all())

    # An overloaded level multiplies the row many times over, so its size is carried as a power of two.
    table, powers = np.zeros(up.shape), np.zeros(len(up), dtype=int)
    table[0] = stationary(watched)
    for level, rise in enumerate(reversed(rises), 1):
        row = table[level - 1] @ rise
        powers[level] = power = math.frexp(max(row.tolist()))[1]
        np.ldexp(row, -power, table[level])
    powers = powers.cumsum()
    return np.ldexp(table, (powers - powers.max())[:, None])


def longest_line(generator: Array, up: Array, down: Array, growth: float, most: int) -> int:
    """A level that is never reached in practice, when the rates down are `down + growth × level`.

    The search stops at `most`, and gives a larger number if no level up to it will do.
    """
    # The bound below falls by more than _NEVER within this many levels.
    peak = float(up.max()) / growth
    levels = np.arange(1, int(min(most, 2 * peak + 4 * _NEVER)) + 1)
    with np.errstate(divide="ignore"):
        # The process lies below a plain birth-and-death one with the worst state's ratio of rates at every level.
        logs = np.append(0, np.cumsum(np.log((up / (down + growth * levels[:, None])).max(axis=1))))
    fallen = np.flatnonzero(logs < np.maximum.accumulate(logs) - _NEVER)
    best = float(fallen[0] if fallen.size else most + 1)
    # That is far too high if rushes end long before patience does. Where h·exp(slope × level) drifts down, the
    # probabilities fall at least as fast as exp(−slope × level), up to the spread of h.
    slope = _NEVER / best
    while slope < 2:
        slope *= 1.6
        drift = generator + np.diag(up * np.expm1(slope) + down * np.expm1(-slope))
        per_level = -growth * np.expm1(-slope)
        start = max(0.0, float(np.linalg.eigvals(drift).real.max()) / per_level + 2 / slope)
        if start > best:
            break
        h = np.linalg.solve(start * per_level * np.eye(len(up)) - drift, np.ones(len(up)))
        if h.min() > 0:
            best = min(best, start + (_NEVER + np.log(h.max() / h.min())) / slope)
    return int(np.ceil(best))
