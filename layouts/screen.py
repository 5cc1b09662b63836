"""The regions of the screen, as a pure function of the workspace."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dash import html
from dash.development.base_component import Component

from layouts import solutions
from layouts.drafts import Reader
from layouts.navigation import scenario_controls, section_links
from layouts.page import Page, Panel, Scene
from layouts.widgets import buttons, cards
from layouts.widgets.charts import chart_grid
from layouts.widgets.form import Form
from layouts.widgets.tiles import tile_row
from layouts.workspace import Workspace
from solvers.errors import AccuracyError, NotApplicableError, Problem, ScenarioError

REGIONS = ("navigation", "notice", "controls", "summary", "tabs", "view", "method")


def regions(workspace: Workspace, reader: Reader) -> tuple[dict[str, list[Component]], bool]:
    """The contents of each region, and whether the view has more work to do."""
    page, scene = solutions.page_of(workspace), solutions.scene_of(workspace)
    view, form = page.open_view(workspace), Form(workspace, reader)
    scenario, controls = scenario_controls(form, page), page.controls(form)
    panel = guarded(view.render, scene)
    contents = {
        "navigation": section_links(workspace, page),
        "notice": _notices(workspace, reader.problems),
        "controls": [scenario, html.Div([*map(cards.fault, form.unplaced())], className="faults"), *controls],
        "summary": _contents(guarded(partial(_summary, page), scene)),
        "tabs": [buttons.tabs({each.key: each.title for each in page.views}, view.key)],
        "view": _contents(panel),
        "method": _method(workspace, view.method),
    }
    return contents, panel.unfinished


def _summary(page: Page, scene: Scene) -> Panel:
    panel, tiles = page.summary(scene), page.tiles(scene) if scene.solution.stable else []
    return replace(panel, lead=[*panel.lead, tile_row(tiles, scene.units)]) if tiles else panel


def guarded(render: Callable[[Scene], Panel], scene: Scene) -> Panel:
    try:
        return render(scene)
    except NotApplicableError as error:
        return Panel(lead=[cards.explanation("This view does not apply here", str(error))])
    except (AccuracyError, ScenarioError) as error:
        return Panel(lead=[cards.explanation("This cannot be shown exactly", str(error))])


def _contents(panel: Panel) -> list[Component]:
    # Each part keeps its place whether or not it is empty, so that charts are updated and not rebuilt.
    return [
        html.Div(list(panel.tools), className="tools"),
        html.Div(list(panel.lead), className="lead"),
        chart_grid(*panel.charts, beside=panel.beside),
        html.Div(list(panel.after), className="after"),
        chart_grid(*panel.more_charts),
    ]


def _notices(workspace: Workspace, problems: list[Problem]) -> list[Component]:
    notices: list[Component] = []
    if workspace.notice:
        dismiss = buttons.button("×", {"do": "dismiss"}, label="Dismiss this message", style="icon")
        notices.append(html.Div([html.P(workspace.notice), dismiss], className="notice"))
    if problems:
        text = "Out of date: these results are for your last valid entries. Correct the marked field to update them."
        notices.append(html.Div(html.P(text), className="notice out-of-date"))
    return notices


def _method(workspace: Workspace, text: str) -> list[Component]:
    is_open = workspace.is_open("method")
    formulas = [cards.prose(text)] if is_open else []
    return [buttons.disclosure("How this is computed", "method", is_open), *formulas]
