"""Heat maps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layouts.ui import theme
from layouts.ui.plots.plot import LOG_DECADES, Rows, as_categories, titled_axis, wrapped
from layouts.ui.theme import Figure
from solvers.arrays import Array

MOST_LABELLED_CELLS = 20
# The narrowest chart holds about so many large letters. Given no size, Plotly shrinks the numbers to their cells.
_LARGE_LETTERS = 27


def _fits_large(row_names: list[str], cells: list[list[str]]) -> bool:
    # The names keep their smaller type.
    side = 0.7 * max(len(line) for name in row_names for line in name.split("<br>"))
    return side + len(cells[0]) * (1 + max(len(cell) for row in cells for cell in row)) <= _LARGE_LETTERS


@dataclass(frozen=True)
class HeatMap:
    """A table of values. Its columns are named, or numbered by an array. A small one shows its numbers."""

    values: Array
    row_names: Sequence[str]
    columns: Sequence[str] | Array
    y_title: str
    x_title: str
    log: bool = False
    signed: bool = False
    highest: float | None = None
    cell_format: str = ".3f"

    def figure(self) -> Figure:
        numbered = isinstance(self.columns, np.ndarray)
        highest = float(np.nanmax(np.abs(self.values))) or 1.0
        # Single precision halves the download, and keeps more digits than are shown.
        values = self.values.astype(np.float32) if self.values.size > 2000 else self.values
        trace: Figure = {
            "type": "heatmap",
            "x": self.columns if isinstance(self.columns, np.ndarray) else as_categories(self.columns),
            "y": as_categories(self.row_names),
            "z": np.ascontiguousarray(values),
            "zmin": -highest if self.signed else 0,
            "zmax": self.highest or highest,
            "colorscale": theme.DIVERGING if self.signed else theme.SEQUENTIAL,
            "colorbar": {
                "ticklabeloverflow": "allow",
                "nticks": 5,
                "thickness": 10,
                "outlinewidth": 0,
                "tickfont": {"size": 10},
                "exponentformat": "power",
            },
            "hoverongaps": False,
            # For `assets/scripts/components/colour_key.js`.
            "keyed": not self.signed,
        }
        shown = "z"
        if self.log and not self.signed:
            top = int(np.ceil(np.log10(highest)))
            decades = list(range(top - LOG_DECADES, top + 1))
            trace |= {"customdata": trace["z"], "zmin": decades[0], "zmax": top, "colorscale": theme.EVEN_SEQUENTIAL}
            trace["z"] = np.log10(np.maximum(trace["z"], 10.0 ** decades[0])).round(2)
            trace["colorbar"] |= {"tickvals": decades, "ticktext": [f"10<sup>{power}</sup>" for power in decades]}
            shown = "customdata"
        trace["hovertemplate"] = f"%{{y}} → %{{x}}: %{{{shown}:.4~g}}<extra></extra>"
        aliases = {}
        if not numbered and max(self.values.shape) <= MOST_LABELLED_CELLS:
            text = [[self._cell(value) for value in row] for row in self.values.tolist()]
            trace |= {"text": text, "texttemplate": "%{text}", "xgap": 2, "ygap": 2, "showscale": False}
            trace["colorscale"] = theme.PALE_DIVERGING if self.signed else theme.PALE_SEQUENTIAL
            aliases = wrapped(trace["y"])
            large = max(self.values.shape) <= 3 and _fits_large([aliases.get(name, name) for name in trace["y"]], text)
            trace["textfont"] = {"color": "#000000", **({"size": 16} if large else {})}
        bare = {
            "showgrid": False,
            "ticklabeloverflow": "allow",
            "ticks": "",
            "nticks": 0 if numbered else MOST_LABELLED_CELLS + 1,
        }
        layout = theme.layout(
            xaxis=titled_axis(self.x_title, type="linear" if numbered else "category", **bare),
            yaxis=titled_axis(self.y_title, type="category", autorange="reversed", labelalias=aliases, **bare),
        )
        return {"data": [trace], "layout": layout}

    def _cell(self, value: float) -> str:
        return "" if math.isnan(value) else "0" if value == 0 else format(value, self.cell_format).replace("-", "−")

    def rows(self) -> Rows:
        columns = self.columns.tolist() if isinstance(self.columns, np.ndarray) else self.columns
        yield [f"{self.y_title or 'State'} \\ {self.x_title}", *columns]
        yield from ([name, *row] for name, row in zip(self.row_names, self.values.tolist(), strict=True))
