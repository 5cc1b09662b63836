"""Each thing a user can do, applied to a workspace. The browser queues edits and sends them in order."""

import base64
import re
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, Field

from layouts import links, solutions
from layouts.navigation import link_to_model
from layouts.pages import PAGES
from layouts.screen import guarded
from layouts.widgets.spreadsheet import as_csv
from layouts.workspace import MAX_OPTION_LENGTH, MAX_OPTIONS, Workspace
from solvers.errors import NotApplicableError, ScenarioError
from solvers.scenarios import files


class Edit(BaseModel):
    do: Literal[
        "set", "act", "option", "toggle", "link", "preset", "model", "file", "save", "csv", "dismiss", "continue"
    ]
    name: str = Field(default="", max_length=300)
    value: str = ""
    path: list[int | str] = Field(default_factory=list, max_length=8)
    arguments: list[Any] = Field(default_factory=list, max_length=8)
    revision: int = 0


@dataclass
class Outcome:
    """The workspace after some edits, and what else the browser must do."""

    workspace: Workspace
    download: dict[str, str] | None = None
    focus: str | None = None


def apply(edit: Edit, outcome: Outcome) -> None:
    """An edit that is refused leaves the work as it was, with a notice that says why."""
    try:
        _apply(edit, outcome)
    except (ScenarioError, NotApplicableError) as error:
        what = {"link": "That link could not be opened. ", "file": f"“{edit.name}” could not be opened. "}
        outcome.workspace.notice = what.get(edit.do, "") + str(error)


def _apply(edit: Edit, outcome: Outcome) -> None:
    workspace = outcome.workspace
    page = solutions.page_of(workspace)
    match edit.do:
        case "set" | "act" if edit.revision != workspace.revision:
            # It was made on a form that has been renumbered since, so it would land on the wrong period.
            pass
        case "set":
            page.set(workspace.draft, tuple(edit.path), edit.value)
        case "act":
            solutions.settle(workspace)
            outcome.focus = page.act(edit.name, edit.arguments, solutions.scene_of(workspace))
        case "option":
            workspace.options = _bounded({**workspace.options, edit.name: edit.value})
        case "toggle":
            workspace.toggle(edit.name)
        case "link":
            document, options = links.read(edit.value)
            if document is not None:
                outcome.workspace = _replaced(workspace, document, options)
            elif options:
                workspace.notice = "That link could not be opened. It holds no scenario; it may have been cut short."
        case "preset":
            outcome.workspace = _replaced(workspace, links.preset(edit.value), _general(workspace.options))
        case "model" if edit.value in PAGES and edit.value != page.model:
            document, options = links.read(link_to_model(workspace, edit.value))
            outcome.workspace = _replaced(workspace, document, options)
        case "file":
            document = files.decode(base64.b64decode(edit.value))
            outcome.workspace = _replaced(workspace, document, _general(workspace.options))
        case "save":
            if solutions.settle(workspace).problems:
                workspace.notice = "A marked entry is not valid, so the file holds the last scenario that was."
            outcome.download = _download(workspace, "json", files.encode(workspace.scenario))
        case "csv":
            outcome.download = _chart_numbers(workspace, edit.name)
        case "dismiss":
            workspace.notice = ""


def _general(options: dict[str, str]) -> dict[str, str]:
    """The options that make sense for any scenario. A budget, say, does not."""
    return {name: value for name, value in options.items() if name in ("view", "scale", "detail", "percentile", "time")}


def _bounded(options: dict[str, str]) -> dict[str, str]:
    kept = [(name, value[:MAX_OPTION_LENGTH]) for name, value in options.items() if len(name) <= 40]
    return dict(kept[-MAX_OPTIONS:])


def _replaced(old: Workspace, document: Any, options: dict[str, str]) -> Workspace:
    new = solutions.opened(document)
    new.options, new.revision = _bounded(options), old.revision + 1
    new.elsewhere = {**old.elsewhere, old.scenario["model"]: links.write(old.scenario, old.options)}
    new.elsewhere.pop(new.scenario["model"], None)
    return new


def _chart_numbers(workspace: Workspace, key: str) -> dict[str, str] | None:
    solutions.settle(workspace)
    page, scene = solutions.page_of(workspace), solutions.scene_of(workspace)
    panels = (guarded(render, scene) for render in (page.summary, page.open_view(workspace).render))
    chart = next((each for panel in panels for each in (*panel.charts, *panel.more_charts) if each.key == key), None)
    return _download(workspace, "csv", as_csv(chart.plot.rows()), key) if chart else None


def file_stem(workspace: Workspace) -> str:
    return "-".join(re.findall(r"\w+", workspace.scenario.get("name", "").lower())) or "scenario"


def _download(workspace: Workspace, extension: str, text: str, part: str = "") -> dict[str, str]:
    return {"name": f"{'-'.join(filter(None, [file_stem(workspace), part]))}.{extension}", "text": text}
