"""Which columns hold counts, ids and service times, when the user does not say."""

import re
from collections.abc import Collection
from functools import cache

import numpy as np

from solvers.arrays import Array
from solvers.logs.interpreting import column_kinds as looks
from solvers.logs.interpreting.column_kinds import filled, is_numeric, kind_of, mostly
from solvers.logs.interpreting.intervals import EACH_ROW
from solvers.logs.interpreting.quantities import is_duration, unit_of, written_hours
from solvers.logs.interpreting.time_columns import Timing
from solvers.logs.notes import Notes, listed
from solvers.logs.options import UNIT_HOURS, UNITS, Options
from solvers.logs.preview import ServiceOffer
from solvers.logs.questions import no_unit
from solvers.logs.reading.table import Table
from solvers.logs.timestamps.serials import bare_numbers
from solvers.wording import counted

_NOT_SERVICE_NAME = rf"wait|queue|hold|\bring|type|level|\bid\b|{looks.EDGE_NAME}"
_MOST_ADDED = 50
_START_NAME = r"\b(start|started|starts|begin|begins|began|seen|answer|answered|called|served|pick ?up)\b"
_END_NAME = (
    r"\b(end|ends|ended|exit|stop|finish|finished|left|leaves?|discharged?|done|depart\w*|completed?|closed|out"
    r"|drop ?off)\b"
)
SURE_COUNT_NAME = (
    r"\b(n|cnt|count|counts|total|volume|arrivals|calls|visits|visitors|customers|orders|requests|offered|anzahl)\b"
)
# The others may also describe one arrival, as a taxi's passengers do.
_COUNT_NAME = rf"{SURE_COUNT_NAME}|\b(contacts|entries|ridership|passengers|pedestrians|footfall|offer|vol)\b"
_CASE_NAME = r"^(case|call|ticket|order|transaction|visit|conversation|interaction|incident) ?(id|no|number)$"
_DEMAND_NAME = r"offer|arrivals|received|incoming|presented|queued"


def is_none(table: Table, wanted: str) -> bool:
    """ "none" says that there is no such column."""
    return wanted.strip() in ("", "none") and "none" not in table.names


def chosen(table: Table, wanted: str | None, option: str) -> int | None:
    """The column that the user named."""
    return None if wanted is None or is_none(table, wanted) else table.find(wanted, option)


def several(table: Table, wanted: str | None, option: str) -> list[int]:
    """The columns that the user named, with commas between."""
    return [] if wanted is None or is_none(table, wanted) else table.find_several(wanted, option)


def menu(table: Table, columns: Collection[int], *, added: Collection[int] = ()) -> dict[str, str]:
    """Columns of counts or ids, as the choices of a question. Those `added` may each count a part, such as a gate."""
    together = {value_of(added): " + ".join(map(table.title, added))[:80]} if 1 < len(added) <= _MOST_ADDED else {}
    return {str(column + 1): table.title(column) for column in columns} | together | {"none": EACH_ROW}


def service_columns(
    table: Table, given: list[int], options: Options, taken: Collection[int], timing: Timing, notes: Notes
) -> tuple[list[int], ServiceOffer | None]:
    """A column of durations, or a start and an end; or else the likeliest, to offer."""
    free = [column for column in range(len(table.names)) if column not in taken or column in given]
    lengths = [
        [column]
        for column in free
        if table.named(column, looks.SERVICE_NAME) and not table.named(column, _NOT_SERVICE_NAME)
        if mostly([is_duration(cell) for cell in filled(table, column)])
    ]
    lengths.sort(key=lambda each: not table.named(each[0], r"handl|\baht\b"))
    pairs = _starts_and_ends(table, free, timing.columns[-1])
    found, used = lengths + pairs, given
    if not found:
        timed = [at for at in free if table.named(at, r". (secs?|seconds|mins|minutes)$") and is_numeric(table, at)]
        found = [[at] for at in timed if not table.named(at, f"{_NOT_SERVICE_NAME}|{looks.GAP_NAME}|arriv|delay|asa")]
    if options.service is None and len(lengths) == 1 and (options.service_unit or unit_of(table, lengths[0][0])):
        used = lengths[0]
    elif options.service is None and not lengths and len(pairs) == 1 and pairs[0][0] not in timing.columns:
        used = pairs[0] if timing.unit or is_written_time(table, pairs[0][0]) else []
    choices = {value_of(each): " to ".join(map(table.title, each)) for each in [used, *found] if each}
    if choices:
        sentence = f"Took the service times from {_words(table, used)}." if used else "Read no service times."
        choices["none"] = "no service times"
        notes.settle("service", sentence, value_of(used) or "none", choices, tell=bool(used) and not given)
    if used or not found or options.service is not None:
        return used, None
    offer = _offer(table, found[0], options)
    others = f" They may also be in {listed(_words(table, each) for each in found[1:])}." if found[1:] else ""
    notes.tell(f"{offer.text}{others} To use them, give the column and unit.")
    return [], offer


def is_written_time(table: Table, column: int) -> bool:
    """Whether a column is read off a calendar or a clock, and so needs no unit."""
    return kind_of(table, column) in ("stamp", "stamp?", "clock", "date")


