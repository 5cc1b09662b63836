"""The views that customer types in a cycle share with bulk service: the transform, an empty start and the roots."""

from collections.abc import Sequence

import numpy as np

from layouts.text.formats import Title, complex_text, figures, percent
from layouts.ui import theme
from layouts.ui.html import Component
from layouts.ui.page import Panel, Scene, View
from layouts.ui.plots.complex_plane import ComplexPlane
from layouts.ui.plots.heat_map import HeatMap
from layouts.ui.plots.lines import Lines, naive_series, own_series
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import number_option
from layouts.ui.widgets.cards import finding, table
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Reach
from solvers import BulkQueue, CyclicQueue, EmptyStart
from solvers.arrays import Array
from solvers.limits import LARGEST, MAX_ARRIVALS_FROM_EMPTY

_MOST_SERVICES = 200
_MOST_LISTED_ROOTS = 48


def trusted(chances: Array) -> Array:
    """Without the values that are too small for the solver's absolute error to leave their digits right."""
    return np.where(chances < 1e-8, 0.0, chances)


def transform_chart(
    scene: Scene[CyclicQueue | BulkQueue], names: Sequence[str], noun: str
) -> tuple[Chart, list[Component]]:
    """E(w, s), and the controls for its two arguments."""
    w, w_box = number_option(scene, "w", "Weight w", 0.9, Reach(0, 1, 0.01), allowed=(0, 1))
    s, s_box = number_option(
        scene, "s", "Discount s", 0.05, Reach(0, 1, 0.01), allowed=(0, LARGEST), unit=scene.units.per
    )
    values = trusted(scene.solution.busy_period_transform(w=w, s=s))
    hint, highest = "Chances, discounted by w per customer and at rate s over time.", None
    if isinstance(scene.solution, BulkQueue):
        hint = "The last row is the real busy period and sets the colours. The other rows hold only w."
        highest = float(values[-1].max())
    cells = HeatMap(values, names, names, f"{noun} i opens this one", f"{noun} j opens the next", highest=highest)
    return Chart("transform", "The busy-period transform E(w, s)", hint, cells), [w_box, s_box]


def empty_start_panel(
    scene: Scene[CyclicQueue | BulkQueue], start: EmptyStart, service: float, tools: Sequence[Component] = ()
) -> Panel:
    """The horizon is counted in services of this length, which bounds the work whatever the time unit."""
    queue = scene.solution
    count, box = number_option(
        scene, "horizon", "Follow for", 20, Reach(2, 100, 1), allowed=(1, _MOST_SERVICES), unit="services"
    )
    # At a light load the server first has to wait for work.
    end = count * max(service, len(queue.G) / queue.arrival_rate / 8)
    times = np.linspace(0, min(end, 0.999 * MAX_ARRIVALS_FROM_EMPTY / queue.arrival_rate), 161)
    settled, flat = queue.wait(seen_by="observer").mean, np.ones(len(times))
    across, up = scene.units.scale(times[-1] / 2), scene.units.scale(settled)
    idle, work = start.idle(times), start.mean_virtual_wait(times)

    def lines(y_title: str | Title, values: Array, limit: float, y_format: str = "") -> Lines:
        curves = [own_series("From an empty start", values), naive_series("In the long run", flat * limit)]
        return Lines(times * across.factor, across.title("Time since opening"), y_title, curves, y_format=y_format)

    idling = lines("Chance of being idle", idle, 1 - queue.load, "~%")
    waiting = lines(up.title("Mean virtual wait"), work * up.factor, settled * up.factor)
    words = finding(
        "*{end}* after opening empty, the server is idle with chance *{idle}*. In the long run it is idle {limit} of "
        "the time, and the mean virtual wait is {settled}.",
        end=scene.units.time(times[-1]),
        idle=percent(idle[-1]),
        limit=percent(1 - queue.load),
        settled=scene.units.time(settled),
    )
    charts = [
        Chart(
            "idle", "The chance that the server is idle", "It starts at 100% and settles on the dotted line.", idling
        ),
        Chart("work", "The mean virtual wait", "The work that an observer would find in hand.", waiting),
    ]
    return Panel(charts, lead=[words], tools=[box, *tools])


def _roots(scene: Scene[CyclicQueue | BulkQueue]) -> Panel:
    queue = scene.solution
    roots = queue.roots
    sets = [Series("Root γ", roots, theme.ACCENT), Series("Eigenvalue of G", queue.G_eigenvalues, theme.CONTRAST)]
    hint = "Each ring should hold a dot."
    if len(roots) > 20:
        hint += " With this many, rounding can scatter the rings."
    rows = [
        [str(number), complex_text(root, 6), f"{abs(root):.6f}"]
        for number, root in enumerate(roots[:_MOST_LISTED_ROOTS].tolist(), start=1)
    ]
    listed = (
        f"The first {len(rows)} of {len(roots)}; the chart’s CSV has all."
        if len(rows) < len(roots)
        else "The last is always 1."
    )
    words = finding(
        "A cross-check: the matrix G of who opens the next busy period is found without the roots, "
        "yet it meets their equations to within *{residual}*.",
        residual=figures(max(queue.root_residual, 1e-16), 1),
    )
    chart = Chart("roots", "The roots in the complex plane", hint, ComplexPlane(sets))
    return Panel([chart], beside=[table("The roots, by angle", listed, ["", "Root γ", "Modulus"], rows)], after=[words])


ROOTS = View("roots", "Roots", _roots, note="cycle-roots")
