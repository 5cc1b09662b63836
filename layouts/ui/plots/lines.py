"""Curves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from layouts.text.formats import Title
from layouts.ui import theme
from layouts.ui.plots.plot import Rows, Series, as_label, titled_axis, value_axis
from layouts.ui.theme import Figure
from solvers.arrays import Array
from solvers.errors import Path
from solvers.queues.shared.protocols import Viewpoint
from solvers.wording import clock_time

# The most that a phone has room to label along x.
_MOST_DECADES = 7


@dataclass(frozen=True)
class Band:
    """A tinted range behind the curves."""

    name: str
    low: Array
    high: Array

    def traces(self, x: Array, **place: str) -> list[Figure]:
        edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0}, "hoverinfo": "skip", **place}
        # Where the band is unknown it closes, since Plotly would fill straight across a gap.
        low, high = (np.nan_to_num(values.astype(float)) for values in (self.low, self.high))
        filled = {"fill": "tonexty", "fillcolor": theme.BAND, "name": self.name, "showlegend": not place}
        return [{**edge, "y": low, "showlegend": False}, {**edge, "y": high, **filled}]


class Varied(NamedTuple):
    """For a curve whose x is the scenario's entry at `path`: its first series is this report field times `factor`."""

    path: Path
    field: str
    factor: float = 1


