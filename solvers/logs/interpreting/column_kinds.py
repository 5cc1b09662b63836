"""What a column looks like, from its name and its first rows."""

import re

import numpy as np

from solvers.arrays import Array
from solvers.decimal_marks import is_number
from solvers.logs.reading.layout import TIME_NAME
from solvers.logs.reading.table import Table
from solvers.logs.timestamps.dates import is_date
from solvers.logs.timestamps.ranges import range_start
from solvers.logs.timestamps.serials import bare_numbers, serial_moments
from solvers.logs.timestamps.stamps import DAY, split_stamps

LABEL_NAME = r"\b(id|no|nr|index|year|yr|month|day|weekday|week|code|phone|zip|status)\b"
GAP_NAME = r"\b(gaps?|iat|headway|lap|abstand)\b|inter ?arriv|between|since (the )?(last|prev)"
ELAPSED_NAME = r"elapsed|since (the )?start|cumul|stopwatch"
HOUR_NAME = r"\b(hh?|hr|hour|stunde|heure|hora|uhrzeit|hhmm(ss)?)\b"
SERVICE_NAME = (
    r"durat|dauer|dur[eé]e|duraci|latency|bedien|\b(dur|aht|att|stay)\b|\b(ser|serv|service|handle|handling|talk)\b"
    r"|(request|response|process(ing)?) ?time|time taken"
)
EDGE_NAME = r"\b(start|started|starts|begin|begins|began|end|ends|ended|exit|stop|finish|finished)\b"
_TIME_OF_DAY_NAME = rf"{HOUR_NAME}|^(arrival |start )?time( of day)?$|^(interval|period|time ?(slot|band|range))$"
_LENGTH_NAME = rf"{SERVICE_NAME}|wait|\b(asa|acw|hold|wrap|avg|average|mean|max|longest|delay)\b"
_TIMER = re.compile(r"\d{1,4}:[0-5]\d(:[0-5]\d)?([.,]\d+)?")
_EPOCH_DATE = re.compile(r"1899-12-3[01]|190[04]-\d\d-\d\d|\d\d?\W\d\d?\W(1899|1900)")


def mostly(verdicts: list[bool] | Array) -> bool:
    return len(verdicts) > 0 and bool(np.mean(verdicts) >= 0.5)


def filled(table: Table, column: int) -> Array:
    """The cells among a column's first rows that are not empty."""
    return table.sample[column][table.sample[column] != ""]


def is_numeric(table: Table, column: int) -> bool:
    return mostly([is_number(cell) for cell in filled(table, column)])


def is_timer(table: Table, column: int) -> bool:
    """Whether it is written like a stopwatch: "3:20", "75:02.5" or "0:03:20"."""
    return mostly([bool(_TIMER.fullmatch(cell)) for cell in filled(table, column)])


def could_be_clock(table: Table, column: int) -> bool:
    """Whether its cells alone suggest times of day, such as 0930 or 9-10, where nothing better is to be had."""
    cells = set(filled(table, column))
    if (
        table.named(column, r"\btime\b|arriv")
        and not table.named(column, _LENGTH_NAME)
        and all(map(str.isdecimal, cells))
    ):
        # Other numbers would often end in 60 to 99.
        endings = {cell[-2:] for cell in cells if len(cell) > 2}
        return len(endings) >= 12 and all(len(cell) <= 4 and int(cell) < 2400 and int(cell[-2:]) < 60 for cell in cells)
    return len(cells) >= 6 and all(range_start(cell) >= 0 for cell in cells)


def runs_through_hours(table: Table, column: int, date: int) -> bool:
    """Whether a column with no name goes through the hours of each date in order."""
    values, dates = bare_numbers(table.sample[column]), table.sample[date]
    if table.names[column] or values is None or not np.isin(values, range(25)).all():
        return False
    steps = np.diff(values)[dates[1:] == dates[:-1]]
    in_order = np.count_nonzero(steps) >= 6 and ((steps >= 0).all() or (steps <= 0).all())
    # Numbers for a day's tickets or tills start at 0 or 1 too, but seldom stop at just 23 or 24.
    return bool(in_order and (values.min() >= 5 or values.max() >= 23))


def numbers_the_rows(cells: Array) -> bool:
    values = bare_numbers(cells)
    return values is not None and len(set(cells)) == len(cells) > 2 and (abs(np.diff(values)) == 1).mean() > 0.9


def half_day_column(table: Table) -> int | None:
    """A column that holds only the AM or PM of the times."""
    for column, cells in enumerate(table.sample):
        if mostly([cell.replace(".", "").upper() in ("AM", "PM") for cell in cells]):
            return column
    return None


def kind_of(table: Table, column: int) -> str | None:
    """A stamp, date, clock or hour. A question mark says that only the size of its numbers suggests so."""
    cells = filled(table, column)
    values = bare_numbers(cells)
    hour = "hour" if table.named(column, _TIME_OF_DAY_NAME) else None
    if table.named(column, GAP_NAME):
        return None
    if values is None:
        stamps = split_stamps(cells)
        bare = np.array([not text or bool(_EPOCH_DATE.fullmatch(text)) for text in stamps.dates])[stamps.date_index]
        dated = np.array([is_date(text) for text in stamps.dates])[stamps.date_index] & ~bare
        dotted = [bool(re.fullmatch(r"\d\d?\.\d\d\.\d\d", cell)) for cell in cells]
        # Many a time such as 11.30.45 is a date too.
        if mostly(dated) and dated.sum() > 0.9 * sum(dotted):
            return "stamp" if (stamps.seconds[dated] > 0).any() else "date"
        ranges = [bool(re.search(r"\d{4}|[:apAP]", cell)) and not np.isnan(range_start(cell)) for cell in cells]
        if mostly(bare) or mostly(dotted) or mostly(ranges):
            return None if table.named(column, _LENGTH_NAME) and not table.named(column, EDGE_NAME) else "clock"
        return hour
    named = table.named(column, TIME_NAME) or table.named(column, "start|begin")
    if not table.named(column, ELAPSED_NAME) and (named or not table.named(column, LABEL_NAME)):
        doubt = "" if named else "?"
        serial = serial_moments(values)
        if serial and (serial[0] % DAY > 0).any():
            return "stamp" + doubt
        if serial or mostly([is_date(cell) for cell in cells]):
            return hour or "date" + doubt
    return hour
