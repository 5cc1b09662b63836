"""A zipped workbook, measured before it is read, and rid of the odd cell that would stop the reader."""

import re
import zipfile
from collections import Counter
from io import BytesIO

import numpy as np

from solvers.arrays import Array
from solvers.errors import refusal
from solvers.logs.limits import MAX_LOG_BYTES, MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS
from solvers.logs.notes import Notes, listed
from solvers.logs.reading.unpacking import check_methods

# A few cells beyond a wide gap are no part of the table.
MOST_STRAYS = 20
ROW_GAP = 1000
_COLUMN_GAP = 30

_BLOCK = 1 << 22
# Formatting alone makes empty cells, which close at once and take no room.
_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d{1,10})"[^<>/]*+>\s*+<(?!/|c[ >])')
# A number past any date, in a cell whose style may call it a date or a duration.
_ABSURD = re.compile(rb' s="\d+"(?=[^<>]{0,200}+>(?:<f[^<]*+(?:</f>)?)?<v>(?:-?\d{7}|-?[\d.]++[eE]\+?\d|-\d{5}))')


def checked_archive(data: bytes, notes: Notes, *, plain_numbers: bool = False) -> bytes:
    """The workbook without stray cells, and with `plain_numbers` without the styles of absurd ones."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        check_methods(archive)
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            limit = f"the limit is {MAX_UNPACKED_BYTES // 10**6} MB"
            raise refusal((), f"The workbook unpacks to {unpacked / 1e6:,.0f} MB; {limit}. Save the log as CSV.")

        def read(name: str) -> bytes:
            # With a size, no more is inflated than the archive declares.
            with archive.open(name) as stream:
                return stream.read(archive.getinfo(name).file_size)

        names = list(dict.fromkeys(archive.namelist()))
        shared = read("xl/sharedStrings.xml").split(b"</si>") if "xl/sharedStrings.xml" in names else []
        long_texts = {b"%d" % index: len(entry) for index, entry in enumerate(shared) if len(entry) > 100}
        del shared
        mended = {}
        for name in names:
            part = read(name)
            _check_text(part, long_texts)
            sound = _without_strays(_ABSURD.sub(b"", part) if plain_numbers else part, notes)
            if len(sound) != len(part):
                mended[name] = sound
        if not mended:
            return data
        with zipfile.ZipFile(copy := BytesIO(), "w") as rewritten:
            for name in names:
                rewritten.writestr(name, mended.get(name) or read(name))
        return copy.getvalue()


def _check_text(part: bytes, long_texts: dict[bytes, int]) -> None:
    """The reader makes a copy of a shared text for each cell that shows it."""
    uses = Counter(found[1] for found in re.finditer(rb't="s"[^<>]{0,200}+><v>(\d+)', part)) if long_texts else {}
    if sum(long_texts.get(index, 0) * times for index, times in uses.items()) > MAX_LOG_BYTES:
        raise refusal((), f"A sheet holds over {MAX_LOG_BYTES // 10**6} MB of text. Remove its long columns.")


def _without_strays(part: bytes, notes: Notes) -> bytes:
    """The reader allocates a sheet's whole rectangle, however little of it is filled."""
    row_blocks, letters = [], Counter[bytes]()
    for start in range(0, len(part), _BLOCK):
        cells = _FILLED.findall(part, start, start + _BLOCK)
        row_blocks.append(np.array([int(row) for _, row in cells], dtype=int))
        letters.update(column for column, _ in cells)
    if not letters:
        return part
    rows = np.sort(np.concatenate(row_blocks))
    columns = np.sort(np.repeat([*map(_column_number, letters)], [*letters.values()]))
    last_row, last_column = _last_kept(rows, ROW_GAP), _last_kept(columns, _COLUMN_GAP)
    if last_row * last_column > MAX_WORKBOOK_CELLS:
        limit = f"the limit is {MAX_WORKBOOK_CELLS:,} cells"
        raise refusal((), f"A sheet spans {last_row:,} rows by {last_column:,} columns; {limit}. Save it as CSV.")
    if (last_row, last_column) == (rows[-1], columns[-1]):
        return part
    places: list[str] = []

    def keep_or_drop(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= last_row and _column_number(cell[1]) <= last_column:
            return cell[0]
        places.append((cell[1] + cell[2]).decode())
        return b""

    # A possessive group is atomic too, `(?>…)*+`: Python before 3.11.5 gets `(?:…)*+` wrong.
    whole_cell = rb'<c [^<>]{0,200}?\br="([A-Z]{1,3})(\d{1,10})"[^<>/]*+>(?>[^<]++|<(?!/c>|c ))*+</c>'
    part = re.sub(whole_cell, keep_or_drop, part)
    notes.tell(f"Ignored what lies far outside the table of a sheet, in {listed(places, 5)}.")
    return part


def _last_kept(places: Array, gap: int) -> int:
    """The last row or column of the table, from those of its cells in order."""
    tail = places[-MOST_STRAYS - 1 :]
    jumps = np.flatnonzero(np.diff(tail) > gap)
    return int(tail[jumps[0]] if len(jumps) else tail[-1])


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