@dataclass(frozen=True)
class Lines:
    """Curves over one x axis. `marks` are labelled points."""

    x: Array
    x_title: str | Title
    y_title: str | Title
    series: Sequence[Series]
    log: bool = False
    highest: float | None = None
    y_format: str = ""
    marks: Sequence[tuple[float, float, str]] = ()
    log_x: bool = False
    # The ends of a log scale, where the usual few decades would not do.
    log_range: tuple[float, float] | None = None
    # Labels for the values of x, which then only set the spacing.
    x_names: Sequence[str] = ()
    dots: bool = False
    band: Band | None = None
    # Whether x is an hour of the day, which may run past midnight.
    hours: bool = False
    # Ranges of x to tint, each with its label.
    shaded: Sequence[tuple[float, float, str]] = ()
    # The report field of the kind that the series show, and its x in the scenario's own units.
    field: tuple[str, Array] | None = None
    varied: Varied | None = None

    def figure(self) -> Figure:
        drawn = [series for series in self.series if series.drawn]
        whole = self.x.dtype.kind == "i"
        # Of a group, the middle series stands for all in the legend.
        groups: dict[str, list[Series]] = {}
        for series in drawn:
            groups.setdefault(series.group, []).append(series)
        place = "" if self.x_names else "%{x:,d}: " if whole else "%{x:,.4~g}: "
        hover = place + "%{y:.4g}<extra>%{meta}</extra>"
        traces = [
            {
                "type": "scatter",
                "mode": "lines+markers" if self.dots or (whole and len(self.x) <= 16) else "lines",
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
        upper_edge = np.fmax.reduce([series.values for series in drawn], initial=0)
        heights = [float(upper_edge.max(initial=0)), *(1.15 * y for _, y, _ in self.marks)]
        heights += [float(np.nanmax(self.band.high, initial=0))] if self.band else []
        top = max(heights) if self.log else self.highest or max(heights)
        # As percentages, such small shares would all read 0%.
        y_axis = value_axis(self.y_title, top, log=self.log, tickformat="" if 0 < top < 1e-6 else self.y_format)
        if self.log_range:
            y_axis |= {"range": np.log10(self.log_range), "dtick": 4}
        layout = theme.layout(
            xaxis=titled_axis(self.x_title, **self._x_scale()),
            yaxis=y_axis,
            showlegend=1 < bool(self.band) + sum(bool(trace["showlegend"]) for trace in traces) <= 14,
            hovermode="closest",
            shapes=[_shade(*each) for each in self.shaded],
            annotations=[self._mark(index, top or 1.0) for index in range(len(self.marks))],
        )
        if (free := self._free_corner(drawn, upper_edge, top)) >= 0.4:
            # The browser knows the width, and moves the legend above if this share of it is too little for a letter.
            letters = max(len(str(trace["name"])) for trace in traces) + 7
            # A mark near the top shares the whole width with the legend, its own arrow and the ticks.
            shares = [free / letters, *(1 / (letters + len(text) + 14) for _, y, text in self.marks if y > 0.7 * top)]
            layout |= {"legend": theme.CORNER_LEGEND, "meta": {"corner": round(min(shares), 4)}}
        layout["legend"] = {**layout["legend"], "traceorder": "normal"} if self.band else layout["legend"]
        return {"data": [*(self.band.traces(self.x) if self.band else []), *traces], "layout": layout}

    def _across(self, x: float | Array) -> Array:
        return (x - self.x[0]) / (self.x[-1] - self.x[0] or 1)

    def _x_scale(self) -> Figure:
        places = [self.x[0], self.x[-1], *(x for x, _, _ in self.marks)]
        ends = np.array([min(places), max(places)], dtype=float)
        if self.log_x:
            return {
                "type": "log",
                "range": np.log10(ends),
                "dtick": math.ceil(np.log10(ends[1] / ends[0]) / _MOST_DECADES) if ends[1] > 30 * ends[0] else "D2",
                "exponentformat": "none" if ends[0] > 1e-4 and ends[1] < 1e5 else "power",
            }
        if self.dots or self.x_names or ends[0] == ends[1]:
            ends += np.array([-0.04, 0.04]) * (np.ptp(ends) or 10)
        scale: Figure = {"type": "linear", "range": ends}
        if self.hours:
            return scale | hour_ticks(*ends)
        if self.x_names:
            return scale | {"tickvals": self.x, "ticktext": list(self.x_names)}
        whole = self.x.dtype.kind == "i" and self.x[-1] < 1e6
        return scale | {"tickformat": ",d", "dtick": 1 if self.x[-1] - self.x[0] <= 10 else None} if whole else scale

    def _free_corner(self, drawn: Sequence[Series], upper_edge: Array, top: float) -> float:
        """The share of the width, from the right, in which a legend at the top would hide no curve."""
        entries = len({series.group or series.name for series in drawn})
        if self.log or self.band or entries > 8:
            return 0
        across = np.linspace(0, 1, len(self.x)) if self.log_x else self._across(self.x)
        return 1 - float(across[upper_edge > max(0.15, 0.85 - 0.1 * entries) * top].max(initial=0))

    def rows(self) -> Rows:
        ends = [(f"{self.band.name}: {end}", getattr(self.band, end)) for end in ("low", "high")] if self.band else []
        columns = [*((series.name, series.values) for series in self.series), *ends]
        yield [str(self.x_title), *(name for name, _ in columns)]
        yield from zip(self.x_names or self.x.tolist(), *(values.tolist() for _, values in columns), strict=True)

    def _mark(self, index: int, top: float) -> Figure:
        x, y, text = self.marks[index]
        across = float(self._across(x))
        # Near the top, where a usual percentile lies on a log scale, a label above would be cut or meet the legend.
        high = across < 0.5 if self.log else y > 0.8 * top
        near = any(max(abs(float(self._across(a)) - across), abs(b - y) / top) < 0.2 for a, b, _ in self.marks[:index])
        side, anchor = (24, "left") if across < 0.6 else (-24, "right")
        beside = {"xanchor": anchor, "yanchor": "middle", "ax": side, "ay": 14 if high and near else -8}
        # Where there is room, it leans away from a shaded range, which has a label of its own.
        middle = ("right" if self.shaded[0][0] > x else "left") if self.shaded else "center"
        return {
            "x": x,
            "y": math.log10(max(y, 1e-300)) if self.log else y,
            "text": as_label(text, 60),
            "xanchor": "right" if across > 0.7 else middle if across > 0.3 else "left",
            "yanchor": "bottom",
            "ax": 0,
            "ay": -26,
            "arrowhead": 6,
            "arrowwidth": 1.5,
            "arrowcolor": theme.INK,
            "bgcolor": "#ffffffcc",
            **(beside if high or near else {}),
        }


def hour_ticks(start: float, end: float) -> Figure:
    step = next((each for each in (0.25, 0.5, 1, 2) if end - start <= 6 * each), 4)
    places = np.arange(np.ceil(start / step), np.floor(end / step + 1e-9) + 1) * step
    return {"tickvals": places, "ticktext": [*map(clock_time, places.tolist())]}


def _shade(start: float, end: float, text: str) -> Figure:
    place = {"type": "rect", "yref": "paper", "x0": start, "x1": end, "y0": 0, "y1": 1, "layer": "below"}
    return {
        **place,
        "fillcolor": theme.OVERLOAD,
        "line": {"width": 0},
        "label": {"text": text, "textangle": -90, "textposition": "middle center", "font": {"size": 13}},
    }


def own_series(name: str, values: Array, seen_by: Viewpoint | None = None) -> Series:
    """The queue that the page is about."""
    return Series(name, values, theme.INK, width=2.5, seen_by=seen_by)


def naive_series(name: str, values: Array) -> Series:
    """What it is compared with."""
    return Series(name, values, theme.MUTED, "dot")