def _starts_and_ends(table: Table, free: list[int], arrival: int) -> list[list[int]]:
    @cache
    def form(column: int) -> str | None:
        kind = "clock" if looks.is_timer(table, column) else kind_of(table, column)
        return kind if kind in ("stamp", "clock") else "number" if is_numeric(table, column) else None

    timed = [
        column
        for column in free
        if not table.named(column, rf"wait|queue|\bq\b|interval|period|station|{looks.LABEL_NAME}")
    ]
    starts = [column for column in timed if table.named(column, _START_NAME)]
    ends = [column for column in timed if table.named(column, _END_NAME) and column not in starts]
    pairs = [[start, end] for start in starts for end in ends if form(start) and form(start) == form(end)]
    pairs = [pair for pair in pairs if form(pair[0]) == form(arrival) or form(pair[0]) != "number"]
    pairs = [[start, end] for start, end in pairs if start < end] or pairs
    return pairs or [[arrival, end] for end in ends if form(end) == form(arrival) != "number" and form(end)]


def value_of(columns: Collection[int]) -> str:
    """As an option names them."""
    return ",".join(str(column + 1) for column in columns)


def _words(table: Table, columns: list[int]) -> str:
    return " to ".join(map(table.label, columns))


def _offer(table: Table, columns: list[int], options: Options) -> ServiceOffer:
    column, value = columns[0], value_of(columns)
    unit = options.service_unit or unit_of(table, column)
    if len(columns) == 2:
        unit = unit or options.time_unit or "minute"
        return ServiceOffer(value, unit, f"Service may last from {_words(table, columns)}.")
    cells = filled(table, column)
    numbers = bare_numbers(cells)
    values = np.array([written_hours(cell, unit or "second") for cell in cells]) if numbers is None else numbers
    typical = float(np.median(values[values > 0])) if (values > 0).any() else 0
    if numbers is not None:
        unit = unit or _likely_unit(table, column, typical, whole=bool((values[values > 0] % 1 == 0).all()))
        typical *= UNIT_HOURS[unit]
    unit = unit or "second"
    text = f"Service times may be in {table.label(column)}, in {unit}s: a typical one would be {in_words(typical)}."
    return ServiceOffer(value, unit, text)


def _likely_unit(table: Table, column: int, typical: float, *, whole: bool) -> str:
    """The one that makes a service last minutes, or a server's answer a fraction of a second."""
    if table.named(column, r"latency|request|response|taken"):
        return "second" if not whole and typical < 5 else "microsecond" if typical > 2000 else "millisecond"
    return "millisecond" if typical > 20_000 else "minute" if 0.3 < typical <= 30 else "second"


def in_words(hours: float) -> str:
    """A length of time, to two or three digits."""
    unit = next((unit for unit in reversed(UNIT_HOURS) if hours >= 1.5 * UNIT_HOURS[unit]), "second")
    size = float(f"{hours / UNIT_HOURS[unit]:.{2 if hours < 99 * UNIT_HOURS[unit] else 3}g}")
    return counted(1, unit) if size == 1 else f"{size:g} {unit}s"


def service_unit(table: Table, columns: list[int], options: Options, time_unit: str | None, notes: Notes) -> str | None:
    """None for a start and an end that are written as times."""
    column = columns[0]
    if len(columns) == 2 and time_unit is None and is_written_time(table, column):
        return None
    unit = options.service_unit or (time_unit if len(columns) == 2 else None) or unit_of(table, column)
    if unit is None:
        raise no_unit("service_unit", table.label(column))
    sentence = f"Took a plain number in {table.label(column)} to be in {unit}s."
    notes.settle("service_unit", sentence, unit, UNITS, tell=options.service_unit is None)
    return unit


def count_candidates(table: Table, taken: Collection[int]) -> tuple[list[int], bool]:
    """The columns that could hold counts, and whether their names say so."""
    free = [column for column in range(len(table.names)) if column not in taken]
    numeric = [column for column in free if is_numeric(table, column)]
    empty = [column for column in free if not any(re.search(r"\w\w\w\w\w|\d", cell) for cell in table.sample[column])]
    for group in (numeric, empty):
        if named := [
            column for column in group if table.named(column, _COUNT_NAME) and not table.named(column, r"\bid$")
        ]:
            return [column for column in named if table.named(column, _DEMAND_NAME)] or named, True
    return whole_columns(table, taken), False


def whole_columns(table: Table, taken: Collection[int]) -> list[int]:
    return [column for column in number_columns(table, taken) if _could_count(table.sample[column])]


def number_columns(table: Table, taken: Collection[int]) -> list[int]:
    """Those that hold amounts, and not labels or durations."""
    free = [column for column in range(len(table.names)) if column not in taken and is_numeric(table, column)]
    return [column for column in free if not table.named(column, f"{looks.LABEL_NAME}|{looks.SERVICE_NAME}")]


def id_candidate(table: Table, times: list[int]) -> int | None:
    """A column whose value repeats with the time, as a sale's number does, or that names a case with several steps."""
    moments = list(zip(*(table.sample[column] for column in times), strict=True))
    for column, cells in enumerate(table.sample):
        values = len(set(cells))
        if column in times or not 1 < values < 0.9 * len(cells) or kind_of(table, column) in ("stamp", "clock"):
            continue
        is_case = table.named(column, _CASE_NAME) and 0.1 < values / len(filled(table, column)) < 0.7
        if is_case or len(set(zip(cells, moments, strict=True))) == values:
            return column
    return None


def _could_count(cells: Array) -> bool:
    """Whole numbers, which do not merely number the rows."""
    whole = mostly([bool(re.fullmatch(r"\d+([.,]0+|(\W\d{3})+)?", cell)) for cell in cells if cell])
    return whole and not looks.numbers_the_rows(cells)
