"""Timing and memory. Cases take turns, so that a slow spell of the machine falls on all of them alike."""

import timeit
import tracemalloc
from collections.abc import Callable, Sequence

from solvers.distributions.series import kept_series
from solvers.markov.poisson import kept_table
from solvers.queues.periods.environment import kept_cycle
from solvers.queues.random_environment.breakdowns import kept_states

Work = Callable[[], object]

_SECONDS_EACH = 2.0
_MOST_ROUNDS = 200
# The first run of a large case also pays for memory that is new to the process.
_FEWEST_ROUNDS = 3


def best_seconds(works: Sequence[Work], timer: Callable[[], float] = timeit.default_timer) -> list[float]:
    """The best time of each, over as many runs as fit in about two seconds."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(_MOST_ROUNDS):
        for work, taken in zip(works, times, strict=True):
            if sum(taken) < _SECONDS_EACH or len(taken) < _FEWEST_ROUNDS:
                taken.append(timeit.timeit(work, setup=_forget, timer=timer, number=1))
    return [min(taken) for taken in times]


def _forget() -> None:
    """A case runs again and again, and must not gain by what the solvers keep for the next move of a slider."""
    for kept in (kept_series, kept_table, kept_cycle, kept_states):
        kept.cache_clear()


def peak_bytes(work: Work) -> int:
    """What Python and NumPy allocate; the sparse solver's own memory is not seen."""
    _forget()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def table(header: Sequence[str]) -> Callable[..., None]:
    """Prints the head of a Markdown table, and gives the function that prints a row."""

    def row(*cells: str) -> None:
        print(f"| {' | '.join(cells)} |", flush=True)

    print()
    row(*header)
    row("---", *["--:"] * (len(header) - 1))
    return row
