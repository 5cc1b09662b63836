"""Identities that a right answer must satisfy, each side worked out by its own route."""

from dataclasses import dataclass

import numpy as np

from solvers.markov.chains import stationary
from solvers.rush_hour.queue import RushHourQueue


@dataclass(frozen=True)
class Identity:
    name: str
    computed: float
    expected: float
    # The size against which the difference counts, if not the expected value.
    scale: float = 0.0

    @property
    def error(self) -> float:
        return abs(self.computed - self.expected) / (self.scale or abs(self.expected) or 1.0)


def identities(queue: RushHourQueue) -> dict[str, Identity]:
    """Those that apply to this queue, by a short key."""
    states, number = queue.environment, queue.number()
    admitted = states.mean_arrival_rate * (1 - queue.loss_probability())
    found = {}
    if queue.unlimited:
        found["residual"] = Identity("R solves its equation", queue.residual, 0.0, 1.0)
    if queue.unlimited and queue.servers == 1:
        # A busy period can end only in a state with service.
        ends, busy = states.service_rates > 0, queue.busy_period()
        g, served = stationary(queue.G[np.ix_(ends, ends)]), 1 / (1 - queue.load)
        length = served / states.mean_service_rate
        found["busy_length"] = Identity("Mean busy period", float(g @ busy.mean_length[ends]), length)
        found["busy_served"] = Identity("Served in a busy period", float(g @ busy.mean_served[ends]), served)
    if states.mean_service_rate:
        found["little"] = Identity("Little’s law: present", admitted * queue.sojourn().mean, number.mean)
        found["little_waiting"] = Identity("Little’s law: waiting", admitted * queue.wait().mean, queue.mean_waiting)
    idle = queue.joint_pmf(queue.servers) @ np.arange(queue.servers, 0, -1)
    unused = states.service_rates @ idle
    offered = queue.servers * states.mean_service_rate + queue.abandonment_rate * queue.mean_waiting
    found["flow"] = Identity("As many leave as enter", float(offered - unused), admitted, offered)
    return found
