"""All that a plan depends on, as one versioned JSON document. It holds no row of a log, and fits in a link."""

import re
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from solvers.errors import refusal
from solvers.scenarios.base import Document, Name, Part, Whole
from solvers.scenarios.messages import validated
from solvers.staffing.week import half_hours
from solvers.staffing.week.half_hours import DAYS, PER_DAY

MAX_SERVERS = 2_000
MAX_SHIFTS = 48
MAX_WEEKS = 520
MAX_SURGE = 10.0
MAX_NOTES, MAX_NOTE_LENGTH = 20, 600
# The least and the most of each number that a user types.
BOUNDS: dict[str, tuple[float, float]] = {
    "service_seconds": (0.1, 86_400),
    "patience_seconds": (1, 1e6),
    **dict.fromkeys(("day_cv", "interval_cv"), (0, 1.5)),
    "share": (0.01, 0.999),
    "within_seconds": (0, 14_400),
    "max_abandonment": (0.001, 1),
    "max_occupancy": (0.05, 1),
    "scale": (0.001, 1000),
    "shrinkage": (0, 0.9),
    **dict.fromkeys(("least", "most", "servers"), (0, MAX_SERVERS)),
    "weeks": (1, MAX_WEEKS),
}
# By field of a forecast, how the doubts and notes on its measurement begin.
_ON_MEASURING = {
    "service_seconds": r"The mean service time rests on ",
    "patience_seconds": r"Mean patience is |Patience rests on |[\d,]+ gave up, but ",
}


