"""Rush Hour against itself: each case as a multiple of the first in its group."""

from benchmarks import cases, logs
from benchmarks.measure import best_seconds, peak_bytes, table


def main() -> None:
    for title, group in (cases.GROUPS | logs.GROUPS).items():
        works = [make() for make in group.values()]
        times, peaks = best_seconds(works), [*map(peak_bytes, works)]
        row = table([f"{title} (the first takes {1000 * times[0]:.0f} ms)", "Time", "Peak memory"])
        for name, time, peak in zip(group, times, peaks, strict=True):
            row(name, f"{time / times[0]:.1f}×", f"{peak / 1e6:.0f} MB")
