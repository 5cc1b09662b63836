"""From the page's options to a plan's inputs, and back."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from layouts.pages.plan import entries
from layouts.pages.plan.week_source import usual_week
from layouts.state import links
from layouts.state.workspace import Workspace
from layouts.text.typed_text import UnreadableError, read_number
from solvers.errors import Path, ScenarioError, inside, refusal
from solvers.planning import Forecast, Shift, Target, WeekInputs, plan_week
from solvers.staffing.week.half_hours import PER_WEEK
from solvers.staffing.week.inputs import MAX_SHIFTS

USUAL_TARGET = {"share": 0.8, "within_seconds": 20.0}
SPANS = {"week": "The week", "day": "Each day", "interval": "Each half hour"}
BACKLOG = {"on": "Carried over", "off": "Ignored"}
SHIFT_PARTS = {"name": "Name", "hours": "Hours", "cost": "Cost"}
# By field, the option that sets it and its words.
_PLACES = {entry.field: (entry.option, entry.label) for entry in entries.ENTRIES} | {
    "arrivals": ("arrivals", "Arrivals"),
    "opening_hours": ("open", "Opening hours"),
    "shifts": ("shifts", "Shifts"),
    "name": ("name", "Name"),
    "time": ("", "Your log"),
}


def shift_option(row: int, part: str) -> str:
    return f"shift-{row}-{part}"


def cell_option(half_hour: int) -> str:
    return f"cell-{half_hour}"


def shift_rows(options: Mapping[str, str]) -> list[int]:
    """Those with anything typed."""
    return [row for row in range(MAX_SHIFTS) if any(options.get(shift_option(row, x), "").strip() for x in SHIFT_PARTS)]


def typed_cells(options: Mapping[str, str]) -> dict[int, str]:
    """By half hour of the week, what was typed over the plan's staff."""
    return {at: text for at in range(PER_WEEK) if (text := options.get(cell_option(at), "").strip())}


def _place(path: Path) -> tuple[str, str]:
    match [step for step in path if step not in ("forecast", "target")]:
        case ["shifts", int(row), str(part)]:
            return shift_option(row, part), f"Shift {row + 1}, {part}"
        case [str(field), *_] if field in _PLACES:
            return _PLACES[field]
    return "", "Your week"


class Faults:
    """Goes on past a fault, so that every bad field is marked at once."""

    def __init__(self) -> None:
        self.by_option: dict[str, str] = {}
        self.labels: dict[str, str] = {}

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except ScenarioError as error:
            for problem in error.problems:
                option, self.labels[option] = _place(problem.path)
                self.by_option.setdefault(option, problem.message)


class PlanRequest:
    """`inputs` is None if there are `faults`. `usual` is the forecast as its source has it."""

    def __init__(self, workspace: Workspace) -> None:
        options, self.faults = workspace.options, Faults()
        self.usual: Forecast | None = None
        self.inputs: WeekInputs | None = None
        with self.faults.noted():
            entries.typed(options, entries.ENTRIES)
        with self.faults.noted():
            self.usual = usual_week(workspace)
        shifts = []
        for row in shift_rows(options):
            with self.faults.noted(), inside("shifts", row):
                shifts.append(_shift(options, row))
        if self.faults.by_option or not self.usual:
            return
        with self.faults.noted():
            target = USUAL_TARGET | entries.typed(options, entries.OF_TARGET)
            # A comma parts two stretches if it follows a time, and two days if not.
            hours = re.split(r"[;\n]|(?<=[\dmM]),", options.get("open", ""))
            self.inputs = WeekInputs.from_document(
                {
                    "name": options.get("name", ""),
                    "forecast": self.usual.changed(**entries.typed(options, entries.OF_FORECAST)),
                    "target": Target.from_document({**target, "over": workspace.choice("over", SPANS)}),
                    "opening_hours": [each.strip() for each in hours if each.strip()],
                    "shifts": shifts,
                    "backlog": workspace.choice("backlog", BACKLOG) == "on",
                    **entries.typed(options, entries.OF_TERMS),
                }
            )


def _shift(options: Mapping[str, str], row: int) -> Shift:
    name, hours, cost = (options.get(shift_option(row, part), "").strip() for part in SHIFT_PARTS)
    try:
        return Shift.from_document({"name": name, "hours": hours, "cost": read_number(cost) if cost else None})
    except UnreadableError as error:
        raise refusal("cost", str(error)) from None


def shift_options(shifts: list[Shift]) -> dict[str, str]:
    parts = [(shift.name, shift.hours, str(shift.cost or "").removesuffix(".0")) for shift in shifts]
    return {
        shift_option(row, x): text for row, own in enumerate(parts) for x, text in zip(SHIFT_PARTS, own, strict=True)
    }


def options_for(inputs: WeekInputs) -> dict[str, str]:
    """The options that ask for these inputs."""
    given = inputs.document() | inputs.target.document()
    options = {
        "page": "plan",
        "source": "log",
        "week": links.packed(inputs.forecast.document()),
        "name": inputs.name,
        "over": inputs.target.over,
        "open": "; ".join(inputs.opening_hours),
        "backlog": "" if inputs.backlog else "off",
        **{entry.option: entry.shown(given[entry.field]) for entry in entries.ENTRIES if entry.field in given},
        **shift_options(inputs.shifts),
    }
    if inputs.servers or inputs.shift_counts:
        options |= {cell_option(at): str(count) for at, count in enumerate(plan_week(inputs).servers.ravel())}
    return {name: text for name, text in options.items() if text}
