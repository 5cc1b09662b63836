"""Prints each group of cases as a Markdown table."""

import sys
import timeit
import tracemalloc

from threadpoolctl import threadpool_limits

from benchmarks import cases, logs
from benchmarks.cases import Work


def seconds(work: Work) -> float:
    """The best of several runs: as many as fit in about two seconds."""
    first = timeit.timeit(work, number=1)
    return min([first, *timeit.repeat(work, number=1, repeat=min(30, int(2 / first)))])


def peak_bytes(work: Work) -> int:
    """What Python and NumPy allocate; the sparse solver's own memory is not seen."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main(words: list[str]) -> None:
    """Runs the groups whose titles hold all of these words."""
    threadpool_limits(limits=1)
    for title, group in (cases.GROUPS | logs.GROUPS).items():
        if all(word in title for word in words):
            results = {name: (seconds(work := make()), peak_bytes(work)) for name, make in group.items()}
            time, memory = next(iter(results.values()))
            print(f"\n{title}. The first case takes {1000 * time:.0f} ms and {memory / 1e6:.1f} MB.\n")
            print("| Case | Time | Peak memory |\n|---|--:|--:|")
            for name, (own_time, own_memory) in results.items():
                print(f"| {name} | {own_time / time:.1f}× | {own_memory / memory:.1f}× |", flush=True)


main(sys.argv[1:])
