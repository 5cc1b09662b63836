"""Bars."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layouts.text.formats import Title, figures
from layouts.ui import theme
from layouts.ui.plots.plot import Rows, Series, as_categories, as_label, titled_axis, value_axis, wrapped
from layouts.ui.theme import Figure


@dataclass(frozen=True)
class Bars:
    """One bar for each category and series. `colours`, if given, are those of the first series's bars."""

    categories: Sequence[str]
    x_title: str | Title
    y_title: str | Title
    series: Sequence[Series]
    colours: Sequence[str] = ()
    # Drawn as a level line across the bars.
    reference: tuple[str, float] | None = None
    # The report field that the first series shows, entry for entry, and which of its states if not all.
    field: str = ""
    states: Sequence[int] | None = None

    def figure(self) -> Figure:
        labels = as_categories(self.categories)
        few = len(labels) * len(self.series) <= 12
        traces: list[Figure] = [
            {
                "type": "bar",
                "offsetgroup": str(index),
                "x": labels,
                "y": series.values,
                "name": as_label(series.name, 36),
                "marker": {
                    "color": list(self.colours) if self.colours and index == 0 else series.colour,
                    "pattern": {"shape": "" if series.dash == "solid" else "/", "solidity": 0.25},
                },
                "showlegend": len(self.series) > 1,
                "text": [f"{y:,}" if isinstance(y, int) else figures(y) for y in series.values.tolist()] if few else [],
                "textposition": "outside" if few else "none",
                "cliponaxis": False,
                "hovertemplate": "%{x}: %{y:.4g}<extra></extra>",
            }
            for index, series in enumerate(self.series)
        ]
        highest, shapes = max(float(np.nanmax(series.values, initial=0)) for series in self.series), []
        if self.reference:
            name, level = self.reference
            line = {"color": theme.MUTED, "dash": "dot", "width": 2}
            shapes.append({"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level, "line": line})
            shapes[0] |= {"name": as_label(name, 40), "showlegend": True}
            # Behind the bars' numbers, which it would strike out.
            shapes[0] |= {"layer": "between"} if few else {}
            highest = max(highest, level)
        ticks = {"autotickangles": [0, -35, -90], "labelalias": wrapped(labels)}
        layout = theme.layout(
            xaxis=titled_axis(self.x_title, type="category", showgrid=False, **ticks),
            yaxis=value_axis(self.y_title, highest * 1.12, log=False),
            shapes=shapes,
            showlegend=True,
            bargap=0.25,
        )
        return {"data": traces, "layout": layout}

    def rows(self) -> Rows:
        name, level = ([part] for part in self.reference) if self.reference else ([], [])
        yield [str(self.x_title), *(series.name for series in self.series), *name]
        for index, category in enumerate(self.categories):
            yield [category, *(series.values[index].item() for series in self.series), *level]
