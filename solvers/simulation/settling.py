"""Whether a run is long enough for its bands to be trusted.

A run that has missed the rare, long excursions looks calm, and its bands are then too low and too narrow. So the
verdict rests on what the scenario says must be seen, as well as on what the run shows.
"""

import numpy as np

from solvers.arrays import Array
from solvers.simulation.bands import ratio_and_variance
from solvers.simulation.batches import BATCHES, SLICES
from solvers.simulation.models import Model

_LEAST_LOOKS = 250
_MOST_CORRELATION = 0.3
_LEAST_CYCLES = 300
_LEAST_LONG_DURATIONS = 500
# States that together could add less than this to the mean number present need not be seen.
_NEGLIGIBLE = 0.01


def looks(pulse: Array) -> float:
    """How many independent observations of the number present would give its mean as precisely as the run does."""
    time, area, square = pulse.reshape(-1, SLICES, 3).sum(axis=1).T
    mean, variance = ratio_and_variance(area, time)
    spread = square.sum() / time.sum() - mean**2
    return max(1.0, float(spread / variance)) if spread > 1e-12 * mean**2 and variance > 0 else float(len(time))


def is_settled(model: Model, pulse: Array, customers: int) -> bool:
    if len(pulse) < (BATCHES // 2 - 1) * SLICES:
        return False
    time, area, _ = pulse.T
    if model.environment and not model.environment[1].any():
        # Nobody ever comes, so the empty queue is the whole truth.
        return True
    swings = area - time * area.sum() / time.sum()
    return bool(
        looks(pulse) >= _LEAST_LOOKS
        and swings[1:] @ swings[:-1] <= _MOST_CORRELATION * (swings @ swings)
        and customers >= _LEAST_LONG_DURATIONS * _customers_per_long_duration(model)
        and time.sum() * _slowest_rate(model) >= _LEAST_CYCLES
    )


def _customers_per_long_duration(model: Model) -> float:
    """Waits grow with the squares of the durations. E[X⁴] / E[X²]² says how few of the draws carry those squares."""
    laws = [law for law in (duration.law() for duration in model.durations) if law.mean]
    rarity = max((law.moment(4) / law.moment(2) ** 2 for law in laws), default=0.0)
    return rarity * model.engine.group * len(model.durations)


def _slowest_rate(model: Model) -> float:
    """How often the environment enters the rarest state that matters, or turns over as a whole if that is slower."""
    if model.cycle:
        # Batches are cut by events, so each must span many cycles for the parts at its ends not to matter.
        return 1 / model.cycle
    if model.environment is None:
        return np.inf
    moves, arrival_rates = model.environment
    leaving = moves.sum(axis=1)
    if not leaving.all():
        return np.inf
    # Visits by state, from the chain of jumps, which stays well scaled when the rates do not.
    balance = (moves / leaving[:, None]).T - np.eye(len(moves))
    balance[-1] = 1
    visits = np.abs(np.linalg.lstsq(balance, np.eye(len(moves))[-1])[0])
    entries = visits / (visits / leaving).sum()
    influence = entries / leaving * (1 + arrival_rates.max() / leaving)
    rarest_first = entries.argsort()
    rarest = entries[rarest_first][influence[rarest_first].cumsum() > _NEGLIGIBLE][0]
    return float(min(rarest, np.sort(np.abs(np.linalg.eigvals(moves - np.diag(leaving))))[1]))
