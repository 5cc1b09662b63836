"""Logs that are not written as tables: JSON records, and the lines of a web server or a program."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from io import StringIO

import numpy as np
import orjson

from solvers.arrays import Array
from solvers.errors import refusal
from solvers.logs.limits import MAX_CELLS, MAX_COLUMNS, MAX_JSON_BYTES, MAX_LINES, MAX_UNPACKED_BYTES
from solvers.logs.notes import Notes
from solvers.logs.reading.layout import holds_times

_DEEPEST = 4
_PROBED = 20
_PLAIN = str.maketrans('\t\n\r"\0', "   ' ")
# A possessive group is atomic too, `(?>…)*+`: Python before 3.11.5 gets `(?:…)*+` wrong.
_QUOTED = r'"((?>[^"\\]++|\\.)*+)"'
_ACCESS = re.compile(
    r"(\S*+)[^\[\t\"]{0,300}+\[(\d\d?/\w{3}/\d{4}:[^\]]{5,30}|\d{4}-\d\d-\d\dT[^\]]{5,30})\]"
    rf"(?: {_QUOTED} (\d{{3}}) (\S++)(?: {_QUOTED} {_QUOTED})?)?( .*|$)"
)
_ACCESS_NAMES = ["client", "time", "method", "path", "status", "bytes", "referrer", "agent", "request time"]
_REQUEST_TIME = re.compile(r"\b(?:rt|request_time)=\"?([\d.]+)|^(?: \"[^\"]*+\")? (\d+(?:\.\d+)?)(?: |$)")
_MESSAGE = re.compile(
    r"\[?(\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z| ?[-+]\d\d:?\d\d)?)\]?[ :|-]++(?:\S++ [ -]*+)??"
    r"\[?(?i:(trace|debug|info|notice|warn|warning|error|crit|critical|fatal))\b\]?(.*)"
)
_CTIME = r"(?:\w{3} ){2}[ \d]\d \d\d:\d\d:\d\d(?:\.\d+)? \d{4}"
_STAMP = re.compile(
    r"[^\t,;|]{0,60}?(?<![\w:-])(\d{4}[-/]\d\d[-/]\d\d(?:[T ]| - )\d\d:\d\d:\d\d(?:[.,]\d+)?"
    r"(?: [AP]M|Z| ?[-+]\d\d:?\d\d)?"
    rf"|{_CTIME})[]\"]? (.*)"
)
_SYSLOG = re.compile(r"([A-Z][a-z]{2} [ \d]\d) (\d\d:\d\d:\d\d)(?:\.\d+)? (?!\d{4}\b|[AP]M\b|.*/\d{4}:\d\d)(.*)")


@dataclass(frozen=True)
class Reshaped:
    """Rows of tab-separated text with no header, and the line of the file that each came from."""

    names: list[str]
    text: str
    lines: Array
    count: int | None = None
    only_events: bool = False


def tabulated(rows: Iterable[tuple[int, list[str]]]) -> tuple[str, Array]:
    """Numbered rows as text, and their numbers. It stops as soon as they pass a limit."""
    text, lines, cells = StringIO(), [], 0
    for line, row in rows:
        joined = "\t".join(row)
        if joined.count("\t") >= len(row) or '"' in joined or "\n" in joined or "\r" in joined or "\0" in joined:
            joined = "\t".join(cell.translate(_PLAIN) for cell in row)
        text.write(joined + "\n")
        lines.append(line)
        cells += len(row)
        if len(lines) > MAX_LINES or cells > MAX_CELLS or text.tell() > MAX_UNPACKED_BYTES:
            limits = f"{MAX_LINES:,} rows, {MAX_CELLS:,} cells or {MAX_UNPACKED_BYTES // 10**6} MB"
            raise refusal((), f"As a table, the log passes the limit of {limits}. Keep fewer days.")
    return text.getvalue(), np.array(lines, dtype=int)


def from_records(text: str, notes: Notes) -> Reshaped | None:
    """The table of a text that is written as records, or None if it is not."""
    head = [line for line in text[:200_000].split("\n") if line.strip()][:_PROBED]

    def usual(test: Callable[[str], object]) -> bool:
        return sum(bool(test(line)) for line in head) > len(head) / 2

    names: list[str] = []
    columns: dict[str, int] = {}
    split: Callable[[str], list[str] | None]
    if usual(lambda line: isinstance(_parsed(line), dict)) and len(head) > 1:
        kind, split = "JSON lines", lambda line: _json_cells(_parsed(line), columns)
    elif re.match(r'\s*(\[\s*)?\{\s*"', text):
        return _from_json(text, notes)
    elif fields := next((line for line in head if re.match(r"#Fields: +\w", line)), None):
        names = fields.split()[1 : MAX_COLUMNS + 1]
        kind, split = "a web server's W3C log, whose times are usually in UTC", lambda line: _w3c_cells(line, names)
    elif usual(_ACCESS.match) and not usual(_MESSAGE.match):
        kind, split, names = "a web server's access log", _access_cells, _ACCESS_NAMES
    elif head and _MESSAGE.match(head[0]):
        kind, split, names = "a program's log", partial(_groups, _MESSAGE), ["time", "level", "message"]
    # As a table, “Mon May 08 09:30:00 2023” would fall apart at its spaces.
    elif usual(_STAMP.match) and (usual(re.compile(rf"\[?{_CTIME}").match) or not holds_times(text)):
        kind, split, names = "a program's log", partial(_groups, _STAMP), ["time", "message"]
    elif usual(_SYSLOG.match):
        kind, split, names = "a system log", partial(_groups, _SYSLOG), ["date", "time", "message"]
    elif re.search(r"(?i)^\s*<(!doctype|html|table|\?xml)", text[:1000]):
        raise refusal((), "The file is HTML or XML, whatever its name. Open it in a spreadsheet, and save it as CSV.")
    else:
        return None
    notes.tell(f"Read the file as {kind}.")
    skipped: list[int] = []

    def rows() -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(text.split("\n"), 1):
            if cells := split(line):
                yield number, cells
            elif line.strip() and not line.startswith("#"):
                skipped.append(number)

    table, lines = tabulated(rows())
    notes.about(np.array(skipped), "Skipped {rows} in another form", among=len(lines) + len(skipped))
    return Reshaped(names or list(columns), table, lines, only_events=bool(names))


def _access_cells(line: str) -> list[str] | None:
    found = _ACCESS.match(line)
    if not found:
        return None
    client, time, request, status, size, referrer, agent, rest = found.groups("")
    method, _, target = request.partition(" ")
    taken = _REQUEST_TIME.search(rest) if rest else None
    path = target.partition(" ")[0].partition("?")[0]
    return [client, time, method, path, status, size, referrer, agent, taken[1] or taken[2] if taken else ""]


def _w3c_cells(line: str, names: list[str]) -> list[str] | None:
    return None if line.startswith("#") else line.split(maxsplit=len(names) - 1)


def _groups(pattern: re.Pattern[str], line: str) -> list[str] | None:
    found = pattern.match(line)
    return list(found.groups()) if found else None


def _parsed(text: str) -> object:
    try:
        return orjson.loads(text.strip().removesuffix(",")) if len(text) <= MAX_JSON_BYTES else None
    except orjson.JSONDecodeError:
        return None


def _from_json(text: str, notes: Notes) -> Reshaped:
    """One document: a list of records, or an object that holds one."""
    if len(text) > MAX_JSON_BYTES:
        raise refusal((), f"One JSON document may have {MAX_JSON_BYTES // 10**6} MB. Save it with a record a line.")
    document = _parsed(text)
    if document is None:
        raise refusal((), "The file starts like JSON, but is not valid. Save it with one whole record on each line.")
    records = max(_lists(document, _DEEPEST), key=len, default=[document])
    columns: dict[str, int] = {}
    table, lines = tabulated((at, _json_cells(record, columns) or [""]) for at, record in enumerate(records, 1))
    notes.tell("Read the file as a JSON list. A line's number stands for a record's place in it.")
    return Reshaped(list(columns), table, lines)


def _lists(value: object, depth: int) -> Iterator[list[object]]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        yield value
    elif isinstance(value, dict) and depth:
        for inner in value.values():
            yield from _lists(inner, depth - 1)


def _json_cells(record: object, columns: dict[str, int]) -> list[str] | None:
    """A record's values in the order of `columns`, to which its new keys are added. Nested keys join with a dot."""
    if not isinstance(record, dict):
        return None
    cells = [""] * len(columns)
    pending = [("", record, 0)]
    for prefix, fields, depth in pending:
        for key, value in fields.items():
            name = prefix + key[:100]
            if isinstance(value, dict) and depth < _DEEPEST:
                pending.append((f"{name}.", value, depth + 1))
            elif not isinstance(value, dict | list):
                if name not in columns and len(columns) < MAX_COLUMNS:
                    columns[name] = len(columns)
                    cells.append("")
                if value is not None and name in columns:
                    cells[columns[name]] = str(value).lower() if isinstance(value, bool) else str(value)
    return cells
