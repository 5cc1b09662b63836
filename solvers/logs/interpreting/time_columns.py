"""Which columns give the arrival times, and whether they are read off a calendar, a clock or a stopwatch."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvers.errors import refusal
from solvers.logs.interpreting import column_kinds as looks
from solvers.logs.interpreting.column_kinds import filled, half_day_column, kind_of, mostly
from solvers.logs.interpreting.quantities import named_unit, written_hours
from solvers.logs.notes import Notes, listed
from solvers.logs.options import MOST_TIME_COLUMNS, UNITS, Options
from solvers.logs.questions import DoubtError, no_unit
from solvers.logs.reading.table import Table
from solvers.logs.timestamps.dates import is_month
from solvers.logs.timestamps.serials import bare_numbers
from solvers.logs.timestamps.stamps import HOUR, split_stamps

_ARRIVAL_NAMES = (
    r"arriv|ankunft|llegada|\bcame\b",
    r"entry|enter|creat|receiv|open|join|check ?in|\bin$",
    r"start|begin|from|pick ?up",
    r"^(interval|time|timestamp|ts|date ?time|time of day)$",
)
YEAR_NAME = r"\b(year|yr|yyyy|jahr|a[nñ]o|ann[eé]e|anno|jaar)\b|^yy?$"
_PARTS = {
    "year": YEAR_NAME,
    "month": r"\b(month|mon|mo|mnth|monat|mes|mois|mese|maand)\b|^mm?$",
    "day": r"\b(day|mday|mdate|dom|dd|date|tag|d[ií]a|jour|giorno|dag)\b(?! of (the )?(week|year))|^d$",
}
_MINUTE_NAME = r"^(minute|min|mm|minuto)$"
MEANINGS = {
    "clock": "times of day",
    "elapsed": "the time since the start",
    "gap": "the gap since the arrival before",
}


@dataclass(frozen=True)
class Timing:
    """`unit` is that of elapsed times and gaps."""

    columns: list[int]
    scale: Literal["calendar", "clock", "elapsed", "gap"]
    unit: str | None = None


def time_columns(table: Table, options: Options, taken: Collection[int], notes: Notes) -> list[int]:
    """In order from the year to the minute, as far as their names and contents tell."""
    kinds = {column: kind_of(table, column) for column in range(len(table.names)) if column not in taken}
    columns = _detected(table, kinds, options) if options.time is None else _named_columns(table, options.time)
    others = {str(column + 1): table.title(column) for column, kind in kinds.items() if kind == "stamp"}
    sentence = f"Took the arrival times from {' with '.join(map(table.label, columns))}."
    choices = _choices(table, [columns]) | others
    if len(columns) == 2:
        choices |= _choices(table, [[columns[0], column] for column, kind in kinds.items() if kind == "clock"])
    elif kinds.get(columns[0]) == "clock":
        choices |= _choices(table, [[column] for column, kind in kinds.items() if kind == "clock"])
    notes.settle("time", sentence, next(iter(choices)), choices, tell=options.time is None)
    return columns


def _named_columns(table: Table, wanted: list[str]) -> list[int]:
    whole = ",".join(wanted)
    several = len(wanted) > 1 and whole not in table.names
    columns = [table.find(part, "time") for part in wanted] if several else table.find_several(whole, "time")
    if len(columns) > MOST_TIME_COLUMNS:
        raise refusal("time", "takes at most five columns: a year, a month, a day, an hour and a minute")
    # AM and PM in a column of their own are found without being named.
    columns = [column for column in columns if column != half_day_column(table)] or columns
    parts = _date_parts(table, columns)
    if parts:
        return parts + [column for column in columns if column not in parts]
    return columns[::-1] if len(columns) == 2 and kind_of(table, columns[0]) in ("clock", "hour") else columns


def _choices(table: Table, candidates: list[list[int]]) -> dict[str, str]:
    return {",".join(str(at + 1) for at in each): " with ".join(map(table.title, each)) for each in candidates}


def _detected(table: Table, kinds: dict[int, str | None], options: Options) -> list[int]:
    def of(*wanted: str) -> list[int]:
        """The columns of the first of these kinds that there is."""
        return next(filter(None, ([column for column in kinds if kinds[column] == kind] for kind in wanted)), [])

    if options.time_is in ("elapsed", "gap"):
        return _stopwatch_column(table, list(kinds), options.time_is)
    clocks = of("clock", "hour")
    if not clocks and not of("stamp"):
        clocks = [column for column in kinds if looks.could_be_clock(table, column)]
        clocks = clocks or [at for at in kinds for date in of("date")[:1] if looks.runs_through_hours(table, at, date)]
    # An export may give every date the same dummy time, which need not be midnight.
    dummies = [column for column in of("stamp") if clocks and _has_one_time(table, column)]
    stamps = [column for column in of("stamp") if column not in dummies]
    dates = of("date") or dummies or _date_parts(table, list(kinds)) or of("date?")

    def with_date() -> list[int]:
        date = dates if kinds[dates[0]] not in ("date", "date?", "stamp") else [_arrival_column(table, dates)]
        clock = _arrival_column(table, clocks, date)
        minute = kinds[clock] == "hour" and clock + 1 in kinds and table.named(clock + 1, _MINUTE_NAME)
        return [*date, clock, *[clock + 1] * minute]

    if len(stamps) == len(of("date")) == 1:
        # Beside a column of dates, the times may have a dummy date.
        if _has_one_date(table, stamps[0]) and table.named(stamps[0], "^time$") and table.named(dates[0], "^date$"):
            return [dates[0], stamps[0]]
        if len(clocks) == 1 and _is_local(table, clocks[0], stamps[0]):
            return with_date()
    if stamps:
        rivals = [column for column in of("clock") if (of("date") or dummies) and not _copies(table, column, stamps)]
        column = _arrival_column(table, stamps + rivals)
        return [_arrival_column(table, dates), column] if column in rivals else [column]
    if dates and clocks and (dates != of("date?") or not of("stamp?")):
        return with_date()
    if of("stamp?"):
        return [_arrival_column(table, of("stamp?"))]
    if of("date") and len(of("date")) == 1 and not _stopwatch_names(table, list(kinds)):
        # The first rows may all be of midnight, so only the whole column can tell.
        return of("date")
    if of("clock"):
        return [_arrival_column(table, of("clock"))]
    return _stopwatch_column(table, list(kinds), None)


def _stopwatch_names(table: Table, columns: list[int]) -> list[int]:
    return [column for column in columns if table.named(column, f"{looks.GAP_NAME}|{looks.ELAPSED_NAME}")]


def _stopwatch_column(table: Table, columns: list[int], meaning: str | None) -> list[int]:
    usable = [at for at in columns if looks.is_numeric(table, at) or looks.is_timer(table, at) or kind_of(table, at)]
    plain = [at for at in usable if not table.named(at, rf"{looks.SERVICE_NAME}|{looks.LABEL_NAME}|wait")]
    gaps = [at for at in plain if table.named(at, looks.GAP_NAME) and not looks.numbers_the_rows(table.sample[at])]
    timed = (
        rf"{looks.ELAPSED_NAME}|{looks.HOUR_NAME}|arriv(al|e[ds]?)\b|ankunft|llegada|^(t|time|interval|period|minute)\b"
    )
    times = [at for at in plain if at not in gaps and table.named(at, timed)]
    # Where a sheet has both, the one that states its unit needs no question.
    stated = [any(named_unit(table, at) for at in found) for found in (gaps, times)]
    for found in (gaps, times) if meaning == "gap" or (not meaning and stated == [True, False]) else (times, gaps):
        if found:
            return [_arrival_column(table, found)]
    if len(plain) == 1 and (meaning or len(table.names) == 1):
        return plain
    raise DoubtError(
        "time",
        "found no date and time",
        "Name the column of arrival times, or a date and a time column",
        _choices(table, [[column] for column in usable]),
    )


def _date_parts(table: Table, columns: list[int]) -> list[int]:
    """The columns of a year, a month and a day, if all three are there."""

    def holds(part: str, column: int) -> bool:
        cells = filled(table, column)
        if part == "month":
            return mostly([is_month(cell.removesuffix(".0")) for cell in cells])
        return mostly(
            [bool(re.fullmatch(r"(\d\d|\d{4})(\.0)?" if part == "year" else r"\d\d?(\.0)?", c)) for c in cells]
        )

    parts: list[int] = []
    for part, name in reversed(_PARTS.items()):
        found = [at for at in columns if at not in parts and table.named(at, name) and holds(part, at)]
        found = [at for at in found if not table.named(at, "week")]
        if not found:
            return []
        parts.insert(0, found[0])
    return parts


def _has_one_time(table: Table, column: int) -> bool:
    cells = filled(table, column)
    return len(set(split_stamps(cells).seconds.tolist())) == 1 and len(cells) >= 5


def _has_one_date(table: Table, column: int) -> bool:
    return len(set(split_stamps(filled(table, column)).dates) - {"?"}) == 1


def _is_local(table: Table, clock: int, stamp: int) -> bool:
    """Whether a column of hours gives on the local clock what a column of stamps gives in UTC."""
    stamps, hours = split_stamps(table.sample[stamp]), bare_numbers(table.sample[clock])
    if hours is None or not (stamps.offsets == 0).all():
        return False
    shifts = set(((hours - stamps.seconds // HOUR) % 24).tolist())
    return len(shifts) <= 2 < len(set(table.sample[clock])) and 0 not in shifts


def _copies(table: Table, clock: int, stamps: list[int]) -> bool:
    """Whether a time of day only repeats part of a column of stamps."""
    pairs = (zip(table.sample[clock], table.sample[stamp], strict=True) for stamp in stamps)
    return any(mostly([part in whole for part, whole in pair]) for pair in pairs)


def _arrival_column(table: Table, columns: list[int], beside: Collection[int] = ()) -> int:
    # A record's own time comes before those of the things nested in it.
    own = [at for at in columns if not (table.reshaped and "." in table.names[at]) or table.named(at, "arriv")]
    columns = own or columns
    for pattern in _ARRIVAL_NAMES:
        columns = [column for column in columns if table.named(column, pattern)] or columns
        if len(columns) == 1:
            return columns[0]
    raise DoubtError(
        "time",
        f"the arrivals could be in {listed(map(table.label, columns))}",
        "Name the one to use",
        _choices(table, [[*beside, column] for column in columns]),
    )


def timing_of(table: Table, columns: list[int], options: Options, notes: Notes) -> Timing:
    column = columns[0]
    if len(columns) > 1:
        if options.time_is in ("elapsed", "gap"):
            raise refusal("time", f"takes one column when it holds {MEANINGS[options.time_is]}")
        return Timing(columns, "calendar")
    kind = kind_of(table, column)
    plain = looks.is_numeric(table, column) or looks.is_timer(table, column)
    relative = options.time_is in ("elapsed", "gap") or (options.time_unit and plain and kind != "stamp")
    if not relative and (kind not in (None, "clock", "hour") or not (plain or kind)):
        return Timing(columns, "calendar")
    meaning = options.time_is or (_meaning(table, column, options) if plain else "clock")
    sentence = f"Took {table.label(column)} to hold {MEANINGS[meaning]}."
    notes.settle(
        "time_is", sentence, meaning, MEANINGS if plain else {"clock": MEANINGS["clock"]}, tell=not options.time_is
    )
    if meaning == "clock":
        return Timing(columns, "clock")
    unit = options.time_unit or named_unit(table, column) or ("minute" if looks.is_timer(table, column) else None)
    if unit is None:
        raise no_unit("time_unit", table.label(column))
    if looks.is_timer(table, column):
        sentence = (
            f"Took a time such as 3:20 in {table.label(column)} as {'h:mm' if unit in ('hour', 'day') else 'm:ss'}."
        )
    else:
        sentence = f"Took {table.label(column)} to be in {unit}s."
    notes.settle("time_unit", sentence, unit, UNITS, tell=options.time_unit is None)
    return Timing(columns, meaning, unit)


def _meaning(table: Table, column: int, options: Options) -> Literal["clock", "elapsed", "gap"]:
    """What a column of plain numbers, or of times such as 3:20, stands for."""
    if table.named(column, looks.GAP_NAME):
        return "gap"
    cells = filled(table, column)
    numbers = bare_numbers(cells)
    values = np.array([written_hours(cell, "hour") for cell in cells]) if numbers is None else numbers
    values = values[~np.isnan(values)]
    falls = float(np.mean(np.diff(values) < 0)) if len(values) > 1 else 0
    stated = options.time_unit or (named_unit(table, column) not in (None, "hour"))
    if falls < 0.1 and (stated or table.named(column, looks.ELAPSED_NAME)):
        return "elapsed"
    if options.time_unit and falls > 0.25:
        return "gap"
    if (table.named(column, looks.HOUR_NAME) or looks.could_be_clock(table, column)) and not stated:
        return "clock"
    if numbers is None and len(values):
        short = mostly([cell.count(":") == 1 for cell in cells])
        if falls < 0.1 and (values.max() > 24 or (short and any("." in cell for cell in cells))):
            return "elapsed"
        # Minutes and seconds from the click of a stopwatch look like the small hours of a night.
        minutes = np.round(values * 60)
        on_grid = (minutes % 15 == 0).all() or len(set(np.diff(minutes).tolist())) <= 2 < len(values) - 2
        from_zero = short and not on_grid and falls == 0 and values[0] < 5 and values.max() < 22
        jumbled = 0.25 < falls < 0.75 and np.median(values) < (6 if short else 1)
        if values.max() <= 24 and not from_zero and not jumbled:
            return "clock"
    meanings = listed(f"{meaning} for {words}" for meaning, words in MEANINGS.items())
    raise DoubtError("time_is", f"{table.label(column)} can be read in several ways", f"Choose {meanings}", MEANINGS)
