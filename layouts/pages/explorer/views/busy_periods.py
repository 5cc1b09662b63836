"""How long until the queue is next empty, and how long a backlog takes to clear."""

import numpy as np

from layouts.pages.explorer import palette
from layouts.pages.explorer.remedies import service_capacity
from layouts.pages.explorer.scene import ExplorerScene
from layouts.pages.explorer.views.by_state import Detail, square_map
from layouts.text.formats import figures, plain, rounded
from layouts.ui.html import Component
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Lines, naive_series
from layouts.ui.views.option_controls import number_option
from layouts.ui.widgets.cards import explanation, finding, toolbar
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Reach
from solvers import AccuracyError, BusyPeriod
from solvers.limits import LARGEST
from solvers.queues.random_environment.busy_period import MAX_BACKLOG

_MOST_SERVED = 1e18


def busy_periods_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    backlog, box = number_option(
        scene, "backlog", "Start with", 1, Reach(1, 50, 1), allowed=(1, MAX_BACKLOG), unit="present"
    )
    busy, steady = queue.busy_period(int(backlog)), queue.steady.busy_period(int(backlog))
    if max(busy.mean_served.max(), steady.mean_served.max()) > _MOST_SERVED:
        reason = (
            "A busy period ends only when all servers are idle at once. With so many at work, it serves over "
            f"{figures(_MOST_SERVED, 1)} customers on average. Try fewer arrivals, or quicker service."
        )
        return Panel(lead=[explanation("This queue is in effect never empty", reason)])
    detail, units = Detail(scene), scene.units
    lengths = detail.mean(busy.mean_length)
    # One customer begins a busy period by arriving, which needs a state with arrivals.
    begins = (detail.mean(queue.environment.arrival_rates) > 0) | (backlog > 1)
    shown, worst = units.scale(lengths.max()), int((lengths * begins).argmax())
    start = "one customer" if backlog == 1 else f"{busy.backlog:,} customers"
    lead = finding(
        "A busy period lasts until {end}. Begun with {start} in {worst}, it takes *{length}* on average and serves "
        "*{served}*; in a steady queue, *{steady_length}* and *{steady_served}*.",
        end="the queue is next empty" if queue.servers == 1 else "all servers are idle at once",
        start=start,
        worst=detail.names[worst],
        length=units.time(lengths[worst]),
        served=figures(detail.mean(busy.mean_served)[worst]),
        steady_length=units.time(steady.mean_length[0]),
        steady_served=figures(steady.mean_served[0]),
    )
    charts = [
        Chart(
            "busy-length",
            "Mean length, by when it begins",
            "Everyone who arrives in the meantime has to be served too.",
            detail.bars(
                lengths * shown.factor,
                "Mean length",
                shown.title("Length"),
                (palette.STEADY, steady.mean_length[0] * shown.factor),
            ),
        ),
        Chart(
            "busy-served",
            "Mean number served, by when it begins",
            "Those present at the start are counted.",
            detail.bars(
                detail.mean(busy.mean_served),
                "Mean number served",
                "Customers",
                (palette.STEADY, steady.mean_served[0]),
            ),
        ),
        _clearing(scene, detail, busy, steady),
    ]
    try:
        charts.insert(2, _lengths(scene, detail, busy, steady))
        beside = []
    except AccuracyError as error:
        beside = [explanation("The law of the length cannot be shown exactly", str(error))]
    arguments, endings = _endings(scene, busy)
    return Panel(charts, [lead], beside, after=[arguments], tools=[box, *detail.tools], more_charts=endings)


def _lengths(scene: ExplorerScene, detail: Detail, busy: BusyPeriod, steady: BusyPeriod) -> Chart:
    fastest = service_capacity(scene.solution).max()
    first, last = busy.backlog / fastest / (10 if busy.backlog < 10 else 2), 3 * busy.mean_length.max()
    while busy.tails([last]).max() > 0.02:
        last *= 2
    times = np.geomspace(first, last, 120)
    shown = scene.units.scale(busy.mean_length.max())
    curves = [*detail.curves(detail.mean(busy.tails(times))), naive_series(palette.STEADY, steady.tails(times)[0])]
    plot = Lines(
        times * shown.factor, shown.title("Length, t"), "Share that last longer", curves, y_format="~%", log_x=True
    )
    hint = "Lengths vary widely, so the time axis is logarithmic." + palette.thinning_note(len(detail.names))
    return Chart("busy-law", "How many last longer than t", hint, plot)


def _clearing(scene: ExplorerScene, detail: Detail, busy: BusyPeriod, steady: BusyPeriod) -> Chart:
    backlogs = np.linspace(1, min(max(20, 2 * busy.backlog), MAX_BACKLOG), 20).round().astype(int)
    means = detail.mean(busy.clearing_times(backlogs))
    shown = scene.units.scale(means.max() / 2)
    naive = naive_series(palette.STEADY, steady.clearing_times(backlogs)[0] * shown.factor)
    curves = [*detail.curves(means * shown.factor), naive]
    plot = Lines(backlogs, "Present at the start, r", shown.title("Mean time"), curves)
    return Chart("backlog", "Clearing a backlog", "The mean time until the queue is empty, by when you start.", plot)


def _endings(scene: ExplorerScene, busy: BusyPeriod) -> tuple[Component, list[Chart]]:
    names, typical = scene.solution.environment.state_names, 1 / busy.mean_length.max()
    z, z_box = number_option(scene, "z", "Weight z", 0.9, Reach(0, 1, 0.01), allowed=(0, 1))
    s, s_box = number_option(
        scene,
        "s",
        "Discount s",
        rounded(typical, 1),
        Reach.around(5 * typical),
        allowed=(0, LARGEST),
        unit=scene.units.per,
    )
    # Only with one server is every step down alike, and only without work is that step G itself.
    alike = scene.solution.servers == 1
    power = f" to the power {busy.backlog:,}" if alike and busy.backlog > 1 else ""
    matrix = f": the matrix G{power}" if alike and scene.solution.work is None else ""
    hint = "From the row’s state, the chance that the queue empties in the column’s."
    ends = square_map("busy-end", f"When it ends{matrix}", hint, names, busy.end_state, "Ends in")
    hint = (
        f"The same chances, if each service must pass a test with chance z = {plain(z)}, "
        f"and all must be over before an alarm that rings at rate s = {plain(s)}."
    )
    transform = square_map(
        "busy-transform", f"The transform G*(z, s){power}", hint, names, busy.transform(z, s), "Ends in"
    )
    return toolbar("Arguments of the transform:", z_box, s_box), [ends, transform]
