"""How many are present: in each state, overall, and as arriving customers find it."""

from dataclasses import replace

import numpy as np

from layouts.pages.explorer import palette
from layouts.pages.explorer.scene import ExplorerQueue, ExplorerScene
from layouts.pages.explorer.views.by_state import Detail
from layouts.pages.explorer.views.match_button import match_button
from layouts.ui import theme
from layouts.ui.page import Panel
from layouts.ui.plots.heat_map import HeatMap
from layouts.ui.plots.lines import naive_series
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import scale_switch
from layouts.ui.views.queue_length import X_TITLE, LengthAxis, cut_note, number_table
from layouts.ui.widgets.charts import Chart
from solvers.limits import MAX_PERIODS


def length_axis(queue: ExplorerQueue, *, log: bool) -> LengthAxis:
    laws = [queue.number(), queue.number(seen_by="customer")]
    worst = queue.number(state=int(queue.conditional_mean.argmax()))
    return LengthAxis.covering(laws, log=log, capacity=queue.capacity, rare=worst)


def queue_length_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    detail, (log, scale) = Detail(scene), scale_switch(scene)
    laws = [("At a random moment", queue.number()), ("Found on arrival", queue.number(seen_by="customer"))]
    axis = length_axis(queue, log=log)
    conditional = detail.mean(queue.conditional_pmf(axis.levels))
    steady = naive_series(palette.STEADY, queue.steady.number().pmf(axis.levels))
    curves = axis.lines([*detail.curves(conditional), steady])
    cells = conditional[:, axis.levels.searchsorted(axis.even)]
    overall = axis.lines(
        [
            Series(laws[0][0], laws[0][1].pmf(axis.levels), theme.INK, seen_by="observer"),
            Series(laws[1][0], laws[1][1].pmf(axis.levels), theme.ACCENT, "dash", seen_by="customer"),
            steady,
        ]
    )
    hint = "The further right a curve lies, the longer the queue then."
    if np.ptp(conditional, axis=0).max() < 1e-6 * conditional.max():
        hint = "The curves coincide: the queue is the same whatever the state."
    charts = [
        Chart(
            "conditional",
            f"Queue length in each {detail.noun}, qⱼ(i)",
            hint + cut_note(curves) + palette.thinning_note(len(conditional)),
            curves,
        ),
        Chart(
            "conditional-map",
            "The same as a heat map",
            f"Each row is one {detail.noun}. A stronger colour is a likelier length.",
            HeatMap(cells, detail.names, axis.even, "", X_TITLE, log, highest=curves.highest),
        ),
        _means(queue, detail),
        Chart(
            "marginal",
            "Queue length over all time",
            "What a passer-by sees, against what customers find as they come." + cut_note(overall),
            overall,
        ),
    ]
    names = queue.environment.period_names[:MAX_PERIODS]
    laws += [(f"During {name}", queue.number(period=period)) for period, name in enumerate(names)]
    figures = number_table([*laws, (steady.name, queue.steady.number())])
    return Panel(charts, tools=[*detail.tools, scale, *match_button(queue)], after=[figures])


def _means(queue: ExplorerQueue, detail: Detail) -> Chart:
    means = detail.mean(queue.conditional_mean)
    hint = f"The queue is longest in {detail.names[int(means.argmax())]}."
    if np.ptp(means) <= 1e-6 * means.max():
        hint = f"It is the same in every {detail.noun}."
    bars = detail.bars(means, "Mean number present", "Customers", (palette.STEADY, queue.steady.number().mean))
    bars = replace(bars, field="" if detail.by_period else "conditional_mean")
    return Chart("conditional-mean", f"Mean number present in each {detail.noun}", hint, bars)
