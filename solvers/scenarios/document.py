"""From a plain document to its typed scenario, its solver and its report."""

from collections.abc import Mapping
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.errors import refusal
from solvers.limits import MAX_REPORT_TIMES
from solvers.parameters import LEVELS
from solvers.queues.clock.queue import ClockQueue
from solvers.queues.random_environment.breakdowns import BreakdownQueue
from solvers.queues.random_environment.queue import RushHourQueue
from solvers.queues.textbook.cyclic.bulk import BulkQueue
from solvers.queues.textbook.cyclic.queue import CyclicQueue
from solvers.queues.textbook.phase_type.m_ph_1 import MPH1Queue
from solvers.queues.textbook.phase_type.ph_m_c import PHMcQueue
from solvers.queues.textbook.switch_over.queue import SwitchOverQueue
from solvers.scenarios.base import VERSION, Document, by_tag
from solvers.scenarios.messages import shown, validated
from solvers.scenarios.models.breakdowns import BreakdownsScenario
from solvers.scenarios.models.bulk import BulkScenario
from solvers.scenarios.models.cyclic import CyclicScenario
from solvers.scenarios.models.environment import EnvironmentScenario
from solvers.scenarios.models.m_ph_1 import MPH1Scenario
from solvers.scenarios.models.ph_m_c import PHMcScenario
from solvers.scenarios.models.rush_hour import RushHourScenario
from solvers.scenarios.models.switch_over import SwitchOverScenario

# A new model joins both unions. mypy then names each place that must handle it.
AnyScenario = (
    RushHourScenario
    | EnvironmentScenario
    | BreakdownsScenario
    | MPH1Scenario
    | PHMcScenario
    | SwitchOverScenario
    | CyclicScenario
    | BulkScenario
)
AnyQueue = (
    RushHourQueue | ClockQueue | BreakdownQueue | MPH1Queue | PHMcQueue | SwitchOverQueue | CyclicQueue | BulkQueue
)

MODELS: dict[str, type[AnyScenario]] = by_tag("model", get_args(AnyScenario))

DEFAULT_LEVELS = LEVELS.usual


def parse(document: object) -> AnyScenario:
    """Check a document's shape. Its values are checked by `Scenario.build`."""
    if not isinstance(document, Mapping):
        raise refusal((), f"A scenario must be an object in curly brackets, not {shown(document)}.")
    if "version" not in document:
        if "scenario" in document:
            raise refusal((), 'This holds a scenario, as the output of fit does; give only what is under "scenario".')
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


def solve(scenario: Mapping[str, object]) -> AnyQueue:
    """The queue that a scenario document describes. Nothing is computed until a measure is asked for.

    Its class follows the document's "model": a `RushHourQueue` for "rush-hour" and "environment", or a `ClockQueue` if
    the periods have fixed lengths; a `BreakdownQueue`, `MPH1Queue`, `PHMcQueue`, `SwitchOverQueue`, `CyclicQueue` or
    `BulkQueue` for the others. A fault in the document raises `ScenarioError`; an overloaded queue is no fault.

    >>> from solvers import solve
    >>> service = {"family": "exponential", "mean": 0.25}
    >>> queue = solve({"version": 1, "model": "m-ph-1", "arrival_rate": 3, "service": service})
    >>> type(queue).__name__, round(queue.number().mean, 6)
    ('MPH1Queue', 3.0)
    """
    return parse(scenario).build()


def report(scenario: Mapping[str, object], levels: int = DEFAULT_LEVELS, times: ArrayLike = ()) -> Document:
    """A scenario's results as plain JSON values: queue lengths from 0 to `levels` − 1, and tails at `times`.

    An unstable queue gives only "stable" and "load". A value that does not exist, or is out of reach, is None.

    >>> from solvers import presets, report
    >>> results = report(presets()["cafe-lunch"], levels=3, times=[0, 1])
    >>> results["stable"], len(results["pmf"]), len(results["wait_tail"])
    (True, 3, 2)
    """
    levels = LEVELS.check(levels)
    points = checks.times(times).ravel()
    if len(points) > MAX_REPORT_TIMES:
        raise refusal("times", f"has {len(points):,} entries; the limit is {MAX_REPORT_TIMES:,}")
    return {name: _plain(value) for name, value in parse(scenario).results(levels, points).items()}


def _plain(value: object) -> object:
    """Lists for arrays, and null for a value that does not exist."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, np.ndarray | float):
        finite = np.isfinite(value)
        return (np.asarray(value) if finite.all() else np.where(finite, value, np.array(None))).tolist()
    return value
