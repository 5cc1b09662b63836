"""The queue over time: through the cycle if periods are on the clock, and from a given start for either kind."""

import contextlib
from dataclasses import replace

import numpy as np

from layouts.pages.explorer.scene import ExplorerScene
from layouts.pages.explorer.time_axis import TimeAxis
from layouts.pages.explorer.views.by_state import never_changes
from layouts.text.formats import figures, percent
from layouts.text.typed_text import UnreadableError, read_time
from layouts.ui import theme
from layouts.ui.html import Component
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Band, Lines, naive_series
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import number_option
from layouts.ui.widgets.cards import explanation, finding, toolbar
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Reach, option_box
from solvers import AccuracyError, ClockQueue, NumberCourse, ScenarioError
from solvers.limits import LARGEST
from solvers.markov.work_budget import bounded

_PHASES = (1, 2, 4, 8, 16, 32)
# Levels × states³ for the largest Erlang queue that is solved for comparison.
_MOST_COMPARISON_WORK = 1e7
_QUICK_SHARE_OF_WORK = 0.04
# What stands for a cycle where the rates never change.
_SERVICES_A_CYCLE = 20


def over_time_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    start, start_box = number_option(
        scene, "start", "Start with", 0, Reach(0, 50, 1), allowed=(0, queue.capacity or 5000), unit="present"
    )
    steady = never_changes(queue.environment)
    unit = f"× {_SERVICES_A_CYCLE} services" if steady else "cycles"
    cycles, cycles_box = number_option(scene, "cycles", "Follow for", 3, Reach(1, 10, 1), allowed=(1, 100), unit=unit)
    try:
        unfolding, failure = [_quick_transient(scene, int(start), cycles)], []
    except (AccuracyError, ScenarioError) as error:
        unfolding, failure = [], [explanation("The queue is not followed that far", str(error))]
    if steady or not (isinstance(queue, ClockQueue) and queue.stable and queue.environment.mean_service_rate):
        return Panel(unfolding, lead=failure, tools=[start_box, cycles_box])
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
            axis.lines("Customers", [_mean(course)], _band(course)),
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
        ),
        *_approach(queue),
    ]
    tools = toolbar("Before it settles:", start_box, cycles_box)
    return Panel(charts, lead=[lead], tools=[limit_box], after=[tools, *failure], more_charts=unfolding)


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


def _mean(course: NumberCourse) -> Series:
    return Series("Mean", course.mean, theme.INK)


def _band(course: NumberCourse) -> Band:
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
    times = np.linspace(0, cycles * cycle, 181)
    course, shown = queue.transient(times, start=start), scene.units.scale(times[-1] / 2)
    curves = [_mean(course)]
    if queue.stable:
        curves.append(naive_series("Long-run mean", np.full(len(times), queue.number().mean)))
    plot = Lines(times * shown.factor, shown.title("Time since the start"), "Customers", curves, band=_band(course))
    hint = f"The clock starts as {states.period_names[0]} begins. "
    if not queue.stable:
        hint += "This queue is overloaded, so it never settles."
    elif never_changes(states):
        hint = "The rates never change, so the mean settles at its long-run value."
    elif states.is_cycle and not isinstance(queue, ClockQueue):
        hint += "Random lengths blur the cycle, so the mean flattens out."
    return Chart("transient", "From an empty queue" if start == 0 else f"From {start:,} present", hint, plot, "wide")


def _approach(queue: ClockQueue) -> list[Chart]:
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
    curves = [
        Series("Random lengths", np.array(means), theme.ACCENT),
        naive_series("On the clock", np.full(len(means), queue.number().mean)),
    ]
    names = [str(each) for each in _PHASES[: len(means)]]
    plot = Lines(np.arange(len(means)), "Phases in each period", "Mean number present", curves, x_names=names)
    hint = "More phases make a random length more regular."
    return [Chart("erlang", "Random lengths approach the clock", hint, plot)] if len(means) > 1 else []
