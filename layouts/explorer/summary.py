"""The answer in plain words, the four main figures, and the cycle as a strip."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from layouts.explorer.cycle_strip import cycle_chart
from layouts.explorer.overload import overload_message
from layouts.formats import figures, percent
from layouts.page import Panel, Scene
from layouts.widgets.cards import headline, tile, tiles
from solvers import RushHourQueue


def summary(scene: Scene, *, strip: bool) -> Panel:
    lead = [_headline(scene), _tiles(scene)] if scene.solution.stable else overload_message(scene)
    return Panel(lead=lead, charts=[cycle_chart(scene)] if strip else [])


def _pressure(queue: RushHourQueue) -> list[str | Component]:
    """The average load, against that of the hardest period."""
    states = queue.environment
    arrivals, capacity = states.by_period(states.arrival_rates), states.by_period(states.service_rates)
    loads = np.divide(arrivals, capacity, out=np.where(arrivals > 0, np.inf, 0.0), where=capacity > 0)
    worst = int(loads.argmax())
    name = states.period_names[worst]
    opening: list[str | Component] = [html.Strong(f"{percent(queue.load)} load"), " on average"]
    if np.isinf(loads[worst]):
        return [*opening, f", but nobody is served during {name}. "]
    if percent(loads[worst]) == percent(queue.load):
        return [*opening, ", and no period runs harder than that. "]
    link = "but" if loads[worst] >= 1 else "and"
    return [*opening, f", {link} {name} runs at ", html.Strong(percent(loads[worst])), ". "]


def _headline(scene: Scene) -> Component:
    queue: RushHourQueue = scene.solution
    if not queue.environment.mean_arrival_rate:
        return headline("Nobody arrives, so the queue is always empty. Raise an arrival rate to begin.")
    wait, steady = scene.units.time(queue.wait().mean), scene.units.time(queue.steady.wait().mean)
    kept: list[str | Component] = ["would keep them ", html.Strong(steady), "."]
    comparison = ["; a steady queue with the same load ", *(kept if steady != wait else ["would do no better."])]
    return headline(*_pressure(queue), "Customers wait ", html.Strong(wait), " on average", *comparison)


def _tiles(scene: Scene) -> Component:
    queue: RushHourQueue = scene.solution
    steady, time = queue.steady, scene.units.time
    return tiles(
        tile("Average load", percent(queue.load), "of service capacity"),
        tile("Mean number present", figures(queue.number().mean), f"steady: {figures(steady.number().mean)}"),
        tile("Mean wait", time(queue.wait().mean), f"steady: {time(steady.wait().mean)}"),
        tile("95% wait under", time(queue.wait().quantile(0.95)), f"steady: {time(steady.wait().quantile(0.95))}"),
    )
