"""The page for a log: what was understood of it, its profile, and where to go from there."""

from contextlib import suppress

import numpy as np

from layouts.pages.data import doubts
from layouts.pages.data.fit_request import FitRequest
from layouts.pages.data.laws import laws_panel, textbook_offer
from layouts.pages.data.profile import profile_panel
from layouts.pages.data.reading_controls import ReadingControls, file_buttons
from layouts.pages.data.replay import replay_panel
from layouts.state import links
from layouts.state.log import Log
from layouts.state.workspace import Workspace
from layouts.text.formats import figures
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.page import Panel
from layouts.ui.screen import Screen
from layouts.ui.widgets import buttons
from layouts.ui.widgets.cards import explanation, finding, table
from solvers import ScenarioError
from solvers.logs import MAX_LOG_BYTES, LogSummary
from solvers.wording import clock_time

_TABS = {"profile": "Profile", "laws": "Gaps and service", "replay": "Replay", "file": "The file"}
_MOST_COLUMNS_SHOWN = 30


def data_screen(workspace: Workspace) -> Screen:
    log = workspace.log
    if log is None:
        return Screen("data", [], Panel(lead=[_invitation()]), Panel())
    reading = ReadingControls(workspace, log)
    lead = [doubts.stoppage(log, reading)] if log.faults else []
    if log.summary is not None:
        try:
            return _fitted(workspace, log, reading, lead)
        except ScenarioError as error:
            lead.append(explanation("This log cannot be fitted", str(error)))
    controls = [reading.file(), reading.reading_card(), *reading.rows_card([])]
    return Screen("data", controls, Panel(lead=lead), Panel(after=[_first_rows(log)] if log.preview.columns else []))


def _fitted(workspace: Workspace, log: Log, reading: ReadingControls, stopped: list[Component]) -> Screen:
    summary = LogSummary.from_document(log.summary)
    request, laws = FitRequest(workspace, summary), None
    # A sheet from one sitting shows a steady queue better than it shows a day.
    order = ["laws", *_TABS] if summary.is_one_sitting else list(_TABS)
    tabs = {key: _TABS[key] for key in order if key != "laws" or summary.is_short}
    tab = workspace.choice("view", tabs)
    if tab == "laws":
        with suppress(ScenarioError):
            laws = request.laws()
    if laws:
        panel, cards = laws_panel(laws), [request.service_card(laws.service_rate, laws.servers)]
    else:
        cards = [request.periods_card(), request.service_card(request.fit.service_rate, request.fit.servers)]
        panel = _panel(tab, log, summary, request)
    offer = log.preview.service_offer
    understood = html.P(f"{summary.description}.", className="understood")
    lead = [
        *stopped,
        *doubts.warnings(log, summary.warnings),
        html.Div([understood, *(textbook_offer(laws) if laws else _rush(workspace, request))], className="verdict"),
        *([doubts.service_offer(offer)] if offer and not stopped else []),
    ]
    controls = [reading.file(), *reading.rows_card(request.day_keys()), reading.reading_card(), *cards]
    return Screen("data", controls, Panel(lead=lead), panel, tabs=[buttons.tabs(tabs, tab)])


def _panel(tab: str, log: Log, summary: LogSummary, request: FitRequest) -> Panel:
    if tab == "laws":
        return Panel(lead=[explanation("Too few arrivals", "A law needs five gaps between arrivals, not all zero.")])
    if tab == "profile":
        return profile_panel(summary, request)
    return replay_panel(summary, request) if tab == "replay" else Panel(after=[_first_rows(log)])


def _invitation() -> Component:
    text = (
        "Open a log with a row for each arrival, a report with counts for each interval, or a stopwatch sheet. Rush "
        "Hour finds the daily profile, splits the day into periods and works out the staff that they need."
    )
    terms = (
        f"CSV, Excel, OpenDocument, JSON or a web server's log, zipped or not, up to {MAX_LOG_BYTES // 10**6} MB. "
        "The server keeps nothing, and only the fitted rates go into a link."
    )
    parts = [html.H2("From your arrivals to a staffing plan"), html.P(text), file_buttons(first=True)]
    return html.Div([*parts, html.P(terms, className="hint")], className="card explanation")


def _rush(workspace: Workspace, request: FitRequest) -> list[Component]:
    fit, scenario = request.fit, request.scenario()
    busiest = int(np.argmax(fit.rates))
    start, end = (clock_time(fit.boundaries[at % len(fit.rates)]) for at in (busiest, busiest + 1))
    words = finding(
        "The rush runs from *{hours}*, at *{rate} an hour* against {usual} on average.",
        hours=f"{start} to {end}",
        rate=figures(fit.rates[busiest]),
        usual=figures(float(np.nanmean(fit.profile.rates))),
    )
    onward = {
        "Explore the day": links.write(scenario, {"view": "course"}),
        "Staff the day": links.write(scenario, {"view": "staffing", "goal": "servers"}),
    }
    keys = [html.A(text, href=link, className="onward lesser") for text, link in onward.items()]
    service = f"&service={minutes:.4g}" if (minutes := request.typed_service_minutes) else ""
    keys.insert(0, html.A("Plan the week", href=f"#page=plan&from=data{service}", className="onward"))
    return [words, html.Div(keys, className="keys-row")]


def _first_rows(log: Log) -> Component:
    preview = log.preview
    rows = [list(row[:_MOST_COLUMNS_SHOWN]) for row in preview.rows if row]
    hint = "If a column was misjudged, choose another under “How it was read”."
    return table("The first rows", hint, preview.columns[:_MOST_COLUMNS_SHOWN], rows)
