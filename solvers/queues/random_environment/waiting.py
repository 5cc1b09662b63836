"""Waits and times in the system in a random environment, from the flow that follows a newcomer."""

from dataclasses import replace

import numpy as np

from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.markov.absorbing import Survival
from solvers.markov.flow import Flow
from solvers.markov.qbd import Qbd
from solvers.markov.transient import Transient
from solvers.queues.periods.delays import Delays
from solvers.queues.periods.station import Station
from solvers.queues.random_environment.geometric_line import GeometricLine
from solvers.queues.random_environment.long_line import LongLine
from solvers.queues.random_environment.tagged_customer import HeadOfLine, WholeLine
from solvers.queues.shared.number_law import NumberLaw

# Uniformization follows a line of n places for this many times n steps, within a bound on multiplications.
_STEPS_PER_PLACE = 6
_MOST_STEP_WORK = 3_000_000_000
_MANY_PLACES = 1_000


class FlowDelays:
    """The delays that one flow is observed as. `places` is the length of line that it writes out."""

    def __init__(self, flow: Flow, places: int) -> None:
        self._flow, self._places = flow, places

    def tails(self, times: Array) -> Array:
        return self._transient(times)

    @cached_property
    def _transient(self) -> Transient:
        cost = 1 + (self._flow.step_cost if isinstance(self._flow, Survival) else 0)
        return Transient(self._flow, sharp_steps=min(_STEPS_PER_PLACE * self._places, _MOST_STEP_WORK // cost))

    @cached_property
    def means(self) -> Array:
        flow = self._flow
        if isinstance(flow, GeometricLine):
            return flow.integral()
        return flow.observe(flow.resolvent(0.0)(flow.start)[None])[0]


class SharedFlow:
    """Several delays that are worked out together."""

    def __init__(self, flow: Flow | LongLine, states: int, places: int = 0) -> None:
        self._source, self._states = flow if isinstance(flow, LongLine) else FlowDelays(flow, places), states

    def __getitem__(self, index: int) -> Delays:
        part = slice(index * self._states, (index + 1) * self._states)
        return Delays(lambda times, _: self._source.tails(times)[:, part], lambda _: self._source.means[part])


def memoryless_delays(station: Station, number: NumberLaw | None = None) -> Delays:
    """M/M/c's wait or, without the `number` present, M/M/1's time in the system. Each ends as the line drains."""
    drain = station.mean_all_busy - station.environment.mean_arrival_rate
    chance = 1.0 if number is None else float(number.tail([station.most_servers - 1])[0])
    return Delays(
        lambda times, _: chance * np.exp(-drain * np.minimum(times, 1e3 / drain))[:, None],
        lambda _: np.array([chance / drain]),
    )


def line_delays(head: HeadOfLine, beyond: Qbd | None = None, first: Array | None = None) -> SharedFlow:
    """Through the head of the line and, for those who start one row or more beyond it, a matrix-geometric line."""
    places, states = len(head.ahead) * head.work.phases, len(head.generator)
    if beyond is not None and first is not None and first.sum() > 1e-280:
        return SharedFlow(WholeLine(head, beyond, first), states, places)
    if not head.alive.any():
        # Nobody waits, but a flow needs something to follow.
        head = replace(head, alive=~head.alive, found=[0 * head.found[0]] * 2)
    if places > _MANY_PLACES and head.work.phases == 1 and (line := LongLine(head)).pays:
        return SharedFlow(line, states)
    return SharedFlow(head.survival(), states, places)
