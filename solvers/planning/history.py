"""The days of a log that a forecast learns from, as counts by half hour."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from solvers import checks
from solvers.arrays import Array, ratio
from solvers.errors import refusal
from solvers.staffing.week.half_hours import DAYS, PER_DAY
from solvers.staffing.week.inputs import MAX_WEEKS

if TYPE_CHECKING:
    from solvers.logs.summary import LogSummary

DEFAULT_WEEKS = 8
# NumPy counts days from a Thursday.
_EPOCH_WEEKDAY = 3


@dataclass(frozen=True)
class History:
    """`counts` is by date and half hour, and NaN where unknown. `planned` marks the weekdays that are to be planned.

    A count that was shared out from a longer interval varies less than a Poisson one, by the factor `poisson`.
    `served` and `service_hours` are by date, and 0 without service times; `service_cv` is that of single ones.
    """

    dates: Array
    counts: Array
    planned: Array
    poisson: float
    served: Array
    service_hours: Array
    service_cv: float

    @property
    def weekdays(self) -> Array:
        return weekdays_of(self.dates)

    @property
    def weeks_ago(self) -> Array:
        """Weeks are counted back from the last date."""
        return (self.dates[-1] - self.dates).astype(int) // DAYS

    def only(self, kept: Array) -> "History":
        return replace(
            self,
            dates=self.dates[kept],
            counts=self.counts[kept],
            served=self.served[kept],
            service_hours=self.service_hours[kept],
        )

    @property
    def mean_service_hours(self) -> float | None:
        return float(self.service_hours.sum() / self.served.sum()) if self.service_hours.any() else None


def weekdays_of(dates: Array) -> Array:
    return (dates.astype(int) + _EPOCH_WEEKDAY) % DAYS


def mean_counts(counts: Array) -> Array:
    """By half hour, over the days that know it; NaN if none does."""
    return ratio(np.nansum(counts, axis=0), (~np.isnan(counts)).sum(axis=0))


def history_of(summary: "LogSummary", days: str, weeks: int) -> History:
    """The latest `weeks` weeks' worth of days of the chosen kind."""
    # This loads pandas, which whoever holds a summary has done already.
    from solvers.logs.fitting.profile import chosen_days

    weeks = checks.whole(weeks, "weeks", least=1, most=MAX_WEEKS)
    if not summary.dated:
        raise refusal("time", "has no dates, and a week's plan needs the day of each arrival; or type a forecast")
    dates, chosen = np.array(summary.dates, "datetime64[D]"), chosen_days(summary, days)
    planned = ~np.isin(np.arange(DAYS), weekdays_of(dates[~chosen]))
    # Five minutes divide every length of slot, and the half hour too.
    parts = summary.slot_minutes // 5
    counts = (summary.counts / parts).repeat(parts, axis=1).reshape(len(dates), PER_DAY, -1).sum(axis=2)
    served, hours = summary.service_by_date or np.zeros((2, len(dates)))
    # A report holds each interval's mean, which hides how much single services vary.
    cv = min(summary.service.cv, 5) if summary.service and summary.kind == "events" else 1.0
    history = History(dates, counts, planned, {60: 1 / 2, 20: 5 / 6}.get(summary.slot_minutes, 1.0), served, hours, cv)
    history = history.only(chosen & (np.nansum(counts, axis=1) > 0))
    if not len(history.dates):
        raise refusal("days", "none of these days has any arrivals")
    latest = [np.flatnonzero(history.weekdays == day)[-weeks:] for day in range(DAYS)]
    recent = history.only(np.sort(np.concatenate(latest)))
    # A weekday with arrivals once in a blue moon must not reach back past the others.
    usual = max(latest, key=len)
    return (
        recent.only(recent.dates > history.dates[usual[0]] - np.timedelta64(DAYS, "D"))
        if len(usual) == weeks
        else recent
    )
