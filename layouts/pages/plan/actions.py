"""The page's buttons, and its files."""

import base64
from urllib.parse import urlencode

import numpy as np
import orjson

from layouts.pages.plan.plan_request import PlanRequest, cell_option, options_for, shift_options, typed_cells
from layouts.pages.plan.planning import planning_of
from layouts.pages.plan.week_source import use_log
from layouts.state.workspace import Workspace
from layouts.text.file_names import file_stem
from layouts.text.spreadsheet import as_csv, as_xlsx
from solvers.errors import refusal
from solvers.planning import Shift, WeekInputs
from solvers.staffing.week.half_hours import within_hours

Download = dict[str, object]

_USUAL_SHIFTS = {"Early": "6-14", "Morning": "8-12", "Day": "9-17", "Afternoon": "13-17", "Late": "14-22"}
_NIGHT = Shift(name="Night", hours="22-6")


def act(action: str, workspace: Workspace) -> Download | None:
    match action:
        case "stop" | "resume":
            workspace.planning.stopped = action == "stop"
        case "use-log":
            use_log(workspace)
        case "clear-cells":
            for at in typed_cells(workspace.options):
                del workspace.options[cell_option(at)]
        case "usual-shifts":
            workspace.options |= shift_options(_usual_shifts(PlanRequest(workspace).inputs))
        case "save" | "xlsx" | "intervals" | "shifts":
            return _file(action, workspace)
    return None


def _usual_shifts(inputs: WeekInputs | None) -> list[Shift]:
    """A start for the user to change. Those that nobody would be served in are left out."""
    shifts = [*(Shift(name=name, hours=hours) for name, hours in _USUAL_SHIFTS.items()), _NIGHT]
    if not inputs:
        return shifts
    busy = within_hours(inputs.opening_hours or ["0-24"]) & (np.ravel(inputs.forecast.arrivals) > 0)
    return [shift for shift in shifts if (within_hours([shift.hours]) & busy).any()]


def _file(kind: str, workspace: Workspace) -> Download:
    planning = planning_of(workspace, advance=False)
    plan, asked = planning.plan, planning.request.inputs
    stem = file_stem(workspace.name)
    # A notice about an earlier file would be taken to be about this one.
    workspace.notice = ""
    if kind == "save" and asked and not (planning.current and planning.by_hand):
        return _saved(stem, asked)
    if not plan:
        raise refusal((), "There is no plan to save yet.")
    if not planning.current:
        workspace.notice = "The file holds the last plan that was found, which is not for your latest entries."
    if kind == "save":
        return _saved(stem, plan.inputs if planning.by_hand else plan.inputs.unfixed())
    sheets = plan.tables()
    if kind != "xlsx":
        return {"name": f"{stem}-{kind}.csv", "text": as_csv(sheets.get(kind, []))}
    if planning.test:
        label = "Self-test, before the edits" if planning.by_hand else "Self-test"
        sheets["summary"].insert(1, (label, planning.test.verdict))
    # The promise and its doubts come first.
    book = as_xlsx({name.capitalize(): sheets[name] for name in dict.fromkeys(("summary", "servers", *sheets))})
    return {"name": f"{stem}.xlsx", "text": base64.b64encode(book).decode(), "base64": True}


def _saved(stem: str, inputs: WeekInputs) -> Download:
    return {"name": f"{stem}.json", "text": orjson.dumps(inputs.document()).decode() + "\n"}


def link_to_saved(document: object) -> str | None:
    """For a plan's saved inputs, or the command's output that holds them. None for any other document."""
    inputs = document.get("inputs", document) if isinstance(document, dict) else None
    if not isinstance(inputs, dict) or inputs.get("kind") != "week-plan":
        return None
    return "#" + urlencode(options_for(WeekInputs.from_document(inputs)))
