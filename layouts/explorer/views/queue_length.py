"""How many are present: in each state, overall, and as arriving customers find it."""

import math

import numpy as np
from dash.development.base_component import Component

from layouts import theme
from layouts.explorer import palette
from layouts.explorer.views.common import option_switch, scale_switch, view
from layouts.formats import figures, percent
from layouts.page import Panel, Scene
from layouts.plots.bars import Bars
from layouts.plots.base import Series
from layouts.plots.heat_map import HeatMap
from layouts.plots.lines import Lines
from layouts.widgets.cards import explanation, table
from layouts.widgets.charts import Chart
from solvers import RushHourQueue
from solvers.arrays import Array

_MOST_POINTS = 120
_LONGEST_DRAWN = 1e15
_X_TITLE = "Number present, i"


def _level_grids(top: int) -> tuple[Array, Array]:
    """Evenly spaced levels up to `top`; and those plus more near 0, where a quiet period keeps its mass."""
    stride = math.ceil(top / _MOST_POINTS)
    even = np.arange(0, top + stride, stride)
    return even, np.union1d(even, np.geomspace(1, min(top, 8 * stride), 40).round().astype(int))


def _ceiling(values: Array, levels: Array) -> float | None:
    """A lower top for the axis, where a spike at the shortest queues would flatten all the rest."""
    body = float(values[:, levels > levels[-1] / 12].max())
    return 3 * body if levels[-1] > _MOST_POINTS and 0 < 12 * body < values.max() else None


def _render(scene: Scene) -> Panel:
    queue: RushHourQueue = scene.solution
    states = queue.environment
    log, scale = scale_switch(scene)
    detail, grouping = option_switch(scene, "Show each", "detail", {"state": "State", "period": "Period"})
    reach = 0.9999 if log else 0.98
    top = max(8, *(queue.number(seen_by=who).quantile(reach) for who in ("observer", "customer")))
    if top > _LONGEST_DRAWN:
        return Panel(lead=[explanation("Too long to draw", "The queue often exceeds 10¹⁵ customers.")])
    even, levels = _level_grids(top)
    conditional, steady = queue.conditional_pmf(levels), palette.steady_series(queue.steady.number().pmf(levels))
    if detail == "period":
        conditional, names = states.by_period(conditional), states.period_names
        curves = palette.period_series(states, dict(enumerate(conditional)))
    else:
        names, curves = states.state_names, palette.state_series(states, conditional)
    ceiling = _ceiling(conditional, levels)
    cut = " The peak near 0 runs off the top." if ceiling and not log else ""
    charts = [
        Chart(
            "conditional",
            f"Queue length in each {detail}, qⱼ(i)",
            f"The further right a curve lies, the longer the queue then.{cut}{palette.thinning_note(len(curves))}",
            Lines(levels, _X_TITLE, "Probability", [*curves, steady], log, ceiling),
        ),
        Chart(
            "conditional-map",
            "The same as a heat map",
            f"Each row is one {detail}. Darker cells are likelier queue lengths.",
            HeatMap(conditional[:, np.isin(levels, even)], names, even, "", _X_TITLE, log, highest=ceiling),
        ),
        _means(queue, detail),
        _overall(queue, levels, steady, log),
    ]
    return Panel(charts, tools=[grouping, scale], after=[_table(queue)])


def _means(queue: RushHourQueue, detail: str) -> Chart:
    states = queue.environment
    names, means, colours = states.state_names, queue.conditional_mean, palette.state_colours(states)
    if detail == "period":
        names, means = states.period_names, states.by_period(means)
        colours = [theme.period_colour(index) for index in range(len(names))]
    series = [Series("Mean number present", means, theme.ACCENT)]
    even = np.ptp(means) <= 1e-6 * means.max()
    return Chart(
        "conditional-mean",
        f"Mean number present in each {detail}",
        f"It is the same in every {detail}." if even else f"The queue is longest in {names[int(means.argmax())]}.",
        Bars(
            names, detail.capitalize(), "Customers", series, colours, ("Steady, same load", queue.steady.number().mean)
        ),
    )


def _overall(queue: RushHourQueue, levels: Array, steady: Series, log: bool) -> Chart:
    curves = [
        Series("At a random moment", queue.number().pmf(levels), theme.INK),
        Series("Found on arrival", queue.number(seen_by="customer").pmf(levels), theme.ACCENT, "dash"),
    ]
    ceiling = _ceiling(np.array([curve.values for curve in curves]), levels)
    return Chart(
        "marginal",
        "Queue length over all time",
        "What a passer-by sees, against what customers find as they come.",
        Lines(levels, _X_TITLE, "Probability", [*curves, steady], log, ceiling),
    )


def _table(queue: RushHourQueue) -> Component:
    laws = [
        ("At a random moment", queue.number()),
        ("Found on arrival", queue.number(seen_by="customer")),
        *((f"During {name}", queue.number(period=p)) for p, name in enumerate(queue.environment.period_names[:48])),
        ("Steady, same load", queue.steady.number()),
    ]
    rows = [
        [
            name,
            percent(law.pmf(1)[0]),
            figures(law.mean),
            figures(law.variance**0.5),
            f"{law.quantile(0.5):,}",
            f"{law.quantile(0.95):,}",
        ]
        for name, law in laws
    ]
    header = ["", "Empty", "Mean", "Standard deviation", "Median", "95% at most"]
    return table("The number present, in figures", "Anyone being served is counted.", header, rows)


VIEW = view("queue", "Queue length", _render)
