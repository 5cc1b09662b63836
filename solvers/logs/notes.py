"""The account, in words, of every row dropped and every guess made."""

from collections.abc import Iterable, Mapping

import numpy as np

from solvers.arrays import Array
from solvers.logs.limits import MAX_NOTE_LENGTH, MAX_NOTES, MAX_WARNINGS
from solvers.logs.questions import Question, question
from solvers.scenarios.messages import shown
from solvers.wording import counted

_RANGES_NAMED = 12
_LARGE_SHARE = 0.1


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def line_ranges(lines: Array) -> str:
    """Such as "lines 3, 7–9 and 12 more"."""
    ordered = np.flatnonzero(np.bincount(lines))
    starts = np.flatnonzero(np.diff(ordered, prepend=-2) > 1)
    runs = list(zip(starts[:_RANGES_NAMED], [*starts[1 : _RANGES_NAMED + 1], len(ordered)], strict=False))
    text = ", ".join(f"{ordered[a]}" if b == a + 1 else f"{ordered[a]}–{ordered[b - 1]}" for a, b in runs)
    rest = len(ordered) - runs[-1][1]
    return f"line{'s' if len(ordered) > 1 else ''} {text}" + (f" and {rest:,} more" if rest else "")


class Notes:
    """`told` holds plain facts, and `warnings` the signs of a misreading, which are shown first."""

    def __init__(self) -> None:
        self.told: list[str] = []
        self.warnings: list[str] = []
        self.guesses: dict[str, Question] = {}
        self.questions: list[Question] = []

    def tell(self, sentence: str) -> None:
        _add(self.told, sentence, MAX_NOTES)

    def warn(self, sentence: str) -> None:
        _add(self.warnings, sentence, MAX_WARNINGS)

    def settle(self, option: str, sentence: str, answer: str, choices: Mapping[str, str], *, tell: bool = True) -> None:
        """Records the value of an option, with its alternatives. One that the user gave need not be told."""
        self.guesses[option] = question(option, sentence[:MAX_NOTE_LENGTH], choices, answer)
        if tell:
            self.tell(sentence)

    def doubt(self, option: str, sentence: str, choices: Mapping[str, str]) -> None:
        """A warning that an option can settle."""
        self.warn(sentence)
        self.questions.append(question(option, sentence[:MAX_NOTE_LENGTH], choices))

    def about(self, lines: Array, sentence: str, examples: Array | None = None, *, among: int = 0) -> None:
        """Tells of these lines, if any, for whose number `{rows}` stands. A large share of `among` is a warning."""
        if not len(lines):
            return
        example = "" if examples is None else f"; line {lines[0]} holds {shown(examples[0])}"
        text = f"{sentence.replace('{rows}', counted(len(lines), 'row'))} ({line_ranges(lines)}{example})."
        if among and len(lines) > max(2, _LARGE_SHARE * among):
            self.warn(f"{text} That is {len(lines) / among:.0%} of all, so the result may mislead.")
        else:
            self.tell(text)


def _add(sentences: list[str], sentence: str, most: int) -> None:
    if sentence[:MAX_NOTE_LENGTH] not in sentences and len(sentences) < most:
        sentences.append(sentence[:MAX_NOTE_LENGTH])
