"""The generator Q, with the blocks of equation 48 marked: each period's own T, and its exit into the next."""

from dataclasses import dataclass, replace
from itertools import pairwise
from string import ascii_lowercase

import numpy as np

from layouts.pages.explorer.palette import period_edges
from layouts.pages.explorer.pointing import pointable
from layouts.pages.explorer.views.by_state import square_map
from layouts.text.formats import Units, percent, plain, subscript
from layouts.ui import theme
from layouts.ui.plots.heat_map import MOST_LABELLED_CELLS
from layouts.ui.plots.plot import Plot, Rows, as_label, even_sample
from layouts.ui.theme import Figure
from layouts.ui.widgets.charts import Chart
from solvers import Environment

# Colour is left to the periods. Cells that show no number need the stronger greys.
_UNDER_NUMBERS = [[0, "#f3f5f8"], [0.5, "#ffffff"], [1, "#f3f5f8"]]
_ALONE = [[0, "#8793a0"], [0.49, "#c3ccd5"], [0.5, "#ffffff"], [0.5001, "#8793a0"], [1, theme.INK]]
# The least share of the matrix's width that has room for a block's symbol.
_SYMBOL_FROM = 0.08
_MOST_TICKS = 6
_LETTERS_DOWN_THE_SIDE = 22


def generator_chart(states: Environment, units: Units) -> Chart:
    hint = "Each arrow is a cell, from its row to its column. The diagonal is minus the rate of leaving."
    chart = square_map(
        "generator",
        "The moves as a table, Q",
        hint,
        states.state_names,
        states.generator,
        "To state",
        signed=True,
        cell_format=".3g",
    )
    captions = [_moves_from(state, states, units) for state in range(states.states)]
    return pointable(rows_by_period(replace(chart, plot=_Blocks(chart.plot, states)), states, 1), captions, {"rows": 1})


def _moves_from(state: int, states: Environment, units: Units) -> str:
    names, rates = states.state_names, states.generator[state]
    targets = np.flatnonzero(rates > 0)
    if not targets.size:
        return f"{names[state]} is the only state, so it never changes."
    likeliest, leaving = int(rates.argmax()), -rates[state]
    often = "" if targets.size == 1 else f" {percent(rates[likeliest] / leaving)} of the time"
    return (
        f"{names[state]} ends at the rate {plain(leaving, 3)} per {units.name}; {names[likeliest]} comes next{often}."
    )


def rows_by_period(chart: Chart, states: Environment, rows: int) -> Chart:
    """Where rows are many, or several to a period, they bear the diagram's numbers, and each period is named once."""
    count = states.states * rows
    if len(states.period_names) == count <= MOST_LABELLED_CELLS:
        return chart
    edges = (rows * period_edges(states) - 0.5).tolist()
    if count <= MOST_LABELLED_CELLS:
        letters = ascii_lowercase[:rows] if rows > 1 else [""]
        numbers = dict(enumerate(f"{state + 1}{letter}" for state in range(states.states) for letter in letters))
    else:
        numbers = {rows * state: str(state + 1) for state in even_sample(states.states, _MOST_TICKS).tolist()}
    place = {"xref": "paper", "x": 0, "xshift": -34, "xanchor": "center", "textangle": -90, "showarrow": False}
    names = [
        {
            **place,
            "y": (top + foot) / 2,
            "text": f"<b>{as_label(name)}</b>",
            "font": {"size": 11, "color": theme.shade(theme.period_colour(index), 1, 2)},
        }
        for index, (name, (top, foot)) in enumerate(zip(states.period_names, pairwise(edges), strict=True))
        if len(name) <= _LETTERS_DOWN_THE_SIDE * (foot - top) / count
    ]

    def renamed(figure: Figure) -> Figure:
        layout, cells = figure["layout"], figure["data"][0]
        # Ticks are placed by category, since Plotly would take a number for the category of that name.
        axes = {
            f"{axis}axis": layout[f"{axis}axis"]
            | {"tickvals": [cells[axis][row] for row in numbers], "ticktext": [*numbers.values()]}
            for axis in "xy"
        }
        return {**figure, "layout": layout | axes | {"annotations": [*layout.get("annotations", ()), *names]}}

    return chart.layered(renamed)


@dataclass(frozen=True)
class _Blocks:
    cells: Plot
    states: Environment

    def figure(self) -> Figure:
        figure = self.cells.figure()
        trace = figure["data"][0] | {"colorscale": _ALONE, "showscale": False}
        if "text" in trace:
            text = [["" if cell == "0" else cell for cell in row] for row in trace["text"]]
            trace |= {"colorscale": _UNDER_NUMBERS, "text": text if self.states.states > 1 else trace["text"]}
        blocks, tags = self._marks() if self.states.is_cycle else ([], [])
        return {"data": [trace], "layout": {**figure["layout"], "shapes": blocks, "annotations": tags}}

    def _marks(self) -> tuple[list[Figure], list[Figure]]:
        count, edges = len(self.states.period_names), period_edges(self.states).tolist()
        spans = [range(*ends) for ends in pairwise(edges)]
        blocks, tags = [], []
        for period, rows in enumerate(spans):
            colour = theme.period_colour(period)
            # A single period follows itself, so its exits fall in its own block.
            own = f"T{subscript(period + 1)}" if count > 1 else "T₁ + exit"
            for symbol, columns in [(own, rows), ("exit", spans[(period + 1) % count])][:count]:
                # Set in a little, so that neighbours' outlines stay apart.
                box = {"x0": columns[0] - 0.45, "x1": columns[-1] + 0.45, "y0": rows[0] - 0.45, "y1": rows[-1] + 0.45}
                line = {"color": colour, "width": 1.5, "dash": "solid" if symbol == own else "4px,3px"}
                tint = {"fillcolor": colour + "1f"} if symbol == own else {}
                blocks.append({"type": "rect", **box, "line": line, **tint})
                if self.states.states > 1 and len(columns) >= _SYMBOL_FROM * self.states.states:
                    font = {"size": 13, "color": theme.shade(colour, 1, 2)}
                    tags.append(
                        {"text": f"<b>{symbol}</b>", "font": font, "showarrow": False} | self._place(rows, columns)
                    )
        return blocks, tags

    def _place(self, rows: range, columns: range) -> Figure:
        """For a block's symbol: an empty cell towards its top right, or else its top edge."""
        empty = np.argwhere(self.states.generator[np.ix_(rows, columns)] == 0)
        if not len(empty):
            return {"x": (columns[0] + columns[-1]) / 2, "y": rows[0] - 0.45, "bgcolor": "#ffffff", "borderpad": 0}
        gaps = np.square(empty - [0.25 * (len(rows) - 1), 0.75 * (len(columns) - 1)]).sum(axis=1)
        row, column = empty[gaps.argmin()].tolist()
        return {"x": columns[column], "y": rows[row]}

    def rows(self) -> Rows:
        return self.cells.rows()
