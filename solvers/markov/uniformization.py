"""Uniformization: exp(Lt) as a Poisson mixture of the powers of I + L/rate. Its cost grows with rate × t."""

import numpy as np
from scipy.special import gammaln, xlogy

from solvers.arrays import Array
from solvers.markov.flow import Flow

_BATCH = 16


class Uniformized:
    """A flow's observations after 0, 1, 2, ... steps, extended as later times ask for more."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._progress = (flow.start, flow.observe(flow.start[None]))

    def __call__(self, times: Array) -> Array:
        """Observations at each time, one row each."""
        means = self._flow.rate * times[:, None]
        largest = float(means.max())
        # The Poisson weight left out is below 1e-17.
        counts = np.arange(int(largest + 9 * largest**0.5 + 16) if largest else 1)
        weights = np.exp(xlogy(counts, means) - means - gammaln(counts + 1))
        return weights @ self._observed(len(counts)) / weights.sum(axis=1, keepdims=True)

    def _observed(self, steps: int) -> Array:
        x, seen = self._progress
        if len(seen) < steps:
            blocks = [seen]
            batch = np.empty((_BATCH, *x.shape))
            for _ in range(len(seen), steps, _BATCH):
                for index in range(_BATCH):
                    batch[index] = x = self._flow.step(x)
                blocks.append(self._flow.observe(batch))
            seen = np.concatenate(blocks)
            self._progress = (x, seen)
        return seen[:steps]
