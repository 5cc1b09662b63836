"""How long people wait, overall and by the period in which they arrive, and who is never served."""

import numpy as np

from layouts.pages.explorer import palette
from layouts.pages.explorer.remedies import service_capacity
from layouts.pages.explorer.scene import ExplorerQueue, ExplorerScene
from layouts.pages.explorer.views.by_state import period_noun
from layouts.ui import theme
from layouts.ui.page import Panel
from layouts.ui.plots.bars import Bars
from layouts.ui.plots.lines import naive_series, own_series
from layouts.ui.plots.plot import Series
from layouts.ui.views.delays import TURNED_AWAY, VIRTUAL, DelayAxis, delay_switch
from layouts.ui.views.option_controls import option_switch
from layouts.ui.widgets.cards import toolbar
from layouts.ui.widgets.charts import Chart
from solvers import ClockQueue
from solvers.limits import MAX_PERIODS

_FEW_CLOCK_PERIODS = 2


def waiting_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    states, (waits, switch) = queue.environment, delay_switch(scene)
    law, steady = (queue.wait, queue.steady.wait()) if waits else (queue.sojourn, queue.steady.sojourn())
    customers, observer = law(), law(seen_by="observer")
    axis = DelayAxis(scene, customers, waits=waits, usual=queue.mean_work / states.mean_service_rate)
    busy = np.flatnonzero(states.by_period(states.arrival_rates) > 0).tolist()
    by_period = {period: law(period=period) for period in busy}
    # On the clock each percentile is a search of its own, and an observer would mostly measure the closed night.
    closes = isinstance(queue, ClockQueue) and ((states.arrival_rates == 0) & (service_capacity(queue) == 0)).any()
    brief, choice = False, []
    if closes or (isinstance(queue, ClockQueue) and len(busy) > _FEW_CLOCK_PERIODS):
        wanted, control = option_switch(scene, "Show", "rows", {"main": "Main rows", "all": "Every row"})
        brief, choice = wanted == "main", [toolbar("In the table:", control)]
    observed = not (closes and brief) or scene.workspace.whole_view
    overall = [
        own_series("Customers", customers.tail(axis.times), "customer"),
        naive_series(palette.STEADY, steady.tail(axis.times)),
    ]
    hint = "Customers come when it is busy; an observer comes at any moment."
    if not np.ptp(states.arrival_rates):
        hint = "With a constant arrival rate, customers find the queue as an observer does."
    if observed:
        overall.insert(1, Series(VIRTUAL, observer.tail(axis.times), theme.ACCENT, "dash", seen_by="observer"))
    else:
        hint = "Of those who come while it is open."
    charts = [Chart("wait", f"Who has to {axis.verb} longer than t", hint, axis.lines(overall, readout=True))]
    if by_period and len(states.period_names) > 1:
        curves = palette.period_series(states, {period: each.tail(axis.times) for period, each in by_period.items()})
        hint = "The higher a curve, the worse it is to arrive then." + palette.thinning_note(len(curves))
        charts.append(Chart("wait-by-period", f"By the {period_noun(states)} of arrival", hint, axis.lines(curves)))
    if by_period and not queue.unlimited:
        charts.append(_unserved(queue, busy))
    rows = [
        ("All customers", customers),
        *((f"Arriving in {states.period_names[period]}", by_period[period]) for period in busy[:MAX_PERIODS]),
        *([(VIRTUAL, observer)] if observed else []),
        (palette.STEADY, steady),
    ]
    hint, optional = _who_counts(queue), [*by_period.values(), observer] if brief else []
    if brief:
        hint = f"{hint} “Every row” fills in the dashes{'' if observed else ', and adds an observer'}.".lstrip()
    figures = axis.table(rows, hint, means_only=optional)
    return Panel(charts, tools=[switch, *axis.tools], after=[figures, *choice])


def _who_counts(queue: ExplorerQueue) -> str:
    patience = "A customer’s time also ends on giving up; the observer never gives up."
    return " ".join([TURNED_AWAY] * bool(queue.capacity) + [patience] * bool(queue.abandonment_rate))


def _unserved(queue: ExplorerQueue, periods: list[int]) -> Chart:
    fates = (
        (queue.capacity, "Turned away", queue.loss_probability, theme.CONTRAST, "solid"),
        (queue.abandonment_rate, "Gave up", queue.abandonment_probability, theme.ACCENT, "dash"),
    )
    series = [
        Series(name, np.array([100 * share(period=period) for period in periods]), colour, pattern)
        for applies, name, share, colour, pattern in fates
        if applies
    ]
    names = [queue.environment.period_names[period] for period in periods]
    hint = f"{' or '.join(each.name.lower() for each in series).capitalize()}, by when they arrive."
    return Chart("unserved", "Who is never served", hint, Bars(names, "Arriving in", "% of arrivals", series), "wide")
