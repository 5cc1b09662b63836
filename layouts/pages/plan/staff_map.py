"""The week's staff as a heat map whose cells can be typed in."""

import numpy as np

from layouts.pages.plan.plan_request import typed_cells
from layouts.pages.plan.planning import Planning
from layouts.text.formats import percent, plain
from layouts.ui import html
from layouts.ui.page import Panel
from layouts.ui.widgets.buttons import action, button
from layouts.ui.widgets.cards import fault
from solvers.planning import WeekPlan
from solvers.staffing.week.half_hours import DAY_NAMES, PER_DAY, label
from solvers.wording import clock_time, counted

# Drawn by `assets/scripts/plan/staff_map.js`.
StaffMap = html.element("StaffMap")


def working_hours(plan: WeekPlan) -> range:
    """The half hours of the day from the first whole hour with anyone in it to the last."""
    used = np.flatnonzero((plan.arrivals + plan.servers).any(axis=0)).tolist()
    return range(used[0] // 2 * 2, used[-1] // 2 * 2 + 2)


def staff_panel(planning: Planning, plan: WeekPlan) -> Panel:
    typed, times, most = typed_cells(planning.workspace.options), working_hours(plan), max(int(plan.servers.max()), 1)
    servers, people, arrivals, levels = (
        table.ravel().tolist() for table in (plan.servers, plan.people, plan.arrivals, plan.service_levels)
    )

    def cell(at: int) -> dict[str, object]:
        outlook = f"{plain(arrivals[at], 2)} arrive, {percent(levels[at])} answered in time"
        return {
            "at": at,
            "name": label(at),
            "text": typed.get(at, str(servers[at])),
            "shade": round(servers[at] / most, 2),
            "about": (outlook if arrivals[at] else "nobody arrives") + f", {people[at]:,} on duty",
            "state": "bad" if at in planning.cell_faults else "edited" if at in planning.by_hand else "",
        }

    grid = StaffMap(
        id="staff-map",
        days=[name[:3] for name in DAY_NAMES],
        times=[clock_time(at / 2) for at in times],
        cells=[cell(day * PER_DAY + at) for day in range(len(DAY_NAMES)) for at in times],
        # Long numbers need the days across, where there is room for them.
        upright=len(str(most)) * len(times) > 2 * PER_DAY,
    )
    faults = [fault(f"{label(at)}: {text}.") for at, text in planning.cell_faults.items()]
    reset = button(f"Clear {counted(len(typed), 'edit')}", action("clear-cells"))
    card = [
        html.Div([html.H2("People serving in each half hour"), *[reset] * bool(typed)], className="staff-head"),
        html.P("Type over any number, and the promise follows. Empty a cell to give it back.", className="hint"),
        html.Div(faults),
        grid,
    ]
    return Panel(after=[html.Div(card, className="card")])
