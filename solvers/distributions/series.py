"""Phases with one rate, one after another: Erlang laws, and mixtures of two neighbours among them."""

from functools import lru_cache

import numpy as np
from scipy.special import log1p

from solvers.arrays import Array, frozen
from solvers.distributions.phase_type import PhaseType

# A slider leaves most laws as they were, with all that has been worked out of them. A large law holds too much to keep.
_KEPT_PHASES = 12


class _Series(PhaseType):
    """It is sound as it is made, so it is spared the checks."""

    def __init__(self, phases: int, rate: float, skip: float) -> None:
        self._rate, self._skip = rate, skip
        # The last column holds the exits.
        rates = np.zeros((phases, phases + 1))
        rates.flat[:: phases + 2], rates.flat[1 :: phases + 2] = -rate, rate
        self.alpha = frozen([1 - skip, skip, *[0] * phases][:phases])
        self.T, self.exit_rates, self.visited = frozen(rates[:, :-1]), frozen(rates[:, -1]), self.alpha.cumsum() > 0
        self.visited.flags.writeable = False

    def log_transform(self, points: Array) -> Array:
        scaled = points / complex(self._rate)
        logs = -self.phases * log1p(scaled)
        return logs + log1p(self._skip * scaled) if self._skip else logs


kept_series = lru_cache(maxsize=512)(_Series)


def in_series(phases: int, rate: float, skip: float = 0.0) -> PhaseType:
    """`skip` is the chance of starting in the second phase."""
    return (kept_series if phases <= _KEPT_PHASES else _Series)(phases, rate, skip)
