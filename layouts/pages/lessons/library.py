"""The lessons on offer: those that ship, and those in a teacher's own folder."""

import logging
import os
import re
import threading
from collections.abc import Collection
from contextlib import nullcontext
from pathlib import Path

from layouts.pages.lessons.checking import faults
from layouts.pages.lessons.lesson import Lesson
from solvers.errors import refusal

FOLDER_SETTING = "RUSH_HOUR_LESSONS"

_SHIPPED = Path(__file__).parent / "files"

# A file's time of change and size.
_Version = tuple[int, int]
_known: dict[Path, tuple[_Version, Lesson | str]] = {}
_checking = threading.Lock()


def check_folder() -> None:
    """Only a warning, since the folder may yet be mounted or made while the server runs."""
    if folder := os.environ.get(FOLDER_SETTING):
        try:
            os.listdir(folder)
        except OSError as error:
            message = "%s adds no lessons: cannot read the folder %s: %s"
            logging.getLogger(__name__).warning(message, FOLDER_SETTING, os.path.abspath(folder), error.strerror)


def _paths() -> dict[str, Path]:
    """By short name. The number before a file's name sets its place in the list."""
    folders = [_SHIPPED, *map(Path, filter(None, [os.environ.get(FOLDER_SETTING)]))]
    paths = [path for folder in folders for path in sorted(folder.glob("*.toml"))]
    return {re.sub(r"^\d+-", "", _printable(path.stem)): path for path in paths}


def _version(path: Path) -> _Version:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_mtime_ns, status.st_size


def _printable(text: str) -> str:
    """A file's name need not be Unicode, and one such character would spoil the whole reply."""
    return text.encode(errors="replace").decode()


def _read(paths: list[Path]) -> dict[Path, Lesson | str]:
    """Each lesson, or what is wrong with it. Tests check those that ship, which spares solving them all at once."""
    found: dict[Path, Lesson | str] = {}
    unchecked: dict[Path, str] = {}
    for path in paths:
        try:
            if not path.is_file():
                raise OSError
            source = path.read_text(encoding="utf-8-sig")
            found[path] = lesson = Lesson(source)
        except (OSError, UnicodeDecodeError):
            found[path] = "It is not a readable file of UTF-8 text."
        except Exception as error:
            found[path] = str(error) or type(error).__name__
        else:
            lesson.warning = lesson.warning and _printable(f"{path.name}: {lesson.warning}")
            if path.parent != _SHIPPED:
                unchecked[path] = source
    found |= {path: fault for path, fault in zip(unchecked, faults([*unchecked.values()]), strict=True) if fault}
    return {
        path: _printable(f"{path.name} cannot be used. {each}") if isinstance(each, str) else each
        for path, each in found.items()
    }


def _current(paths: Collection[Path]) -> list[Lesson | str]:
    """A file is read again once it has changed, so a teacher can edit it while the server runs."""

    def changed() -> dict[Path, _Version]:
        return {path: now for path in paths if (now := _version(path)) != _known.get(path, [None])[0]}

    if changed():
        # A whole class asks at once, and one check serves them all. Shipped lessons never wait for it.
        with _checking if any(path.parent != _SHIPPED for path in paths) else nullcontext():
            versions = changed()
            _known.update({path: (versions[path], each) for path, each in _read([*versions]).items()})
    return [_known[path][1] for path in paths]


def lessons() -> dict[str, Lesson | str]:
    """Every lesson by its short name, or in its place the reason why it cannot be used."""
    paths = _paths()
    return dict(zip(paths, _current(paths.values()), strict=True))


def lesson_step(options: dict[str, str]) -> tuple[Lesson, int]:
    """The lesson and the number of the step that a link's options name."""
    name, number = options["lesson"], options.get("step", "1")
    path = _paths().get(name)
    lesson = _current([path])[0] if path else f"There is no lesson called “{name[:40]}” on this server."
    if isinstance(lesson, str):
        raise refusal((), lesson)
    if number not in map(str, lesson.steps):
        raise refusal((), f"That lesson has steps 1 to {len(lesson.steps)}.")
    return lesson, int(number)
