"""The queue over time. On the clock it has three parts, each a solve of its own, and shows one of them."""

import numpy as np

from layouts.pages.explorer.scene import ExplorerScene
from layouts.pages.explorer.time_axis import TimeAxis
from layouts.pages.explorer.views.by_state import never_changes
from layouts.pages.explorer.views.from_a_start import from_a_start, mean_line, usual_band
from layouts.text.formats import figures, percent
from layouts.text.typed_text import UnreadableError, read_time
from layouts.ui import theme
from layouts.ui.html import Component
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Lines, naive_series
from layouts.ui.plots.plot import Series
from layouts.ui.widgets.buttons import switch
from layouts.ui.widgets.cards import explanation, finding
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import option_box
from solvers import AccuracyError, ClockQueue, ScenarioError
from solvers.limits import LARGEST

PARTS = {"cycle": "The cycle", "start": "From a start", "random": "Versus random"}

_PHASES = (1, 2, 4, 8, 16, 32)
# Levels × states³ for the largest Erlang queue that is solved for comparison.
_MOST_COMPARISON_WORK = 1e7


def over_time_panel(scene: ExplorerScene) -> Panel:
    queue, workspace = scene.solution, scene.workspace
    states = queue.environment
    if never_changes(states) or not (isinstance(queue, ClockQueue) and queue.stable and states.mean_service_rate):
        return from_a_start(scene)
    parts = {
        "cycle": lambda: _through_the_cycle(scene, queue),
        "random": lambda: _against_random_lengths(queue),
        "start": lambda: from_a_start(scene),
    }
    # A link that names no part opens on the one whose options it sets.
    usual = "start" if workspace.options.keys() & {"start", "cycles"} else "cycle"
    part = workspace.choice("part", (usual, *PARTS))
    panels = [build() for name, build in parts.items() if name == part or workspace.whole_view]
    charts = [chart for panel in panels for chart in panel.charts]
    return Panel(charts, panels[0].lead, tools=[switch("Show", "part", PARTS, part), *panels[0].tools])


def _through_the_cycle(scene: ExplorerScene, queue: ClockQueue) -> Panel:
    limit, limit_box = _long_wait(scene)
    axis = TimeAxis(queue, scene.units)
    course = queue.by_time(axis.times)
    waits, late = axis.while_open(course.mean_wait), axis.while_open(course.wait_tail(limit))
    peak, worst = int(course.mean.argmax()), int(np.nan_to_num(waits, nan=-1).argmax())
    shown = scene.units.scale(waits[worst])
    lead = finding(
        "The queue peaks at *{peak}*, with *{number}* present on average. "
        "Those who come at *{worst}* wait longest: *{wait}*.",
        peak=axis.name(peak),
        number=figures(course.mean[peak]),
        worst=axis.name(worst),
        wait=scene.units.time(waits[worst]),
    )
    charts = [
        Chart(
            "course-number",
            "Number present through the cycle",
            "The band holds 8 cycles in 10.",
            axis.lines("Customers", [mean_line(course)], usual_band(course)),
        ),
        Chart(
            "course-wait",
            "Mean wait, by the time of arrival",
            "For a customer who comes at that moment.",
            axis.lines(shown.title("Mean wait"), [Series("Mean wait", waits * shown.factor, theme.ACCENT)]),
        ),
        Chart(
            "course-late",
            f"Who waits over {scene.units.time(limit)}",
            f"Over the whole cycle, {percent(float(queue.wait().tail(limit)))} do.",
            axis.lines(
                "Share of arrivals", series=[Series("Share who wait longer", late, theme.CONTRAST)], y_format="~%"
            ),
            "wide",
        ),
    ]
    return Panel(charts, [lead], tools=[limit_box])


def _long_wait(scene: ExplorerScene) -> tuple[float, Component]:
    queue, units = scene.solution, scene.units
    usual = units.rounded(max(queue.wait().mean, 0.1 / queue.environment.mean_service_rate))
    text, fault = scene.workspace.options.get("longer", ""), ""
    try:
        limit = read_time(text or usual, units)
    except UnreadableError:
        limit = -1.0
    if not 0 <= limit <= LARGEST:
        limit, fault = read_time(usual, units), f"Must be a length of time; showing {usual}."
    return limit, option_box(
        scene.workspace, "longer", "A long wait is over", text, placeholder=usual, fault=fault, keys="text"
    )


def _against_random_lengths(queue: ClockQueue) -> Panel:
    # An endless line costs about as much as 20 levels.
    levels = queue.capacity or (queue.servers + (50 if queue.abandonment_rate else 20))
    means = []
    for phases in _PHASES:
        if phases > 2 and levels * (phases * queue.environment.states) ** 3 > _MOST_COMPARISON_WORK:
            break
        try:
            means.append(queue.with_erlang(phases).number().mean)
        except (ScenarioError, AccuracyError):
            break
    if len(means) < 2:
        reason = "With random lengths this queue would be too large to solve. Try fewer periods or a shorter line."
        return Panel(lead=[explanation("There is nothing to compare with", reason)])
    curves = [
        Series("Random lengths", np.array(means), theme.ACCENT),
        naive_series("On the clock", np.full(len(means), queue.number().mean)),
    ]
    names = [str(each) for each in _PHASES[: len(means)]]
    plot = Lines(np.arange(len(means)), "Phases in each period", "Mean number present", curves, x_names=names)
    hint = "More phases make a random length more regular."
    lead = finding(
        "On the clock, *{fixed}* are present on average. With exponential lengths there would be *{random}*.",
        fixed=figures(queue.number().mean),
        random=figures(means[0]),
    )
    return Panel([Chart("erlang", "Random lengths approach the clock", hint, plot, "wide")], [lead])
