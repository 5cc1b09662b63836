"""Curves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layouts import theme
from layouts.plots.base import Figure, Rows, Series, as_label, value_axis
from solvers.arrays import Array


@dataclass(frozen=True)
class Lines:
    """Curves over one x axis. `marks` are labelled points."""

    x: Array
    x_title: str
    y_title: str
    series: Sequence[Series]
    log: bool = False
    highest: float | None = None
    y_format: str = ""
    marks: Sequence[tuple[float, float, str]] = ()

    def figure(self) -> Figure:
        drawn = [series for series in self.series if series.drawn]
        whole = self.x.dtype.kind == "i"
        # Of a group, the middle series stands for all in the legend.
        groups: dict[str, list[Series]] = {}
        for series in drawn:
            groups.setdefault(series.group, []).append(series)
        hover = f"%{{x:,{'d' if whole else '.4~g'}}}: %{{y:.4g}}<extra>%{{meta}}</extra>"
        traces = [
            {
                "type": "scatter",
                "mode": "lines+markers" if whole and len(self.x) <= 16 else "lines",
                "x": self.x,
                "y": series.values,
                "name": as_label(series.group or series.name, 36),
                "meta": as_label(series.name, 36),
                "legendgroup": series.group,
                "showlegend": not series.group or series is groups[series.group][len(groups[series.group]) // 2],
                "line": {"color": series.colour, "dash": series.dash, "width": series.width},
                "marker": {"size": 5},
                "hovertemplate": hover,
            }
            for series in drawn
        ]
        highest = max(float(np.nanmax(series.values, initial=0)) for series in drawn)
        top = highest if self.log else self.highest or highest
        ticks = {"tickformat": ",d", "dtick": 1 if self.x[-1] <= 10 else None} if whole and self.x[-1] < 1e6 else {}
        layout = theme.layout(
            xaxis=theme.axis(as_label(self.x_title, 80), range=[self.x[0], self.x[-1]], **ticks),
            yaxis=value_axis(as_label(self.y_title, 80), top, log=self.log, tickformat=self.y_format),
            showlegend=1 < sum(bool(trace["showlegend"]) for trace in traces) <= 14,
            hovermode="closest",
            annotations=[self._mark(*mark) for mark in self.marks],
        )
        if self._corner_is_free(drawn, top):
            layout["legend"] = theme.CORNER_LEGEND
        return {"data": traces, "layout": layout}

    def _corner_is_free(self, drawn: Sequence[Series], top: float) -> bool:
        """Whether a legend at the top right would hide no curve."""
        entries = len({series.group or series.name for series in drawn})
        right = self.x >= 0.6 * self.x[-1]
        reach = max(float(np.nanmax(series.values[right], initial=0)) for series in drawn)
        return not self.log and entries <= 8 and reach <= max(0.15, 0.85 - 0.1 * entries) * top

    def rows(self) -> Rows:
        yield [self.x_title, *(series.name for series in self.series)]
        yield from zip(self.x.tolist(), *(series.values.tolist() for series in self.series), strict=True)

    def _mark(self, x: float, y: float, text: str) -> Figure:
        return {
            "x": x,
            "y": math.log10(max(y, 1e-300)) if self.log else y,
            "text": as_label(text, 60),
            "xanchor": "right" if x > 0.7 * self.x[-1] else "center" if x > 0.3 * self.x[-1] else "left",
            "yanchor": "bottom",
            "ax": 0,
            "ay": -26,
            "arrowhead": 6,
            "arrowwidth": 1.5,
            "arrowcolor": theme.INK,
            "bgcolor": "#ffffffcc",
        }
