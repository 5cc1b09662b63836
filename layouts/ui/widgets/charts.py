"""A chart on its card: a title that says what it shows, a line on how to read it, and a menu of downloads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.plots.plot import Plot
from layouts.ui.theme import Figure
from layouts.ui.widgets.buttons import browser_button, button, menu_button


@dataclass(frozen=True)
class Chart:
    key: str
    title: str
    hint: str
    plot: Plot
    # A CSS class: "strip" is wide and low, "wide" takes a whole row, and "tall" is high.
    shape: str = ""
    # Changes to the figure that leave the numbers for download as they are.
    layers: tuple[Callable[[Figure], Figure], ...] = ()
    # The component that puts the figure on screen. Images and the handout are always Plotly's.
    drawn_by: Callable[..., Component] = html.Plot

    def layered(self, layer: Callable[[Figure], Figure]) -> "Chart":
        return replace(self, layers=(*self.layers, layer))

    def figure(self) -> Figure:
        return reduce(lambda figure, layer: layer(figure), self.layers, self.plot.figure())


def chart_grid(*charts: Chart, beside: Sequence[Component] = ()) -> Component:
    return html.Div([*map(_card, charts), *beside], className="charts")


@lru_cache(maxsize=256)
def _downloads(key: str, title: str) -> Component:
    formats = [
        browser_button("PNG picture", "image", detail="png"),
        browser_button("SVG drawing", "image", detail="svg"),
        button("CSV numbers", {"do": "csv", "name": key}),
    ]
    return html.Div([menu_button("⋯", f"Download: {title}"), html.Div(formats, className="menu")], className="export")


def _card(chart: Chart) -> Component:
    return html.Figure(
        [
            html.H2(chart.title),
            _downloads(chart.key, chart.title),
            html.P(chart.hint, className="hint"),
            chart.drawn_by(id=f"chart-{chart.key}", figure=chart.figure(), title=chart.title),
        ],
        className=f"card chart {chart.shape}",
        **{"data-chart": chart.key},
    )
