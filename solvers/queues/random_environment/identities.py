"""Identities that a right answer must satisfy, each side worked out by its own route."""

from dataclasses import dataclass

import numpy as np

from solvers.markov.chains import stationary
from solvers.queues.periods.staffed import station_of
from solvers.queues.random_environment.queue import RushHourQueue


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


def identities(queue: RushHourQueue) -> list[Identity]:
    """Those that apply to this queue."""
    states, station, number = queue.environment, station_of(queue), queue.number()
    admitted = states.mean_arrival_rate * (1 - queue.loss_probability())
    work, found = station.work.mean, []
    if queue.unlimited:
        found.append(Identity("R solves its equation", queue.residual, 0.0, 1.0))
    if station.plain:
        # A busy period can end only in a state with service.
        ends, busy = states.service_rates > 0, queue.busy_period()
        g, served = stationary(busy.end_state[np.ix_(ends, ends)]), 1 / (1 - queue.load)
        length = served * work / states.mean_service_rate
        found.append(Identity("Mean busy period", float(g @ busy.mean_length[ends]), length))
        found.append(Identity("Served in a busy period", float(g @ busy.mean_served[ends]), served))
    if states.mean_service_rate:
        found.append(Identity("Little’s law: present", admitted * queue.sojourn().mean, number.mean))
    if states.mean_service_rate and station.same_servers:
        # Otherwise the line also holds those who lost their server, whose wait is over.
        found.append(Identity("Little’s law: waiting", _waiting_by_period(queue), queue.mean_waiting))
    free = np.maximum(queue.servers_by_state[:, None] - np.arange(queue.servers), 0)
    unused = states.service_rates @ (queue.joint_pmf(queue.servers) * free).sum(axis=1)
    offered = station.mean_all_busy + queue.abandonment_rate * queue.mean_waiting
    found.append(Identity("As many leave as enter", float(offered - unused) / work, admitted, offered / work))
    return found


def _waiting_by_period(queue: RushHourQueue) -> float:
    """The mean wait of all customers comes from Little's law itself, so only those of the periods can test it."""
    states = queue.environment
    arrivals = states.period_probabilities * states.by_period(states.arrival_rates)
    return sum(
        rate * (1 - queue.loss_probability(period=period)) * queue.wait(period=period).mean
        for period, rate in enumerate(arrivals.tolist())
    )
