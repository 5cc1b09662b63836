"""Durations as a scenario writes them. Each knows its number of phases before any matrix is allocated."""

from typing import Annotated, Literal

from pydantic import Field

from solvers import checks
from solvers.distributions import families
from solvers.distributions.phase_type import PhaseType
from solvers.limits import MAX_STATES
from solvers.scenarios.base import Matrix, Part, Vector, Whole


class Exponential(Part):
    family: Literal["exponential"]
    mean: float

    def order(self) -> int:
        return 1

    def law(self) -> PhaseType:
        return families.exponential(mean=self.mean)


class Erlang(Part):
    family: Literal["erlang"]
    mean: float
    phases: Whole

    def order(self) -> int:
        return checks.whole(self.phases, "phases", least=1, most=MAX_STATES)

    def law(self) -> PhaseType:
        return families.erlang(mean=self.mean, phases=self.phases)


class TwoMoment(Part):
    family: Literal["two-moment"]
    mean: float
    cv: float

    def order(self) -> int:
        return families.two_moment_phases(self.cv)

    def law(self) -> PhaseType:
        return families.two_moment(mean=self.mean, cv=self.cv)


class Hyperexponential(Part):
    family: Literal["hyperexponential"]
    probabilities: Vector
    means: Vector

    def order(self) -> int:
        return len(self.probabilities)

    def law(self) -> PhaseType:
        return families.hyperexponential(probabilities=self.probabilities, means=self.means)


class AnyPhaseType(Part):
    family: Literal["phase-type"]
    alpha: Vector
    T: Matrix

    def order(self) -> int:
        return len(self.alpha)

    def law(self) -> PhaseType:
        return PhaseType(alpha=self.alpha, T=self.T)


Duration = Annotated[Exponential | Erlang | TwoMoment | Hyperexponential | AnyPhaseType, Field(discriminator="family")]

FAMILIES: dict[str, type[Part]] = {
    "exponential": Exponential,
    "erlang": Erlang,
    "two-moment": TwoMoment,
    "hyperexponential": Hyperexponential,
    "phase-type": AnyPhaseType,
}
