"""One service, or one gap between arrivals, when its rate can change before it is over."""

import numpy as np

from layouts.pages.explorer import palette
from layouts.pages.explorer.scene import ExplorerScene
from layouts.pages.explorer.views.by_state import Detail
from layouts.text.formats import figures, percent
from layouts.ui import theme
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Lines
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import option_switch, scale_switch
from layouts.ui.widgets.cards import explanation, finding, table
from layouts.ui.widgets.charts import Chart
from solvers import EffectiveTime, NotApplicableError
from solvers.arrays import Array

_WORDS = {"service": ("service", "Arrivals"), "arrival": ("gap between arrivals", "Departures")}
_HINTS = {
    "service": "Service keeps up only if the mean is below {servers:,}, the number of servers.",
    "arrival": "Counted as if there were always someone to serve.",
}


def effective_times_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    kind, switch = option_switch(scene, "Time", "effective", {"service": "A service", "arrival": "Between arrivals"})
    try:
        time = queue.effective_service if kind == "service" else queue.effective_interarrival
    except NotApplicableError as error:
        return Panel(lead=[explanation("This view does not apply here", str(error))], tools=[switch])
    (noun, counted), detail, units = _WORDS[kind], Detail(scene), scene.units
    log, scale = scale_switch(scene)
    means, counts, mix = detail.mean(time.mean), detail.mean(time.mean_count), time.start_probabilities
    usual, usual_count = float(mix @ time.mean), float(mix @ time.mean_count)

    def curves(rows: Array) -> list[Series]:
        return [*detail.curves(detail.mean(rows)), Series("On average", mix @ rows, theme.INK, "dot")]

    times, numbers = _ranges(time, 1e-4 if log else 0.03)
    shown, wide = units.scale(times[-1] / 3), time.mean.max() > 30 * time.mean.min()
    if wide:
        times = np.geomspace(time.mean.min() / 20, times[-1], len(times))
    x_title, note = shown.title("Length, t"), palette.thinning_note(len(means))
    lengths = Lines(
        times * shown.factor,
        x_title,
        "Share that last longer",
        curves(time.tails(times)),
        log,
        y_format="~%",
        log_x=wide,
    )
    meanwhile = Lines(numbers, f"{counted} meanwhile", "Probability", curves(time.count_pmf(numbers)), log)
    hint = _HINTS[kind].format(servers=queue.servers)
    charts = [
        Chart(
            "effective-time", f"How long one {noun} lasts", f"By the {detail.noun} in which it begins.{note}", lengths
        ),
        Chart("effective-count", f"{counted} during one {noun}", hint + note, meanwhile),
    ]
    slowest = int(means.argmax())
    wording = "One {noun} takes *{mean}* on average, with *{count}* {counted} meanwhile."
    if np.ptp(means) > 1e-6 * means.max():
        wording += " The rate can change before it is over: begun in {slowest}, it takes *{longest}*."
    lead = finding(
        wording,
        noun=noun,
        mean=units.time(usual),
        count=figures(usual_count),
        counted=counted.lower(),
        slowest=detail.names[slowest],
        longest=units.time(means[slowest]),
    )
    named = [
        *zip(detail.names, detail.total(mix), means, counts, strict=True),
        ("On average", 1, usual, usual_count),
    ]
    rows = [[name, percent(share), units.time(mean), figures(count)] for name, share, mean, count in named]
    header = ["Begun in", "Share that begin then", "Mean length", f"Mean {counted.lower()} meanwhile"]
    figures_table = table("In figures", "The average weighs each row by its share.", header, rows)
    return Panel(charts, lead=[lead], tools=[switch, *detail.tools, scale], after=[figures_table])


def _ranges(time: EffectiveTime, left: float) -> tuple[Array, Array]:
    """Times and counts far enough out that less than `left` lies beyond, from any state."""
    end, top = 2 * time.mean.max(), 6
    while time.tails([end]).max() > left:
        end *= 1.25
    while top < 1e15 and time.count_tail([top]).max() > left:
        top += top // 3
    numbers = np.union1d(np.arange(min(top, 20)), np.linspace(0, top, 100).round().astype(int))
    return np.linspace(0, end, 140), numbers
