"""Counts and durations, with either decimal mark."""

import re

import numpy as np
import pandas as pd

from solvers.arrays import Array
from solvers.decimal_marks import BothWays, is_number, tidy
from solvers.logs.notes import Notes
from solvers.logs.options import UNIT_HOURS, Options
from solvers.logs.questions import DoubtError
from solvers.logs.reading.table import Rows, Table
from solvers.logs.timestamps.dates import day_of
from solvers.scenarios.messages import shown

_ELAPSED = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
# A spreadsheet shows a duration of over a day as a date just after its epoch.
_FROM_EPOCH = re.compile(r"(1899|190[04])-(\d\d)-(\d\d)(?:[ t](\d\d:\d\d:\d\d(?:\.\d+)?))?")
_UNIT_WORDS = {
    "microsecond": r"us|μs|usecs?|micros(econds?)?",
    "millisecond": r"ms|msecs?|millis(econds?)?",
    "second": r"s|secs?|seconds?|sek(unden)?|segundos|secondes",
    "minute": r"mins?|minutes?|minuten|minutos",
    "hour": r"h|hrs?|hours?",
}
_UNITS = "|".join(f"(?P<{unit}>{words})" for unit, words in (_UNIT_WORDS | {"minute": "m|mins?|minutes?"}).items())
_SPELLED_PART = re.compile(rf"(\d+(?:\.\d+|,\d\d?)?) ?(?:{_UNITS})(?![a-z]) ?")
_SPELLED = re.compile(rf"(?:{_SPELLED_PART.pattern})+")


def is_duration(cell: str) -> bool:
    return is_number(cell) or not np.isnan(written_hours(cell, "hour"))


def named_unit(table: Table, column: int) -> str | None:
    """The unit that a column's name ends in, or spells out."""
    endings = {"second": "mm ss|" + _UNIT_WORDS["second"], "hour": "h?h mm|" + _UNIT_WORDS["hour"]}
    patterns = [(unit, rf"\b({words})$") for unit, words in (_UNIT_WORDS | endings).items()]
    patterns += [("second", r"\b(secs|seconds)\b"), ("minute", r"\b(mins|minutes)\b")]
    return next((unit for unit, pattern in patterns if table.named(column, pattern)), None)


def unit_of(table: Table, column: int) -> str | None:
    """The unit that a column of durations declares, by its name or by the way it is written."""
    if unit := named_unit(table, column):
        return unit
    cells = [cell for cell in table.sample[column] if cell]
    plain = sum(written_hours(cell, "hour") == written_hours(cell, "minute") for cell in cells)
    return "hour" if plain > len(cells) / 2 else None


def read_numbers(table: Table, rows: Rows, column: int, options: Options, notes: Notes, *, counts: bool) -> Array:
    """NaN where a cell holds no number."""
    index, distinct = pd.factorize(np.where(rows.crowded, "", rows.cells[column]))
    both = BothWays(distinct)
    mark: str | None = options.decimal
    texts, point, comma, marks = both.texts, both.point, both.comma, both.marks
    if mark is None and both.doubtful.any():
        at = int(np.argmax(both.doubtful))
        example = f"{shown(texts[at])} (line {rows.lines[np.argmax(index == at)]})"
        choices = {"point": f"point ({point[at]:g})", "comma": f"comma ({comma[at]:g})"}
        if not marks and "." in texts[at] and (table.sheets or table.layout.separator == ","):
            marks = ["point"]
        elif not marks and counts and (point == comma).any():
            # Beside plain whole counts, a mark before three digits sets off thousands.
            marks = ["point" if "," in texts[at] else "comma"]
        if len(marks) != 1:
            meanings = f"point for {point[at]:g} or comma for {comma[at]:g}"
            raise DoubtError("decimal", f"the decimal mark of {example} is ambiguous", f"Choose {meanings}", choices)
        mark = marks[0]
        sentence = f"Read {table.label(column)} with a decimal {mark}, as in {example}."
        notes.settle("decimal", sentence, mark, choices, tell=mark == "comma" or "," in texts[at])
    elif mark is None and "comma" in marks:
        notes.tell(f"Read {table.label(column)} with a decimal comma.")
    return both.values(mark)[index]


def read_durations(table: Table, rows: Rows, column: int, unit: str, options: Options, notes: Notes) -> Array:
    """Hours, or NaN. The unit settles whether "3:20" is h:mm or m:ss."""
    hours = read_numbers(table, rows, column, options, notes, counts=False).clip(-1e100, 1e100) * UNIT_HOURS[unit]
    written = np.isnan(hours) & ~rows.crowded
    index, distinct = pd.factorize(rows.cells[column][written])
    hours[written] = np.array([written_hours(cell, unit) for cell in distinct], dtype=float)[index]
    return hours


def check_whole_minutes(table: Table, column: int, notes: Notes) -> None:
    """For times that seem too long. A spreadsheet takes a typed 3:20 for hours and minutes."""
    cells = [cell for cell in table.sample[column] if cell]
    if len(cells) >= 10 and all(re.search(r"\d:\d\d:00(\.0+)?$", cell) for cell in cells):
        fact = f"Every time in {table.label(column)} ends in :00, so {shown(cells[-1])} was taken to start with hours"
        notes.warn(f"{fact}. If minutes and seconds were meant, divide the column by 60.")


def written_hours(cell: str, unit: str) -> float:
    """Such as "0:03:20", "3:20", "3 min 20 s" or "PT3M20S"."""
    # A phone system writes 20 seconds as ":20".
    text = re.sub(r"^:", "0:", tidy(cell).lower()).removeprefix("pt")
    if _SPELLED.fullmatch(text):
        return sum(
            float(part[1].replace(",", ".")) * UNIT_HOURS[str(part.lastgroup)] for part in _SPELLED_PART.finditer(text)
        )
    if dated := _FROM_EPOCH.fullmatch(text):
        since = day_of(*dated.groups()[:3]) - (
            day_of("1904", "1", "1") if dated[1] == "1904" else day_of("1899", "12", "31")
        )
        # Spreadsheets count a 29 February 1900.
        leap = dated[1] == "1900" and since >= 60
        return 24 * (max(since, 0) + leap) + written_hours(dated[4] or "0:00:00", unit)
    found = _ELAPSED.fullmatch(text)
    if not found:
        return np.nan
    days, first, second, third, fraction = found.groups()
    last = float("0" + (fraction or "").replace(",", "."))
    if third is not None:
        return int(days or 0) * 24 + int(first) + int(second) / 60 + (int(third) + last) / 3600
    return (int(first) + (int(second) + last) / 60) * (1 if unit in ("hour", "day") else 1 / 60)
