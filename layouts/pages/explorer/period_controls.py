"""The card of controls for each period."""

from layouts.pages.explorer.explorer_page import rate_reaches
from layouts.pages.explorer.period_drafts import RATES, by_phase, has_servers, mean_rate, phase_rates
from layouts.pages.explorer.work_card import mean_work, server_count
from layouts.state.drafts import Draft
from layouts.text.formats import percent, subscript
from layouts.text.typed_text import written
from layouts.ui import html, theme
from layouts.ui.html import Component
from layouts.ui.widgets.buttons import action, button, disclosure, key_group, order_buttons
from layouts.ui.widgets.cards import fault, group, swatch
from layouts.ui.widgets.duration import duration_fields, law_of, mean_slider
from layouts.ui.widgets.form import Form, Reach
from solvers.limits import MAX_NAME_LENGTH, MAX_PERIODS
from solvers.parameters import ARRIVAL_RATE, PERIOD_SERVERS, SERVICE_RATE

RATE_LABELS = {rate.name: rate.label for rate in (ARRIVAL_RATE, SERVICE_RATE)}

# Later periods start folded, which keeps a long cycle quick to draw and to scan.
_OPEN_AT_FIRST = 4
_PHASES_A_PAGE = 20


def section(period: Draft) -> str:
    return f"period-{period['key']}"


def opens_by_default(period: Draft) -> bool:
    return bool(period["key"] < _OPEN_AT_FIRST)


def period_cards(form: Form) -> list[Component]:
    periods = form.draft["periods"]
    entries = [
        [each for p in periods for each in ([p[rate]] if p[rate] is not None else p[by_phase(rate)])] for rate in RATES
    ]
    reach = rate_reaches(form.draft, *entries)
    cards = [_card(form, index, reach) for index in range(len(periods))]
    add = button("+ Add a period", action("add"), style="add", id="add-period", disabled=len(periods) >= MAX_PERIODS)
    return [html.Div(cards), add]


def _card(form: Form, index: int, reach: dict[str, Reach]) -> Component:
    period, path, colour = form.draft["periods"][index], ("periods", index), theme.period_colour(index)
    name = period["name"] or f"Period {index + 1}"
    is_open = form.workspace.is_open(section(period), default=opens_by_default(period)) or form.has_fault(*path)
    head = [
        disclosure("", section(period), is_open, label=f"Controls of {name}"),
        swatch(colour),
        form.text((*path, "name"), "Name", context=f"Period {index + 1}", longest=MAX_NAME_LENGTH, placeholder=name),
        load_badge(
            mean_rate(period, "arrival_rate"),
            mean_rate(period, "service_rate"),
            server_count(form.draft, period) / mean_work(form.draft),
        ),
        *order_buttons(name, index, len(form.draft["periods"]), fewest=1),
    ]
    body = []
    if is_open:
        # Each phase's fields are built first, so that they claim their own faults.
        phases = [] if form.draft["on_clock"] else _phase_controls(form, index, reach, name)
        rates = []
        for rate, label in RATE_LABELS.items():
            mean = mean_rate(period, rate)
            average = None if period[rate] is not None else "" if mean is None else f"{mean:.6g}"
            rates.append(
                form.slider((*path, rate), label, reach[rate], unit=form.units.per, context=name, text=average)
            )
        if any(map(has_servers, form.draft["periods"])):
            most = max(server_count(form.draft, each) for each in form.draft["periods"])
            shared = written(form.draft["servers"])
            rates.append(form.count(PERIOD_SERVERS, *path, largest=most, context=name, placeholder=shared))
        where = (*path, "duration")
        lengths = (
            [mean_slider(form, where, name)] if form.draft["on_clock"] else duration_fields(form, where, colour, name)
        )
        body = [html.Div(rates), html.Div(lengths), html.Div(phases)]
    return group(name, [html.Div(head, className="period-head"), *body, *map(fault, form.take_faults(*path))], colour)


def lengths_switch(form: Form) -> Component:
    on_clock = form.draft["on_clock"]
    keys = [
        ("Random length", action("lengths", False), not on_clock),
        ("On the clock", action("lengths", True), on_clock),
    ]
    shown = on_clock or form.has_fault("clock_start")
    start = [form.text(("clock_start",), "Starts at", placeholder="e.g. 7:30")] if shown else []
    return html.Div([key_group("Periods", keys), *start], className="lengths")


def own_servers_button(form: Form) -> Component:
    periods = form.draft["periods"]
    if any(map(has_servers, periods)):
        return button("The same servers throughout", action("staff", [""] * len(periods)), style="quiet")
    return button("Set servers for each period", action("staff", [form.draft["servers"]] * len(periods)), style="quiet")


def load_badge(arrivals: float | None, service: float | None, servers: float) -> Component:
    if arrivals is None or service is None or min(arrivals, service) < 0:
        return html.Span(className="badge")
    capacity = servers * service
    text = f"load {percent(arrivals / capacity)}" if capacity else "no service" if arrivals else "closed"
    return html.Span(text, className="badge alarm" if arrivals and arrivals >= capacity else "badge")


def _phase_controls(form: Form, index: int, reach: dict[str, Reach], name: str) -> list[Component]:
    period = form.draft["periods"][index]
    # Only the phases count here, and at one mean a whole class shares a few cached laws.
    law = law_of(period["duration"] | {"mean": 1.0})
    if law is None or law.phases == 1:
        return []
    key, differ = f"phases-{period['key']}", any(period[rate] is None for rate in RATES)
    is_open = form.workspace.is_open(key)
    title = "Rates differ by phase; averages above" if differ else "Rates for each phase"
    parts = [disclosure(title, key, is_open)]
    if not is_open:
        return parts
    entries = {rate: phase_rates(period, rate, law.phases) for rate in RATES}
    for first in range(0, law.phases, _PHASES_A_PAGE):
        last = min(first + _PHASES_A_PAGE, law.phases)
        page_open = form.workspace.is_open(f"{key}-{first}", default=first == 0)
        if law.phases > _PHASES_A_PAGE:
            parts.append(disclosure(f"Phases {first + 1} to {last}", f"{key}-{first}", page_open))
        parts += [
            form.slider(
                ("periods", index, rate, phase),
                label + subscript(phase + 1),
                reach[rate],
                unit=form.units.per,
                context=f"{name}, phase {phase + 1}",
                text=written(entries[rate][phase]),
            )
            for rate, label in RATE_LABELS.items()
            for phase in (range(first, last) if page_open else ())
        ]
    return [*parts, button("Make the phases equal", action("level", index), style="quiet", disabled=not differ)]
