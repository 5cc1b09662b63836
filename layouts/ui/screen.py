"""What a section puts on the screen, and how a panel fills a region of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.page import Panel, Section
from layouts.ui.widgets.charts import chart_grid


@dataclass(frozen=True)
class Screen:
    """What one section puts on the screen. The shell adds the navigation bar and any notice."""

    section: Section
    controls: Sequence[Component]
    summary: Panel
    view: Panel
    tabs: Sequence[Component] = ()
    method: Sequence[Component] = ()


def contents(panel: Panel) -> list[Component]:
    # Each part keeps its place whether or not it is empty, so that charts are updated and not rebuilt.
    return [
        html.Div(list(panel.tools), className="tools"),
        html.Div(list(panel.lead), className="lead"),
        chart_grid(*panel.charts, beside=panel.beside),
        html.Div(list(panel.after), className="after"),
        chart_grid(*panel.more_charts),
    ]
