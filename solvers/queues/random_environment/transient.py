"""How the number present unfolds from a given start in a random environment, by uniformization.

A course of many events is first tried from its transform.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solvers.arrays import Array, frozen
from solvers.markov import poisson
from solvers.markov.work_budget import bounded, expect, spend
from solvers.queues.periods import limits
from solvers.queues.periods.course import NumberCourse, Truncation
from solvers.queues.periods.environment import Environment
from solvers.queues.periods.station import Station
from solvers.queues.random_environment.fitted_course import FittedCourse

_STEPS_AT_ONCE = 2_000
# So many times share one pass, and so many jumps one matrix product.
_TIMES_AT_ONCE, _JUMPS_AT_ONCE = 48, 32
_FEW_EVENTS = 300
_MOST_FITTED = 3e8


def _opening(states: Environment) -> Array:
    """The law of the state in which the first period begins."""
    if not states.is_cycle:
        return np.eye(1, states.states)[0]
    alpha = states.durations[0].alpha
    return np.pad(alpha, (0, len(states.visited) - len(alpha)))[states.visited]


def _uniformized(station: Station, levels: Truncation) -> tuple[float, sparse.csr_array]:
    states, (let_in, down) = station.environment, levels.rates()
    chain = station.work.layered(states.generator, down, 0 * down, let_in[:, None] * states.arrival_rates)
    rate = float(chain.leaving.max()) or 1.0
    chances, (sources, targets) = chain.entries(chain.rates / rate, 1 - chain.leaving / rate)
    return rate, sparse.csr_array((chances, (targets, sources)), shape=chain.shape)


def _mixed(jump: sparse.csr_array, law: Array, means: Array) -> tuple[Array, Array]:
    """After a Poisson number of jumps with each of these means, the law of the level; and the last law in full."""
    counts, ones = poisson.likely_counts(0, means.max()), np.ones(law.shape[1])
    spend(len(counts) * (jump.nnz + len(means) * len(law) // 16), len(counts))
    weights = poisson.weights(counts, means[:, None])
    laws, last = np.zeros((len(means), len(law))), np.zeros(law.size)
    # The floor keeps levels that are not yet reached clear of subnormal numbers, which are slow.
    x, block = law.ravel() + 1e-100, np.empty((_JUMPS_AT_ONCE, law.size))
    for first in range(0, len(counts), _JUMPS_AT_ONCE):
        rows, shares = block[: len(counts) - first], weights[:, first : first + _JUMPS_AT_ONCE]
        for row in rows:
            row[:], x = x, jump @ x
        laws += shares @ rows.reshape(-1, len(ones)).dot(ones).reshape(len(rows), -1)
        last += shares[-1].dot(rows)
    return laws / laws.sum(axis=1, keepdims=True), last.reshape(law.shape) / last.sum()


@bounded()
def random_transient(station: Station, times: ArrayLike, start: int, top: int, *, whole: bool = False) -> NumberCourse:
    """`top` is the last server's level or, with abandonment, one that is not passed from empty.

    Unless it is to be `whole`, a fit leaves the rare levels until a quantile needs them.
    """
    opening = station.work.fresh(_opening(station.environment))
    levels = Truncation(station, times, start, min(limits.MAX_LEVELS, limits.MAX_TRANSIENT_STATES // len(opening)))
    fitted, end = FittedCourse(station, opening, levels.start, top), float(levels.times.max(initial=0))
    events = fitted.rate * end
    if events > _FEW_EVENTS and (cost := fitted.cost(end)) < min(_MOST_FITTED, events * fitted.step_cost):
        spend(cost)
        again = None if whole else partial(random_transient, station, frozen(levels.times), start, top, whole=True)
        if course := fitted.at(levels.times, levels.most, again):
            return course
    law, now = np.outer(np.arange(levels.top + 1) == levels.start, opening), 0.0
    rate, jump = _uniformized(station, levels)
    pending = np.argsort(levels.times)
    while len(pending):
        expect(rate * float(levels.times.max() - now) * (jump.nnz + 4_000))
        ahead = levels.times[pending[:_TIMES_AT_ONCE]] - now
        reached = ahead[ahead * rate <= _STEPS_AT_ONCE]
        spans = reached if len(reached) else np.array([_STEPS_AT_ONCE / rate])
        laws, last = _mixed(jump, law, rate * np.maximum(spans, 0))
        escaped = laws[:, -1] - law[-1].sum()
        if levels.outgrown(escaped.max()):
            law, (rate, jump) = levels.widened(law), _uniformized(station, levels)
            continue
        for index, later in zip(pending[: len(reached)], laws, strict=False):
            levels.record(index, later)
        law, now, pending = last, now + spans[-1], pending[len(reached) :]
    return levels.course()
