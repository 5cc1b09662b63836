"""The regions of the screen, as a pure function of the workspace."""

from collections.abc import Callable
from functools import cache

from dash import dcc, html
from dash.development.base_component import Component

from layouts import solutions
from layouts.drafts import Reader
from layouts.formats import COMMON_UNITS
from layouts.page import Page, Panel, Scene
from layouts.pages import PAGES
from layouts.widgets import buttons, cards
from layouts.widgets.charts import chart_card
from layouts.widgets.form import Form, select
from layouts.workspace import Workspace
from solvers.errors import AccuracyError, Problem
from solvers.limits import MAX_NAME_LENGTH
from solvers.scenarios.base import Document
from solvers.scenarios.presets import presets

REGIONS = ("navigation", "notice", "controls", "summary", "tabs", "view", "method")

_presets = cache(presets)


def regions(workspace: Workspace, reader: Reader) -> dict[str, list[Component]]:
    page, scene = solutions.page_of(workspace), solutions.scene_of(workspace)
    view, form = page.open_view(workspace), Form(workspace, reader)
    controls = [_scenario_controls(form, page), *page.controls(form)]
    panel = _guarded(view.render, scene)
    return {
        "navigation": _navigation(workspace, page),
        "notice": _notices(workspace, reader.problems),
        "controls": [controls[0], *map(cards.fault, form.unplaced()), *controls[1:]],
        "summary": _contents(_guarded(page.summary, scene)),
        "tabs": [buttons.tabs({each.key: each.title for each in page.views}, view.key)],
        "view": _contents(panel),
        "method": _method(workspace, view.method),
    }


def _guarded(render: Callable[[Scene], Panel], scene: Scene) -> Panel:
    try:
        return render(scene)
    except AccuracyError as error:
        return Panel(lead=[cards.explanation("This cannot be shown exactly", str(error))])


def _contents(panel: Panel) -> list[Component]:
    # Each part keeps its place whether or not it is empty, so that charts are updated and not rebuilt.
    return [
        html.Div(list(panel.tools), className="tools"),
        html.Div(list(panel.lead), className="lead"),
        html.Div([*map(chart_card, panel.charts), *panel.beside], className="charts"),
        html.Div(list(panel.after), className="after"),
    ]


def _presets_of(section: str) -> dict[str, Document]:
    return {name: document for name, document in _presets().items() if PAGES[document["model"]].section == section}


def _navigation(workspace: Workspace, page: Page) -> list[Component]:
    def link(section: str) -> Component:
        if section == page.section:
            return html.A(section, href="#", **cards.attributes({"aria-current": "page"}))
        kept = workspace.elsewhere.get(section, "")
        return html.A(section, href=kept if kept.startswith("#") else f"#preset={next(iter(_presets_of(section)))}")

    return [link(section) for section in dict.fromkeys(each.section for each in PAGES.values())]


def _notices(workspace: Workspace, problems: list[Problem]) -> list[Component]:
    notices: list[Component] = []
    if workspace.notice:
        dismiss = buttons.button("×", {"do": "dismiss"}, label="Dismiss this message", style="icon")
        notices.append(html.Div([html.P(workspace.notice), dismiss], className="notice"))
    if problems:
        text = "Out of date: these results are for your last valid entries. Correct the marked field to update them."
        notices.append(html.Div(html.P(text), className="notice out-of-date"))
    return notices


def _scenario_controls(form: Form, page: Page) -> Component:
    workspace, examples = form.workspace, _presets_of(page.section)
    scenario, unit = workspace.scenario, workspace.draft["time_unit"]
    names = {name: document["name"] for name, document in examples.items()}
    current = next((name for name, document in examples.items() if document == scenario), "")
    if not current:
        edited = " (edited)" if scenario.get("name") in names.values() else ""
        names = {"": (scenario.get("name") or "Your scenario") + edited, **names}
    is_open = workspace.is_open("about")
    about = [
        form.text(("name",), "Name", longest=MAX_NAME_LENGTH),
        form.text(("description",), "Description", rows=3),
        form.choice(("time_unit",), "Time unit", {each: each or "none" for each in (*COMMON_UNITS, unit, "")}),
        html.P("The unit is a label: changing it does not convert the numbers.", className="hint"),
    ]
    picker = select("example", "Example", names, current, {"do": "preset"}, workspace.revision)
    return html.Div(
        [
            html.Div([picker, buttons.disclosure("Details", "about", is_open)], className="picker"),
            html.Div(about if is_open else html.P(scenario.get("description", ""), className="hint")),
        ],
        className="scenario",
    )


def _method(workspace: Workspace, text: str) -> list[Component]:
    is_open = workspace.is_open("method")
    # The typesetter is two megabytes, so it is fetched only when a formula is first shown.
    formulas = [dcc.Markdown(text, mathjax=True, className="prose")] if is_open else []
    return [buttons.disclosure("How this is computed", "method", is_open), *formulas]
