"""Each thing a user can do, applied to a workspace. The browser queues edits and sends them in order."""

import base64
import re
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, Field

from layouts import links, solutions
from layouts.widgets.spreadsheet import as_csv
from layouts.workspace import MAX_OPTION_LENGTH, MAX_OPTIONS, Workspace
from solvers.errors import ScenarioError
from solvers.scenarios import files


class Edit(BaseModel):
    do: Literal["set", "act", "option", "toggle", "link", "preset", "file", "save", "csv", "dismiss"]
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
    except ScenarioError as error:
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
            outcome.workspace = _replaced(workspace, links.preset(edit.value), workspace.options)
        case "file":
            outcome.workspace = _replaced(workspace, files.decode(base64.b64decode(edit.value)), workspace.options)
        case "save":
            if solutions.settle(workspace).problems:
                workspace.notice = "A marked entry is not valid, so the file holds the last scenario that was."
            outcome.download = _download(workspace, "json", files.encode(workspace.scenario))
        case "csv":
            outcome.download = _chart_numbers(workspace, edit.name)
        case "dismiss":
            workspace.notice = ""


def _bounded(options: dict[str, str]) -> dict[str, str]:
    kept = [(name, value[:MAX_OPTION_LENGTH]) for name, value in options.items() if len(name) <= 40]
    return dict(kept[-MAX_OPTIONS:])


def _replaced(old: Workspace, document: Any, options: dict[str, str]) -> Workspace:
    new = solutions.opened(document)
    new.options, new.revision = _bounded(options), old.revision + 1
    new.elsewhere = {**old.elsewhere, solutions.page_of(old).section: links.write(old.scenario, old.options)}
    new.elsewhere.pop(solutions.page_of(new).section, None)
    return new


def _chart_numbers(workspace: Workspace, key: str) -> dict[str, str] | None:
    solutions.settle(workspace)
    page, scene = solutions.page_of(workspace), solutions.scene_of(workspace)
    charts = [*page.summary(scene).charts, *page.open_view(workspace).render(scene).charts]
    chart = next((chart for chart in charts if chart.key == key), None)
    return _download(workspace, "csv", as_csv(chart.plot.rows()), key) if chart else None


def file_stem(workspace: Workspace) -> str:
    return "-".join(re.findall(r"\w+", workspace.scenario.get("name", "").lower())) or "scenario"


def _download(workspace: Workspace, extension: str, text: str, part: str = "") -> dict[str, str]:
    return {"name": f"{'-'.join(filter(None, [file_stem(workspace), part]))}.{extension}", "text": text}
