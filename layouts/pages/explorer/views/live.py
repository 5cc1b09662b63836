"""The queue in motion. The server sends the rates and the exact law; `assets/scripts/live/` does the rest."""

import numpy as np

from layouts.pages.explorer.scene import ExplorerQueue, ExplorerScene
from layouts.text.formats import rounded
from layouts.ui import html, theme
from layouts.ui.page import Panel
from layouts.ui.views.queue_length import LengthAxis
from solvers import ClockQueue, NumberLaw, PhaseType, exponential
from solvers.arrays import Array

_MOST_BARS = 40


Live = html.element("Live")


def live_panel(scene: ExplorerScene) -> Panel:
    queue = scene.solution
    states, changes = queue.environment, -np.diag(queue.environment.generator)
    # A period of the mean length that a random moment falls in sets the pace; with one state, the customers do.
    leaving = (states.by_period(states.generator) * states.membership).sum(axis=1)
    pace = (
        float(states.period_probabilities @ (-2 / leaving))
        if len(leaving) > 1
        else 40 * queue.mean_work / (states.mean_service_rate or 1)
    )
    model = {
        "moves": _moves(states.generator),
        "changes": changes,
        "arrivals": states.arrival_rates,
        "services": states.service_rates,
        "work": _work(queue.work or exponential(mean=1)),
        "servers": queue.servers_by_state,
        "lengths": queue.lengths if isinstance(queue, ClockQueue) else None,
        "capacity": queue.capacity,
        "givingUp": queue.abandonment_rate,
        "periodOf": states.period_of_state,
    }
    scale = scene.units.scale(pace)
    labels = {
        "names": states.period_names,
        "colours": [theme.period_colour(index) for index in range(len(states.period_names))],
        "unit": scale.symbol,
        "factor": scale.factor,
    }
    live = Live(
        id="live",
        model=model,
        labels=labels,
        pace=pace,
        exact=_exact(queue, scene.pinned),
        revision=scene.workspace.revision,
    )
    return Panel(lead=[live])


def _moves(rates: Array) -> list[list[tuple[int, float]]]:
    return [[(to, rate) for to, rate in enumerate(row) if rate > 0] for row in rates.tolist()]


def _work(law: PhaseType) -> dict[str, object]:
    """A move to the phase after the last is the end of the service."""
    moves = _moves(np.column_stack((law.T, law.exit_rates)))
    return {"starts": _moves(law.alpha[None])[0], "moves": moves, "changes": -np.diag(law.T)}


def _exact(queue: ExplorerQueue, pinned: ExplorerQueue | None) -> dict[str, object] | None:
    """The chance of each bar's range of lengths, in this queue and in the pinned one."""
    if not queue.stable:
        return None
    number = queue.number()
    axis = LengthAxis.covering([number], log=False, capacity=queue.capacity)
    width = -(-(axis.top - axis.low + 1) // _MOST_BARS)
    edges = np.arange(axis.low, axis.top + width + 1, width)

    def shares(law: NumberLaw) -> Array:
        return -np.diff(law.tail(edges) + law.pmf(edges))

    ghost = shares(pinned.number()) if pinned and pinned.stable else np.zeros(0)
    # The browser would round a tie the other way than the tile does.
    mean = rounded(number.mean, 3)
    return {"low": axis.low, "width": width, "shares": shares(number), "pinned": ghost, "mean": mean}
