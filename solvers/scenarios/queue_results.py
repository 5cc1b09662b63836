"""The result fields of a queue in a random environment."""

import contextlib
from typing import Any

import numpy as np

from solvers.arrays import Array
from solvers.errors import AccuracyError
from solvers.rush_hour.measures import QueueMeasures
from solvers.rush_hour.queue import RushHourQueue

_QUANTILES = (0.5, 0.9, 0.95, 0.99)


def shared_results(queue: QueueMeasures, levels: int, times: Array) -> dict[str, Any]:
    verdict = {"stable": queue.stable, "load": queue.load}
    if not queue.stable:
        return verdict
    number = queue.number()
    return {
        **verdict,
        "times": times,
        **_measures(queue, None, levels, times),
        "number_quantiles": {str(p): number.quantile(p) for p in _QUANTILES},
        "wait_quantiles": _wait_quantiles(queue),
        "state_probabilities": _by_phase(queue, queue.environment.state_probabilities, 0.0),
        "conditional_pmf": _by_phase(queue, queue.conditional_pmf(levels)),
        "conditional_mean": _by_phase(queue, queue.conditional_mean),
    }


def queue_results(queue: RushHourQueue, levels: int, times: Array) -> dict[str, Any]:
    fields, states = shared_results(queue, levels, times), queue.environment
    if not queue.stable:
        return fields
    fields |= _losses(queue, None)
    if queue.unlimited:
        spill = queue.spill_over(seen_by="observer")
        fields |= {
            "R": _square_by_phase(queue, queue.R),
            "G": _square_by_phase(queue, queue.G),
            "residual": queue.residual,
            "decay_rate": queue.decay_rate,
            "virtual_entry_state": _by_phase(queue, spill.entry_state, 0.0),
            "virtual_exit_state": _by_phase(queue, spill.exit_state, 0.0),
        }
    if queue.unlimited and queue.servers == 1:
        busy = queue.busy_period()
        fields["busy_period_mean"] = _by_phase(queue, busy.mean_length)
        fields["busy_period_served"] = _by_phase(queue, busy.mean_served)
    fields["periods"] = [
        {"name": name, "probability": share, **_measures(queue, index, levels, times), **_losses(queue, index)}
        for index, (name, share) in enumerate(zip(states.period_names, states.period_probabilities, strict=True))
    ]
    return fields


def _losses(queue: RushHourQueue, period: int | None) -> dict[str, float]:
    return {
        "loss_probability": queue.loss_probability(period=period),
        "abandonment_probability": queue.abandonment_probability(period=period),
    }


def _wait_quantiles(queue: QueueMeasures) -> dict[str, float | None]:
    """One that lies too far out to compute must not cost the caller the fields that were asked for."""
    found: dict[str, float | None] = dict.fromkeys(map(str, _QUANTILES))
    if queue.environment.mean_service_rate:
        with contextlib.suppress(AccuracyError):
            for p in _QUANTILES:
                found[str(p)] = queue.wait().quantile(p)
    return found


def _measures(queue: QueueMeasures, period: int | None, levels: int, times: Array) -> dict[str, Any]:
    number, met = queue.number(period=period), queue.number(seen_by="customer", period=period)
    fields = {
        "pmf": number.pmf(levels),
        "mean_number": number.mean,
        "variance_number": number.variance,
        "arrival_pmf": met.pmf(levels),
        "mean_arrival_number": met.mean,
    }
    if not queue.environment.mean_service_rate:
        return fields
    delays = {
        "wait": queue.wait(period=period),
        "sojourn": queue.sojourn(period=period),
        "virtual_wait": queue.wait(seen_by="observer", period=period),
        "virtual_sojourn": queue.sojourn(seen_by="observer", period=period),
    }
    for name, law in delays.items():
        fields |= {f"mean_{name}": law.mean, f"{name}_tail": law.tail(times)}
    return fields


def _by_phase(queue: QueueMeasures, values: Array, missing: float = np.nan) -> Array:
    """Rows for every phase that the scenario lists, those that can never be entered included."""
    visited = queue.environment.visited
    rows = np.full((len(visited), *values.shape[1:]), missing)
    rows[visited] = values
    return rows


def _square_by_phase(queue: QueueMeasures, matrix: Array) -> Array:
    return _by_phase(queue, _by_phase(queue, matrix.T, 0.0).T, 0.0)
