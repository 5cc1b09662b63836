"""Delays that are short beside a period, so that they cross one boundary at most.

Toward the end of a period the law of the number present is close to a polynomial in time. Uniformization writes the
line's course as a Poisson mixture, and the integral over the moment of arrival of a polynomial times two such mixtures
is another one. So P(delay > t) comes down to one list of numbers a period, to be mixed with Poisson weights.
"""

from collections.abc import Sequence

import numpy as np

from solvers.arrays import Array
from solvers.markov import poisson
from solvers.markov.chunks import in_pieces
from solvers.markov.work_budget import spend
from solvers.queues.clock.tagged_customer import Line

_MOST_EVENTS = 1_200
_MOST_ENTRIES = 8_000_000


class ShortDelays:
    """Tails up to `horizon`, for those of the `periods` that allow it. `reach` says how far each period's goes."""

    def __init__(self, line: Line, periods: Sequence[int], horizon: float) -> None:
        self.horizon, self._line = horizon, line
        self.reach, self._rates = np.zeros(line.count), np.zeros(line.count)
        found = {j: terms for j in periods if len(terms := self._mixture(j))}
        self._covered = np.array([*found], dtype=int)
        self._terms = np.zeros((len(found), max(map(len, found.values()), default=0) + 1))
        for row, terms in zip(self._terms, found.values(), strict=True):
            row[: len(terms)] = terms

    def __call__(self, times: Array) -> Array:
        """The tail integrated over each period's moments of arrival, one row for each time. Void past the reach."""
        counts, tails = np.arange(self._terms.shape[1]), np.zeros((len(times), self._line.count))
        spend(4 * len(times) * self._terms.size)

        def mixed(some: Array) -> Array:
            means = (np.minimum(some[:, None], self.reach) * self._rates)[:, self._covered, None]
            return np.vecdot(poisson.weights(counts, means), self._terms)

        tails[:, self._covered] = in_pieces(mixed, times, self._terms.size)
        return tails

    def _mixture(self, j: int) -> Array:
        line, following = self._line, (j + 1) % self._line.count
        now, then, size = line.periods[j], line.periods[following], line.rows_reached[j]
        # Rows with a server in both periods are all alike.
        served = [int(np.count_nonzero(line.waiting[k] == 0)) for k in (j, following)]
        low = max(0, min(*served, size) - 1)
        leaving = np.array([now.leaving[low:size], then.leaving[low:size]])
        down = np.array([now.down[low:size], then.down[low:size]])
        leaving[:, 0] -= down[:, 0]
        down[:, 0] = 0.0
        rate = max(float(leaving.max()), 1 / now.length)
        reach = min(self.horizon, now.length / 2, then.length, _MOST_EVENTS / rate)
        # So are those from which no server can be reached in time.
        events = int(poisson.likely_counts(0, rate * reach)[-1])
        rows = slice(low, min(size, max(served) + events + 1))
        leaving, down = leaving[:, : rows.stop - low], down[:, : rows.stop - low]
        newcomers = _merged(line.found(line.cycle.near_end(j, reach)), rows) * line.running[j, rows]
        steps = events + len(newcomers)
        if not len(newcomers) or steps * (newcomers.size + 2 * leaving.size) > _MOST_ENTRIES:
            return np.zeros(0)
        self.reach[j], self._rates[j] = reach, rate
        # First as if the period went on for ever. Then those who meet its end are put right.
        endless = _merged(line.found(line.cycle.averages[j]), rows) * now.length
        newcomers[1:] *= np.cumprod(np.arange(1, len(newcomers)) / (rate * reach))[:, None]
        weights = np.vstack((endless, 0 * endless, newcomers / rate))
        return _terms(line.running[[j, following], rows], 1 - leaving / rate, down / rate, weights, steps)


def _merged(found: Array, rows: slice) -> Array:
    """The first of the rows stands for all before it too, and the last for all after it."""
    kept = found[..., rows].copy()
    kept[..., 0] += found[..., : rows.start].sum(axis=-1)
    kept[..., -1] += found[..., rows.stop :].sum(axis=-1)
    return kept


def _terms(values: Array, stay: Array, down: Array, weights: Array, steps: int) -> Array:
    """After each number of steps, a weighted sum of the values that two chains carry back and of a vector a power.

    The first chain carries those too. At each step the first of them gains what the second chain's values exceed the
    first's by, and each other one gains the one before it. That integrates it once more over the moment of arrival.
    """
    size, chains = values.shape[1], [0, 1] + [0] * (len(weights) - 2)
    spend(4 * steps * weights.size, steps)
    # All take their step as one vector. The first row of each draws on nothing.
    staying, drawing, weights = stay[chains].ravel(), down[chains].ravel(), weights.ravel()
    padded, drawn, terms = np.zeros(len(staying) + 1), np.empty(len(staying)), np.empty(steps)
    now, lower = padded[1:], padded[:-1]
    now[: values.size] = values.ravel()
    own, before, first, gaining = now[:size], now[size:-size], drawn[2 * size : 3 * size], drawn[2 * size :]
    for step in range(steps):
        terms[step] = now.dot(weights)
        np.multiply(lower, drawing, drawn)
        gaining += before
        first -= own
        now *= staying
        now += drawn
    return terms
