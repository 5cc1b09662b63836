"""The discounted excursions above a level of a quasi-birth-and-death process, at many complex rates at once.

G(s) is the least solution of  down + (within − s)·G + Δ(up)·G² = 0.  Each step doubles the height of the paths that are
accounted for. The roots z of the process are first mapped to (z − a) / (1 − az). That keeps the unit circle, and parts
the roots on either side of 1, which at a small s would take the most steps.
"""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.markov.chunks import in_pieces
from solvers.markov.splitting import by_splitting, lesser_root

_MOST_STEPS = 120
# Matrices for each point, so that a piece of the points stays in the cache.
_SCRATCH = 12
# The map of the roots multiplies rounding by the inverse of its scale.
_LEAST_SCALE = 0.14
# With fewer, doubling spends its time on calls into NumPy, and splitting would only add to them.
_MANY_STATES = 9
_FREQUENT, _EASY_LOAD = 0.05, 0.85


def point_cost(size: int) -> int:
    """About the work of one rate with so many states, in the units of the bound on work."""
    return 15 * (size + 5) ** 3


def readable(rates: Array, most: float, load: float) -> bool:
    """Whether the returns, Δ(up)·G = R·down, may be divided by these rates. `most` is the highest rate of all events.

    A rare event would lose digits, and close to saturation a fit needs the last ones that a solve gives.
    """
    return bool(rates.min() > _FREQUENT * most and load < _EASY_LOAD)


def discounted_returns(within: Array, up: Array, fall: Array, begins: Array, s: Array) -> Array:
    """Δ(up)·G(s) for each rate in `s`. `within` is the local block, and the down block is `fall @ begins`.

    `fall` may be complex. The discounted time in a level before the first step down is (s − within − returns)⁻¹.
    """
    down, used, size = fall @ begins, fall.any(axis=0), len(up)
    fall, begins = fall[:, used], begins[used]
    if size == 1:
        return up * lesser_root(s[:, None, None] - within, up, down)

    def doubled(some: Array) -> Array:
        scale = np.clip(0.55 * (np.abs(some) / (up.mean() or 1.0)) ** 0.25, _LEAST_SCALE, 1.0)
        # At a real rate the entries are chances, and small ones keep their digits only without the map.
        a = ((1 - scale) / (1 + scale) * (some.imag != 0))[:, None, None]
        local = (within - some[:, None, None] * np.eye(size)).astype(np.result_type(some, fall))
        if 2 * len(begins) > size:
            return _by_reduction(local, np.diag(up), down, a)
        return up[:, None] * _by_stretches(local, up, fall, begins, a) @ begins

    def returns(some: Array) -> Array:
        if size < _MANY_STATES or not some.imag.any() or np.count_nonzero(down) > np.count_nonzero(down.diagonal()):
            return doubled(some)
        quick = up[:, None] * by_splitting(within, up, down.diagonal(), some)
        return np.concatenate((doubled(some[: len(some) - len(quick)]), quick)) if len(quick) < len(some) else quick

    # The smallest rates take the most steps, so those that are still going can be sliced off the front.
    order = np.abs(s).argsort()
    return in_pieces(returns, s[order], _SCRATCH * size**2)[order.argsort()]


def _by_reduction(local: Array, up: Array, down: Array, a: Array) -> Array:
    """Cyclic reduction, which takes the fewest products when the down block has no low rank."""

    def halved(returns: Array, leaving: Array, fall: Array, rise: Array, *_: Array) -> tuple[Array, ...]:
        stay = np.linalg.inv(leaving)
        falls, rises = stay @ fall, stay @ rise
        excursion = rise @ falls
        missing = _squared_norms(falls) * _squared_norms(rises)
        return missing, returns + excursion, leaving - excursion - fall @ rises, fall @ falls, rise @ rises, stay

    def last(returns: Array, leaving: Array, fall: Array, rise: Array, stay: Array) -> Array:
        # The inverse has all but stopped changing, so one refinement does for a new one.
        falls = stay @ fall
        return returns + rise @ (falls + stay @ (fall - leaving @ falls))

    returns = a * (up + down + a * local)
    leaving = -(local + returns + a * (up + down))
    fall, rise = down + a * (local + a * up), up + a * (local + a * down)
    return _converged(halved, last, returns, leaving, fall, rise) * (1 / (1 - a**2))


def _by_stretches(local: Array, up: Array, fall: Array, begins: Array, a: Array) -> Array:
    """The Y in G = Y·begins. To join two stretches of levels takes an inverse only as large as the down block's rank.

    `ways` leads through a stretch: its rows come in at the top and then at the bottom, and its columns go out at the
    bottom and then at the top.
    """
    low, high, unit = slice(len(begins)), slice(len(begins), None), np.eye(len(begins))

    def joined(ways: Array) -> tuple[Array, ...]:
        onward = ways[:, :, high] @ ways[:, high]
        meetings = np.linalg.inv(unit - onward[:, low, low])
        onward[:, low, low] = ways[:, low, low]
        ways[:, low, low], ways[:, high, high] = 0, onward[:, high, high]
        ways += onward[:, :, low] @ (meetings @ onward[:, low])
        through = np.sqrt(_squared_norms(ways[:, low, low]) * _squared_norms(ways[:, high, high]))
        # Close to saturation a tall stretch is seldom crossed at one try, but there are as many more tries.
        return through * _squared_norms(meetings) / max(len(unit), 1), ways

    def last(ways: Array) -> Array:
        back = ways[:, :, high] @ ways[:, high, low]
        return ways[:, high, low] + back[:, high] @ (np.linalg.inv(unit - back[:, low]) @ ways[:, low, low])

    stay = np.linalg.inv(local + a * (np.diag(up) + fall @ begins)) * (a**2 - 1)
    ways = np.concatenate((stay @ fall, stay * up), axis=2)
    ways = np.concatenate((begins @ ways, ways), axis=1)
    ways.reshape(len(ways), -1)[:, :: ways.shape[1] + 1] -= a[:, 0]
    return _converged(joined, last, ways)


def _converged(step: Callable[..., tuple[Array, ...]], last: Callable[..., Array], *state: Array) -> Array:
    """`step` gives what the limit still lacks at each point, and then the next state.

    Each step squares that. `last` gives the limit itself from one more, without the state that would follow.
    """
    limits: list[Array] = []
    for _ in range(_MOST_STEPS):
        missing, *rest = step(*state)
        going = int(np.flatnonzero(~(missing < 1e-8)).max(initial=-1)) + 1
        if going < len(missing):
            limits.append(last(*(each[going:] for each in rest)))
        if not going:
            return np.concatenate(limits[::-1])
        state = tuple(each[:going] for each in rest)
    raise AccuracyError("The transform did not converge: the load is too close to 1 for rates this far apart.")


def _squared_norms(matrices: Array) -> Array:
    rows = matrices.reshape(len(matrices), -1)
    return np.vecdot(rows, rows).real
