"""Where an overloaded explorer's work piles up, and the service rates that would end it."""

import numpy as np

from layouts.pages.explorer.scene import ExplorerQueue, ExplorerScene
from layouts.text.formats import figures, rounded_up
from layouts.ui.html import Component
from layouts.ui.views.overload import COMFORTABLE_LOAD, Remedy, fate, overload_message
from layouts.ui.widgets.cards import alarm
from solvers.arrays import Array


def service_capacity(queue: ExplorerQueue) -> Array:
    """The rate at which customers are served in each state when all servers are busy."""
    return queue.servers_by_state * queue.environment.service_rates / queue.mean_work


def _bottleneck(queue: ExplorerQueue) -> int:
    """Of the periods that serve, or failing that have a server, the one in which the most work piles up."""
    states, capacity = queue.environment, service_capacity(queue)
    excess = states.period_probabilities * states.by_period(states.arrival_rates - capacity)
    able = states.by_period(capacity if capacity.any() else queue.servers_by_state) > 0
    return int(np.argmax(np.where(able, excess, -np.inf)))


def _serving(text: str, rates: Array) -> Remedy:
    return Remedy(text, {("service_rates", state): rate for state, rate in enumerate(rates.tolist())})


def remedies(scene: ExplorerScene) -> list[Remedy]:
    """Each sets the service rate of every state, in order."""
    queue = scene.solution
    if queue.stable or not queue.environment.mean_arrival_rate:
        return []
    states, worst = queue.environment, _bottleneck(queue)
    rate, rates = rounded_up(queue.service_rate_for(COMFORTABLE_LOAD, period=worst)), states.service_rates
    # Phases whose rates differ keep their proportions.
    present = states.by_period(rates)[worst]
    raised = np.where(states.period_of_state == worst, rates * (rate / present) if present else rate, rates)
    offers = [_serving(f"Serve {scene.units.rate(rate)} in {states.period_names[worst]}", raised)]
    if states.mean_service_rate:
        factor = rounded_up(queue.load / COMFORTABLE_LOAD)
        offers.append(_serving(f"Serve {factor:,g} times as fast throughout", rates * factor))
    return offers


def overload(scene: ExplorerScene) -> list[Component]:
    queue = scene.solution
    states, units = queue.environment, scene.units
    if not states.mean_arrival_rate:
        return [alarm("Nobody arrives and nobody is served. Raise a service rate above 0 to begin.")]
    growth = states.mean_arrival_rate - float(states.state_probabilities @ service_capacity(queue))
    outlook = (
        fate(queue.load, f", by {figures(growth)} customers per {units.name}")
        if states.mean_service_rate
        else "only grows"
    )
    worst = _bottleneck(queue)
    least = units.rate(queue.service_rate_for(1, period=worst))
    threshold = f"the service rate in {states.period_names[worst]} is above", least
    return overload_message(queue.load, outlook, threshold, remedies(scene))
