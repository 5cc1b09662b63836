"""The theory page: a text in `theory.md`, with charts where it says `<!-- chart: key -->`."""

import re
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from layouts.overlays import panels
from layouts.state import links
from layouts.state.workspace import Workspace
from layouts.text.glossary import glossary
from layouts.ui import html, solving, theme
from layouts.ui.html import Component
from layouts.ui.page import Page, Panel, Solved
from layouts.ui.plots.lines import Lines
from layouts.ui.plots.plot import Series
from layouts.ui.screen import Screen
from layouts.ui.widgets.cards import prose
from layouts.ui.widgets.charts import Chart, chart_grid
from solvers import Environment, RushHourQueue

_LADDER = "A grid of states: queue lengths from left to right, with the rush above and the quiet period below."


def _steady_chart() -> Chart:
    levels = np.arange(16)

    def curve(place: int, load: float) -> Series:
        queue = RushHourQueue(Environment(generator=[[0]], arrival_rates=[load], service_rates=[1]))
        return Series(
            f"Load {load:.0%}", queue.number().pmf(levels), theme.period_colour(place), theme.period_dash(place)
        )

    plot = Lines(levels, "Number present, i", "Probability", [curve(*each) for each in enumerate((0.9, 0.7, 0.5))])
    return Chart("steady", "The steady queue", "Each length is a fixed share as likely as the one before.", plot)


@cache
def _charts(explorer: Page[Solved]) -> dict[str, Chart]:
    """The café's own charts, and the steady queue's. A key that ends in -log is on a log scale."""
    found, cafe = {"steady": _steady_chart()}, solving.checked(links.preset("cafe-lunch"))
    for options, ending in (({}, ""), ({"view": "matrix"}, ""), ({"view": "waiting"}, ""), ({"scale": "log"}, "-log")):
        workspace = Workspace(scenario=cafe, draft=solving.draft_of(explorer, cafe), options=options)
        for panel in panels.summary_and_view(explorer, workspace, panels.open_view(explorer, workspace)):
            for chart in panel.charts:
                # Without handles, which would move the reader's own scenario and not the café.
                found[chart.key + ending] = replace(chart, key=chart.key + ending, drawn_by=html.Plot)
    return found


def theory_screen(explorer: Page[Solved], _: Workspace) -> Screen:
    text = (files(__package__) / "theory.md").read_text(encoding="utf-8")
    parts: list[Component] = []
    shown: list[Chart] = []
    for index, piece in enumerate(re.split(r"<!-- chart: (.*?) -->", text)):
        if index % 2 == 0:
            parts.append(prose(piece))
        elif piece == "ladder":
            parts.append(html.Img(src="assets/ladder.svg", alt=_LADDER, className="drawing"))
        else:
            shown.append(_charts(explorer)[piece])
            parts.append(chart_grid(shown[-1]))
    terms = [html.Div([html.Dt(term.name), html.Dd(term.means)]) for term in glossary().values()]
    parts += [prose("## Glossary"), html.Dl(terms, className="glossary")]
    return Screen("theory", [], Panel(), Panel(lead=[html.Article(parts, className="theory")], inline_charts=shown))
