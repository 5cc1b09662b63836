"""The account, in words, of every row dropped and every guess made."""

from collections.abc import Iterable

import numpy as np

from solvers.arrays import Array
from solvers.logs.limits import MAX_NOTE_LENGTH, MAX_NOTES
from solvers.scenarios.messages import shown
from solvers.wording import counted

_RANGES_NAMED = 12


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def line_ranges(lines: Array) -> str:
    """Such as "lines 3, 7–9 and 12 more"."""
    ordered = np.sort(lines)
    starts = np.flatnonzero(np.diff(ordered, prepend=-2) > 1)
    runs = list(zip(starts[:_RANGES_NAMED], [*starts[1 : _RANGES_NAMED + 1], len(ordered)], strict=False))
    text = ", ".join(f"{ordered[a]}" if b == a + 1 else f"{ordered[a]}–{ordered[b - 1]}" for a, b in runs)
    rest = len(ordered) - runs[-1][1]
    return f"line{'s' if len(ordered) > 1 else ''} {text}" + (f" and {rest:,} more" if rest else "")


class Notes:
    def __init__(self) -> None:
        self.told: list[str] = []

    def tell(self, sentence: str) -> None:
        if sentence not in self.told and len(self.told) < MAX_NOTES:
            self.told.append(sentence[:MAX_NOTE_LENGTH])

    def about(self, lines: Array, sentence: str, examples: Array | None = None) -> None:
        """Tells of these lines, if there are any. `{rows}` in the sentence stands for their number."""
        if len(lines):
            example = "" if examples is None else f"; line {lines[0]} holds {shown(examples[0])}"
            self.tell(f"{sentence.replace('{rows}', counted(len(lines), 'row'))} ({line_ranges(lines)}{example}).")
