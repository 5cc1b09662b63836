"""Whether rows are arrivals or counts, and signs that a log was read the wrong way."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from solvers.arrays import Array
from solvers.logs.interpreting import roles
from solvers.logs.interpreting.arrivals import Arrivals
from solvers.logs.interpreting.column_kinds import is_numeric, kind_of
from solvers.logs.interpreting.grid import length_in_words, regular_interval, snapped
from solvers.logs.interpreting.intervals import EACH_ROW
from solvers.logs.interpreting.repeats import telling_labels
from solvers.logs.interpreting.time_columns import MEANINGS
from solvers.logs.notes import Notes, listed
from solvers.logs.questions import DoubtError
from solvers.logs.reading.table import Rows, Table
from solvers.logs.timestamps.stamps import DAY, HOUR, on_the_dial
from solvers.wording import clock_time

# Times this round are the starts of intervals, or of appointments.
_ROUND = 300
_FEWEST = 12
_IF_COUNTS = "If the rows hold counts, name their column."


def detected_count(
    table: Table, rows: Rows, times: Array, candidates: list[int], named: bool, notes: Notes
) -> int | None:
    """Evenly spaced times beside a column of numbers are counts."""
    step = regular_interval(times)
    kept = np.flatnonzero(~np.isnan(times))
    groups, distinct = pd.factorize(times[kept])
    labels, choices = listed(map(table.label, candidates)), roles.menu(table, candidates, added=candidates)
    if step is None or step > DAY / 2 or (step < 60 and not named):
        if named and len(distinct) >= _FEWEST and (distinct % _ROUND == 0).all():
            sentence = f"Counted each row as one arrival and ignored {labels}, since the times are round but uneven."
            notes.doubt("count", f"{sentence} {_IF_COUNTS}", choices)
        elif named:
            notes.tell(f"Counted each row as one arrival and ignored {labels}, since the rows are not evenly spaced.")
        return None
    repeats = len(distinct) < 0.6 * len(kept)
    if repeats:
        # Rows that a label tells apart within each time are parts of a count. Rounded arrivals have no such label.
        values = rows.cells[candidates[0]] if named and step >= _ROUND else rows.fingerprints
        parted = telling_labels(table, rows, kept, groups, values[kept], candidates[0]) is not None
        is_sure = named and step >= _ROUND and table.named(candidates[0], roles.SURE_COUNT_NAME)
        may_count = is_sure or (parted and (named or step >= _ROUND))
        if not (may_count and is_numeric(table, candidates[0])):
            if named or step >= _ROUND:
                sentence = f"Counted each row as one arrival and ignored {labels}, though the times are evenly spaced."
                notes.doubt("count", f"{sentence} {_IF_COUNTS}", choices)
            return None
        convincing = named and parted
    else:
        # Appointments keep to a grid too, but leave gaps in it.
        convincing = named or (step >= _ROUND and len(distinct) > 0.9 * np.ptp(distinct) / step)
    if len(candidates) > 1 or not convincing:
        fact = f"the times are evenly spaced{' but repeat' if repeats else ''}"
        advice = f"Name the column, or choose none if {EACH_ROW}"
        raise DoubtError("count", f"{fact}, so there may be counts in {labels}", advice, choices)
    notes.tell(f"Took the counts from {labels}, since the times are evenly spaced.")
    return candidates[0]


def check_events(table: Table, times: Array, taken: Collection[int], *, may_count: bool, notes: Notes) -> None:
    """Arrivals come at random. The same number at each tick of a clock is the mark of a report."""
    step = regular_interval(times)
    if step is None or step > DAY / 2 or any(each.option == "count" for each in notes.questions):
        return
    ticks, sizes = np.unique(snapped(times), return_counts=True)
    if len(ticks) < _FEWEST or (np.diff(ticks) == step).mean() < 0.7:
        return
    if np.bincount(sizes).max() < 0.8 * len(sizes) and sizes.var() > 0.1 * sizes.mean():
        return
    usual = int(np.median(sizes))
    fact = f"nearly every {length_in_words(step)} interval has {usual:,} {'row' if usual == 1 else 'rows'}"
    numbers = roles.number_columns(table, taken)
    sentence = f"Each row was counted as one arrival, but {fact}, as in a report or a timetable. The profile is flat."
    if numbers and may_count:
        sentence += f" If there are counts in {listed(map(table.label, numbers))}, name the column."
        notes.doubt("count", sentence, roles.menu(table, numbers, added=numbers))
    else:
        notes.warn(sentence)


def check_times(times: Array, fingerprints: Array, notes: Notes) -> None:
    """Of an event log with dates: times of day that no stream of arrivals would have."""
    if len(times) < 4 * _FEWEST:
        return
    seconds = times % DAY
    if on_the_dial(seconds) and all((seconds // HOUR == hour).mean() > 0.02 for hour in (1, 12)):
        notes.warn("Every time lies from 1:00 to 12:59, so AM and PM may be missing. Export it with a 24-hour clock.")
    sizes = pd.Series(seconds).value_counts()
    if sizes.iloc[0] > max(_FEWEST, 0.03 * len(times), 5 * sizes.iloc[2:3].sum()):
        fact = f"{sizes.iloc[0] / len(times):.0%} of the arrivals are at exactly {clock_time(sizes.index[0] / HOUR)}"
        notes.warn(f"{fact}, which may stand for an unknown time.")
    copies = np.bincount(pd.Series(fingerprints).value_counts().to_numpy())
    if copies.argmax() > 1 and copies.max() > 0.8 * copies.sum() and regular_interval(times) is None:
        notes.warn(f"Nearly every row comes {copies.argmax()} times, and each was counted. The export may repeat them.")


def check_ids(table: Table, time_columns: list[int], times: Array, notes: Notes) -> None:
    """A till has a row for each item of a sale, and a case log for each step."""
    column = roles.id_candidate(table, time_columns)
    if column is None:
        return
    sentence = f"Several rows share each value of {table.label(column)}. If they are one arrival, make it the id."
    choices = roles.menu(table, [column]) | {str(column + 1): f"one arrival for each {table.title(column)}"}
    # With round times, anything that is measured once an interval looks like an id.
    is_likely = len(set(table.sample[column])) >= _FEWEST and (times % _ROUND > 0).any()
    notes.settle("id", sentence, "none", choices, tell=not is_likely)
    if is_likely:
        notes.doubt("id", sentence, choices)


def check_served_only(table: Table, counts: list[int], others: list[int], notes: Notes) -> None:
    """Those who gave up arrived too."""
    lost = [at for at in others if table.named(at, r"\b(aban|abandon\w*|missed|lost)\b") and at not in counts]
    lost = [at for at in lost if not table.named(at, r"rate|pct|percent|time|avg") and "%" not in table.names[at]]
    if lost and len(counts) == 1 and table.named(counts[0], r"answer|handled|\bacd\b|served"):
        sentence = f"The counts in {table.label(counts[0])} seem to leave out the arrivals in {table.label(lost[0])}."
        both = [*counts, lost[0]]
        notes.doubt("count", sentence, {roles.value_of(both): f"add {table.title(lost[0])}"})


def check_serials(table: Table, column: int, times: Array, notes: Notes) -> None:
    """Seconds on a stopwatch can pass for a spreadsheet's dates, but then hardly two arrivals share a day."""
    if len(times) >= _FEWEST and len(np.unique(times // DAY)) > 0.8 * len(times) and is_numeric(table, column):
        sentence = f"Read as dates, the numbers in {table.label(column)} put nearly every arrival on a day of its own."
        notes.doubt("time_is", f"{sentence} They may be elapsed times.", MEANINGS)


def check_interval_ends(table: Table, column: int, notes: Notes) -> None:
    if table.named(column, r"\bend(s|ing)?\b") and kind_of(table, column) != "hour":
        fact = f"The name of {table.label(column)} says end, but each time was taken as an interval's start"
        notes.warn(f"{fact}, so the profile may be one interval late.")


def check_counts(label: str, arrivals: Arrivals, notes: Notes) -> None:
    by_start = pd.Series(arrivals.counts).groupby(arrivals.times).sum()
    starts, totals = by_start.index.to_numpy(), by_start.to_numpy()
    if len(totals) < _FEWEST:
        return
    rises, usual = np.diff(totals)[np.diff(starts // DAY) == 0], np.median(totals)
    if usual > 0 and (abs(totals - usual) <= 0.02 * usual).mean() >= 0.9:
        notes.warn(f"Nearly every interval has the same count, {usual:,g}. Check that {label} holds arrivals.")
    elif len(rises) >= 2 * _FEWEST and _is_running(rises, np.diff(totals)):
        notes.warn(f"The counts hardly ever fall, so {label} may be a running total. If so, give its differences.")
    # Among the times of day that the log has at all, on the days that it has.
    days, slots = (len(np.unique(part)) for part in np.divmod(starts, DAY))
    if totals.min() > 0 and (totals == 1).mean() > 0.1 and len(totals) < 0.85 * days * slots:
        notes.warn(
            "Many intervals are missing and no count is 0, so the export may leave out the empty ones. They were taken "
            "as unknown, which makes the quiet hours too busy. Add them, with a count of 0."
        )


def _is_running(within_days: Array, steps: Array) -> bool:
    """A counter may be set back each night. So is a made-up ramp, but that rises by the same step."""
    rises = within_days if within_days.std() > 0 else steps
    return bool((rises < 0).mean() < 0.01 and (rises > 0).mean() > 0.3)
