"""How long people wait, overall and by the period in which they arrive."""

import numpy as np
from dash.development.base_component import Component

from layouts import theme
from layouts.drafts import number_or_none
from layouts.explorer import palette
from layouts.explorer.views.common import option_switch, scale_switch, view
from layouts.formats import percent, plain
from layouts.page import Panel, Scene
from layouts.plots.base import Series
from layouts.plots.lines import Lines
from layouts.widgets.cards import table
from layouts.widgets.charts import Chart
from layouts.widgets.form import option_box
from solvers import RushHourQueue, TimeLaw

_POINTS = 160
_MOST_PERIODS = 48


def _percentile(scene: Scene) -> tuple[float, Component]:
    text = scene.workspace.options.get("percentile", "95")
    value = number_or_none(text.rstrip("% "))
    valid = value is not None and 0 < value <= 99.9999
    slider = {"least": 50, "most": 99.5, "step": 0.5, "value": value}
    fault = "" if valid else "Must be above 0 and at most 99.9999; showing 95."
    box = option_box(scene.workspace, "percentile", "Percentile", text, unit="%", slider=slider, fault=fault)
    return (value / 100 if valid and value else 0.95), box


def _render(scene: Scene) -> Panel:
    queue: RushHourQueue = scene.solution
    states, units = queue.environment, scene.units
    log, scale = scale_switch(scene)
    level, percentile = _percentile(scene)
    kind, measure = option_switch(scene, "Time", "time", {"wait": "Waiting", "sojourn": "In the system"})
    law, steady = (queue.wait, queue.steady.wait()) if kind == "wait" else (queue.sojourn, queue.steady.sojourn())
    verb, noun = ("wait", "Wait") if kind == "wait" else ("stay", "Time in the system")

    customers, observer = law(), law(seen_by="observer")
    busy = np.flatnonzero(states.by_period(states.arrival_rates) > 0)[:_MOST_PERIODS].tolist()
    by_period = {period: law(period=period) for period in busy}
    # At a light load almost nobody waits, so the range follows those who do.
    left = max(1e-9, float(customers.tail(0)) * (2e-5 if log else 0.015))
    marked = customers.quantile(level)
    end = max(customers.quantile(1 - left), 1.25 * marked) or queue.sojourn().mean
    times, shown = np.linspace(0, end, _POINTS), units.scale(end / 2)

    def lines(curves: list[Series], marks: list[tuple[float, float, str]]) -> Lines:
        x_title, y_title = f"{noun}, t ({shown.symbol})", f"Share who {verb} longer"
        return Lines(times * shown.factor, x_title, y_title, curves, log, y_format="~%", marks=marks)

    share = f"{plain(100 * level, 6)}%"
    readout = f"{share} {verb} under {units.time(marked)}" if marked else f"{share} do not wait"
    overall = [
        Series("Customers", customers.tail(times), theme.INK, width=2.5),
        Series("Observer (virtual)", observer.tail(times), theme.ACCENT, "dash"),
        palette.steady_series(steady.tail(times)),
    ]
    charts = [
        Chart(
            "wait",
            f"Who has to {verb} longer than t",
            "Customers come when it is busy; an observer comes at any moment.",
            lines(overall, [(marked * shown.factor, float(customers.tail(marked)), readout)]),
        )
    ]
    if by_period:
        curves = palette.period_series(states, {period: each.tail(times) for period, each in by_period.items()})
        hint = "The higher a curve, the worse it is to arrive then." + palette.thinning_note(len(curves))
        charts.append(Chart("wait-by-period", "By the period of arrival", hint, lines(curves, [])))
    rows = [
        ("All customers", customers),
        *((f"Arriving in {states.period_names[period]}", each) for period, each in by_period.items()),
        ("Observer (virtual)", observer),
        ("Steady, same load", steady),
    ]
    return Panel(charts, tools=[percentile, measure, scale], after=[_table(scene, rows, level, noun)])


def _table(scene: Scene, laws: list[tuple[str, TimeLaw]], level: float, noun: str) -> Component:
    time, waits = scene.units.time, noun == "Wait"
    header = ["", *(["Have to wait"] if waits else []), "Mean", "Median", f"{plain(100 * level, 6)}% under"]
    rows = [
        [
            name,
            *([percent(float(law.tail(0)))] if waits else []),
            *map(time, (law.mean, law.quantile(0.5), law.quantile(level))),
        ]
        for name, law in laws
    ]
    hint = "A wait ends when service starts." if waits else "The wait, and then the service."
    return table(f"{noun}, in figures", hint, header, rows)


VIEW = view("waiting", "Waiting", _render)
