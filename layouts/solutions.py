"""From a draft to a scenario, and from a scenario to its solution."""

from functools import lru_cache
from typing import Any

import orjson

from layouts.drafts import Reader
from layouts.formats import Units
from layouts.page import Page, Scene
from layouts.pages import PAGES
from layouts.workspace import Workspace
from solvers.errors import ScenarioError
from solvers.scenarios.base import VERSION, Document
from solvers.scenarios.document import parse, solve

_SHARED_FIELDS = ("name", "description", "time_unit")


def page_of(workspace: Workspace) -> Page:
    return PAGES[workspace.scenario["model"]]


def checked(document: Any) -> Document:
    """The document in its plain form, once its solver has accepted it."""
    plain = parse(document).document()
    _solution(orjson.dumps(plain))
    return plain


def opened(document: Any) -> Workspace:
    scenario = checked(document)
    shared = {field: scenario.get(field, "") for field in _SHARED_FIELDS}
    return Workspace(scenario=scenario, draft={**shared, **PAGES[scenario["model"]].draft(scenario)})


def settle(workspace: Workspace) -> Reader:
    """Make the draft the scenario if it is valid. The reader holds its faults if not."""
    page, reader = page_of(workspace), Reader(workspace.draft)
    shared = {field: workspace.draft[field] for field in _SHARED_FIELDS}
    try:
        document = {"version": VERSION, "model": page.model, **shared, **page.document(reader)}
        reader.check()
        workspace.scenario = checked(document)
    except ScenarioError as error:
        reader.problems = list(error.problems)
    return reader


def scene_of(workspace: Workspace) -> Scene:
    solution = _solution(orjson.dumps(workspace.scenario))
    return Scene(solution, Units(workspace.scenario.get("time_unit", "")), workspace)


# Spares a second solve when only the view changes. A few entries suffice, and a large one holds tens of megabytes.
@lru_cache(maxsize=4)
def _solution(document: bytes) -> Any:
    return solve(orjson.loads(document))
