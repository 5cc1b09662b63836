"""Checks on the terms of a plan, whether it chooses service rates or whole servers."""

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.arrays import Array
from solvers.errors import ScenarioError, refusal
from solvers.queues.periods.environment import Environment


def target(share: float, within: float) -> tuple[float, float]:
    """This share of customers is to wait no longer than `within`."""
    if not 0 < checks.number(share, "share") <= 0.999999:
        raise refusal("share", "must be above 0% and at most 99.9999%")
    return float(share), checks.rate(within, "within")


def for_each_choice(states: Environment, periods: Array, **given: ArrayLike) -> list[Array]:
    """Each term for each choice, where choice k lies in period `periods[k]`. `prices` must be above 0."""
    found, count = {}, len(states.period_names)
    for field, values in given.items():
        listed = checks.rates(values, field, dimensions=int(np.iterable(values))).ravel()
        if len(listed) not in (1, count, len(periods)):
            raise refusal(field, f"needs one number, or one for each of the {count} periods")
        found[field] = listed[periods] if len(listed) == count else np.broadcast_to(listed, len(periods))
    if not found["prices"].all():
        raise refusal("prices", "must be above 0")
    return list(found.values())


def too_little_service(states: Environment, reach: float) -> ScenarioError:
    arrivals = states.mean_arrival_rate
    return refusal("most", f"is too low: it allows {reach:.6g} services on average, but {arrivals:.6g} arrive")
