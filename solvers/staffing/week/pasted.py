"""A forecast that is typed, or pasted from a spreadsheet."""

import csv
import re

import numpy as np

from solvers.arrays import Array
from solvers.decimal_marks import BothWays
from solvers.errors import ScenarioError, refusal
from solvers.staffing.week.half_hours import DAYS, PER_DAY, minute_of_day, weekday

MAX_CHARACTERS = 50_000
_SHAPES = "give 24, 48 or 96 numbers for a day, in one row or column or in seven, or start each row with its time"

Cells = list[list[str]]


def _refused(message: str) -> ScenarioError:
    return refusal("arrivals", message)


def read_arrivals(text: str) -> list[list[float]]:
    """The 7 × 48 arrivals of a `Forecast`, from a table of counts by quarter hour, half hour or hour.

    Days may run across or down, from Monday or under their names; a day that is not named has no arrivals, and a
    single unnamed one stands for all seven. Times such as 09:30 may label the intervals, and then need not cover the
    day. Rows of day, time and count work too. Cells are split at tabs, semicolons, commas or spaces, and an empty one
    is 0. Numbers may have either decimal mark, and thousands. Raises `ScenarioError`, also if nothing in the table
    settles what 1.200 means.
    """
    if len(text) > MAX_CHARACTERS:
        raise _refused(f"is too long; the limit is {MAX_CHARACTERS:,} characters")
    separator = next((mark for mark in "\t;," if mark in text), None)
    rows = _cells(text, separator)
    if not rows:
        raise _refused(f"is empty; {_SHAPES}")
    listed = [row for row in rows if len(row) == 3 and weekday(row[0]) is not None and _time(row[1]) is not None]
    if listed and len(listed) >= len(rows) - 1:
        rows = _pivoted(listed)
    elif sum(_time(cell) is not None for cell in rows[0]) > 1 or (len(rows) <= DAYS + 1 and len(rows[0]) > DAYS + 2):
        rows = [list(column) for column in zip(*rows, strict=True)]
    return _by_half_hour(rows, separator).tolist()


def _cells(text: str, separator: str | None) -> Cells:
    lines = [line for line in text.lstrip("\ufeff").splitlines() if line.strip()]
    rows = [[cell.strip().strip('"') for cell in _split(line, separator)] for line in lines]
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CHARACTERS:
        raise _refused(f"has {len(rows):,} rows of up to {width:,} cells; {_SHAPES}")
    if rows and len(rows[0]) == width - 1 and (weekday(rows[0][0]) is not None or _time(rows[0][0]) is not None):
        rows[0].insert(0, "")
    rows = [row + [""] * (width - len(row)) for row in rows]
    return [row[:-1] for row in rows] if not any(row[-1] for row in rows) else rows


def _split(line: str, separator: str | None) -> list[str]:
    # A spreadsheet puts quotation marks round "1,200".
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if separator else line.split()


def _time(cell: str) -> int | None:
    """The start of an interval such as 09:30, 9am or 09:00-09:30. A bare number is a count."""
    start = re.split("[-–]", cell)[0]
    return minute_of_day(start) if re.search(r":|[ap]m", start.lower()) else None


def _pivoted(rows: Cells) -> Cells:
    days, times = (list(dict.fromkeys(row[column] for row in rows)) for column in (0, 1))
    counts = {(day, time): count for day, time, count in rows}
    if len(counts) < len(rows):
        raise _refused("gives a day and time twice; give one week")
    return [["", *days], *([time, *(counts.get((day, time), "") for day in days)] for time in times)]


def _counts(cells: list[str], separator: str | None) -> Array:
    both = BothWays(cell or "0" for cell in cells)
    counts = both.values(_decimal_mark(both, separator) if both.doubtful.any() else None)
    for cell, count in zip(cells, counts, strict=True):
        if not 0 <= count <= 1e6:
            raise _refused(f"{cell[:20]!r} is not a number of arrivals from 0 to 1,000,000")
    return counts


def _decimal_mark(both: BothWays, separator: str | None) -> str:
    """Unlike a log's counts, a forecast's may be fractions, so only large whole numbers speak for thousands."""
    at, marks = int(both.doubtful.argmax()), both.marks
    if not marks and (both.point[both.point == both.comma] >= 100).any():
        marks = [*{"point" if "," in both.texts[each] else "comma" for each in np.flatnonzero(both.doubtful)}]
    elif not marks and separator == ",":
        marks = ["point"]
    if len(marks) != 1:
        small, large = sorted((both.point[at], both.comma[at]))
        advice = "leave out the marks between thousands, or give each fraction two or four decimals"
        raise _refused(f"{both.texts[at]!r} could be {large:g} or {small:g}; {advice}")
    return marks[0]


def _by_half_hour(rows: Cells, separator: str | None) -> Array:
    """From rows of intervals and columns of days."""
    is_header = _time(rows[0][0]) is None and any(cell[:1].isalpha() for cell in rows[0])
    header, body = (rows[0], rows[1:]) if is_header else ([""] * len(rows[0]), rows)
    if any(_time(row[0]) is not None for row in body):
        body = [row for row in body if any(row)]
        starts, minutes = _labelled([row[0] for row in body])
        header, body = header[1:], [row[1:] for row in body]
    elif len(body) in (24, 48, 96):
        minutes = 24 * 60 // len(body)
        starts = minutes * np.arange(len(body))
    else:
        raise _refused(f"has {len(body):,} intervals; {_SHAPES}")
    counts = _counts([cell for row in body for cell in row], separator).reshape(len(body), len(header))
    by_minute = np.zeros((len(header), 24 * 60))
    for start, row in zip(starts, counts, strict=True):
        by_minute[:, start : start + minutes] = row[:, None] / minutes
    columns, days = by_minute.reshape(len(header), PER_DAY, 30).sum(axis=2).round(6), [*map(weekday, header)]
    if all(day is None for day in days) and len(days) in (1, DAYS):
        return np.broadcast_to(columns, (DAYS, PER_DAY))
    if not days or None in days or len(set(days)) < len(days):
        raise _refused(f"has {len(days)} columns of counts; give one or seven, or name a different day above each")
    week = np.zeros((DAYS, PER_DAY))
    week[np.array(days)] = columns
    return week


def _labelled(labels: list[str]) -> tuple[Array, int]:
    """The minute at which each interval starts, and their common length."""
    times = [_time(label) for label in labels]
    if None in times:
        raise _refused(f"{labels[times.index(None)][:20]!r} is not a time such as 09:30; leave out titles and totals")
    starts = np.array(times) % (24 * 60)
    minutes = int(np.diff(np.sort(starts)).min()) if len(starts) > 1 else 30
    if not minutes:
        raise _refused("gives a time twice; put each day in a column of its own")
    return starts, minutes
