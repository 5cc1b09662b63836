"""The main figures of a queue, each beside that of its steady counterpart."""

from dash import html
from dash.development.base_component import Component

from layouts.formats import figures, percent
from layouts.page import Scene
from layouts.widgets.cards import tile, tiles
from solvers import AccuracyError

COMFORTABLE_LOAD = 0.9


def remedy_bar(*offers: Component) -> Component:
    return html.Div(
        [html.Span(f"To bring the load down to {percent(COMFORTABLE_LOAD)}:"), *offers], className="remedies"
    )


def queue_tiles(scene: Scene, *more: Component) -> Component:
    queue, steady, time = scene.solution, scene.solution.steady, scene.units.time
    try:
        most = time(queue.wait().quantile(0.95)), f"steady: {time(steady.wait().quantile(0.95))}"
    except AccuracyError:
        most = "–", "too much work to find"
    return tiles(
        tile("Average load", percent(queue.load), "of capacity"),
        tile("Mean number present", figures(queue.number().mean), f"steady: {figures(steady.number().mean)}"),
        tile("Mean wait", time(queue.wait().mean), f"steady: {time(steady.wait().mean)}"),
        tile("95% wait under", *most),
        *more,
    )
