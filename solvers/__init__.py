"""Exact solvers for queues whose rates swing between rushes and lulls. The names listed here are the public API."""

from solvers.distributions.families import erlang, exponential, hyperexponential, two_moment
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.time_law import TimeLaw
from solvers.errors import AccuracyError, ScenarioError, UnstableQueueError
from solvers.rush_hour.environment import Environment, Period
from solvers.rush_hour.queue import RushHourQueue
from solvers.rush_hour.queue_length import NumberLaw
from solvers.scenarios.document import report, solve
from solvers.scenarios.files import read_scenario
from solvers.scenarios.presets import presets

__all__ = [
    "AccuracyError",
    "Environment",
    "NumberLaw",
    "Period",
    "PhaseType",
    "RushHourQueue",
    "ScenarioError",
    "TimeLaw",
    "UnstableQueueError",
    "erlang",
    "exponential",
    "hyperexponential",
    "presets",
    "read_scenario",
    "report",
    "solve",
    "two_moment",
]
