"""The result fields of a queue in a random environment."""

from typing import Any

import numpy as np

from solvers.arrays import Array
from solvers.rush_hour.queue import RushHourQueue

_QUANTILES = (0.5, 0.9, 0.95, 0.99)


def queue_results(queue: RushHourQueue, levels: int, times: Array) -> dict[str, Any]:
    verdict = {"stable": queue.stable, "load": queue.load}
    if not queue.stable:
        return verdict
    states = queue.environment
    number, wait = queue.number(), queue.wait()
    return {
        **verdict,
        "times": times,
        **_measures(queue, None, levels, times),
        "number_quantiles": {str(p): number.quantile(p) for p in _QUANTILES},
        "wait_quantiles": {str(p): wait.quantile(p) for p in _QUANTILES},
        "state_probabilities": _by_phase(queue, states.state_probabilities, 0.0),
        "conditional_pmf": _by_phase(queue, queue.conditional_pmf(levels)),
        "conditional_mean": _by_phase(queue, queue.conditional_mean),
        "R": _square_by_phase(queue, queue.R),
        "G": _square_by_phase(queue, queue.G),
        "residual": queue.residual,
        "decay_rate": queue.decay_rate,
        "periods": [
            {"name": name, "probability": states.period_probabilities[index], **_measures(queue, index, levels, times)}
            for index, name in enumerate(states.period_names)
        ],
    }


def _measures(queue: RushHourQueue, period: int | None, levels: int, times: Array) -> dict[str, Any]:
    number, met = queue.number(period=period), queue.number(seen_by="customer", period=period)
    fields = {
        "pmf": number.pmf(levels),
        "mean_number": number.mean,
        "variance_number": number.variance,
        "arrival_pmf": met.pmf(levels),
        "mean_arrival_number": met.mean,
    }
    delays = {
        "wait": queue.wait(period=period),
        "sojourn": queue.sojourn(period=period),
        "virtual_wait": queue.wait(seen_by="observer", period=period),
        "virtual_sojourn": queue.sojourn(seen_by="observer", period=period),
    }
    for name, law in delays.items():
        fields |= {f"mean_{name}": law.mean, f"{name}_tail": law.tail(times)}
    return fields


def _by_phase(queue: RushHourQueue, values: Array, missing: float = np.nan) -> Array:
    """Rows for every phase that the scenario lists, those that can never be entered included."""
    visited = queue.environment.visited
    rows = np.full((len(visited), *values.shape[1:]), missing)
    rows[visited] = values
    return rows


def _square_by_phase(queue: RushHourQueue, matrix: Array) -> Array:
    return _by_phase(queue, _by_phase(queue, matrix.T, 0.0).T, 0.0)
