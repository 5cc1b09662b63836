"""The user's choices about the fit, read from the page's options, and the controls for them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from layouts.state.edits import SetOption
from layouts.state.workspace import Workspace
from layouts.text.formats import plain
from layouts.text.typed_text import UnreadableError, read_hour, read_number
from layouts.ui import html, theme
from layouts.ui.html import Component
from layouts.ui.widgets.buttons import button, key_group, set_option, switch
from layouts.ui.widgets.cards import fault, group, sentence
from layouts.ui.widgets.form import Field, Reach, option_box
from solvers import ScenarioError
from solvers.logs import Fit, LawFit, LogSummary, fit_laws, fit_log
from solvers.logs.fitting.profile import DAY_KINDS, WEEKDAYS, days_named
from solvers.logs.limits import MAX_FITTED_PERIODS
from solvers.parameters import SERVERS, SERVICE_RATE
from solvers.scenarios.base import Document
from solvers.wording import clock_time

_LENGTHS = {"clock": "On the clock", "random": "Random length"}
MADE_UP_RATE = "No service times are in use, so the service rate is made up. Type that of one server."


class FitRequest:
    """A choice that cannot be used is marked at its field, and the fit is made without it."""

    def __init__(self, workspace: Workspace, summary: LogSummary) -> None:
        self._workspace, self._summary = workspace, summary
        self._faults: dict[str, str] = {}
        self._given: dict[str, Any] = {"days": workspace.options.get("days") or "all"}
        for name in ("periods", "servers", "service_rate"):
            if text := workspace.options.get(name, "").strip():
                self._take(name, partial(_number, text))
        self.fit = self._fitted()
        self._starts = workspace.options.get("boundaries", "").split()
        if len(self._starts) == len(self.fit.boundaries):
            self._take("boundaries", lambda: [read_hour(text) for text in self._starts])
            self.fit = self._fitted()
        else:
            self._starts = [*map(clock_time, self.fit.boundaries)]

    def _take(self, name: str, read: Callable[[], object]) -> None:
        try:
            self._given[name] = read()
        except UnreadableError as error:
            self._faults[name] = str(error)

    @property
    def days(self) -> str:
        return self._given.get("days", "all")

    @property
    def typed_service_minutes(self) -> float | None:
        """The mean, where a typed rate stands in for the service times that the log lacks."""
        return 60 / self.fit.service_rate if "service_rate" in self._given and not self._summary.service else None

    def _fitted(self, *, on_the_clock: bool = True, **own: Any) -> Fit:
        while True:
            given = {
                name: value
                for name, value in self._given.items()
                if name != "periods" or "boundaries" not in self._given
            }
            try:
                return fit_log(self._summary, **given | own, on_the_clock=on_the_clock)
            except ScenarioError as error:
                problem = error.problems[0]
                if not problem.path or self._given.pop(str(problem.path[0]), None) is None:
                    raise
                self._faults[str(problem.path[0])] = problem.message

    def scenario(self) -> Document:
        clock = self._workspace.choice("lengths", _LENGTHS) == "clock"
        # The start goes along either way, so that the explorer's switch finds the right time of day.
        return {
            **(self.fit if clock else self._fitted(on_the_clock=False)).scenario,
            "clock_start": self.fit.boundaries[0],
            **({"description": MADE_UP_RATE} if self.fit.service_is_placeholder else {}),
        }

    def shaped_scenario(self) -> Document:
        """With the log's shape of service, and one server as fast as all those chosen."""
        pooled = self.fit.service_rate * self.fit.servers
        return self._fitted(on_the_clock=False, service_shape=True, servers=1, service_rate=pooled).scenario

    def _fault(self, name: str) -> str:
        return sentence(self._faults[name]) if name in self._faults else ""

    def _slider(self, name: str, label: str, value: float, reach: Reach, unit: str = "") -> Component:
        text, fault = self._workspace.options.get(name, ""), self._fault(name)
        return option_box(
            self._workspace, name, label, text, fault=fault, unit=unit, slider=reach.at(value), placeholder=plain(value)
        )

    def _boundary(self, index: int, text: str) -> Component:
        try:
            hour = read_hour(text)
        except UnreadableError:
            hour = None
        return Field(
            id=f"boundary-{index}",
            kind="number",
            label=f"Start {index + 1}",
            text=text if hour is None else clock_time(hour),
            edit=SetOption(do="option", name="boundaries", path=(index,), arguments=self._starts),
            revision=self._workspace.revision,
            slider=Reach(0, 23.75, 0.25).at(hour),
            keys="text",
        )

    def laws(self) -> LawFit:
        return fit_laws(self._summary, servers=self._given.get("servers"), service_rate=self._given.get("service_rate"))

    def day_keys(self) -> list[Component]:
        """A day's key adds it or takes it away. While all are chosen, it picks that day alone."""
        if not self._summary.dated:
            return []
        chosen = set(days_named(self._summary, self.days))
        narrowed = len(chosen) < len(WEEKDAYS)

        def with_or_without(day: int) -> SetOption:
            days = sorted(chosen ^ {day}) if narrowed else [day]
            return set_option("days", ",".join(WEEKDAYS[each][:3].lower() for each in days))

        kinds = [(kind.capitalize(), set_option("days", kind), chosen == set(days)) for kind, days in DAY_KINDS.items()]
        days = [(name[:3], with_or_without(day), narrowed and day in chosen) for day, name in enumerate(WEEKDAYS)]
        week = html.Div(key_group("Days of the week", days), className="week")
        return [key_group("Days", kinds), week, _fault_line(self._fault("days"))]

    def periods_card(self) -> Component:
        fit = self.fit
        moved = "boundaries" in self._given or "boundaries" in self._faults
        periods = [
            html.H2("Periods"),
            self._slider("periods", "How many", len(fit.boundaries), Reach(2, MAX_FITTED_PERIODS, 1)),
            html.P(f"The data suggest {fit.suggested_periods}.", className="hint"),
            html.Div([self._boundary(*each) for each in enumerate(self._starts)]),
            _fault_line(self._fault("boundaries")),
            button("Find the best starts", {"do": "option", "name": "boundaries"}, style="quiet", disabled=not moved),
        ]
        lengths = switch("Lengths", "lengths", _LENGTHS, self._workspace.choice("lengths", _LENGTHS))
        return group("Periods", [*periods, lengths], theme.CONTRAST)

    def service_card(self, rate: float, servers: int) -> Component:
        """`rate` and `servers` are those that the open view uses."""
        source = MADE_UP_RATE if self.fit.service_is_placeholder else ""
        service = [
            html.H2("Service"),
            self._slider("service_rate", SERVICE_RATE.label, rate, Reach.around(rate, from_zero=False), "/h"),
            html.P(source, className="fault"),
            self._slider("servers", SERVERS.label, servers, Reach.counting(SERVERS, servers)),
        ]
        return group("Service", service, theme.ACCENT)


def _fault_line(text: str) -> Component:
    return html.Div([fault(text)] if text else [])


def _number(text: str) -> float:
    value = read_number(text)
    return int(value) if value.is_integer() else value
