"""The "rush-hour" scenario: periods that follow one another in a cycle."""

from collections.abc import Callable
from typing import Annotated, Literal, TypeVar

import numpy as np
from pydantic import Discriminator, Field, Tag

from solvers.errors import Problem, ScenarioError
from solvers.limits import MAX_PERIODS
from solvers.rush_hour.environment import Environment, Period, check_cycle_size
from solvers.scenarios.base import Name, Part, Vector
from solvers.scenarios.durations import Duration
from solvers.scenarios.environment import QueueScenario

T = TypeVar("T")

Rate = Annotated[
    Annotated[float, Tag("<one>")] | Annotated[Vector, Tag("<many>")],
    Discriminator(lambda value: "<many>" if isinstance(value, list | tuple | np.ndarray) else "<one>"),
]


class PeriodPart(Part):
    name: Name = ""
    duration: Duration
    arrival_rate: Rate
    service_rate: Rate

    def order(self) -> int:
        return self._from_duration(self.duration.order)

    def build(self) -> Period:
        law = self._from_duration(self.duration.law)
        return Period(name=self.name, duration=law, arrival_rate=self.arrival_rate, service_rate=self.service_rate)

    def _from_duration(self, make: Callable[[], T]) -> T:
        try:
            return make()
        except ScenarioError as error:
            raise error.under("duration") from None


class RushHourScenario(QueueScenario):
    model: Literal["rush-hour"]
    periods: Annotated[list[PeriodPart], Field(max_length=MAX_PERIODS)]

    def environment(self) -> Environment:
        check_cycle_size(self._from_each_period(PeriodPart.order))
        return Environment.cycle(self._from_each_period(PeriodPart.build))

    def _from_each_period(self, make: Callable[[PeriodPart], T]) -> list[T]:
        """Goes on past a fault, so that every faulty period is reported at once."""
        made: list[T] = []
        problems: list[Problem] = []
        for index, period in enumerate(self.periods):
            try:
                made.append(make(period))
            except ScenarioError as error:
                problems += error.under("periods", index).problems
        if problems:
            raise ScenarioError(problems)
        return made
