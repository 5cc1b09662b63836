"""Numbers, lists and matrices as people type or paste them: from a spreadsheet, MATLAB, NumPy or by hand."""

import math
import re
from collections.abc import Sequence

from layouts.text.formats import Units, conversion
from solvers.limits import MAX_STATES

_DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})(?:/({_DECIMAL})|(%))?")
_FROM_A_SLIDER = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,24})?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": None, '"': None, "'": None})
_BRACKETS = str.maketrans("{}", "[]", "()")
_TERM = re.compile(r"([-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?(?: ?/ ?[\d.,]+)?) ?(\D*)")
_RATE = re.compile(r"(.*?) ?(?:/|\b(?:per|an?) ) ?(.+)")
_PERCENT = ("%", "percent", "per cent")
_PEOPLE = ("customer", "people", "person")
_LONGEST_NUMBER = 40
_LONGEST_TEXT = 26 * MAX_STATES**2


class UnreadableError(ValueError):
    """The text is not what its field takes."""

    def about(self, subject: str) -> str:
        """The message, with a subject if it lacks one, for a box that has no label to supply it."""
        return f"{subject} {self}" if str(self).startswith("is ") else str(self)


def read_number(text: str) -> float:
    """A decimal, with a point or a comma, a fraction or a percentage."""
    if _FROM_A_SLIDER.fullmatch(text):
        return float(text)
    token = text.translate(_LOOKALIKES).strip()
    if not token:
        raise UnreadableError("is empty; type a number")
    if _THOUSANDS.fullmatch(token):
        raise UnreadableError(f"“{token}” could be {token.replace(',', '')} or {token.replace(',', '.')}; type one")
    found = len(token) <= _LONGEST_NUMBER and _NUMBER.fullmatch(re.sub(r" ?([/%]) ?", r"\1", token).replace(",", "."))
    if not found:
        raise UnreadableError(f"“{token[:_LONGEST_NUMBER]}” is not a number")
    divisor = float(found[2] or (100 if found[3] else 1))
    if divisor == 0 or not math.isfinite(value := float(found[1]) / divisor):
        raise UnreadableError(f"“{token}” is not a finite number")
    return value


def read_hour(text: str) -> float:
    """A time of day, as 7:30 or as 7.5."""
    found = re.fullmatch(r"\s*(\d{1,2}):([0-5]\d)\s*", text)
    return int(found[1]) + int(found[2]) / 60 if found else read_number(text)


def read_time(text: str, units: Units) -> float:
    """A length of time in the scenario's unit, or with a unit of its own, as in 20 s."""
    found = re.fullmatch(r"([-+.,/\deE]{1,40}) ?([^\d\s].*)", text.strip())
    if not found or _NUMBER.fullmatch(text.strip().replace(",", ".")):
        return read_number(text)
    number, unit = found.groups()
    factor = conversion(Units(unit).symbol, units.symbol)
    if factor is None and unit != units.symbol:
        raise UnreadableError(f"“{unit[:_LONGEST_NUMBER]}” is not a unit that can be turned into {units.symbol}")
    return read_number(number) * (factor or 1)


def read_answer(text: str, unit: str = "") -> float:
    """A student's answer as a number of `unit`, which stands beside the box: "min", "/h", "%", "jobs" or nothing.

    A bare number is in that unit. The text may bring its own, as in "1 h 30 min", "0,25 per minute" or "12 %".
    """
    if len(text) > 2 * _LONGEST_NUMBER:
        raise UnreadableError("is too long; type one number")
    words = re.sub(r"(?i)^(?:about|[=≈~]) ?|\.$", "", " ".join(text.translate(_LOOKALIKES).split()))
    terms = [(number, own.strip()) for number, own in _TERM.findall(words)]
    if not _TERM.match(words):
        return read_number(words)
    if len(terms) > 1 and not all(conversion(Units(own).symbol, "s") for _, own in terms):
        raise UnreadableError(f"“{words}” is not one number")
    total = sum(read_number(number) * _worth(own, unit, fraction="/" in number) for number, own in terms)
    if not math.isfinite(total):
        raise UnreadableError(f"“{words}” is not a finite number")
    return total


def _worth(own: str, unit: str, *, fraction: bool) -> float:
    """How many of `unit` make one of the unit that was typed."""
    if not own:
        return 100 if fraction and unit == "%" else 1
    if own.lower() in _PERCENT and unit in ("%", ""):
        return 1 if unit else 0.01
    factor, rate = None, _RATE.fullmatch(own.lower())
    if unit.startswith("/"):
        factor = conversion(Units(unit[1:]).symbol, Units(rate[2]).symbol) if rate else None
    elif conversion(Units(unit).symbol, "s"):
        factor = conversion(Units(own).symbol, Units(unit).symbol)
    elif unit != "%" and own.lower().removesuffix("s") in (unit.lower().removesuffix("s"), *_PEOPLE):
        factor = 1
    if factor is None:
        wanted = f"cannot be turned into {unit}" if unit else "is not needed; type only the number"
        raise UnreadableError(f"the unit “{own}” {wanted}")
    return factor


