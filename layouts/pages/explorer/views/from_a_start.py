"""The number present as it unfolds from a given start, for either kind of period."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from layouts.pages.explorer.scene import ExplorerScene
from layouts.pages.explorer.views.by_state import never_changes
from layouts.ui import theme
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Band, Lines, naive_series
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import number_option
from layouts.ui.widgets.cards import explanation
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Reach
from solvers import AccuracyError, ClockQueue, NumberCourse, ScenarioError
from solvers.markov.work_budget import bounded

_POINTS = 181
_QUICK_SHARE_OF_WORK = 0.04
# What stands for a cycle where the rates never change.
_SERVICES_A_CYCLE = 20


def from_a_start(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    start, start_box = number_option(
        scene, "start", "Start with", 0, Reach(0, 50, 1), allowed=(0, queue.capacity or 5000), unit="present"
    )
    unit = f"× {_SERVICES_A_CYCLE} services" if never_changes(queue.environment) else "cycles"
    cycles, cycles_box = number_option(scene, "cycles", "Follow for", 3, Reach(1, 10, 1), allowed=(1, 100), unit=unit)
    tools = [start_box, cycles_box]
    try:
        return Panel([_quick_transient(scene, int(start), cycles)], tools=tools)
    except (AccuracyError, ScenarioError) as error:
        return Panel(lead=[explanation("The queue is not followed that far", str(error))], tools=tools)


def mean_line(course: NumberCourse) -> Series:
    return Series("Mean", course.mean, theme.INK)


def usual_band(course: NumberCourse) -> Band:
    return Band("10th to 90th percentile", course.quantile(0.1), course.quantile(0.9))


def _quick_transient(scene: ExplorerScene, start: int, cycles: float) -> Chart:
    """Unless the user has said how far to go, it goes only as far as can follow a slider."""
    if "cycles" in scene.workspace.options:
        return _transient(scene, start, cycles)
    for share in (1, 1 / 3, 1 / 12, 1 / 36):
        with contextlib.suppress(AccuracyError), bounded(_QUICK_SHARE_OF_WORK):
            chart = _transient(scene, start, cycles * share)
            return chart if share == 1 else replace(chart, hint=f"{chart.hint} Move “Follow for” to see further.")
    raise AccuracyError("A queue this busy takes some seconds to follow. Move “Follow for” to go ahead.")


def _transient(scene: ExplorerScene, start: int, cycles: float) -> Chart:
    queue = scene.solution
    states = queue.environment
    service = queue.mean_work / (states.mean_service_rate or 1)
    cycle = _SERVICES_A_CYCLE * service if never_changes(states) else states.cycle_length
    times = np.linspace(0, cycles * cycle, _POINTS)
    if isinstance(queue, ClockQueue) and cycles * len(queue.lengths) < _POINTS:
        # The peaks are where periods end.
        ends = np.tile(queue.lengths, math.ceil(cycles)).cumsum()
        times = np.union1d(times.round(12), ends[ends < times[-1]].round(12))
    course, shown = queue.transient(times, start=start), scene.units.scale(times[-1] / 2)
    curves = [mean_line(course)]
    if queue.stable:
        curves.append(naive_series("Long-run mean", np.full(len(times), queue.number().mean)))
    plot = Lines(
        times * shown.factor, shown.title("Time since the start"), "Customers", curves, band=usual_band(course)
    )
    hint = f"The clock starts as {states.period_names[0]} begins. "
    if not queue.stable:
        hint += "This queue is overloaded, so it never settles."
    elif never_changes(states):
        hint = "The rates never change, so the mean settles at its long-run value."
    elif states.is_cycle and not isinstance(queue, ClockQueue):
        hint += "Random lengths blur the cycle, so the mean flattens out."
    return Chart("transient", "From an empty queue" if start == 0 else f"From {start:,} present", hint, plot, "wide")
