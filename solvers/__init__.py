"""Exact solvers for queues whose rates swing between rushes and lulls. The names listed here are the public API."""

from solvers.clock.course import CycleCourse
from solvers.clock.queue import ClockQueue
from solvers.clock.staffing import Roster, StaffingPlan, plan_servers
from solvers.distributions.families import erlang, exponential, hyperexponential, two_moment
from solvers.distributions.general import deterministic, gamma, uniform
from solvers.distributions.lognormal import lognormal
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.service_law import ServiceLaw
from solvers.distributions.time_law import TimeLaw
from solvers.errors import AccuracyError, NotApplicableError, ScenarioError, UnstableQueueError
from solvers.replay import Replay, replay_log
from solvers.rush_hour.busy_period import BusyPeriod
from solvers.rush_hour.control import ServiceControl, ServicePlan
from solvers.rush_hour.course import NumberCourse
from solvers.rush_hour.effective_time import EffectiveTime
from solvers.rush_hour.environment import Environment, Period
from solvers.rush_hour.level_dependent import LevelDependentQueue
from solvers.rush_hour.queue import RushHourQueue
from solvers.rush_hour.queue_length import NumberLaw
from solvers.rush_hour.roots import RootSolution
from solvers.rush_hour.spill_over import SpillOver
from solvers.scenarios.document import report, solve
from solvers.scenarios.files import read_scenario
from solvers.scenarios.presets import presets
from solvers.simulation.bands import Estimate
from solvers.simulation.run import Simulation, simulate
from solvers.textbook.breakdowns import BreakdownQueue
from solvers.textbook.bulk import BulkQueue
from solvers.textbook.cost_map import CostMap
from solvers.textbook.cyclic import CyclicQueue
from solvers.textbook.from_empty import EmptyStart
from solvers.textbook.m_ph_1 import MPH1Queue
from solvers.textbook.overflow import OverflowStream
from solvers.textbook.ph_m_c import PHMcQueue
from solvers.textbook.switch_over import SwitchOverQueue

__all__ = [
    "AccuracyError",
    "BreakdownQueue",
    "BulkQueue",
    "BusyPeriod",
    "ClockQueue",
    "CostMap",
    "CycleCourse",
    "CyclicQueue",
    "EffectiveTime",
    "EmptyStart",
    "Environment",
    "Estimate",
    "LevelDependentQueue",
    "MPH1Queue",
    "NotApplicableError",
    "NumberCourse",
    "NumberLaw",
    "OverflowStream",
    "PHMcQueue",
    "Period",
    "PhaseType",
    "Replay",
    "RootSolution",
    "Roster",
    "RushHourQueue",
    "ScenarioError",
    "ServiceControl",
    "ServiceLaw",
    "ServicePlan",
    "Simulation",
    "SpillOver",
    "StaffingPlan",
    "SwitchOverQueue",
    "TimeLaw",
    "UnstableQueueError",
    "deterministic",
    "erlang",
    "exponential",
    "gamma",
    "hyperexponential",
    "lognormal",
    "plan_servers",
    "presets",
    "read_scenario",
    "replay_log",
    "report",
    "simulate",
    "solve",
    "two_moment",
    "uniform",
]
