"""The dashboard's charts as Plotly figures, for a notebook or a script. `charts` is public."""

from collections.abc import Mapping

import plotly.graph_objects as go

from layouts.overlays.panels import views
from layouts.shell.model_pages import PAGES, opened
from layouts.ui import solving
from layouts.ui.plots.plot import as_label
from layouts.ui.widgets.charts import Chart
from solvers import UnstableQueueError
from solvers.errors import refusal

__all__ = ["charts"]


def charts(scenario: Mapping[str, object], view: str = "queue", **options: str | float) -> dict[str, go.Figure]:
    """The charts of one view of a scenario's page, by name, followed by those that stand above every view.

    `view` and `options` are what a link holds after `view=` and beside it, such as `scale="log"`. A view that does not
    apply raises what the solver raises.

    >>> from solvers import presets
    >>> figures = charts(presets()["cafe-lunch"], "waiting", percentile=90)
    >>> figures["wait"].layout.title.text
    'Who has to wait longer than t'
    """
    workspace = opened(scenario)
    page = PAGES[workspace.scenario["model"]]
    if view not in (known := views(page)):
        raise refusal("view", f"must be one of {', '.join(known)}, not {view!r}")
    workspace.options = {"part": "all", **{name: str(value) for name, value in options.items()}, "view": view}
    scene = solving.scene_of(page, workspace)
    if known[view].if_stable and not scene.solution.stable:
        raise UnstableQueueError(f"The load is {scene.solution.load:g}, so the queue grows without bound.")
    # A search does a slice of its work each time, and keeps its progress in the workspace.
    while (panel := known[view].render(scene)).unfinished:
        pass
    return {chart.key: _figure(chart) for chart in (*panel.all_charts, *page.summary(scene).all_charts)}


def _figure(chart: Chart) -> go.Figure:
    drawn = chart.figure()
    # The dashboard keeps notes of its own in a figure, which Plotly's classes do not know.
    figure = go.Figure(drawn["data"], drawn["layout"], skip_invalid=True)
    return figure.update_layout(
        template="none", title={"text": as_label(chart.title, 200), "x": 0, "y": 0.97}, margin={"t": 80}, height=420
    )
