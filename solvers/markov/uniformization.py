"""Uniformization: exp(Lt) as a Poisson mixture of the powers of I + L/rate. Its cost grows with rate × t."""

from functools import partial

import numpy as np

from solvers.arrays import Array
from solvers.markov import poisson
from solvers.markov.flow import Flow, walked
from solvers.markov.powers import flushed

# Steps are observed in batches of about this many entries, and flushed after each.
_BATCH_ENTRIES = 16_000
_LEAST_BATCH, _MOST_BATCH = 16, 64
_TIMES_AT_ONCE = 32
# For a flow this small, the calls into NumPy cost more than writing its step out as one matrix.
_MOST_DENSE_ENTRIES = 64


class Uniformized:
    """A flow's observations after 0, 1, 2, ... steps, extended as later times ask for more."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        seen = flow.observe(flow.start[None])
        self.width: int = seen.shape[1]
        # Replaced as a whole, so that two threads cannot interleave their steps.
        self._progress: tuple[Array, Array, Array | None] = flow.start[None], seen, None

    def __call__(self, times: Array) -> Array:
        """Observations at each time, one row each."""
        if len(times) == 1:
            first, weights = poisson.likely_weights(self._flow.rate * times.item())
            return weights.dot(self._observed(first + len(weights))[first:])[None]
        order = np.argsort(times)
        result = np.empty((len(times), self.width))
        for first in range(0, len(times), _TIMES_AT_ONCE):
            chosen = order[first : first + _TIMES_AT_ONCE]
            result[chosen] = self._mixed(self._flow.rate * times[chosen, None])
        return result

    def _mixed(self, means: Array) -> Array:
        if not means[-1, 0]:
            return self._observed(1).repeat(len(means), axis=0)
        counts = poisson.likely_counts(float(means[0, 0]), float(means[-1, 0]))
        return poisson.weights(counts, means) @ self._observed(int(counts[-1]) + 1)[counts[0] :]

    def _observed(self, steps: int) -> Array:
        latest, seen, leap = self._progress
        if len(seen) < steps:
            small = self._flow.start.size <= _MOST_DENSE_ENTRIES
            latest, more, leap = (
                self._doubled(latest, leap, steps) if small else self._stepped(latest, steps - len(seen))
            )
            seen = np.concatenate((seen, *more))
            self._progress = latest, seen, leap
        return seen[:steps]

    def _stepped(self, latest: Array, steps: int) -> tuple[Array, list[Array], None]:
        """Only the last state is kept, since a large flow's would be too much."""
        x, blocks, walk = latest[0], [], getattr(self._flow, "walk", partial(walked, self._flow.step))
        most = min(max(_BATCH_ENTRIES // x.size, _LEAST_BATCH), _MOST_BATCH)
        for done in range(0, steps, most):
            batch = walk(x, min(most, max(steps - done, _LEAST_BATCH)))
            blocks.append(self._flow.observe(batch))
            x = flushed(batch[-1].copy())
        return x[None], blocks, None

    def _doubled(self, states: Array, leap: Array | None, steps: int) -> tuple[Array, list[Array], Array | None]:
        """All states are kept, and the matrix for n steps carries the first n of them to the next n."""
        shape, rows = states.shape[1:], states.reshape(len(states), -1)
        while len(rows) < steps:
            if leap is None:
                leap = self._flow.step(np.eye(rows.size).reshape(-1, *shape)).reshape(rows.size, -1)
            else:
                leap = flushed(leap.dot(leap))
            rows = np.concatenate((rows, rows.dot(leap)))
        later = rows.reshape(-1, *shape)
        return later, [self._flow.observe(later[len(states) :])], leap
