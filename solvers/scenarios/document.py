"""From a plain document to its typed scenario, its solver and its report."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.errors import refusal
from solvers.limits import MAX_REPORT_LEVELS, MAX_REPORT_TIMES
from solvers.scenarios.base import VERSION, Document, Scenario
from solvers.scenarios.breakdowns import BreakdownsScenario
from solvers.scenarios.environment import EnvironmentScenario
from solvers.scenarios.messages import shown, validated
from solvers.scenarios.rush_hour import RushHourScenario
from solvers.scenarios.textbook import BulkScenario, CyclicScenario, MPH1Scenario, PHMcScenario, SwitchOverScenario

MODELS: dict[str, type[Scenario]] = {
    "rush-hour": RushHourScenario,
    "environment": EnvironmentScenario,
    "breakdowns": BreakdownsScenario,
    "m-ph-1": MPH1Scenario,
    "ph-m-c": PHMcScenario,
    "switch-over": SwitchOverScenario,
    "cyclic": CyclicScenario,
    "bulk": BulkScenario,
}

DEFAULT_LEVELS = 20


def parse(document: Any) -> Scenario:
    """Check a document's shape. Its values are checked by `Scenario.build`."""
    if not isinstance(document, Mapping):
        raise refusal((), f"A scenario must be an object in curly brackets, not {shown(document)}.")
    if "version" not in document:
        raise refusal("version", f'is missing; add "version": {VERSION}')
    version, model = document["version"], document.get("model")
    if isinstance(version, int | float) and version > VERSION:
        raise refusal("version", f"{shown(version)} is newer than this release reads ({VERSION}); upgrade Rush Hour")
    if isinstance(version, bool) or version != VERSION:
        raise refusal("version", f"must be {VERSION}, not {shown(version)}")
    if not isinstance(model, str) or model not in MODELS:
        given = f", not {shown(model)}" if "model" in document else ""
        raise refusal("model", f"must be one of {', '.join(MODELS)}{given}")
    return validated(MODELS[model], dict(document))


def solve(scenario: Mapping[str, Any]) -> Any:
    """The typed solver for a scenario, such as a `RushHourQueue` for the model "rush-hour"."""
    return parse(scenario).build()


def report(scenario: Mapping[str, Any], levels: int = DEFAULT_LEVELS, times: ArrayLike = ()) -> Document:
    """A scenario's results as plain JSON values: queue lengths from 0 to `levels` − 1, and tails at `times`."""
    levels = checks.whole(levels, "levels", least=0, most=MAX_REPORT_LEVELS)
    points = checks.times(times).ravel()
    if len(points) > MAX_REPORT_TIMES:
        raise refusal("times", f"has {len(points):,} entries; the limit is {MAX_REPORT_TIMES:,}")
    return _plain(parse(scenario).results(levels, points))


def _plain(value: Any) -> Any:
    """Lists for arrays, and null for a value that does not exist."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, np.ndarray | float):
        finite = np.isfinite(value)
        return (np.asarray(value) if finite.all() else np.where(finite, value, np.array(None))).tolist()
    return value
