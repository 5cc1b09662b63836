"""The law of the number present, as a chart and as a table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layouts.text.formats import figures, percent
from layouts.ui.html import Component
from layouts.ui.plots.lines import Lines
from layouts.ui.plots.plot import Series
from layouts.ui.widgets.cards import table
from solvers import AccuracyError, NumberLaw
from solvers.arrays import Array
from solvers.lazy import cached_property

X_TITLE = "Number present, i"

_MOST_POINTS = 120
_POWERS = np.linspace(0, 1, 30)
_LONGEST_DRAWN = 1e15


@dataclass(frozen=True)
class LengthAxis:
    """The queue lengths worth drawing."""

    low: int
    top: int
    log: bool

    @classmethod
    def covering(
        cls, laws: Sequence[NumberLaw], *, log: bool, capacity: int | None = None, rare: NumberLaw | None = None
    ) -> "LengthAxis":
        """A `rare` law is covered too, but only as far as that does not squash the others."""
        reach = 0.9999 if log else 0.98
        top = max(8, *(law.quantile(reach) for law in laws))
        top = min(max(top, rare.quantile(reach)), top + top // 4) if rare else top
        if top > _LONGEST_DRAWN:
            raise AccuracyError("The queue often exceeds 10¹⁵ customers, which is too long to draw.")
        low = min(law.quantile(1e-4) for law in laws)
        low = low if low > top / 3 else 0
        top = max(top + (top - low) // 8 * bool(low), low + 8)
        top = capacity if capacity and capacity < top + (top - low) / 2 else top
        return cls(max(0, min(low, top - 8)), top, log)

    @property
    def _stride(self) -> int:
        return math.ceil((self.top - self.low) / _MOST_POINTS)

    @property
    def even(self) -> Array:
        return np.arange(self.low, self.top + 1, self._stride)

    @cached_property
    def levels(self) -> Array:
        """Even levels, and more near each end: a quiet period keeps its mass at 0, and a rush at a full room."""
        if self._stride == 1:
            return self.even
        near = np.append(0, (min(self.top - self.low, 8 * self._stride) ** _POWERS).round().astype(int))
        return np.unique(np.concatenate((self.even, self.low + near, self.top - near)))

    def ceiling(self, values: Array) -> float | None:
        """A lower top for the axis, where a spike at either end would flatten all the rest."""
        if self._stride == 1:
            return None
        margin = (self.top - self.low) / 12
        body = float(values[:, (self.levels > self.low + margin) & (self.levels < self.top - margin)].max(initial=0))
        return 3 * body if 0 < 12 * body < values.max() < 3000 * body else None

    def lines(self, curves: Sequence[Series]) -> Lines:
        ceiling = self.ceiling(np.array([curve.values for curve in curves]))
        return Lines(self.levels, X_TITLE, "Probability", curves, self.log, ceiling, field=("pmf", self.levels))


def cut_note(lines: Lines) -> str:
    return " The tallest peak runs off the top." if lines.highest and not lines.log else ""


def number_table(laws: Sequence[tuple[str, NumberLaw]]) -> Component:
    rows = [
        [
            name,
            percent(law.pmf(1)[0]),
            figures(law.mean),
            figures(law.variance**0.5),
            f"{law.quantile(0.5):,}",
            f"{law.quantile(0.95):,}",
        ]
        for name, law in laws
    ]
    header = ["", "Empty", "Mean", "Standard deviation", "Median", "95% at most"]
    return table("The number present, in figures", "Anyone being served is counted.", header, rows)
