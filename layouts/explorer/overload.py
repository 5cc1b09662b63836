"""What to say, and what to offer, when the load reaches 1."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context

import numpy as np
from dash import html
from dash.development.base_component import Component

from layouts.formats import figures, percent
from layouts.page import Scene
from layouts.widgets.buttons import action, button
from layouts.widgets.cards import headline
from solvers import RushHourQueue

_COMFORTABLE_LOAD = 0.9


@dataclass(frozen=True)
class Remedy:
    """New mean service rates, by period."""

    text: str
    rates: dict[int, float]


def _rounded_up(rate: float) -> float:
    return float(Context(prec=3, rounding=ROUND_CEILING).create_decimal(f"{rate:.12g}"))


def _bottleneck(queue: RushHourQueue) -> int:
    """The period in which the most work piles up."""
    states = queue.environment
    return int(np.argmax(states.period_probabilities * states.by_period(states.arrival_rates - states.service_rates)))


def remedies(scene: Scene) -> list[Remedy]:
    queue: RushHourQueue = scene.solution
    if queue.stable or not queue.environment.mean_arrival_rate:
        return []
    states, worst = queue.environment, _bottleneck(queue)
    rate = _rounded_up(queue.service_rate_for(_COMFORTABLE_LOAD, period=worst))
    offers = [Remedy(f"Serve {scene.units.rate(rate)} in {states.period_names[worst]}", {worst: rate})]
    if states.mean_service_rate:
        factor = _rounded_up(queue.load / _COMFORTABLE_LOAD)
        faster = {
            index: float(f"{rate * factor:.6g}") for index, rate in enumerate(states.by_period(states.service_rates))
        }
        offers.append(Remedy(f"Serve {factor:,g} times as fast throughout", faster))
    return offers


def overload_message(scene: Scene) -> list[Component]:
    queue: RushHourQueue = scene.solution
    states, units = queue.environment, scene.units
    if not states.mean_arrival_rate:
        return [headline("Nobody arrives and nobody is served. Raise a service rate above 0 to begin.", alarm=True)]
    growth = states.mean_arrival_rate - states.mean_service_rate
    verdict: list[str | Component]
    if not states.mean_service_rate:
        verdict = ["Overloaded: ", html.Strong("nobody is ever served"), ", so the queue only grows. "]
    else:
        fate = "never settles: it wanders ever higher"
        if queue.load > 1 + 1e-12:
            fate = f"grows without end, by {figures(growth)} customers per {units.name}"
        verdict = ["Overloaded: the load is ", html.Strong(percent(queue.load)), f", so the queue {fate}. "]
    worst = _bottleneck(queue)
    threshold = units.rate(queue.service_rate_for(1, period=worst))
    cure: list[str | Component] = [
        f"It is stable once the service rate in {states.period_names[worst]} is above ",
        html.Strong(threshold),
        ".",
    ]
    offers = [
        button(remedy.text, action("remedy", number), style="primary") for number, remedy in enumerate(remedies(scene))
    ]
    lead = html.Span(f"To bring the load down to {percent(_COMFORTABLE_LOAD)}:")
    return [headline(*verdict, *cure, alarm=True), html.Div([lead, *offers], className="remedies")]
