"""What all plots share: their interface, safe labels and the value axis."""

import html
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from layouts.text.formats import Title
from layouts.ui import theme
from layouts.ui.theme import Figure
from solvers.arrays import Array
from solvers.queues.shared.protocols import Viewpoint

Rows = Iterator[Sequence[object]]

# Solvers are accurate to about 1e-12 of the largest value, so a log scale stops well above that.
LOG_DECADES = 6
_LETTERS_A_LINE, _MOST_WRAPPED = 14, 6
# What every JavaScript object inherits. Plotly looks labels up in plain objects, and would find these instead.
_INHERITED = re.compile(r"constructor|to(Locale)?String|valueOf|hasOwnProperty|isPrototypeOf|propertyIs\w+|__\w+__")


class Plot(Protocol):
    def figure(self) -> Figure: ...

    def rows(self) -> Rows: ...


def as_label(text: str, longest: int = 28) -> str:
    """Plotly reads tags and entities in its labels; a user's text must stay text."""
    shown = text if len(text) <= longest else f"{text[: longest - 8]}…{text[-7:]}"
    return f"{shown}\u00a0" if _INHERITED.fullmatch(shown) else html.escape(shown, quote=False)


def as_categories(names: Sequence[str]) -> list[str]:
    """Labels for an axis, told apart where two are the same."""
    labels = [as_label(name, 24) for name in names]
    return labels if len(set(labels)) == len(labels) else [f"{i + 1}: {label}" for i, label in enumerate(labels)]


def wrapped(labels: list[str]) -> dict[str, str]:
    """An axis's `labelalias`: a few long labels break between their words, to leave the chart its room."""
    long = [label for label in labels if len(label) > _LETTERS_A_LINE] if len(labels) <= _MOST_WRAPPED else []
    return {label: "<br>".join(textwrap.wrap(label, _LETTERS_A_LINE, break_long_words=False)) for label in long}


def even_sample(count: int, most: int) -> Array:
    """Which of so many curves to draw: all of a few, or an even sample of many."""
    return np.arange(count) if count <= most else np.unique(np.linspace(0, count - 1, most).round().astype(int))


def titled_axis(title: str | Title, **extra: object) -> Figure:
    """Plotly passes over the axis's `unit`; a pinned scenario is fitted to the axis by it."""
    if isinstance(title, Title):
        extra["unit"] = title.unit
    return theme.axis(as_label(str(title), 80), **extra)


def value_axis(title: str | Title, highest: float, *, log: bool, **extra: object) -> Figure:
    # Plotly throws on a range so small that pixels over it overflow.
    highest = highest if highest > 1e-290 else 1.0
    if log:
        top = float(np.log10(highest))
        return titled_axis(title, type="log", range=[np.floor(top) - LOG_DECADES + 1, top + 0.15], dtick=1)
    return titled_axis(title, type="linear", range=[0, highest * 1.06], **extra)


@dataclass(frozen=True)
class Series:
    name: str
    values: Array
    colour: str
    dash: str = "solid"
    width: float = 2
    # Series with the same group share one entry in the legend.
    group: str = ""
    drawn: bool = True
    # The state of the environment that it is for, if it is for one.
    state: int | None = None
    # Whose view of the whole queue it is, if it is one. A simulation checks such a curve.
    seen_by: Viewpoint | None = None
