"""Numbers as spreadsheets write them: with either decimal mark, and with or without thousands."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from solvers.arrays import Array

_WITH_POINT = r"[-+]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_FORMS = {
    "point": re.compile(_WITH_POINT, re.ASCII),
    "comma": re.compile(_WITH_POINT.replace("(?:,", "(?:[.]").replace(r"\.", ","), re.ASCII),
}
_PLAIN = {"point": str.maketrans("", "", ","), "comma": str.maketrans(",", ".", ".")}
_GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def tidy(cell: str) -> str:
    text = (cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")).strip()
    return _GROUP_GAP.sub("", text) if len(text) < 50 else ""


def is_number(cell: str) -> bool:
    return any(form.fullmatch(tidy(cell)) for form in _FORMS.values())


class BothWays:
    """Cells read with a decimal `point` and with a decimal `comma`; NaN where that gives no number.

    A `doubtful` cell, such as 1.200, gives two numbers. `marks` are those that some cell cannot be read without.
    """

    def __init__(self, cells: Iterable[str]) -> None:
        self.texts = [tidy(cell) for cell in cells]
        self.point, self.comma = point, comma = _values(self.texts, "point"), _values(self.texts, "comma")
        self.doubtful: Array = np.isfinite(point) & np.isfinite(comma) & (point != comma)
        needs = {"point": np.isfinite(point) & np.isnan(comma), "comma": np.isfinite(comma) & np.isnan(point)}
        self.marks = [mark for mark, cells in needs.items() if cells.any()]

    def values(self, mark: str | None) -> Array:
        """With no mark, each cell takes the one that fits it."""
        if mark is None:
            return np.where(np.isnan(self.point), self.comma, self.point)
        return self.point if mark == "point" else self.comma


def _values(texts: list[str], mark: str) -> Array:
    form, plain = _FORMS[mark], _PLAIN[mark]
    values = np.array([float(text.translate(plain)) if form.fullmatch(text) else np.nan for text in texts])
    return np.where(np.isinf(values), np.nan, values)
