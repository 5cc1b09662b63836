"""What a textbook page says, and offers, when the load reaches 1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from layouts.formats import percent, plain, rounded_up
from layouts.html import Component
from layouts.page import Scene
from layouts.views.summary import COMFORTABLE_LOAD, remedy_bar
from layouts.widgets.buttons import action, button
from layouts.widgets.cards import Words, headline, strong
from solvers.errors import Path
from solvers.stability import CRITICAL_MARGIN


@dataclass(frozen=True)
class Remedy:
    text: str
    changes: Mapping[Path, float]


def eased(scene: Scene, value: float) -> float:
    """What a value that the load is proportional to must fall to, rounded down."""
    return -rounded_up(-value * COMFORTABLE_LOAD / scene.solution.load)


def fewer_arrivals(scene: Scene) -> Remedy:
    rate = eased(scene, scene.solution.arrival_rate)
    return Remedy(f"Cut arrivals to {scene.units.rate(rate)}", {("arrival_rate",): rate})


def quicker(scene: Scene, field: str, verb: str) -> Remedy:
    mean = eased(scene, getattr(scene.solution, field).mean)
    return Remedy(f"{verb} in {plain(mean)} {scene.units.symbol}", {(field, "mean"): mean})


def longest_mean(scene: Scene, field: str) -> str:
    """The mean of a service at which the load is 1."""
    return f"{plain(getattr(scene.solution, field).mean / scene.solution.load)}\u00a0{scene.units.symbol}"


def overload_message(scene: Scene, threshold: tuple[str, str], remedies: Sequence[Remedy]) -> list[Component]:
    load, (condition, value) = scene.solution.load, threshold
    fate = "grows without end" if load > 1 + CRITICAL_MARGIN else "never settles: it wanders ever higher"
    cause: Words = ["the load is ", strong(percent(load))] if load < float("inf") else [strong("nobody is ever served")]
    cure: Words = [f" It is stable once {condition} ", strong(value), "."]
    offers = [button(each.text, action("remedy", number), style="primary") for number, each in enumerate(remedies)]
    return [headline("Overloaded: ", *cause, f", so the queue {fate}.", *cure, alarm=True), remedy_bar(*offers)]
