"""The screen, as a function of the workspace."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from layouts.overlays import panels
from layouts.pages.data.screen import data_screen
from layouts.pages.lessons.course import lesson_list
from layouts.pages.lessons.screen import lesson_screen
from layouts.pages.plan.screen import plan_screen
from layouts.pages.practice.screen import practice_screen
from layouts.pages.theory.screen import theory_screen
from layouts.shell.model_pages import PAGES
from layouts.shell.navigation import scenario_controls, section_links
from layouts.shell.view_menu import view_menu
from layouts.state.drafts import Reader
from layouts.state.workspace import Workspace
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.screen import Screen, contents
from layouts.ui.widgets import buttons, cards
from layouts.ui.widgets.form import Form
from solvers.errors import Problem

# The sections that show no model of their own, by their `page` option.
SIDE_PAGES: dict[str, Callable[[Workspace], Screen]] = {
    "lessons": lesson_list,
    "practice": practice_screen,
    "data": data_screen,
    "plan": plan_screen,
    "theory": partial(theory_screen, PAGES["rush-hour"]),
}


def screen_of(workspace: Workspace, reader: Reader) -> Screen:
    if side_page := SIDE_PAGES.get(workspace.options.get("page", "")):
        return side_page(workspace)
    page, form = PAGES[workspace.scenario["model"]], Form(workspace, reader)
    scenario, controls = scenario_controls(form, page), page.controls(form)
    controls.insert(0, html.Div([*map(cards.fault, form.take_faults())], className="faults"))
    if "lesson" in workspace.options:
        return lesson_screen(page, workspace, controls)
    view = panels.open_view(page, workspace)
    summary, panel = panels.summary_and_view(page, workspace, view)
    is_open = workspace.is_open("method")
    formulas = [html.Div(cards.prose(view.method), className="formulas")] if is_open else []
    return Screen(
        page.section,
        [scenario, *controls],
        summary,
        replace(panel, tools=[*panel.tools, *panels.overlay_buttons(workspace)]),
        tabs=view_menu(page, view.key),
        method=[buttons.disclosure("How this is computed", "method", is_open), *formulas],
    )


def regions(workspace: Workspace, screen: Screen, problems: list[Problem]) -> dict[str, list[Component]]:
    """The contents of each region."""
    return {
        "navigation": section_links(workspace, screen.section),
        "notice": _notices(workspace, problems),
        "controls": list(screen.controls),
        "summary": contents(screen.summary),
        "tabs": list(screen.tabs),
        "view": contents(screen.view),
        "method": list(screen.method),
    }


def _notices(workspace: Workspace, problems: list[Problem]) -> list[Component]:
    notices: list[Component] = []
    if workspace.notice:
        dismiss = buttons.button("×", {"do": "dismiss"}, label="Dismiss this message", style="icon")
        nearest = buttons.button("Open the nearest cycle", {"do": "link", "value": workspace.offer}, style="small")
        words = html.P([workspace.notice, "\n", nearest] if workspace.offer else workspace.notice)
        notices.append(html.Div([words, dismiss], className="notice"))
    if problems:
        text = "Out of date: these results are for your last valid entries. Correct the marked field to update them."
        notices.append(html.Div(html.P(text), className="notice out-of-date"))
    return notices
