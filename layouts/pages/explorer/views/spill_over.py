"""Who is still there when their period has ended."""

from functools import partial

import numpy as np

from layouts.pages.explorer import palette
from layouts.pages.explorer.scene import ExplorerScene
from layouts.pages.explorer.views.by_state import Detail, period_noun, square_map
from layouts.text.formats import percent
from layouts.ui.page import Panel
from layouts.ui.plots.lines import Lines
from layouts.ui.views.option_controls import option_switch
from layouts.ui.widgets.cards import explanation, finding
from layouts.ui.widgets.charts import Chart
from solvers import AccuracyError, SpillOver
from solvers.queues.shared.protocols import Viewpoint


def spill_over_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    chosen, switch = option_switch(scene, "Follow", "who", {"customer": "Customers", "observer": "An observer"})
    who: Viewpoint = "customer" if chosen == "customer" else "observer"
    spill, detail, states = queue.spill_over(seen_by=who), Detail(scene), queue.environment
    tools, entries = [switch, *detail.tools], _entries(scene, detail, spill, who)
    if len(states.period_names) == 1:
        lead = finding("There is only one {noun}, so there is no other to spill into.", noun=period_noun(states))
        return Panel([entries], lead=[lead], tools=tools)
    try:
        starts, leaves = spill.start_period, spill.exit_period
    except AccuracyError as error:
        return Panel([entries], tools=tools, beside=[explanation("No table by state of arrival", str(error))])
    names, noun = states.period_names, period_noun(states)
    worst = int(np.nanargmin(np.diag(starts)))
    lead = finding(
        "Of those who arrive in {name}, *{start}* start their service in another {noun}, and *{leave}* leave in one."
        + ("" if states.service_rates.all() else " Those kept until {name} comes round again do not count."),
        name=names[worst],
        start=percent(max(0, 1 - starts[worst, worst])),
        leave=percent(max(0, 1 - leaves[worst, worst])),
        noun=noun,
    )
    hint = "Each row adds up to 100%. What lies off the diagonal has spilled over."
    hint += " Nobody arrives in a blank row." if np.isnan(starts).any() else ""
    shares = partial(square_map, rows="Arrives in", cell_format=".1%", highest=1)
    charts = [
        shares("spill-start", "When they start their service", hint, names, starts, "Starts in"),
        shares("spill-leave", "When they leave", hint, names, leaves, "Leaves in"),
    ]
    return Panel([*charts, entries], lead=[lead], tools=tools)


def _entries(scene: ExplorerScene, detail: Detail, spill: SpillOver, who: Viewpoint) -> Chart:
    queue = scene.solution
    wait = queue.wait(seen_by=who)
    end = (
        wait.quantile(1 - max(1e-9, 0.02 * float(wait.tail(0))))
        or queue.mean_work / queue.environment.mean_service_rate
    )
    times, shown = np.linspace(0, end, 120), scene.units.scale(end / 2)
    curves = detail.curves(detail.total(spill.entry_cdf(times)))
    plot = Lines(times * shown.factor, shown.title("Wait, x"), "Share of all who arrive", curves, y_format="~%")
    hint = f"Each curve levels off at the share who start in that {detail.noun}; together they reach 100%."
    title = f"Who starts within x, and in which {detail.noun}: Wⱼ(x)"
    return Chart("spill-entry", title, hint + palette.thinning_note(len(curves)), plot, "wide")
