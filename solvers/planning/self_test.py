"""The planner put to the test: each recent week is left out of the forecast, and then replayed through the plan."""

from dataclasses import asdict, dataclass, fields
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from solvers import checks
from solvers.arrays import Array
from solvers.errors import AccuracyError, ScenarioError
from solvers.planning.callers import drawn_callers, own_callers
from solvers.planning.forecasting import Remarks, arrival_fields
from solvers.planning.history import DEFAULT_WEEKS, History, history_of, mean_counts
from solvers.replay.through_plan import Callers, waits_under
from solvers.scenarios.base import Document
from solvers.staffing.week.erlang import erlang_c_staff
from solvers.staffing.week.half_hours import DAYS, PER_WEEK, SECONDS
from solvers.staffing.week.inputs import WeekInputs
from solvers.staffing.week.plan import WeekPlan, planned
from solvers.staffing.week.steps import Journal, Step, take_step
from solvers.wording import counted

if TYPE_CHECKING:
    from solvers.logs.recorded import Customers
    from solvers.logs.summary import LogSummary

_MOST_WEEKS = 4
# Of one week. A larger one is cut to its first days, and a small one is played several times with fresh draws.
_MOST_CALLERS, _ENOUGH_CALLERS, _MOST_PLAYS = 400_000, 20_000, 5
# A shortfall up to the first is never a failure, and one above the second always is.
_SLIGHT, _GRAVE = 0.02, 0.05
_TYPED_SPREADS = ("day_cv", "interval_cv")


@dataclass(frozen=True)
class WeekTrial:
    """One unseen week: what the plan promised, with its range, what it delivered, and the same for Erlang C.

    Erlang C staffs each weekday's half hour on its own, for the same share. Hours are server hours a week.

    >>> week = WeekTrial("2025-03-03", 1500, 0.8, 0.75, 0.85, 0.78, 300.0, 0.88, 0.86, 340.0)
    >>> week.low < week.delivered < week.high
    True
    """

    first_date: str
    arrivals: float
    promised: float
    low: float
    high: float
    delivered: float
    hours: float
    erlang_c_promised: float
    erlang_c_delivered: float
    erlang_c_hours: float


@dataclass(frozen=True)
class SelfTest:
    """The weeks that were tried, which are none if the log is too short, and the `verdict` in words.

    `holds` is None without a trial. Unless it is True, show the verdict before the promise.

    >>> from solvers.logs import read_log, sample_log
    >>> from solvers.planning import Target, WeekInputs, forecast_week, self_test
    >>> summary = read_log(sample_log()).summary()
    >>> inputs = WeekInputs(forecast=forecast_week(summary), target=Target(share=0.8, within_seconds=20))
    >>> test = self_test(summary, inputs)
    >>> len(test.weeks), test.holds
    (2, True)
    """

    weeks: tuple[WeekTrial, ...]
    holds: bool | None
    verdict: str
    notes: tuple[str, ...] = ()

    @property
    def overall(self) -> WeekTrial | None:
        """The mean week, with each weighted by its arrivals."""
        return _mean_week(self.weeks) if self.weeks else None

    def report(self) -> Document:
        """As plain JSON."""
        weeks, overall = [*map(asdict, self.weeks)], asdict(self.overall) if self.overall else None
        return {
            "holds": self.holds,
            "verdict": self.verdict,
            "overall": overall,
            "weeks": weeks,
            "notes": [*self.notes],
        }


def _mean_week(weeks: tuple[WeekTrial, ...]) -> WeekTrial:
    figures = np.array([[*asdict(week).values()][1:] for week in weeks])
    means = np.average(figures[:, 1:], axis=0, weights=figures[:, 0] + 1e-9)
    return WeekTrial(weeks[0].first_date, float(figures[:, 0].mean()), *means.tolist())


