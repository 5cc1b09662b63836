"""Quotation marks that open a cell by accident, and would swallow the rows after them."""

import re
from statistics import median_low

import numpy as np

from solvers.logs.notes import Notes
from solvers.logs.reading.layout import SEPARATORS, is_time

# A possessive group is atomic too, `(?>…)*+`: Python before 3.11.5 gets `(?:…)*+` wrong.
_ODD_LINE = re.compile(r'^(?>[^"\n]*+"[^"\n]*+")*+[^"\n]*+"[^"\n]*+$', re.MULTILINE)
_QUOTED = re.compile(r'"[^"\n]*"')
_NEXT_LINE = re.compile(r"\n*+([^\n]{0,5000})")
# Whole cells, and then the mark that opens one which does not close on its line.
_OPENING = {
    mark: re.compile(rf'(?> *+(?:"(?>[^"]++|"")*+"|(?!"))[^{mark}]*+[{mark}])*+ *+(?="(?>[^"]++|"")*+$)')
    for mark in SEPARATORS
}


def without_stray_quotes(text: str, notes: Notes) -> str:
    """A mark is stray if its line is a whole row, and so is the next. It becomes an apostrophe."""
    if '"' not in text:
        return text
    head = [_QUOTED.sub("", line) for line in text[:100_000].split("\n")[:200] if line and line.count('"') % 2 == 0]
    usual = {mark: median_low([line.count(mark) for line in head] or [0]) for mark in SEPARATORS}
    marks = [mark for mark in SEPARATORS if usual[mark]] or ["\t"]
    strays, inside = [], False
    for odd in _ODD_LINE.finditer(text):
        opening = None if inside else next(((m, at) for m in marks if (at := _OPENING[m].match(odd[0]))), None)
        inside = False
        if opening:
            mark, cells = opening
            following = _NEXT_LINE.match(text, odd.end())
            whole = odd[0].count(mark) >= usual[mark]
            if whole and following and _is_row(following[1], mark, usual[mark]):
                strays.append(odd.start() + cells.end())
            else:
                inside = True
    pieces = [text[start + 1 : end] for start, end in zip([-1, *strays], [*strays, len(text)], strict=True)]
    lines = 1 + np.cumsum([piece.count("\n") for piece in pieces[:-1]], dtype=int)
    notes.about(lines, "Took a quotation mark that opens a cell and does not close it as plain text in {rows}")
    return "'".join(pieces)


def _is_row(line: str, mark: str, marks: int) -> bool:
    return not line or (line.count(mark) >= marks and any(is_time(cell.strip(' "')) for cell in line.split(mark)))
