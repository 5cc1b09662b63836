"""Durations as a scenario writes them. Each knows its number of phases before any matrix is allocated."""

from typing import Annotated, Literal

from pydantic import Field

from solvers import checks
from solvers.distributions import families, general
from solvers.distributions.lognormal import lognormal
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.service_law import ServiceLaw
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


class _WithoutPhases(Part):
    def order(self) -> int:
        return 0


class Deterministic(_WithoutPhases):
    family: Literal["deterministic"]
    mean: float

    def law(self) -> ServiceLaw:
        return general.deterministic(mean=self.mean)


class Gamma(_WithoutPhases):
    family: Literal["gamma"]
    mean: float
    cv: float

    def law(self) -> ServiceLaw:
        return general.gamma(mean=self.mean, cv=self.cv)


class Lognormal(_WithoutPhases):
    family: Literal["lognormal"]
    mean: float
    cv: float

    def law(self) -> ServiceLaw:
        return lognormal(mean=self.mean, cv=self.cv)


class Uniform(_WithoutPhases):
    family: Literal["uniform"]
    low: float
    high: float

    def law(self) -> ServiceLaw:
        return general.uniform(low=self.low, high=self.high)


_PhaseTypes = Exponential | Erlang | TwoMoment | Hyperexponential | AnyPhaseType

Duration = Annotated[_PhaseTypes, Field(discriminator="family")]
PeriodDuration = Annotated[_PhaseTypes | Deterministic, Field(discriminator="family")]
GeneralDuration = Annotated[_PhaseTypes | Deterministic | Gamma | Lognormal | Uniform, Field(discriminator="family")]

FAMILIES: dict[str, type[Part]] = {
    "exponential": Exponential,
    "erlang": Erlang,
    "two-moment": TwoMoment,
    "hyperexponential": Hyperexponential,
    "phase-type": AnyPhaseType,
}

GENERAL_FAMILIES: dict[str, type[Part]] = {
    **FAMILIES,
    "deterministic": Deterministic,
    "gamma": Gamma,
    "lognormal": Lognormal,
    "uniform": Uniform,
}
