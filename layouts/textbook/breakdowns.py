"""The page for servers that break down."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from layouts import theme
from layouts.drafts import Draft, Reader, number_or_none
from layouts.formats import percent, rounded_up
from layouts.page import Page, Panel, Scene
from layouts.plots.bars import Bars
from layouts.plots.base import Series
from layouts.views.common import scale_switch, view
from layouts.views.delays import DelayAxis, delay_switch
from layouts.views.numbers import LengthAxis, cut_note, number_table
from layouts.views.summary import COMFORTABLE_LOAD, beside, load_tile, queue_tiles, remedy_bar
from layouts.widgets.buttons import action, button
from layouts.widgets.cards import group, headline, strong
from layouts.widgets.charts import Chart
from layouts.widgets.form import Form, Reach
from layouts.widgets.tiles import Tile
from solvers import BreakdownQueue
from solvers.arrays import Array
from solvers.scenarios.base import Document
from solvers.textbook.breakdowns import MAX_SERVERS

_FIELDS = ("servers", "arrival_rate", "service_rate", "failure_rate", "repair_rate")
_STEADY = "Never fail, same load"
_MOST_CURVES = 6


def _usual(queue: BreakdownQueue, most: int) -> list[int]:
    """Some states, evenly spread over those that are not rare."""
    states = np.flatnonzero(queue.environment.state_probabilities > 1e-4)
    return np.unique(states[np.linspace(0, len(states) - 1, most).round().astype(int)]).tolist()


def _curves(queue: BreakdownQueue, values: Callable[[int], Array]) -> list[Series]:
    """One curve for each of a few states, darker where fewer servers are up."""
    states, names = _usual(queue, _MOST_CURVES)[::-1], queue.environment.state_names
    return [
        Series(names[state], values(state), theme.shade(theme.ACCENT, place, len(states)), theme.period_dash(place))
        for place, state in enumerate(states)
    ]


def _by_servers_up(queue: BreakdownQueue, name: str, values: Array) -> Bars:
    states = _usual(queue, MAX_SERVERS + 1)
    return Bars(
        [str(up) for up in queue.servers_up[states]], "Servers up", name, [Series(name, values[states], theme.ACCENT)]
    )


def _summary(scene: Scene) -> Panel:
    queue: BreakdownQueue = scene.solution
    shares = _by_servers_up(queue, "% of the time", 100 * queue.environment.state_probabilities)
    hint = f"Each server is up {percent(queue.availability)} of the time."
    charts = [Chart("servers-up", "How many servers are up", hint, shares, "strip")]
    if not queue.stable:
        return Panel(charts, lead=_overload(scene))
    states = queue.environment
    short = float(states.state_probabilities @ (states.service_rates < queue.arrival_rate))
    wait, steady = (strong(scene.units.time(each.wait().mean)) for each in (queue, queue.steady))
    words = headline(
        strong(f"{percent(queue.load)} load"),
        " on average; for ",
        strong(percent(short)),
        " of the time too few servers are up to keep pace. Customers wait ",
        wait,
        "; slower servers that never fail, at the same load, would keep them ",
        steady,
        ".",
    )
    return Panel(charts, lead=[words])


def _comfortable_rate(queue: BreakdownQueue) -> float:
    return rounded_up(queue.arrival_rate / (queue.servers * queue.availability * COMFORTABLE_LOAD))


def _overload(scene: Scene) -> list[Component]:
    queue: BreakdownQueue = scene.solution
    if not queue.availability:
        return [
            headline(
                "Overloaded: nothing is repaired, so in the end no server is up. Raise the repair rate.", alarm=True
            )
        ]
    if not queue.arrival_rate:
        return [headline("Nobody arrives and nobody is served. Raise the service rate above 0 to begin.", alarm=True)]
    least = scene.units.rate(queue.arrival_rate / (queue.servers * queue.availability))
    verdict = ["the load is ", strong(percent(queue.load))] if queue.service_rate else ["nobody is ever served"]
    words = headline(
        "Overloaded: ",
        *verdict,
        ", so the queue never settles. It is stable once the service rate is above ",
        strong(least),
        ".",
        alarm=True,
    )
    return [
        words,
        remedy_bar(button(f"Serve {scene.units.rate(_comfortable_rate(queue))}", action("remedy"), style="primary")),
    ]


def _queue_length(scene: Scene) -> Panel:
    queue: BreakdownQueue = scene.solution
    log, scale = scale_switch(scene)
    number, steady = queue.number(), queue.steady.number()
    axis = LengthAxis.covering([number], log=log)
    overall = axis.lines(
        [
            Series("With breakdowns", number.pmf(axis.levels), theme.INK),
            Series(_STEADY, steady.pmf(axis.levels), theme.MUTED, "dot"),
        ]
    )
    wider = LengthAxis.covering([number, queue.number(state=_usual(queue, _MOST_CURVES)[0])], log=log)
    by_state = wider.lines(_curves(queue, lambda state: queue.number(state=state).pmf(wider.levels)))
    means = _by_servers_up(queue, "Mean number present", queue.conditional_mean)
    charts = [
        Chart(
            "marginal",
            "Queue length over all time",
            "Breakdowns make long queues likelier." + cut_note(overall),
            overall,
        ),
        Chart(
            "conditional",
            "Queue length by the servers up",
            "The further right a curve lies, the longer the queue then." + cut_note(by_state),
            by_state,
        ),
        Chart(
            "conditional-mean", "Mean number present by the servers up", "Very rare states are left out.", means, "wide"
        ),
    ]
    return Panel(charts, tools=[scale], after=[number_table([("With breakdowns", number), (_STEADY, steady)])])


def _waiting(scene: Scene) -> Panel:
    queue: BreakdownQueue = scene.solution
    waits, switch = delay_switch(scene)
    law, steady = (queue.wait, queue.steady.wait()) if waits else (queue.sojourn, queue.steady.sojourn())
    axis = DelayAxis(scene, law(), waits=waits, usual=1 / queue.service_rate)
    overall = [
        Series("With breakdowns", law().tail(axis.times), theme.INK),
        Series(_STEADY, steady.tail(axis.times), theme.MUTED, "dot"),
    ]
    by_state = _curves(queue, lambda state: law(state=state).tail(axis.times))
    charts = [
        Chart(
            "wait",
            f"Who has to {axis.verb} longer than t",
            "The lower the curve, the better.",
            axis.lines(overall, readout=True),
        ),
        Chart(
            "wait-by-state",
            "By the servers up on arrival",
            "The higher a curve, the worse it is to arrive then.",
            axis.lines(by_state),
        ),
    ]
    hint = "A wait ends when service first starts; the time in the system includes any interruptions."
    return Panel(
        charts, tools=[switch, *axis.tools], after=[axis.table([("With breakdowns", law()), (_STEADY, steady)], hint)]
    )


class BreakdownsPage(Page):
    model = "breakdowns"
    section = "Textbook queues"
    title = "Servers that break down"
    views = (
        view("queue", "Queue length", _queue_length, note="breakdowns"),
        view("waiting", "Waiting", _waiting, note="breakdowns-waiting"),
    )

    def draft(self, document: Document) -> Draft:
        return {field: document[field] for field in _FIELDS}

    def document(self, reader: Reader) -> Document:
        return {field: reader.number(field) for field in _FIELDS}

    def act(self, action: str, arguments: list[Any], scene: Scene) -> str | None:
        if action == "remedy" and scene.solution.availability:
            scene.workspace.draft["service_rate"] = _comfortable_rate(scene.solution)
        return None

    def controls(self, form: Form) -> list[Component]:
        value = {field: number_or_none(form.draft[field]) or 0 for field in _FIELDS}

        def rate(field: str, label: str) -> Component:
            return form.slider((field,), label, Reach.around(value[field]), unit=form.units.per)

        servers = form.slider(("servers",), "Servers", Reach(1, min(max(12, 2 * value["servers"]), MAX_SERVERS), 1))
        runs, repair = (
            form.units.time(1 / value[field]) if value[field] > 1e-12 else "for ever" for field in _FIELDS[3:]
        )
        hint = html.P(
            f"On average a server runs {runs}, busy or idle, and its repair takes {repair}.", className="hint"
        )
        return [
            group(
                "The queue",
                [html.H2("The queue"), servers, rate("arrival_rate", "Arrivals λ"), rate("service_rate", "Service μ")],
                theme.ACCENT,
            ),
            group(
                "Each server",
                [html.H2("Each server"), rate("failure_rate", "Fails ξ"), rate("repair_rate", "Repaired η"), hint],
                theme.CONTRAST,
            ),
        ]

    def tiles(self, scene: Scene) -> list[Tile]:
        queue = scene.solution
        return [load_tile(scene), *beside(scene, queue_tiles(queue), "steady", queue_tiles(queue.steady))]

    def summary(self, scene: Scene) -> Panel:
        return _summary(scene)
