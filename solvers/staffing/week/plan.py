"""A week's staff with its promise, and the two ways to ask for one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solvers import checks
from solvers.arrays import Array, frozen, ratio
from solvers.lazy import cached_property
from solvers.scenarios.base import Document
from solvers.staffing.week import remarks
from solvers.staffing.week.demand import Demand, demand_of
from solvers.staffing.week.half_hours import DAY_NAMES, DAYS, PER_DAY
from solvers.staffing.week.inputs import MAX_SERVERS, WeekInputs
from solvers.staffing.week.ladder import Ladder
from solvers.staffing.week.promise import Outcome, weekly_range
from solvers.staffing.week.search import Search, Verdict, outcome_of, verdict_on
from solvers.staffing.week.shifts import Patterns, people_for
from solvers.staffing.week.steps import Journal, Step, take_step
from solvers.wording import clock_time

Cell = str | int | float | None
Rows = list[Sequence[Cell]]


def _share(part: Array, whole: Array) -> Array:
    """Rounding can lift a part above its whole."""
    return ratio(np.minimum(part, whole), whole)


def _table(values: Array) -> Array:
    table = np.array(values).reshape(DAYS, PER_DAY)
    table.flags.writeable = False
    return table


def _cell(value: float) -> float | None:
    return None if np.isnan(value) else round(float(value), 4)


@dataclass(frozen=True, eq=False)
class WeekPlan:
    """The staff of a week, and what it promises. Each measure is worked out when first asked for.

    Tables are 7 × 48, from Monday's midnight. A share is of all who arrive while open, those who give up included,
    and is NaN where nobody does. `inputs` has the staff fixed, so `plan_week(plan.inputs)` restores the plan with no
    search.

    >>> from solvers.planning import Forecast, Target, WeekInputs, plan_week
    >>> forecast = Forecast(arrivals=[[100] * 48] * 7, service_seconds=180, patience_seconds=60)
    >>> target = Target(share=0.8, within_seconds=20, over="interval")
    >>> plan = plan_week(WeekInputs(forecast=forecast, target=target))
    >>> int(plan.servers[0, 18]), plan.meets_target
    (12, True)
    >>> ten = plan_week(plan.inputs.changed(servers=[[10] * 48] * 7))
    >>> print(f"{ten.promised_share:.1%} are answered in time, and {ten.abandoned_share:.1%} give up")
    71.8% are answered in time, and 15.8% give up
    """

    inputs: WeekInputs
    _demand: Demand = field(repr=False)

    @cached_property
    def _patterns(self) -> Patterns:
        return Patterns(self.inputs.shifts, self.inputs.shrinkage)

    @cached_property
    def _outcome(self) -> Outcome:
        return outcome_of(self.inputs, self._demand, self.servers.ravel())

    @cached_property
    def _verdict(self) -> Verdict:
        return verdict_on(self.inputs, self._demand, self.servers.ravel(), self._outcome)

    @cached_property
    def _on_shift(self) -> Array | None:
        counts = self.inputs.shift_counts
        return _table(self._patterns.cover @ np.ravel(counts)) if counts else None

    @cached_property
    def servers(self) -> Array:
        """Those serving in each half hour."""
        if self.inputs.servers is None:
            return _table(self._patterns.servers(np.array(self.inputs.shift_counts, int).ravel(), self.inputs.most))
        return _table(np.array(self.inputs.servers))

    @cached_property
    def people(self) -> Array:
        """Those on duty: on the shifts, or as many as shrinkage calls for if that is more."""
        needed = people_for(self.servers, self.inputs.shrinkage)
        return _table(needed if self._on_shift is None else np.maximum(needed, self._on_shift))

    @property
    def arrivals(self) -> Array:
        """Those expected in each half hour, scaled, and 0 while closed."""
        return _table(self._demand.arrivals)

    @property
    def load(self) -> Array:
        """The servers that would be busy in each half hour if nobody waited: demand, on the scale of staff."""
        return _table(self._demand.load)

    @property
    def is_open(self) -> Array:
        """Which half hours lie within the opening hours."""
        return _table(self._demand.is_open)

    @property
    def service_levels(self) -> Array:
        """The share of each half hour's arrivals who are answered in time."""
        return _table(_share(self._outcome.answered, self._demand.arrivals))

    @property
    def abandonment(self) -> Array:
        """The share of each half hour's arrivals who give up."""
        return _table(_share(self._outcome.abandoned, self._demand.arrivals))

    @property
    def occupancy(self) -> Array:
        """The share of the servers' time that is spent serving; NaN where there are none."""
        return _table(_share(self._outcome.busy, self.servers.ravel()))

    @property
    def daily_shares(self) -> Array:
        """The share answered in time on each of the seven days."""
        return frozen(_share(_table(self._outcome.answered).sum(axis=1), self.arrivals.sum(axis=1)))

    @property
    def promised_share(self) -> float:
        """The share of the week's arrivals who are expected to be answered in time."""
        return float(_share(self._outcome.answered.sum(), self._demand.arrivals.sum()))

    @cached_property
    def promised_range(self) -> tuple[float, float]:
        """Where the share of a single week falls, nine times in ten."""
        return weekly_range(self._demand, self.servers.ravel(), self._outcome)

    @property
    def abandoned_share(self) -> float:
        """The share of the week's arrivals who give up."""
        return float(_share(self._outcome.abandoned.sum(), self._demand.arrivals.sum()))

    @property
    def mean_occupancy(self) -> float:
        """Over the week, and 0 with no staff."""
        return float(_share(self._outcome.busy.sum(), np.maximum(self.servers.sum(), 1)))

    @property
    def meets_target(self) -> bool:
        """Whether the share and both caps hold. Only a staff that was fixed by hand can miss."""
        return self._verdict.met

    @property
    def server_hours(self) -> float:
        """The hours of those serving, in a week."""
        return float(self.servers.sum() / 2)

    @property
    def paid_hours(self) -> float:
        """The hours of those on duty, in a week."""
        return float(self.people.sum() / 2)

    @property
    def shift_cost(self) -> float | None:
        """None without shifts."""
        counts = self.inputs.shift_counts
        return float(self._patterns.costs @ np.ravel(counts)) if counts else None

    @cached_property
    def _free_ladder(self) -> Ladder:
        """For a target over the week, with no shifts."""
        free = self.inputs.unfixed().changed(shifts=[], target=self.inputs.target.changed(over="week"))
        return Search(free, self._demand, Journal()).ladder

    def _freely_placed(self, points: Sequence[int]) -> tuple[Array, Array]:
        """The server hours and shares of free plans that are about so many points above one with these hours."""
        ladder, total = self._free_ladder, self._demand.arrivals.sum()
        here = np.clip([self.servers.sum() - ladder.floor.sum()], 0, ladder.heights)
        rungs = [ladder.rungs_for(ladder.answered(here) + point / 100 * total) if point else here for point in points]
        plans = [ladder.servers(each) for each in np.unique(rungs, axis=0)]
        answered = [outcome_of(self.inputs, self._demand, servers).answered.sum() for servers in plans]
        return frozen(np.sum(plans, axis=1) / 2), frozen(np.array(answered) / total)

    @cached_property
    def hours_per_point(self) -> float | None:
        """The server hours that add one point to the week's share, if freely placed. None if none can be added."""
        hours, shares = self._freely_placed([0, 1])
        if self.promised_share > 0.99 or shares[-1] - shares[0] < 1e-4:
            return None
        return float((hours[-1] - hours[0]) * 0.01 / (shares[-1] - shares[0]))

    @cached_property
    def trade_off(self) -> tuple[Array, Array]:
        """The server hours and the week's shares of a few leaner and richer plans, freely placed, leanest first."""
        room = int(100 * (1 - self.promised_share))
        return self._freely_placed([-15, -10, -5, 0, room // 4, room // 2, 3 * room // 4, 9 * room // 10])

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """The reasons not to trust the promise, gravest first. Show them before it."""
        found = remarks.doubts(self.inputs, self._demand, self.servers.ravel(), self._outcome, self._verdict)
        if self.inputs.shift_counts:
            shifts = self._patterns.servers(np.ravel(self.inputs.shift_counts), MAX_SERVERS)
            found += remarks.beyond_shifts(self.servers.ravel() > shifts)
        return tuple(found)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was guessed or assumed."""
        return tuple(remarks.notes(self.inputs, self._demand, self.servers.ravel(), self._outcome))

    def edited(self, day: int, half_hour: int, servers: int) -> "WeekPlan":
        """The plan with one cell set by hand. Day 0 is Monday, and half hour 18 starts at 09:00."""
        table = self.servers.copy()
        cell = (
            checks.whole(day, "day", least=0, most=DAYS - 1),
            checks.whole(half_hour, "half_hour", least=0, most=PER_DAY - 1),
        )
        table[cell] = checks.whole(servers, "servers", least=0, most=MAX_SERVERS)
        return WeekPlan(self.inputs.changed(servers=table), self._demand)

    def tables(self) -> dict[str, Rows]:
        """Sheets to export, each a header and rows: "intervals", "servers", "summary" and, with shifts, "shifts"."""
        times, target = [clock_time(half_hour / 2) for half_hour in range(PER_DAY)], self.inputs.target
        measures = np.stack([self.arrivals, self.service_levels, self.abandonment, self.occupancy], axis=2)
        intervals: Rows = [
            ("Day", "From", "Serving", "On duty", "Arrivals", "Answered in time", "Give up", "Occupancy")
        ]
        for day, at in np.ndindex(DAYS, PER_DAY):
            staff = int(self.servers[day, at]), int(self.people[day, at])
            intervals.append((DAY_NAMES[day], times[at], *staff, *map(_cell, measures[day, at])))
        sheets: dict[str, Rows] = {
            "intervals": intervals,
            "servers": [("From", *DAY_NAMES), *zip(times, *self.servers.tolist(), strict=True)],
            "summary": [
                ("Item", "Value"),
                *(("Doubt", doubt) for doubt in self.doubts),
                (f"Target share, each {target.over}", target.share),
                ("Within seconds", target.within_seconds),
                ("Promised share", _cell(self.promised_share)),
                *zip(
                    ("One week in twenty is below", "One in twenty is above"),
                    map(_cell, self.promised_range),
                    strict=True,
                ),
                ("Give up", _cell(self.abandoned_share)),
                ("Occupancy", _cell(self.mean_occupancy)),
                ("Server hours", self.server_hours),
                ("Paid hours", self.paid_hours),
                *(("Note", note) for note in self.notes),
            ],
        }
        if self.inputs.shift_counts:
            sheets["shifts"] = [("Shift", "Hours", *DAY_NAMES)]
            for shift, counts in zip(self.inputs.shifts, self.inputs.shift_counts, strict=True):
                sheets["shifts"].append([shift.name, shift.hours, *counts])
        return sheets

    def report(self) -> Document:
        """The plan as plain JSON, with null for NaN."""
        by_half_hour = {
            "service_levels": self.service_levels,
            "abandonment": self.abandonment,
            "occupancy": self.occupancy,
        }
        shifts = zip(self.inputs.shifts, self.inputs.shift_counts or [], strict=False)
        return {
            "notes": [*self.doubts, *self.notes],
            "promised_share": self.promised_share,
            "promised_range": list(self.promised_range),
            "meets_target": self.meets_target,
            "abandoned_share": self.abandoned_share,
            "mean_occupancy": self.mean_occupancy,
            "server_hours": self.server_hours,
            "paid_hours": self.paid_hours,
            "hours_per_point": self.hours_per_point,
            "daily_shares": [*map(_cell, self.daily_shares)],
            "shifts": [{**shift.document(), "people": counts} for shift, counts in shifts],
            "shift_cost": self.shift_cost,
            "servers": self.servers.tolist(),
            "people": self.people.tolist(),
            **{name: [[*map(_cell, day)] for day in table] for name, table in by_half_hour.items()},
            "inputs": self.inputs.unfixed().document(),
        }


def planned(inputs: WeekInputs, journal: Journal, key: str = "") -> WeekPlan:
    """`plan_week`, with its trials kept in the journal under this key."""
    demand = demand_of(inputs)
    if inputs.servers is None and not inputs.shift_counts:
        staff = Search(inputs, demand, journal, key).best()
        counts = None if staff.counts is None else staff.counts.reshape(-1, DAYS)
        inputs = inputs.changed(servers=_table(staff.servers), shift_counts=counts)
    return WeekPlan(inputs, demand)


def plan_week(inputs: WeekInputs) -> WeekPlan:
    """The least staff that meets the target, or the cheapest shifts that do. If the inputs fix the staff, that staff.

    Servers go, one by one, where Erlang A says that they answer the most in time, averaged over the forecast's
    variation. They are added until the promise holds, and that is worked out from the forward equations of the queue,
    so each half hour inherits the line of the one before. Raises `ScenarioError`, naming the cause, for a target that
    cannot be met.
    """
    return planned(inputs, Journal())


def plan_step(inputs: WeekInputs, saved: object = None) -> Step[WeekPlan]:
    """`plan_week`, a bounded piece at a time. Call it again with the step's `saved` until it has a `result`."""
    return take_step(inputs.model_dump_json(), saved, lambda journal: planned(inputs, journal))
