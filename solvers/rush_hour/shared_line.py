"""One line for several identical servers, as a newcomer meets it."""

import numpy as np

from solvers.markov.levels import LevelLaw
from solvers.markov.qbd import Qbd
from solvers.rush_hour.environment import Environment
from solvers.rush_hour.front import Front
from solvers.rush_hour.measures import Delay
from solvers.rush_hour.waiting import SharedFlow, front_delays

_NEGLIGIBLE_TAIL = 1e-18


def shared_line(
    kind: Delay,
    states: Environment,
    levels: LevelLaw,
    beyond: Qbd | None,
    servers: int,
    others_give_up: float,
    gives_up: float,
) -> SharedFlow:
    """The delay of every newcomer and then, if the levels end, of those who do not find the last one.

    Once in service nobody else matters, so row 0 stands for all levels with a free server, and row k for place k.
    """
    found = np.vstack((levels.table[:servers].sum(axis=0), levels.table[servers:]))
    if beyond:
        starts = [found[:1]]
    else:
        further = np.cumsum(found[::-1], axis=0)[::-1]
        rows = max(2, int((further > _NEGLIGIBLE_TAIL * further[1]).any(axis=1).sum()))
        starts = [found[:rows], np.vstack((found[:-1], 0 * found[-1]))[:rows]]
    place = np.broadcast_to(np.arange(len(starts[0]))[:, None], starts[0].shape)
    front = Front(
        states.generator,
        ahead=servers * states.service_rates + (place - 1) * others_give_up,
        own=np.where(place > 0, gives_up, states.service_rates),
        alive=(place > 0) | (kind == "sojourn"),
        found=starts,
    )
    return front_delays(front, beyond, found[1])
