"""The log's own arrivals run through the simulator, beside what the fitted model predicts."""

import numpy as np

from layouts.pages.data.fit_request import MADE_UP_RATE, FitRequest
from layouts.text.formats import Title, Units, figures
from layouts.ui import html, theme
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Lines
from layouts.ui.plots.plot import Series
from layouts.ui.widgets.cards import explanation, finding
from layouts.ui.widgets.charts import Chart
from solvers import AccuracyError, NotApplicableError, ScenarioError, UnstableQueueError, replay_log
from solvers.arrays import Array
from solvers.logs import LogSummary

_HOURS = Units("hour")


def replay_panel(summary: LogSummary, request: FitRequest) -> Panel:
    try:
        replay = replay_log(summary, request.fit.scenario, days=request.days)
    except (ScenarioError, AccuracyError, NotApplicableError, UnstableQueueError) as error:
        return Panel(lead=[explanation("This cannot be replayed", str(error))])

    def lines(y_title: str | Title, replayed: Array, predicted: Array) -> Lines:
        curves = [Series("Your arrivals", replayed, theme.INK), Series("The model", predicted, theme.CONTRAST, "dash")]
        return Lines(np.arange(24) + 0.5, "Hour of the day", y_title, curves, hours=True, dots=True)

    shown = _HOURS.scale(float(np.nanmax([replay.wait, replay.predicted_wait], initial=0)))
    waits = lines(shown.title("Mean wait"), replay.wait * shown.factor, replay.predicted_wait * shown.factor)
    charts = [
        Chart(
            "replay-wait",
            "Mean wait, by the hour of arrival",
            "The closer the two, the more you can trust the model.",
            waits,
        ),
        Chart(
            "replay-number",
            "Mean number present",
            "Those in service are counted.",
            lines("Customers", replay.number, replay.predicted_number),
        ),
    ]
    lead = finding(
        "Replayed through these servers, {customers} of your own arrivals wait *{wait}* on average, with *{number}* "
        "present. The model, with periods on the clock, predicts *{predicted_wait}* and *{predicted_number}*.",
        customers=f"{replay.customers:,}",
        wait=_HOURS.time(replay.mean_wait),
        number=figures(replay.mean_number),
        predicted_wait=_HOURS.time(replay.predicted_mean_wait),
        predicted_number=figures(replay.predicted_mean_number),
    )
    caution = [html.P(MADE_UP_RATE, className="fault")] * request.fit.service_is_placeholder
    return Panel(charts, lead=[*caution, lead], after=[html.P(" ".join(replay.notes), className="hint")])
