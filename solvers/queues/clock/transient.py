"""How the number present unfolds from a given start, when periods are on the clock."""

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Array
from solvers.errors import refusal
from solvers.markov.birth_death import BirthDeath
from solvers.markov.ladder import Ladder
from solvers.markov.powers import flushed
from solvers.markov.strides import Stepped
from solvers.markov.work_budget import bounded
from solvers.queues.clock import limits
from solvers.queues.clock.cycle import period_chain
from solvers.queues.periods.course import NumberCourse, Truncation
from solvers.queues.periods.station import Station

_MOST_GUESSED = 200
# Events over all the visits to a period, up to which steps are quicker than building a ladder.
_FEW_EVENTS = 5_000


@bounded()
def clock_transient(station: Station, lengths: Array, times: ArrayLike, start: int, usual: int) -> NumberCourse:
    """`usual` is a level that the queue is likely to need, which saves starting again with more."""
    count, edges = len(lengths), np.append(0, np.cumsum(lengths))
    levels = Truncation(station, times, start, limits.most_levels(count), min(usual, _MOST_GUESSED))
    furthest = limits.MAX_PERIODS_FOLLOWED // count * edges[-1]
    if levels.times.max(initial=0) > furthest:
        raise refusal("times", f"can go up to {furthest:g}, which is about {limits.MAX_PERIODS_FOLLOWED:,} periods")
    turns, within = np.divmod(levels.times, edges[-1])
    periods = np.searchsorted(edges, within, side="right") - 1
    visits, offsets = turns.astype(int) * count + periods, within - edges[periods]
    chains: dict[int, BirthDeath | Ladder] = {}
    law, visit, last = 1.0 * (np.arange(levels.top + 1) == levels.start), 0, visits.max(initial=-1)
    while visit <= last:
        j, chosen = visit % count, np.flatnonzero(visits == visit)
        if j not in chains:
            chain = period_chain(station, j, lengths[j], *levels.rates())
            few = chain.steps_within(_FEW_EVENTS / ((last - visit) // count + 1), limits.ROOM)
            chains[j] = chain if few else Ladder(chain, limits.ROOM // count)
        rows = _followed(chains[j], law, offsets[chosen], lengths[j] if visit < last else offsets[chosen].max())
        later = rows[-1]
        if levels.outgrown(later[-1] - law[-1]):
            law, chains = levels.widened(law), {}
            continue
        for index, row in zip(chosen.tolist(), rows, strict=False):
            levels.record(index, row)
        law, visit = flushed(later), visit + 1
    return levels.course()


def _followed(chain: BirthDeath | Ladder, law: Array, times: Array, end: float) -> Array:
    """The law at each time, and then at the end."""
    if isinstance(chain, BirthDeath):
        if not chain.moves:
            return np.tile(law, (len(times) + 1, 1))
        return Stepped(chain.forward, law)(np.append(times, end))
    return chain.after(law, np.append(times, end)) if times.size else chain.across(law)[None]
