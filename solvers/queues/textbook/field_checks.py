"""Checks on the laws that a textbook queue is given. Its numbers are checked by `solvers.parameters`."""

import math

import numpy as np

from solvers import checks
from solvers.distributions.families import exponential
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.service_law import ServiceLaw
from solvers.errors import Path, refusal
from solvers.limits import LARGEST, SMALLEST


def keep(queue: object, **fields: object) -> None:
    """Replace the fields of a frozen queue by their checked values."""
    vars(queue).update(fields)


def service_law(law: ServiceLaw, field: Path, *, may_be_instant: bool = False) -> ServiceLaw:
    if not isinstance(law, ServiceLaw):
        raise refusal(field, "must be a service law, such as exponential(mean=1) or deterministic(mean=1)")
    if not (law.mean or may_be_instant):
        raise refusal((*field, "mean"), "must be above 0; only a customer type of the cyclic model may take no time")
    return law


def memoryless_law(law: PhaseType) -> PhaseType:
    """The exponential law with the same mean. A mean at one of the limits may have been rounded past it."""
    within = min(max(law.mean, SMALLEST), LARGEST)
    return exponential(mean=within if math.isclose(within, law.mean) else law.mean)


def phase_type_law(law: PhaseType, field: str) -> PhaseType:
    """The law without the phases that it never enters."""
    if not isinstance(law, PhaseType):
        raise refusal(field, "must be a phase-type law in this model; two_moment(mean=..., cv=...) fits one")
    kept = law.visited
    return law if kept.all() else PhaseType(alpha=law.alpha[kept], T=law.T[kept][:, kept])


def _point(value: complex, field: str) -> complex:
    """A real number stays real."""
    if not isinstance(value, complex | np.complexfloating):
        return checks.number(value, field)
    return complex(*checks.numbers([value.real, value.imag], field, dimensions=1))


def in_unit_disc(value: complex, field: str) -> complex:
    """The argument of a generating function. One that rounding has put just outside is brought back."""
    if abs(point := _point(value, field)) > 1 + 1e-14:
        raise refusal(field, f"must lie within 1 of 0, not at {point:g}")
    return point / max(1.0, abs(point))


def in_right_half_plane(value: complex, field: str) -> complex:
    """The argument of a Laplace transform."""
    if (point := _point(value, field)).real < 0 or abs(point) > 1e30:
        raise refusal(field, f"must lie within 1e30 of 0 and have a real part of 0 or more, not {point:g}")
    return point
