"""Charts that light the same state together. `assets/scripts/builder/pointing.js` does it without asking the server."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from typing_extensions import TypedDict

from layouts.ui import html
from layouts.ui.theme import Figure
from layouts.ui.widgets.charts import Chart
from solvers.arrays import Array

_CAPTION_PX = 34


class Line(TypedDict):
    x: Array
    y: Array


class Marks(TypedDict, total=False):
    """Where each state is on a chart."""

    # In a matrix, each state has so many rows and columns.
    rows: int
    # Its curve, or its arrows.
    lines: list[Line]
    colours: list[str]
    # In a diagram, state j is a circle of this width in pixels at (j, 0).
    circle: float


# A plot with a light over it, and a caption on the state that is lit.
PointablePlot = html.element("PointablePlot")


def pointable(chart: Chart, captions: Sequence[str], marks: Marks) -> Chart:
    """`captions` say in words what the chart shows of each state."""
    drawn_by = partial(PointablePlot, captions=list(captions), marks=marks, room=_CAPTION_PX)
    return replace(chart.layered(_with_room), drawn_by=drawn_by)


def _with_room(figure: Figure) -> Figure:
    margin = figure["layout"]["margin"]
    return {**figure, "layout": {**figure["layout"], "margin": {**margin, "b": margin["b"] + _CAPTION_PX}}}
