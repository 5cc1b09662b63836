"""What all scenarios share. These classes check the document's shape; the solvers they build check its values."""

import difflib
from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, Any, Generic, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from solvers.arrays import Array
from solvers.errors import Problem, ScenarioError, inside
from solvers.limits import MAX_DESCRIPTION_LENGTH, MAX_NAME_LENGTH, MAX_STATES
from solvers.queues.shared.protocols import Queue

VERSION = 1

# Raw JSON, as it is read from a file or a link and as it is written back.
Document = dict[str, Any]
# Results on their way to JSON. They may still hold arrays and NaN.
Fields = dict[str, object]

T = TypeVar("T")
Tagged = TypeVar("Tagged", bound="Part")
Solver = TypeVar("Solver", bound=Queue)


def _as_list(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def _as_int(value: object) -> object:
    return int(value) if isinstance(value, np.integer) or (isinstance(value, float) and value.is_integer()) else value


Whole = Annotated[int, BeforeValidator(_as_int)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
Vector = Annotated[list[float], Field(max_length=MAX_STATES, fail_fast=True), BeforeValidator(_as_list)]
Matrix = Annotated[list[Vector], Field(max_length=MAX_STATES, fail_fast=True), BeforeValidator(_as_list)]


class Part(BaseModel):
    """An object inside a scenario."""

    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_fields_only(cls, data: object) -> object:
        known = cls.model_fields
        unknown = [str(key)[:40] for key in data if key not in known] if isinstance(data, dict) else []
        if unknown:
            raise ScenarioError(Problem((key,), f"unknown field; {cls._hint(key)}") for key in unknown[:5])
        return data

    @classmethod
    def _hint(cls, key: str) -> str:
        close = difflib.get_close_matches(key, cls.model_fields, n=1)
        return f"did you mean {close[0]}?" if close else f"the fields here are {', '.join(cls.model_fields)}"


class Scenario(Part, Generic[Solver]):
    """A whole document. Each model adds its fields, its solver and its report.

    A field that holds one number is annotated with its `Parameter`. The check itself is left to the solver, so that
    a caller in Python gets the same message, and a test holds the two together.
    """

    version: Whole
    model: str
    name: Name = ""
    description: Annotated[str, Field(max_length=MAX_DESCRIPTION_LENGTH)] = ""
    time_unit: Name = ""

    def document(self) -> Document:
        """The plain JSON form, without the fields that hold their default."""
        return self.model_dump(exclude_defaults=True)

    @abstractmethod
    def build(self) -> Solver:
        """The model's solver. Raises `ScenarioError` for values that it cannot take; solves nothing yet."""

    @abstractmethod
    def measures(self, queue: Solver, levels: int, times: Array) -> Fields:
        """The result fields of a stable queue."""

    def results(self, levels: int, times: Array) -> Fields:
        """The report. An unstable queue gives only its load."""
        queue = self.build()
        verdict: Fields = {"stable": queue.stable, "load": queue.load}
        return {**verdict, "times": times, **self.measures(queue, levels, times)} if queue.stable else verdict


def at(make: Callable[[], T], *path: str | int) -> T:
    """What a part makes, with its faults placed under its path."""
    with inside(*path):
        return make()


def by_tag(field: str, kinds: tuple[type[Tagged], ...]) -> dict[str, type[Tagged]]:
    """Classes by the one text that each allows in this field."""
    return {get_args(kind.model_fields[field].annotation)[0]: kind for kind in kinds}
