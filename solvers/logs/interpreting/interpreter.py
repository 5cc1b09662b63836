"""The steps from a file to its summary, in order."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Array
from solvers.errors import ScenarioError, refusal
from solvers.logs.interpreting import guard, roles, selection
from solvers.logs.interpreting.arrivals import Arrivals, events
from solvers.logs.interpreting.column_kinds import half_day_column
from solvers.logs.interpreting.description import described
from solvers.logs.interpreting.intervals import intervals
from solvers.logs.interpreting.outcome_totals import customers_of
from solvers.logs.interpreting.outcomes import OutcomeReader, Outcomes, duration_columns
from solvers.logs.interpreting.quantities import read_numbers
from solvers.logs.interpreting.row_times import Moments, filled_down, read_moments
from solvers.logs.interpreting.tally import summarise
from solvers.logs.interpreting.time_columns import Timing, time_columns, timing_of
from solvers.logs.interpreting.undated import read_undated
from solvers.logs.limits import MAX_COUNT
from solvers.logs.notes import Notes
from solvers.logs.options import Options
from solvers.logs.preview import Preview
from solvers.logs.questions import DoubtError
from solvers.logs.reading.table import Rows, Table
from solvers.logs.recorded import Customers
from solvers.logs.summary import LogSummary
from solvers.logs.timestamps.dates import day_text
from solvers.logs.timestamps.stamps import DAY

_PREVIEW_ROWS = 8
_PREVIEW_CHARACTERS = 60


@dataclass(frozen=True)
class _Columns:
    """The roles as far as the first rows settle them. `candidates` may hold counts, and `named` says so by name."""

    timing: Timing
    counts: list[int]
    id: int | None
    service: list[int]
    service_unit: str | None
    wait: list[int]
    gave_up: int | None
    taken: set[int]
    candidates: list[int]
    named: bool


class Interpreter:
    """Fills in the preview as it goes, so that an error leaves what was settled before it."""

    def __init__(self, progress: Callable[[float], None]) -> None:
        self._preview = Preview()
        self._notes = Notes()
        self._progress = progress

    def preview(self, error: ScenarioError | None) -> Preview:
        blocking = [error.question] if isinstance(error, DoubtError) else []
        guesses, doubts = self._notes.guesses.values(), self._notes.questions
        return replace(self._preview, guesses=tuple(guesses), questions=(*blocking, *doubts))

    def read(self, data: bytes, options: Options) -> tuple[LogSummary, Customers | None]:
        notes = self._notes
        self._progress(0)
        table = Table(data, options, notes)
        self._preview = _top_of(table)
        columns = self._columns(table, options)
        wanted = selection.conditions(table, options.where)
        rows = self._rows(table, columns, set(wanted))
        marked = None
        if columns.gave_up is not None and "=" in (options.gave_up or ""):
            value = (options.gave_up or "").partition("=")[2]
            marked = selection.matching(table, rows, columns.gave_up, [value], "gave_up")
        kept = selection.chosen_rows(table, rows, wanted, notes)
        if columns.timing.scale == "calendar":
            moments = read_moments(table, rows := rows.only(kept), columns.timing.columns, options, notes)
        else:
            # Gaps add up over every row, and the watch lasted as long whichever rows are wanted.
            moments = read_undated(table, rows, columns.timing, options, notes).only(kept)
            rows = rows.only(kept)
        marked = None if marked is None else marked[kept]
        if (dated := self._in_range(moments, options)) is not None:
            rows, moments, marked = rows.only(dated), moments.only(dated), None if marked is None else marked[dated]
        self._progress(0.8)
        arrivals = self._arrivals(table, rows, moments, columns, options)
        self._progress(0.9)

        reader = OutcomeReader(table, rows, arrivals, options, notes)
        gave_up = None if columns.gave_up is None else reader.gave_up(columns.gave_up, marked)
        outcomes = Outcomes(
            services=reader.services(columns.service, columns.service_unit, gave_up) if columns.service else None,
            waits=reader.waits(columns.wait, columns.service_unit, columns.timing.unit) if columns.wait else None,
            gave_up=gave_up,
        )
        spans = moments.spans if arrivals.counts is None else None
        # `unique` hashes whole numbers, which is slow for a million distinct ones.
        size = int(np.count_nonzero(np.bincount(rows.lines)))
        sentence = described(size, selection.described(table, wanted), columns.timing.scale, arrivals, spans)
        summary = summarise(arrivals, outcomes, spans, moments.spans is None, sentence, notes)
        self._progress(1)
        return summary, customers_of(arrivals, outcomes)

    def _columns(self, table: Table, options: Options) -> _Columns:
        notes, shape = self._notes, table.reshaped
        counts, id_column = (
            [*dict.fromkeys(roles.several(table, options.count, "count"))],
            roles.chosen(table, options.id, "id"),
        )
        if options.count is None and id_column is None and shape and shape.count is not None:
            counts = [shape.count]
        self._preview = replace(self._preview, count=_position(next(iter(counts), None)), id=_position(id_column))
        service, wait = (
            duration_columns(table, options.service, "service"),
            duration_columns(table, options.wait, "wait"),
        )
        gave_up = roles.chosen(table, options.gave_up and options.gave_up.partition("=")[0], "gave_up")
        taken = {column for column in (*counts, id_column, gave_up) if column is not None}
        # The start of a service or a wait may well be the arrival.
        times = time_columns(table, options, taken | {*service[-1:], *wait[-1:]}, notes)
        self._preview = replace(self._preview, time=tuple(column + 1 for column in times))
        timing = timing_of(table, times, options, notes)
        taken |= {*times, *service, *(wait if len(wait) == 1 else ())}
        service, offer = roles.service_columns(table, service, options, taken, timing, notes)
        start, end = (*map(_position, service), None, None)[:2]
        self._preview = replace(self._preview, service=start, service_end=end, service_offer=offer)
        unit = roles.service_unit(table, service, options, timing.unit, notes) if service else None
        self._preview = replace(self._preview, service_unit=unit)
        if counts and id_column is not None:
            raise refusal("id", "goes with one row for each arrival, not with counts; leave one of them out")
        taken |= {*service, *wait}
        may_count = options.count is None and not counts and id_column is None and timing.scale != "gap"
        candidates, named = list[int](), False
        if may_count and not (shape and shape.only_events):
            candidates, named = roles.count_candidates(table, taken)
        return _Columns(timing, counts, id_column, service, unit, wait, gave_up, taken, candidates, named)

    def _rows(self, table: Table, columns: _Columns, also: set[int]) -> Rows:
        notes, time = self._notes, columns.timing.columns[-1]
        half_day = half_day_column(table)
        needed = {*columns.taken, *columns.candidates[:1], *also, *([] if half_day is None else [half_day])}
        labels = set(range(len(table.names))) - (columns.taken - {columns.gave_up})
        rows = table.read(needed, sorted(labels), notes, lambda share: self._progress(0.1 + 0.4 * share))
        self._preview = replace(self._preview, labels=selection.label_columns(table, rows))
        notes.about(rows.lines[rows.crowded], "Ignored any count or duration in {rows} with more cells than columns")
        if len(columns.timing.columns) > 1:
            date = columns.timing.columns[0]
            rows.cells[date] = filled_down(rows.cells[date], notes)
        if half_day is not None and _join_half_day(rows, time, half_day):
            notes.tell(f"Took AM and PM from {table.label(half_day)}.")
        return rows

    def _in_range(self, moments: Moments, options: Options) -> Array | None:
        """Which rows lie within the dates wanted, if any were given."""
        if np.isnan(moments.local).all():
            raise refusal("where", "none of the rows chosen has a readable time")
        if moments.spans is None:
            first, last = (day_text(end(moments.local) // DAY) for end in (np.nanmin, np.nanmax))
            self._preview = replace(self._preview, first_date=first, last_date=last)
        if not (options.from_date or options.to_date):
            return None
        if moments.spans is not None:
            raise refusal("from_date" if options.from_date else "to_date", "the log has no dates; leave this out")
        return selection.chosen_dates(moments.local, options, self._notes)

    def _arrivals(self, table: Table, rows: Rows, moments: Moments, columns: _Columns, options: Options) -> Arrivals:
        notes, counts = self._notes, columns.counts
        if columns.candidates:
            found = guard.detected_count(table, rows, moments.local, columns.candidates, columns.named, notes)
            counts = [] if found is None else [found]
            self._preview = replace(self._preview, count=_position(found))
        others = roles.whole_columns(table, columns.taken)
        if counts or options.count is not None or any(each.option == "count" for each in notes.questions):
            source = " + ".join(map(table.label, counts))
            sentence = f"Took the counts from {source}." if counts else "Counted each row as one arrival."
            choices = roles.menu(table, sorted({*others, *counts}), added=counts)
            notes.settle("count", sentence, roles.value_of(counts) or "none", choices, tell=False)
        if not counts:
            return self._events(table, rows, moments, columns, options)
        parts = np.array([read_numbers(table, rows, column, options, notes, counts=True) for column in counts])
        # A sum that lacks one of its parts is unknown.
        totals = np.where(parts < 0, np.nan, parts.clip(max=2 * MAX_COUNT)).sum(axis=0)
        arrivals = intervals(table, rows, moments, counts[0], totals, options.repeats, notes)
        guard.check_counts(table.label(counts[0]), arrivals, notes)
        guard.check_interval_ends(table, columns.timing.columns[-1], notes)
        guard.check_served_only(table, counts, others, notes)
        if len(counts) > 1:
            return replace(arrivals, parts=" and ".join(filter(None, [f"{len(counts)} columns", arrivals.parts])))
        return arrivals

    def _events(self, table: Table, rows: Rows, moments: Moments, columns: _Columns, options: Options) -> Arrivals:
        notes, timing = self._notes, columns.timing
        if options.repeats is not None:
            notes.tell("The rule for repeats goes with counts, and each row here is one arrival.")
        arrivals = events(moments, rows, columns.id, notes)
        is_said = options.count is not None or columns.id is not None or (table.reshaped and table.reshaped.only_events)
        may_count = not is_said and timing.unit is None
        guard.check_events(table, arrivals.times, columns.taken, may_count=may_count, notes=notes)
        if timing.scale == "calendar":
            guard.check_times(arrivals.times, rows.fingerprints[arrivals.rows], notes)
            if len(timing.columns) == 1 and options.time_is is None:
                guard.check_serials(table, timing.columns[0], arrivals.times, notes)
        if columns.id is not None:
            sentence = f"Counted the rows that share {table.label(columns.id)} as one arrival."
            notes.settle("id", sentence, str(columns.id + 1), roles.menu(table, [columns.id]), tell=False)
        elif options.id is None and timing.scale != "gap":
            guard.check_ids(table, timing.columns, arrivals.times, notes)
        return arrivals


def _position(column: int | None) -> int | None:
    return None if column is None else column + 1


def _top_of(table: Table) -> Preview:
    rows = zip(*(cells[:_PREVIEW_ROWS] for cells in table.sample), strict=True)
    return Preview(
        columns=tuple(map(table.title, range(len(table.names)))),
        rows=tuple(tuple(cell[:_PREVIEW_CHARACTERS] for cell in row) for row in rows),
        sheets=tuple(table.sheets[:100]),
    )


def _join_half_day(rows: Rows, time: int, half_day: int) -> bool:
    """Adds AM or PM to the times, if they are on a twelve-hour dial and lack it."""
    if not all(re.search(r"(^|[ T])(0?[1-9]|1[0-2])([:.]\d\d){0,2}$|^$", cell) for cell in rows.cells[time][1:300]):
        return False
    rows.cells[time] = rows.cells[time] + " " + rows.cells[half_day]
    return True