def read_vector(text: str) -> list[float]:
    """One row or one column of numbers."""
    rows = _rows(text, one_row=True)
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        raise UnreadableError("must be one row or one column of numbers")
    return [number for row in rows for number in row]


def read_matrix(text: str) -> list[list[float]]:
    """Rows of numbers. An empty spreadsheet cell is a zero."""
    rows = _rows(text, one_row=False)
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise UnreadableError(f"row {index + 1} has {len(row)} numbers, but row 1 has {len(rows[0])}")
    return rows


def rounding_slack(numbers: Sequence[float]) -> float:
    """How far off their sum may be if they were printed to three to six decimals, as MATLAB does; otherwise 0."""
    decimals = next((places for places in range(7) if all(round(x, places) == x for x in numbers)), 0)
    return 0.5001 * 10.0**-decimals * sum(x != 0 for x in numbers) if decimals >= 3 else 0.0


def written(value: object) -> str:
    """A draft's entry as its field shows it. Text that was typed comes back unchanged."""
    if isinstance(value, list):
        return ("\n" if value and isinstance(value[0], list) else "  ").join(map(written, value))
    return f"{value + 0.0:.15g}" if isinstance(value, float) else str(value)


def _rows(text: str, *, one_row: bool) -> list[list[float]]:
    if len(text) > _LONGEST_TEXT:
        raise UnreadableError(f"is too long; the limit is {MAX_STATES} rows and columns")
    scale, body = _unwrapped(text)
    lines = _lines(body, one_row=one_row)
    if not lines:
        raise UnreadableError("is empty; type or paste some numbers")
    if len(lines) > MAX_STATES:
        raise UnreadableError(f"has {len(lines):,} rows; the limit is {MAX_STATES}")
    rows = []
    for index, cells in enumerate(lines):
        if len(cells) > MAX_STATES:
            raise UnreadableError(f"has {len(cells):,} numbers in a row; the limit is {MAX_STATES}")
        try:
            rows.append([scale * read_number(cell) if cell.strip() else 0.0 for cell in cells])
        except UnreadableError as error:
            raise UnreadableError(f"in row {index + 1}, {error}" if len(lines) > 1 else str(error)) from None
    return rows


def _unwrapped(text: str) -> tuple[float, str]:
    """Strip `T =`, `np.array(...)` and the like, and take MATLAB's common factor, such as `1.0e+03 *`."""
    body = text.translate(_LOOKALIKES).replace("\r\n", "\n").replace("\r", "\n")
    body = re.sub(r"\A\s{0,20}(?:>> ?)?\w{1,30} {0,9}(?:=|<-)", "", body)
    body = re.sub(r"\A\s{0,20}(?:\w{1,9}\.)?(?:array|matrix|c)(?=\()", "", body)
    body = re.sub(r",\s{0,40}dtype ?= ?[\w.]{1,20}|np\.(?:float|int)\d\d", "", body)
    body = re.sub(r"(?m)\.\.\. {0,9}\n", " ", body)
    factor = re.match(r"\s{0,20}(\d\.\d{1,4}e[-+]\d{1,3}) ?\*", body)
    body = body[factor.end() :] if factor else body
    return (float(factor[1]) if factor else 1.0), body.translate(_BRACKETS)


def _lines(body: str, *, one_row: bool) -> list[list[str]]:
    """The text of each cell, row by row."""
    if body.count("[") != body.count("]"):
        raise UnreadableError("has a bracket that is not closed")
    if "[" in body:
        inside = body.replace("[", " ")
        # NumPy ends each row with a bracket and may wrap it; MATLAB ends one with a semicolon or a new line.
        ends = r"[];]" if body.count("[") > 1 or one_row else r"[];\n]"
        rows = (row.replace(",", " ").split() for row in re.split(ends, inside, maxsplit=3 * MAX_STATES))
        return [row for row in rows if row]
    lines = [line for line in body.split("\n") if line.strip()]
    if "\t" in body:
        return [line.split("\t") for line in lines]
    semicolon_cells = all(";" in line.strip("; ") for line in lines) and (len(lines) > 1 or one_row)
    if semicolon_cells:
        return [line.split(";") for line in lines]
    rows_of_text = [row for line in lines for row in line.split(";") if row.strip()]
    # "0,5 0,5" has decimal commas. In "1,2" and "1, 2" the comma separates, unless the list is a single column.
    decimal_commas = not re.search(r",\s|\.", body) and (
        all(len(row.split()) > 1 for row in rows_of_text) or (one_row and len(rows_of_text) > 1)
    )
    return [(row if decimal_commas else row.replace(",", " ")).split() for row in rows_of_text]
