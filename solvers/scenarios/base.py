"""What all scenarios share. These classes check the document's shape; the solvers they build check its values."""

import difflib
from abc import abstractmethod
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from solvers.arrays import Array
from solvers.errors import Problem, ScenarioError
from solvers.limits import MAX_DESCRIPTION_LENGTH, MAX_NAME_LENGTH, MAX_STATES

VERSION = 1

Document = dict[str, Any]


def _as_list(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def _as_int(value: Any) -> Any:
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
    def _known_fields_only(cls, data: Any) -> Any:
        unknown = [str(key)[:40] for key in data if key not in cls.model_fields] if isinstance(data, dict) else []
        if unknown:
            raise ScenarioError(Problem((key,), f"unknown field; {cls._hint(key)}") for key in unknown[:5])
        return data

    @classmethod
    def _hint(cls, key: str) -> str:
        close = difflib.get_close_matches(key, cls.model_fields, n=1)
        return f"did you mean {close[0]}?" if close else f"the fields here are {', '.join(cls.model_fields)}"


class Scenario(Part):
    """A whole document. Each model adds its fields, its solver and its report."""

    version: Whole
    model: str
    name: Name = ""
    description: Annotated[str, Field(max_length=MAX_DESCRIPTION_LENGTH)] = ""
    time_unit: Name = ""

    def document(self) -> Document:
        """The plain JSON form, without the fields that hold their default."""
        return self.model_dump(exclude_defaults=True)

    @abstractmethod
    def build(self) -> Any:
        """The model's solver. Raises `ScenarioError` for values that it cannot take; solves nothing yet."""

    @abstractmethod
    def results(self, levels: int, times: Array) -> dict[str, Any]:
        """The result fields, which may hold arrays and NaN."""
