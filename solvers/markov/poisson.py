"""Poisson probabilities, for the number of events in a time."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from solvers.arrays import Array

# Up to here the plain formula for a logarithm cancels no more than four digits.
_LOG_FACTORIALS = gammaln(np.arange(1, 1_025))


def pmf(counts: Array, means: Array | float) -> Array:
    """P(N = count) at each mean, broadcast together. At a mean of 0 it is exactly 1 or 0."""
    logs = counts * (np.log(means + 1e-300) - 1e3 * (means == 0)) - means - gammaln(counts + 1)
    # An exponential that underflows is slow.
    return np.exp(np.maximum(logs, -700)) * (logs > -700)


def likely_counts(least: float, most: float) -> Array:
    """The counts that hold all but 1e-17 of the probability, at any mean in this range."""
    return np.arange(max(0, int(least - 8.6 * least**0.5)), int(most + 8.6 * most**0.5 + 13) if most else 1)


def likely_weights(mean: float) -> tuple[int, Array]:
    """The first of the likely counts at one mean, and their `weights`. A search for a quantile asks this often."""
    counts = likely_counts(mean, mean)
    first, end = int(counts[0]), int(counts[-1]) + 1
    if end > len(_LOG_FACTORIALS) or mean < 1e-3:
        return first, weights(counts, mean)
    scaled = np.exp(counts * math.log(mean) - mean - _LOG_FACTORIALS[first:end])
    return first, scaled / np.add.reduce(scaled)


def table(first: int, end: int, means: Array) -> Array:
    """`weights` of the counts from `first` up to `end`, with a row for each mean. It is read-only."""
    return (kept_table if len(means) * (end - first) <= _KEPT_ENTRIES else _table)(first, end, means.tobytes())


def _table(first: int, end: int, means: bytes) -> Array:
    found = weights(np.arange(first, end), np.frombuffer(means)[:, None])
    found.flags.writeable = False
    return found


# A slider moves one period's rates, and the others ask for the same tables as before.
_KEPT_ENTRIES = 16_000
kept_table = lru_cache(maxsize=128)(_table)


def weights(counts: Array, means: Array | float) -> Array:
    """`pmf`, scaled to add up to 1 over consecutive counts along the last axis. It keeps its digits at a huge mean."""
    if counts.max() < len(_LOG_FACTORIALS):
        logs = counts * np.log(means + 1e-300) - means - _LOG_FACTORIALS[counts]
    else:
        last = counts[..., -1:]
        logs = (counts - last) * np.log(means / last + 1e-300) - np.log(np.maximum(counts, 1) / last).cumsum(axis=-1)
        logs -= logs.max(axis=-1, keepdims=True)
    # The floor keeps the weights clear of subnormal numbers, which are slow.
    scaled = np.exp(np.maximum(logs, -300, out=logs), out=logs)
    scaled /= scaled.sum(axis=-1, keepdims=True)
    return scaled
