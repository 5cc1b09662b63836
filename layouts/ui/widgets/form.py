"""Fields bound to a draft, each with its fault shown beside it.

The inputs are the browser's own, wrapped by `fields.js`. Dash's slider holds a typed value to its range and
step, and neither it nor Dash's text box can carry a label or an error for screen readers.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, Unpack

from typing_extensions import TypedDict

from layouts.state.drafts import Reader, entry, number_or_none
from layouts.state.edits import Edit, SetField, SetOption
from layouts.state.workspace import Workspace
from layouts.text.formats import Units, rounded
from layouts.text.typed_text import written
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.widgets.cards import sentence
from solvers.errors import Path
from solvers.parameters import Amount, Count

# One labelled input. `edit` is sent with the new text as its `value`.
Field = html.element("Field")


class FieldOptions(TypedDict, total=False):
    unit: str
    placeholder: str
    rows: int
    # In characters.
    longest: int
    # The on-screen keyboard.
    keys: Literal["decimal", "text"]
    # Tells a screen reader whose field it is.
    context: str
    choices: list[tuple[str, str]]
    slider: dict[str, float | None]


@dataclass(frozen=True)
class Reach:
    """A slider's range. It bounds only the slider: any value can be typed."""

    least: float
    most: float
    step: float

    @classmethod
    @lru_cache(maxsize=256)
    def around(cls, largest: float, *, from_zero: bool = True) -> "Reach":
        """A round range that leaves room to double the largest value in use."""
        wanted = 2 * largest if 1e-12 < largest < 1e12 else 10.0
        decade = 10.0 ** math.floor(math.log10(wanted))
        most = next(
            multiple * decade for multiple in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if multiple * decade >= wanted * 0.999
        )
        step = rounded(decade / (100 if most <= 2 * decade else 20 if most <= 6 * decade else 10), 1)
        return cls(0.0 if from_zero else step, rounded(most, 2), step)

    @classmethod
    def counting(cls, count: Count, largest: float) -> "Reach":
        """The count's usual range, or one with room to double the largest value in use."""
        return cls(count.least, max(count.usual, round(min(2 * max(largest, 0), count.most))), 1)

    def at(self, value: float | None) -> dict[str, float | None]:
        """A field's `slider`."""
        return {**vars(self), "value": value}


@dataclass(frozen=True)
class Slider:
    """What one of a form's sliders sets."""

    path: Path
    name: str
    unit: str
    reach: Reach
    value: float | None

    @property
    def key(self) -> str:
        return "-".join(map(str, self.path))


def select(key: str, label: str, choices: Mapping[str, str], chosen: str, edit: Edit, revision: int) -> Component:
    return Field(
        id=key, kind="select", label=label, choices=list(choices.items()), text=chosen, edit=edit, revision=revision
    )


def option_menu(workspace: Workspace, option: str, label: str, choices: Mapping[str, str], chosen: str) -> Component:
    return select(f"option-{option}", label, choices, chosen, {"do": "option", "name": option}, workspace.revision)


def option_box(
    workspace: Workspace, option: str, label: str, text: str, *, fault: str, **extra: Unpack[FieldOptions]
) -> Component:
    """A number that belongs to the view and not to the scenario."""
    edit, revision = SetOption(do="option", name=option), workspace.revision
    return Field(
        id=f"option-{option}", kind="number", label=label, text=text, edit=edit, revision=revision, fault=fault, **extra
    )


class Form:
    """Builds the fields for one rendering of a workspace."""

    def __init__(self, workspace: Workspace, reader: Reader) -> None:
        self.workspace, self.draft = workspace, workspace.draft
        self.units = Units(workspace.draft["time_unit"])
        self._problems, self._remarks = list(reader.problems), reader.remarks
        self.sliders: list[Slider] = []

    def has_fault(self, *prefix: str | int) -> bool:
        return any(problem.path[: len(prefix)] == prefix for problem in self._problems)

    def take_faults(self, *prefix: str | int) -> list[str]:
        """The faults under a path that no field has shown yet."""
        if not self._problems:
            return []
        taken = [problem for problem in self._problems if problem.path[: len(prefix)] == prefix]
        self._problems = [problem for problem in self._problems if problem not in taken]
        return [sentence(problem.message) for problem in taken]

    def entered(self, parameter: Amount | Count) -> float:
        """The number in a top-level field, or 0 if it has none."""
        return number_or_none(self.draft[parameter.name]) or 0

    def _field(self, kind: str, path: Path, label: str, text: str | None, **extra: Unpack[FieldOptions]) -> Component:
        return Field(
            id="-".join(map(str, path)),
            kind=kind,
            label=label,
            text=written(entry(self.draft, path)) if text is None else text,
            edit=SetField(do="set", path=path),
            revision=self.workspace.revision,
            fault=" ".join(self.take_faults(*path)[:1]),
            remark=" ".join(remark.message for remark in self._remarks if remark.path == path),
            **extra,
        )

    def slider(
        self, path: Path, label: str, reach: Reach, *, text: str | None = None, **extra: Unpack[FieldOptions]
    ) -> Component:
        """A slider with a number box. `text` is for a value that the draft holds only implicitly."""
        value = number_or_none(entry(self.draft, path) if text is None else text)
        name = ": ".join(filter(None, [extra.get("context"), label]))
        self.sliders.append(Slider(path, name, extra.get("unit", ""), reach, value))
        extra["slider"] = reach.at(value)
        return self._field("number", path, label, text, **extra)

    def count(self, count: Count, *within: str | int, largest: float = 0, **extra: Unpack[FieldOptions]) -> Component:
        """The slider for a declared count of the part at `within`. Its range suits `largest`, or else its own value."""
        path = (*within, count.name)
        extra["unit"] = count.unit
        reach = Reach.counting(count, largest or number_or_none(entry(self.draft, path)) or 0)
        return self.slider(path, count.label, reach, **extra)

    def rate(self, rate: Amount) -> Component:
        reach = Reach.around(self.entered(rate), from_zero=not rate.least)
        return self.slider((rate.name,), rate.label, reach, unit=self.units.per)

    def cell(self, path: Path, label: str, text: str) -> Component:
        """A bare number box, for a grid."""
        return self._field("cell", path, label, text, keys="decimal")

    def text(self, path: Path, label: str, *, text: str | None = None, **extra: Unpack[FieldOptions]) -> Component:
        return self._field("text", path, label, text, **extra)

    def numbers(self, path: Path, label: str, *, text: str | None = None, **extra: Unpack[FieldOptions]) -> Component:
        """A box that takes a pasted list or matrix."""
        extra.setdefault("rows", 1)
        return self._field("numbers", path, label, text, **extra)

    def choice(self, path: Path, label: str, choices: Mapping[str, str], *, context: str = "") -> Component:
        return self._field("select", path, label, None, context=context, choices=list(choices.items()))