@dataclass(frozen=True)
class _Trials:
    summary: "LogSummary"
    inputs: WeekInputs
    history: History
    customers: "Customers | None"
    seed: int

    def run(self, journal: Journal) -> SelfTest:
        history = self.history
        week_of = history.weeks_ago
        sizes = np.bincount(week_of)
        whole = np.flatnonzero(sizes >= 0.7 * len(np.unique(history.weekdays)))
        if len(whole) < 2:
            return SelfTest(
                (), None, "The promise is untested: that takes two weeks of data, one to plan on and one to replay."
            )
        if np.nansum(history.counts, axis=1).max() > _MOST_CALLERS:
            return SelfTest(
                (), None, f"The promise is untested: a replay takes at most {_MOST_CALLERS:,} arrivals a day."
            )
        tried, weeks = whole[:_MOST_WEEKS][::-1].tolist(), []
        for index, week in enumerate(tried):
            journal.begin(index / len(tried), (index + 1) / len(tried), f"Week {index + 1} of {len(tried)}")
            unseen, key = history.only(week_of == week), f"week {week}"
            if key not in journal.found:
                try:
                    plan = planned(self._inputs_from(history.only(week_of != week)), journal, "plan ")
                except (ScenarioError, AccuracyError) as error:
                    return SelfTest((), None, f"The promise is untested: the other weeks give no plan. {error}")
                journal.report(0.9, "replaying it")
                journal.recall(key, _FIGURES, partial(self._replayed, plan, history.only(week_of != week), unseen))
                journal.forget("plan ")
            weeks.append(WeekTrial(str(unseen.dates[0]), *journal.recall(key, _FIGURES, list).tolist()))
        return self._judged(tuple(weeks))

    def _inputs_from(self, known: History) -> WeekInputs:
        forecast = self.inputs.forecast
        changes, learnt = arrival_fields(known, Remarks()), arrival_fields(self.history, Remarks())
        # Variation that was typed over the log's is part of what is being tested.
        changes |= {name: own for name in _TYPED_SPREADS if (own := getattr(forecast, name)) != learnt[name]}
        if known.mean_service_hours and (usual := self.history.mean_service_hours):
            changes["service_seconds"] = forecast.service_seconds * known.mean_service_hours / usual
        # The week to be replayed is in the past, so it has not grown.
        return self.inputs.unfixed().changed(forecast=forecast.changed(**changes), scale=1.0)

    def _replayed(self, plan: WeekPlan, known: History, unseen: History) -> list[float]:
        unseen = unseen.only(np.nansum(unseen.counts, axis=1).cumsum() <= _MOST_CALLERS)
        means = np.array([mean_counts(known.counts[known.weekdays == day]) for day in range(DAYS)])
        arrivals = np.where(np.isnan(means), plan.arrivals, means) * plan.is_open
        service, target = plan.inputs.forecast.service_seconds, self.inputs.target
        rival, levels = erlang_c_staff(arrivals * service / SECONDS, target.within_seconds / service, target.share)

        rng, forecast, tallies = np.random.default_rng(self.seed), self.inputs.forecast, np.zeros(3)
        plays = int(np.clip(_ENOUGH_CALLERS // np.nansum(unseen.counts), 1, _MOST_PLAYS))
        for _ in range(plays):
            if self.customers:
                callers = own_callers(unseen, self.customers, forecast, self.history.mean_service_hours, rng)
            else:
                callers = drawn_callers(unseen, self.summary, forecast, self.history.mean_service_hours, rng)
            let_in = plan.is_open.ravel()[(callers.arrivals // SECONDS).astype(int) % PER_WEEK]
            callers = Callers(callers.arrivals[let_in], callers.services[let_in], callers.patience[let_in])
            in_time = ((waits_under(staff, callers) <= target.within_seconds).sum() for staff in (plan.servers, rival))
            tallies += (let_in.sum(), *in_time)
        delivered, rival_delivered = tallies[1:] / max(tallies[0], 1)

        def promised(shares: Array, weights: Array) -> float:
            """For the weekdays that were replayed."""
            return float(np.average(np.nan_to_num(shares[unseen.weekdays]), weights=weights[unseen.weekdays] + 1e-12))

        ours = promised(plan.service_levels, plan.arrivals)
        low, high = np.clip(np.array(plan.promised_range) + ours - plan.promised_share, 0, 1)
        theirs = promised(levels, arrivals), rival_delivered, rival.sum() / 2
        return [tallies[0] / plays, ours, low, high, delivered, plan.server_hours, *theirs]

    def _judged(self, weeks: tuple[WeekTrial, ...]) -> SelfTest:
        mean = _mean_week(weeks)
        allowed = np.clip((mean.promised - mean.low) / np.sqrt(len(weeks)), _SLIGHT, _GRAVE)
        holds, shares = bool(mean.promised - mean.delivered <= allowed), [week.delivered for week in weeks]
        verdict = (
            f"The promise {'held' if holds else 'failed'} on {counted(len(weeks), 'week')} that the plan had not seen: "
            f"{mean.promised:.1%} promised and {mean.delivered:.1%} delivered "
            f"({min(shares):.1%} to {max(shares):.1%}), on {mean.hours:,.0f} server hours a week. "
            f"Erlang C promised {mean.erlang_c_promised:.1%} and delivered "
            f"{mean.erlang_c_delivered:.1%} on {mean.erlang_c_hours:,.0f}."
        )
        notes = []
        if not self.customers:
            notes.append(
                "The replay has the real counts, but draws times, service and patience, so it misses short bursts."
            )
        if self.inputs.scale != 1:
            notes.append("The self-test plans for the log's own volume, without the scale.")
        return SelfTest(weeks, holds, verdict if holds else f"{verdict} Aim higher by the difference.", tuple(notes))


_FIGURES = len(fields(WeekTrial)) - 1


def _trials(
    summary: "LogSummary", inputs: WeekInputs, customers: "Customers | None", days: str, weeks: int, seed: int
) -> _Trials:
    seed = checks.whole(seed, "seed", least=0, most=2**64 - 1)
    return _Trials(summary, inputs, history_of(summary, days, weeks), customers, seed)


def self_test(
    summary: "LogSummary",
    inputs: WeekInputs,
    *,
    customers: "Customers | None" = None,
    days: str = "all",
    weeks: int = DEFAULT_WEEKS,
    seed: int = 0,
) -> SelfTest:
    """For each of the log's latest four weeks, plans from the others on these terms, and replays that week.

    It tests the method, so staff that was fixed by hand plays no part. With `customers`, a reading's rows, the replay
    has the real arrival times, service times and patience. `days` and `weeks` are those given to `forecast_week`.
    """
    return _trials(summary, inputs, customers, days, weeks, seed).run(Journal())


def self_test_step(
    summary: "LogSummary",
    inputs: WeekInputs,
    saved: object = None,
    *,
    customers: "Customers | None" = None,
    days: str = "all",
    weeks: int = DEFAULT_WEEKS,
    seed: int = 0,
) -> Step[SelfTest]:
    """`self_test`, a bounded piece at a time. Call it again with the step's `saved` until it has a `result`."""
    task = f"{inputs.unfixed().model_dump_json()} {summary.packed_counts} {days} {weeks} {seed} {customers is None}"
    return take_step(task, saved, _trials(summary, inputs, customers, days, weeks, seed).run)