def _listed(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def _between(least: float, most: float, unit: str = "") -> AfterValidator:
    def checked(value: float) -> float:
        if not least <= value <= most:
            given = f", not {value:,.10g}" if abs(value) < 1e15 else ""
            raise refusal((), f"must lie between {least:,.10g} and {most:,.10g}{unit}{given}")
        return value

    return AfterValidator(checked)


def _sized(size: int, what: str) -> BeforeValidator:
    def checked(value: object) -> object:
        value = _listed(value)
        if isinstance(value, list) and len(value) != size:
            raise refusal((), f"must have {size} entries, one for each {what}, not {len(value):,}")
        return value

    return BeforeValidator(checked)


def _hours(text: str) -> str:
    half_hours.stretches(text)
    return text


_BY_DAY, _BY_HALF_HOUR = _sized(DAYS, "day from Monday"), _sized(PER_DAY, "half hour")
_AS_SHARE = " (write 80% as 0.8)"

Servers = Annotated[Whole, _between(*BOUNDS["servers"])]
Arrivals = Annotated[float, _between(0, 1e6)]
Spread = Annotated[float, _between(*BOUNDS["day_cv"])]
Hours = Annotated[Name, AfterValidator(_hours)]
Notes = Annotated[list[Annotated[str, Field(max_length=MAX_NOTE_LENGTH)]], Field(max_length=MAX_NOTES, fail_fast=True)]


class Editable(Part):
    """A part of the inputs, which is frozen, and is checked again whenever a changed copy is made."""

    @classmethod
    def from_document(cls, document: object) -> Self:
        """From plain dicts and lists. Raises `ScenarioError`, which names each field at fault."""
        return validated(cls, document)

    def document(self) -> Document:
        """The plain JSON form, without the fields that hold their default."""
        return self.model_dump(exclude_defaults=True)

    def changed(self, **fields: object) -> Self:
        """A copy with these fields replaced. Raises `ScenarioError`."""
        return self.from_document({**dict(self), **fields})


class Forecast(Editable):
    """The demand of a usual week, and how far a real one strays from it.

    Arrivals in a half hour are Poisson, with mean `arrivals[day][half_hour] × scale`, times a lognormal factor with
    mean 1 and variance `day_cv² + interval_cv²`. The first part is shared by a whole day. The second has correlation
    `persistence` from one half hour to the next. `days_seen`, the number of days behind each weekday's means, widens
    the factor, since those means are estimates; without it they are taken as known. With `surge_chance`, a half hour
    brings `surge_size` times its mean instead. The promise is for a week with the forecast's work; `week_cv`, how much
    that varies, widens its range.

    The mean service time at each time of day is `service_seconds × service_profile[half_hour]`, and its coefficient of
    variation is `service_cv`. Patience is exponential with mean `patience_seconds`; with None nobody gives up.
    `doubts` are the reasons to distrust the forecast, and `notes` say what was guessed.

    >>> forecast = Forecast(arrivals=[[100] * 48] * 7, service_seconds=180)
    >>> forecast.changed(patience_seconds=60).patience_seconds
    60.0
    """

    arrivals: Annotated[list[Annotated[list[Arrivals], _BY_HALF_HOUR]], _BY_DAY]
    service_seconds: Annotated[float, _between(*BOUNDS["service_seconds"], " seconds")]
    service_profile: Annotated[list[Annotated[float, _between(0.1, 10)]], _BY_HALF_HOUR] | None = None
    service_cv: Annotated[float, _between(0, 5)] = 1.0
    patience_seconds: Annotated[float, _between(*BOUNDS["patience_seconds"], " seconds")] | None = None
    week_cv: Spread = 0.0
    day_cv: Spread = 0.0
    interval_cv: Spread = 0.0
    persistence: Annotated[float, _between(0, 1)] = 0.0
    surge_chance: Annotated[float, _between(0, 0.5)] = 0.0
    surge_size: Annotated[float, _between(1, MAX_SURGE)] = 1.0
    days_seen: Annotated[list[Annotated[float, _between(1, 1e4)]], _BY_DAY] | None = None
    day_types: Annotated[list[Annotated[Whole, _between(0, DAYS - 1)]], _BY_DAY] | None = None
    doubts: Notes = Field(default_factory=list)
    notes: Notes = Field(default_factory=list)

    def changed(self, **fields: object) -> Self:
        """A copy with these fields replaced, less what was said of measuring them. Raises `ScenarioError`."""
        outdated = [start for field, start in _ON_MEASURING.items() if field in fields]

        def kept(sentences: list[str]) -> list[str]:
            return [each for each in sentences if not any(re.match(start, each) for start in outdated)]

        return super().changed(**{"doubts": kept(self.doubts), "notes": kept(self.notes), **fields})


class Target(Editable):
    """This `share` of all arrivals is answered within `within_seconds`, `over` the week, each day or each interval.

    Whoever gives up is not answered. `max_abandonment` caps the share who give up, over the same span, and
    `max_occupancy` the share of the servers' time that is spent serving, in every half hour.

    >>> Target(share=0.9, within_seconds=30, over="day").document()
    {'share': 0.9, 'within_seconds': 30.0, 'over': 'day'}
    """

    share: Annotated[float, _between(*BOUNDS["share"], _AS_SHARE)]
    within_seconds: Annotated[float, _between(*BOUNDS["within_seconds"], " seconds")]
    over: Literal["week", "day", "interval"] = "week"
    max_abandonment: Annotated[float, _between(*BOUNDS["max_abandonment"], _AS_SHARE)] | None = None
    max_occupancy: Annotated[float, _between(*BOUNDS["max_occupancy"], _AS_SHARE)] | None = None


class Shift(Editable):
    """A pattern of work. `hours` may name the days on which it can start, and may run past midnight.

    `cost` is that of one person on it once, and by default its length in hours.

    >>> Shift(hours="mon-fri 21-6", name="Night").length_hours
    9.0
    """

    hours: Hours
    name: Name = ""
    cost: Annotated[float, _between(1e-3, 1e6)] | None = None

    @property
    def length_hours(self) -> float:
        """From its start to its end."""
        return len(next(iter(half_hours.stretches(self.hours).values()))) / 2


class WeekInputs(Editable):
    """A forecast, a target and the terms of work.

    `scale` multiplies the arrivals. Those who come outside the `opening_hours` (none means always open) are turned
    away, and are no part of the promise. While open, between `least` and `most` serve. `shrinkage` is the share of
    paid time that is lost to breaks, training and absence. With `backlog` off, each half hour is a steady queue on its
    own, as in an Erlang calculator.

    `servers` fixes the staff, 7 × 48, so that the plan is evaluated and not searched for. `shift_counts` records the
    people who start each shift on each day, and fixes the staff too if `servers` is left out.

    >>> inputs = WeekInputs(
    ...     forecast=Forecast(arrivals=[[100] * 48] * 7, service_seconds=180),
    ...     target=Target(share=0.8, within_seconds=20),
    ...     opening_hours=["mon-fri 8-18"],
    ... )
    >>> WeekInputs.from_document(inputs.document()) == inputs
    True
    """

    version: Literal[1] = 1
    kind: Literal["week-plan"] = "week-plan"
    name: Name = ""
    forecast: Forecast
    target: Target
    scale: Annotated[float, _between(*BOUNDS["scale"])] = 1.0
    opening_hours: Annotated[list[Hours], Field(max_length=21, fail_fast=True)] = Field(default_factory=list)
    least: Servers = 0
    most: Servers = MAX_SERVERS
    shrinkage: Annotated[float, _between(*BOUNDS["shrinkage"], " (write 30% as 0.3)")] = 0.0
    shifts: Annotated[list[Shift], Field(max_length=MAX_SHIFTS, fail_fast=True)] = Field(default_factory=list)
    backlog: bool = True
    servers: Annotated[list[Annotated[list[Servers], _BY_HALF_HOUR]], _BY_DAY] | None = None
    shift_counts: (
        Annotated[
            list[Annotated[list[Annotated[Whole, _between(0, 10 * MAX_SERVERS)]], _BY_DAY]],
            Field(max_length=MAX_SHIFTS, fail_fast=True),
            BeforeValidator(_listed),
        ]
        | None
    ) = None

    def document(self) -> Document:
        return {"version": self.version, "kind": self.kind, **super().document()}

    def unfixed(self) -> "WeekInputs":
        """The same inputs, with the staff left to be planned."""
        return self.changed(servers=None, shift_counts=None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.least > self.most:
            raise refusal("least", f"{self.least:,} is above the most that can serve, {self.most:,}")
        if self.shift_counts is not None:
            if len(self.shift_counts) != len(self.shifts):
                raise refusal("shift_counts", f"must have a row for each of the {len(self.shifts)} shifts")
            for row, (shift, counts) in enumerate(zip(self.shifts, self.shift_counts, strict=True)):
                if any(count and day not in half_hours.stretches(shift.hours) for day, count in enumerate(counts)):
                    raise refusal(("shift_counts", row), f"has people on a day that is not in {shift.hours!r}")
        return self
