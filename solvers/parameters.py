"""Every number that a model takes, declared once: its field, its wording, its limits and its usual range.

A solver calls `check`, a scenario's field is annotated with the declaration, and a slider reads its label and range.
A limit that ties two numbers together, such as capacity × phases, stays with the solver.
"""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from typing import Generic, TypeVar

from solvers import checks
from solvers.errors import refusal
from solvers.limits import LARGEST, MAX_STATES, SMALLEST

Number = TypeVar("Number", int, float)


@dataclass(frozen=True)
class Parameter(ABC, Generic[Number]):
    """`name` is the keyword in Python, the field in a scenario and the path of a fault."""

    name: str
    words: str
    symbol: str = ""
    _: KW_ONLY
    least: Number
    most: Number

    @property
    def label(self) -> str:
        return f"{self.words} {self.symbol}".strip()

    @abstractmethod
    def check(self, value: Number) -> Number:
        """The value as a plain number, or a `ScenarioError` at this parameter's name."""


@dataclass(frozen=True, kw_only=True)
class Count(Parameter[int]):
    """A whole number. Most uses stay at or below `usual`, which is where a slider ends at first."""

    usual: int
    unit: str = ""

    def check(self, value: object) -> int:
        return checks.whole(value, self.name, least=self.least, most=self.most)


@dataclass(frozen=True, kw_only=True)
class Amount(Parameter[float]):
    """A rate, a time or a price: its size depends on the unit, so it has no usual range. `or_zero` allows 0 too."""

    least: float = SMALLEST
    most: float = LARGEST

    def or_zero(self) -> "Amount":
        return replace(self, least=0.0)

    def check(self, value: float) -> float:
        return checks.positive(value, self.name) if self.least else checks.rate(value, self.name)


@dataclass(frozen=True, kw_only=True)
class Ratio(Parameter[float]):
    """A number without a unit. `if_too_small` is advice for one between 0 and `least`."""

    usual: tuple[float, float]
    if_too_small: str = ""

    def check(self, value: float) -> float:
        if type(value) is float and self.least <= value <= self.most:
            return value
        number = checks.number(value, self.name)
        if not self.least <= number <= self.most:
            advice = f"; {self.if_too_small}" if self.if_too_small and 0 <= number < self.least else ""
            raise refusal(self.name, f"must lie between {self.least:g} and {self.most:g}, not {number:g}{advice}")
        return number


# Durations.
MEAN = Amount("mean", "Mean")
FIXED_LENGTH = MEAN.or_zero()
LOW = Amount("low", "Shortest").or_zero()
HIGH = Amount("high", "Longest")
PHASES = Count("phases", "Regularity", least=1, most=MAX_STATES, usual=20, unit="phases")
# No phase-type law of n phases has a cv below 1/√n.
PHASE_TYPE_CV = Ratio("cv", "Variability", least=MAX_STATES**-0.5, most=100.0, usual=(0.2, 3))
GENERAL_CV = replace(PHASE_TYPE_CV, least=1e-3, if_too_small='for no spread use the family "deterministic"')

# Queues with periods.
SERVERS = Count("servers", "Servers", least=1, most=5_000, usual=20)
PERIOD_SERVERS = replace(SERVERS, least=0, usual=10)
CAPACITY = Count("capacity", "Room for", least=1, most=50_000, usual=50, unit="in all")
ABANDONMENT_RATE = Amount("abandonment_rate", "Giving up").or_zero()

# The textbook queues.
ARRIVAL_RATE = Amount("arrival_rate", "Arrivals", "λ")
SERVICE_RATE = Amount("service_rate", "Service", "μ")
PH_SERVERS = replace(SERVERS, usual=12)
PH_CAPACITY = replace(CAPACITY, most=20_000, usual=40)
SWITCH_UP_ABOVE = Count("switch_up_above", "Up above", "R₁", least=0, most=2_000, usual=20, unit="present")
SWITCH_DOWN_AT = replace(SWITCH_UP_ABOVE, name="switch_down_at", words="Down at", symbol="R₂")
COST_MAP_LEVELS = Count("up_to", "Try levels up to", least=0, most=500, usual=100)
BATCH_SIZE = Count("batch_size", "Batch size", least=1, most=250, usual=30, unit="at once")

# Servers that break down. As in a period, nobody need arrive and nobody need be served.
BREAKDOWN_SERVERS = replace(SERVERS, most=200, usual=12)
ARRIVAL_RATE_OR_ZERO = ARRIVAL_RATE.or_zero()
SERVICE_RATE_OR_ZERO = SERVICE_RATE.or_zero()
FAILURE_RATE = Amount("failure_rate", "Fails", "ξ").or_zero()
REPAIR_RATE = Amount("repair_rate", "Repaired", "η").or_zero()

# What a report or a simulation is asked for.
LEVELS = Count("levels", "Queue lengths", least=0, most=10_000, usual=20)
