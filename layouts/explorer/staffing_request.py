"""What the user asks of the staffing view: a goal and its constraints, read from the view's options."""

from collections.abc import MutableMapping
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component

from layouts.drafts import Reader
from layouts.formats import plain
from layouts.page import Scene
from layouts.typed_text import read_number, read_vector
from layouts.views.common import option_switch
from layouts.widgets.cards import sentence
from layouts.widgets.form import option_box
from solvers import RushHourQueue, ScenarioError, ServiceControl, ServicePlan
from solvers.limits import LARGEST

_GOALS = {"wait": "Shortest wait", "flat": "Even queue", "target": "Meet a target"}
_LABELS = {
    "budget": "Budget",
    "share": "Share of customers",
    "within": "Who wait at most",
    "least": "Lowest rate",
    "most": "Highest rate",
    "prices": "Price of capacity",
    "per": "One rate for each",
}
_COMFORTABLE_LOAD = 0.9


class StaffingRequest:
    """An empty box stands for its default, which it shows in grey."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._queue: RushHourQueue = scene.solution
        states = self._queue.environment
        self.goal, goal_switch = option_switch(scene, "Goal", "goal", _GOALS)
        per, per_switch = option_switch(scene, _LABELS["per"], "per", {"period": "Period", "state": "Phase"})
        closed, closed_switch = option_switch(
            scene, "Where μ is 0", "closed", {"keep": "Stay closed", "open": "May serve"}
        )
        self.per: Literal["period", "state"] = "period" if per == "period" else "state"
        serving = states.service_rates if self.per == "state" else states.by_period(states.service_rates)
        may_close = bool(serving.any() and not serving.all())
        self._keep_closed = may_close and closed == "keep"
        self.tools = [
            goal_switch,
            *[per_switch] * (states.states > len(states.period_names)),
            *[closed_switch] * may_close,
        ]
        # Many servers keep waits far shorter than a service.
        usual_wait = 1 / (states.mean_service_rate or 1.0) / self._queue.servers**0.5
        self._defaults = {
            "share": 80.0,
            "within": float(f"{usual_wait:.1g}"),
            "least": 0.0,
            "most": LARGEST,
            "prices": 1.0,
        }
        self._reader = Reader({})

    def _text(self, name: str) -> str:
        return self._scene.workspace.options.get(name, "")

    def _value(self, name: str) -> Any:
        text = self._text(name).strip().removesuffix("%" if name == "share" else "")
        read = read_vector if name in ("least", "most", "prices") else read_number
        return self._reader.value((name,), text, read) if text else self._defaults.get(name)

    @property
    def key(self) -> list[str]:
        """Everything but the scenario that the search depends on."""
        return [self.goal, self.per, str(self._keep_closed), *map(self._text, _LABELS)]

    def control(self, memo: MutableMapping[str, float]) -> ServiceControl:
        prices, least, most = map(self._value, ("prices", "least", "most"))
        self._reader.check()
        control = ServiceControl(
            self._queue, per=self.per, prices=prices, least=least, most=most, keep_closed=self._keep_closed, memo=memo
        )
        spare = control.cost_range[0] / _COMFORTABLE_LOAD
        self._defaults["budget"] = (
            control.current_cost if self._queue.stable and control.current_cost else float(f"{spare or 1:.3g}")
        )
        return control

    def plan(self, control: ServiceControl) -> ServicePlan:
        if self.goal == "target":
            share, within = self.target
            return control.meet_target(share=share, within=within)
        budget = self._value("budget")
        self._reader.check()
        return control.flatten(budget) if self.goal == "flat" else control.minimise_wait(budget)

    @property
    def target(self) -> tuple[float, float]:
        share, within = self._value("share"), self._value("within")
        self._reader.check()
        return share / 100, within

    def form(self, error: ScenarioError | None) -> Component:
        units, faults = (
            self._scene.units,
            {problem.path[0]: problem.message for problem in (error.problems if error else ())},
        )
        names = ["share", "within"] if self.goal == "target" else ["budget"]
        shown = {
            "most": "no limit",
            **{name: plain(value, 6) for name, value in self._defaults.items() if name != "most"},
        }
        unit = {"share": "%", "within": units.symbol, "budget": units.per, "least": units.per, "most": units.per}
        boxes = [
            option_box(
                self._scene.workspace,
                name,
                _LABELS[name],
                self._text(name),
                unit=unit.get(name, ""),
                placeholder=shown.get(name, ""),
                fault=sentence(faults[name]) if name in faults else "",
                keys="text" if name not in names else "decimal",
            )
            for name in (*names, "least", "most", "prices")
        ]
        hint = (
            "The budget limits the average over time of price × service capacity. "
            "The last three boxes take one number, or one for each period with spaces between."
        )
        return html.Div([html.Div(boxes, className="boxes"), html.P(hint, className="hint")], className="card")


def failure(error: ScenarioError) -> str:
    problem = error.problems[0]
    return f"{_LABELS[str(problem.path[0])]}: {problem.message}."
