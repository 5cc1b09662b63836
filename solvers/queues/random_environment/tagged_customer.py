"""A newcomer's way through the line, written out level by level for as long as the rates depend on the level.

Under first come, first served, only those ahead matter. Row k of the tables below stands for k of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.absorbing import AbsorbingChain, Survival
from solvers.markov.qbd import Qbd
from solvers.queues.periods.work import MEMORYLESS, Work
from solvers.queues.random_environment.geometric_line import GeometricLine


@dataclass(frozen=True, eq=False)
class HeadOfLine:
    """`ahead` is the rate at which those ahead leave, and `own` the newcomer's rate of leaving. A delay that is still
    running has `alive` true. Each of `found` gives the probability of starting in each (row, state), or with `work`
    in each (row, state and phase)."""

    generator: Array
    ahead: Array
    own: Array
    alive: Array
    found: Sequence[Array]
    work: Work = MEMORYLESS

    @cached_property
    def chain(self) -> AbsorbingChain:
        return self.work.layered(self.generator, self.ahead, self.own).within(self.work.spread(self.alive).ravel())

    def survival(self) -> Survival:
        """Observed by state of arrival, for each of `found` in turn."""
        alive = self.work.spread(self.alive)
        return Survival(self.chain, self._readout(), (sum(self.found) + 1e-30 * alive).ravel(), alive.ravel())

    def _readout(self) -> sparse.coo_array:
        """Sums over the rows and phases, weighted by each of `found` in turn: one sum for each state."""
        found, states = np.array(self.found), len(self.generator)
        which, row, column = found.nonzero()
        places = which * states + column // self.work.phases, row * found.shape[2] + column
        return sparse.coo_array((found[which, row, column], places), shape=(len(found) * states, found[0].size))


class WholeLine:
    """A matrix-geometric line that feeds a head. `first` is the chance of starting one row beyond it, by state.

    One table holds the head's rows and then the columns of the line's X, since the state moves alike in them all.
    """

    def __init__(self, head: HeadOfLine, qbd: Qbd, first: Array) -> None:
        mass = first @ qbd.tail.power_sum
        # With hundreds of servers the line may hold almost no probability. Scaling it up keeps its digits.
        self._share = float(mass.sum())
        self._line = line = GeometricLine(qbd, mass / self._share)
        self._head, self._cut, self.rate = head, len(head.ahead), line.rate
        # Each row weighs enough to pay for what it adds to the next, so the norm still never grows.
        leaving, entering = head.ahead + head.own, np.vstack((head.ahead[1:], qbd.down))
        gains = np.divide(entering, leaving, out=np.ones(leaving.shape), where=head.alive & (leaving > 0)).max(axis=1)
        weights = np.sqrt(np.cumprod(gains[::-1])[::-1] * (line.start**2).sum())[:, None]
        self._scale = weights * np.sqrt(qbd.pi)
        self._readout = head.found[0] / self._scale
        self.start = np.vstack((self._scale * head.alive, line.start.T))

        idle, _, onward = line.step_matrices
        self._feed = line.outer(qbd.down / self._scale[-1], first / self._share)
        fed = line.outer(1 / self._scale[-1], first / self._share)[:1]
        self._idle, self._onward = idle.T.copy(), np.vstack((fed, onward)).T.copy()
        beyond = np.ones(line.start.T.shape)
        self._alive = np.vstack((head.alive, beyond))
        # During a wait all servers are busy, so the line moves as it does further back.
        spared = (qbd.down - leaving) * head.alive
        self._spared = np.vstack((spared, 0 * beyond)) / self.rate if spared.any() else None
        in_head = head.ahead[1:] * (weights[1:] / weights[:-1])
        self._served = np.vstack((0 * qbd.down, in_head, qbd.down * beyond)) / self.rate

    def step(self, x: Array) -> Array:
        return self.walk(x, 1)[0]

    def walk(self, x: Array, steps: int) -> Array:
        cut, xs, ahead = self._cut, np.empty((steps + 1, *x.shape)), np.zeros(x.shape)
        xs[0], in_head, in_line = x, ahead[..., 1:cut, :], ahead[..., cut:, :]
        # Each view is made once, since that costs about as much as the arithmetic on it.
        for now, head, line, later in zip(xs, xs[..., : cut - 1, :], xs[..., cut - 1 :, :], xs[1:], strict=False):
            np.matmul(self._onward, line, in_line)
            in_head[...] = head
            ahead *= self._served
            np.add(now @ self._idle, ahead, later)
            if self._spared is not None:
                later += self._spared * now
            later *= self._alive
        return xs[1:]

    def resolvent(self, shift: float) -> Callable[[Array], Array]:
        solve_line, solve_head = self._line.resolvent(shift), self._head.chain.resolvent(shift)

        def solve(x: Array) -> Array:
            head = self._scale * solve_head((x[: self._cut] / self._scale).ravel()).reshape(self._scale.shape)
            return np.vstack((head, solve_line(x[self._cut :].T + head[-1, :, None] * self._feed).T))

        return solve

    def observe(self, xs: Array) -> Array:
        line = self._line.observe(xs[:, self._cut :].mT)[:, : xs.shape[2]]
        return self._share * line + np.einsum("xrs,rs->xs", xs[:, : self._cut], self._readout)
