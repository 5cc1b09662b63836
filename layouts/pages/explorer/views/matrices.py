"""Equation 48 of Neuts 1977 in pictures: the states, the matrix Q that they make, R, and the queue that R gives."""

import math
from dataclasses import replace

import numpy as np

from layouts.pages.explorer import palette
from layouts.pages.explorer.pointing import Line, pointable
from layouts.pages.explorer.scene import ExplorerQueue, ExplorerScene
from layouts.pages.explorer.state_diagram import diagram_chart, summary_has_diagram
from layouts.pages.explorer.views.by_state import square_map
from layouts.pages.explorer.views.generator_blocks import generator_chart, rows_by_period
from layouts.pages.explorer.views.queue_length import length_axis
from layouts.text.formats import complex_text, figures, percent
from layouts.ui import html, theme
from layouts.ui.html import Component
from layouts.ui.page import Panel
from layouts.ui.plots.complex_plane import ComplexPlane
from layouts.ui.plots.heat_map import MOST_LABELLED_CELLS
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import scale_switch
from layouts.ui.views.queue_length import cut_note
from layouts.ui.widgets.buttons import action, button
from layouts.ui.widgets.cards import explanation, no_steady_state, table
from layouts.ui.widgets.charts import Chart
from solvers import ClockQueue, NotApplicableError, RushHourQueue

# The largest matrices whose numbers can be read in a third of a row, and in half of one.
_MOST_IN_A_THIRD, _MOST_IN_A_HALF = 6, 10
_MOST_EIGENVALUES = 8
# An eigenvalue that may be further out than this is drawn as approximate, and not listed.
_RESOLVED = 0.005


def matrices_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    states = queue.environment
    log, scale = scale_switch(scene)
    if isinstance(queue, ClockQueue):
        curves = [_curves(queue, log=log)] if queue.stable else []
        return Panel([diagram_chart(scene, ""), *curves], tools=[scale], after=[_no_matrices()])
    size = len(queue.matrix_labels)
    shape = (
        "third"
        if size <= _MOST_IN_A_THIRD
        else "wide tall"
        if _MOST_IN_A_HALF < size <= MOST_LABELLED_CELLS
        else "tall"
    )
    generator = replace(generator_chart(states, scene.units), shape=shape)
    diagram = (
        [] if summary_has_diagram(states) else [diagram_chart(scene, shape if shape == "third" else "wide diagram")]
    )
    if not queue.stable:
        return Panel([*diagram, generator], beside=[no_steady_state()])
    try:
        rate_matrix = replace(_rate_matrix(scene, queue, log=log), shape=shape)
    except NotApplicableError as error:
        why = explanation("No single matrix R describes this queue", str(error))
        return Panel([*diagram, generator, _curves(queue, log=log)], tools=[scale], beside=[why])
    charts = [*diagram, generator, rate_matrix, _curves(queue, log=log), _eigenvalues(queue)]
    return Panel(charts, tools=[scale], beside=[_table(queue)])


def _no_matrices() -> Component:
    why = "Q and R describe periods of random length, which are made of phases. These are on the clock."
    parts = [
        html.H2("No matrices on the clock"),
        html.P(why),
        html.P(button("Make the lengths random", action("lengths", False))),
    ]
    return html.Div(parts, className="card explanation")


def _rate_matrix(scene: ExplorerScene, queue: RushHourQueue, *, log: bool) -> Chart:
    R, names, unit = queue.R, queue.environment.state_names, scene.units.name
    hint = "The chances of i customers in each state, times R, give those of i + 1."
    if queue.servers > 1:
        hint += f" That holds from i\u00a0=\u00a0{queue.servers - 1:,} up."
    rows = len(R) // len(names)
    if rows > 1:
        hint += " Each state has a row for each phase of a service: a, b, …"
    captions = []
    for name, totals in zip(names, R.sum(axis=1).reshape(-1, rows), strict=True):
        total = " to ".join(dict.fromkeys(map(figures, (totals.min(), totals.max()))))
        captions.append(
            f"Each {unit} in {name} leads to {total}\u00a0{scene.units.symbol} with one more customer: its row’s total."
        )
    chart = square_map("rate-matrix", "The rate matrix R", hint, queue.matrix_labels, R, "State with one more", log=log)
    return pointable(rows_by_period(chart, queue.environment, rows), captions, {"rows": rows})


def _curves(queue: ExplorerQueue, *, log: bool) -> Chart:
    states, axis = queue.environment, length_axis(queue, log=log)
    chances = queue.conditional_pmf(axis.levels)
    curves = axis.lines(palette.state_series(states, chances))
    hint = "The further right a curve lies, the longer the queue then."
    chart = Chart(
        "conditional",
        "Queue length in each state, qⱼ(i)",
        hint + cut_note(curves) + palette.thinning_note(states.states),
        curves,
    )
    captions = [
        f"In {name}, {figures(mean)} are present on average; it is empty {percent(empty)} of the time."
        for name, mean, empty in zip(
            states.state_names, queue.conditional_mean, queue.conditional_pmf(1)[:, 0], strict=True
        )
    ]
    # Every state has its line here, so that one which is left out of a crowded chart can still be lit.
    lines = [Line(x=axis.levels, y=row) for row in chances.astype(np.float32)]
    return pointable(chart, captions, {"lines": lines, "colours": palette.state_colours(states)})


def _eigenvalues(queue: ExplorerQueue) -> Chart:
    resolved = queue.eigenvalue_errors < _RESOLVED
    sets = [Series("Eigenvalue", queue.eigenvalues[resolved], theme.ACCENT)]
    if not resolved.all():
        sets.append(Series("Clustered, so approximate", queue.eigenvalues[~resolved], theme.MUTED))
    hint = f"Far out, each longer queue is {percent(queue.decay_rate)} as likely as the last: the largest one."
    return Chart("eigenvalues", "The eigenvalues of R", hint, ComplexPlane(sets))


def _table(queue: ExplorerQueue) -> Component:
    values, errors = queue.eigenvalues[1:].tolist(), queue.eigenvalue_errors[1:].tolist()
    known = [(complex(queue.decay_rate), 0.0), *(z for z in zip(values, errors, strict=True) if z[1] < _RESOLVED)]
    rows = []
    for rank, (value, error) in enumerate(known[:_MOST_EIGENVALUES]):
        places = min(6, math.floor(-math.log10(2 * error + 1e-20)))
        rows.append([str(rank + 1), complex_text(value, places), f"{abs(value):.{places}f}"])
    hint = f"R solves its equation to within {figures(queue.residual, 1)} of the largest rate."
    if len(known) <= len(values):
        hint += f" {len(values) + 1 - len(known)} eigenvalues lie in clusters too tight to list."
    return table("The largest eigenvalues", hint, ["", "Eigenvalue", "Modulus"], rows)
