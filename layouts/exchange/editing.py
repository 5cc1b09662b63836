"""An edit, applied to a workspace. The browser queues edits and sends them in order."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass

from layouts.exchange import loading
from layouts.pages.plan import actions as plan
from layouts.pages.plan.week_source import follow_log
from layouts.pages.practice import actions as practice
from layouts.pages.practice.shelf import link_to_own
from layouts.shell import addresses
from layouts.shell.handout import handout
from layouts.shell.model_pages import PAGES, settle
from layouts.shell.navigation import link_to_model
from layouts.shell.regions import screen_of
from layouts.shell.sharing import SharedLink
from layouts.state import links
from layouts.state.edits import Edit
from layouts.state.options import accepted
from layouts.state.workspace import Workspace
from layouts.text.file_names import file_stem
from layouts.text.spreadsheet import as_csv
from layouts.ui import solving
from solvers.errors import NotApplicableError, ScenarioError
from solvers.scenarios import files
from solvers.scenarios.models.mixed_cycle import MixedCycleError


@dataclass
class Outcome:
    """The workspace after some edits, and what else the browser must do."""

    workspace: Workspace
    download: Mapping[str, object] | None = None
    share: Mapping[str, object] | None = None
    focus: str | None = None


def apply(edit: Edit, outcome: Outcome) -> None:
    """An edit that is refused leaves the work as it was, with a notice that says why."""
    try:
        _apply(edit, outcome)
    except (ScenarioError, NotApplicableError) as error:
        what = {"link": "That link could not be opened. ", "file": f"“{edit.get('name')}” could not be opened. "}
        reason, offer = str(error), ""
        if isinstance(error, MixedCycleError):
            reason = f"Its cycle mixes fixed and random lengths. In the nearest that can be solved, {error.difference}."
            offer = links.write(error.nearest, {})
        outcome.workspace.notice, outcome.workspace.offer = what.get(edit["do"], "") + reason, offer
    if _is_planning(outcome.workspace):
        follow_log(outcome.workspace)


def _is_planning(workspace: Workspace) -> bool:
    return workspace.options.get("page") == "plan"


def _apply(edit: Edit, outcome: Outcome) -> None:
    workspace = outcome.workspace
    page, value = PAGES[workspace.scenario["model"]], str(edit.get("value", ""))
    match edit["do"]:
        case "set" | "act" if edit.get("revision", 0) != workspace.revision:
            # It was made on a form that has been renumbered since, so it would land on the wrong period.
            pass
        case "act" | "save" if _is_planning(workspace):
            outcome.download = plan.act(str(edit.get("name", "save")), workspace)
        case "act" if workspace.options.get("page") == "practice":
            here = addresses.for_others(workspace.address)
            here = "" if addresses.is_local(here) else here
            outcome.download = practice.act(edit["name"], edit.get("arguments", ()), workspace, here)
        case "set":
            page.set(workspace.draft, edit["path"], value)
        case "act":
            settle(workspace)
            outcome.focus = page.act(edit["name"], edit.get("arguments", ()), solving.scene_of(page, workspace))
        case "option":
            if "path" in edit:
                entries, own = enumerate(edit["arguments"]), "".join(value.split()) or "?"
                value = " ".join(own if (place,) == edit["path"] else each for place, each in entries)
            workspace.options = accepted({**workspace.options, edit["name"]: value})
        case "toggle":
            workspace.toggle(edit["name"])
        case "pin":
            settle(workspace)
            workspace.pin = None if workspace.pin else workspace.scenario
        case "link":
            outcome.workspace = loading.link(workspace, value)
        case "preset":
            outcome.workspace = loading.scenario(workspace, links.preset(value))
        case "model" if value in PAGES and value != page.model:
            outcome.workspace = loading.link(workspace, link_to_model(workspace, value))
        case "file" if edit.get("name", "").lower().endswith(".toml"):
            outcome.workspace = loading.link(workspace, link_to_own(workspace.options, base64.b64decode(value)))
        case "file":
            outcome.workspace = loading.file(workspace, files.decode(base64.b64decode(value)))
        case "share":
            settle(workspace)
            outcome.share = SharedLink(workspace).dialog()
        case "handout":
            settle(workspace)
            text, figures = handout(page, workspace)
            outcome.download = {**_download(workspace, "html", text), "figures": figures}
        case "save":
            if settle(workspace).problems:
                workspace.notice = "A marked entry is not valid, so the file holds the last scenario that was."
            elif workspace.on_side_page:
                workspace.notice = "This page has nothing to save, so the file holds the scenario that you left open."
            outcome.download = _download(workspace, "json", files.encode(workspace.scenario))
        case "csv":
            outcome.download = _chart_numbers(workspace, edit["name"])
        case "dismiss":
            workspace.notice = workspace.offer = ""


def _chart_numbers(workspace: Workspace, key: str) -> dict[str, str] | None:
    screen = screen_of(workspace, settle(workspace))
    chart = next((each for each in (*screen.summary.all_charts, *screen.view.all_charts) if each.key == key), None)
    return _download(workspace, "csv", as_csv(chart.plot.rows()), key) if chart else None


def _download(workspace: Workspace, extension: str, text: str, part: str = "") -> dict[str, str]:
    stem = file_stem(workspace.name if part else workspace.scenario.get("name", ""))
    return {"name": f"{'-'.join(filter(None, [stem, part]))}.{extension}", "text": text}
