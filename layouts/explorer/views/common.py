"""What the explorer's views share."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

from dash.development.base_component import Component

from layouts.page import Panel, Scene, View
from layouts.plots.heat_map import HeatMap
from layouts.widgets.buttons import switch
from layouts.widgets.cards import explanation
from layouts.widgets.charts import Chart
from solvers import Environment
from solvers.arrays import Array

_MOST_STATES_SIDE_BY_SIDE = 7


def view(key: str, title: str, render: Callable[[Scene], Panel], *, needs_steady_state: bool = True) -> View:
    """A tab, with the formulas in `notes/<key>.md`."""

    def guarded(scene: Scene) -> Panel:
        return Panel(lead=[no_steady_state()]) if needs_steady_state and not scene.solution.stable else render(scene)

    return View(key, title, guarded, (files("layouts.explorer") / "notes" / f"{key}.md").read_text(encoding="utf-8"))


def no_steady_state() -> Component:
    return explanation(
        "An overloaded queue has no long-run picture",
        "These charts describe a queue that has settled into a pattern. With a load of 100% or more it never does. "
        "Lower an arrival rate or raise a service rate, and they return.",
    )


def option_switch(scene: Scene, label: str, option: str, choices: dict[str, str]) -> tuple[str, Component]:
    """The option's value, and the control that sets it."""
    chosen = scene.workspace.choice(option, choices)
    return chosen, switch(label, option, choices, chosen)


def scale_switch(scene: Scene) -> tuple[bool, Component]:
    scale, control = option_switch(scene, "Scale", "scale", {"linear": "Linear", "log": "Log"})
    return scale == "log", control


def state_map(key: str, title: str, hint: str, states: Environment, values: Array, columns: str, **style: Any) -> Chart:
    """A matrix over the states. Its rows are numbered and named; its columns have room only for the numbers."""
    numbers = [str(state + 1) for state in range(states.states)]
    names = [f"{number}. {name}" for number, name in zip(numbers, states.state_names, strict=True)]
    shape = "wide tall" if states.states > _MOST_STATES_SIDE_BY_SIDE else ""
    return Chart(key, title, hint, HeatMap(values, names, numbers, "", columns, **style), shape)
