"""The explicit rate matrix of Neuts (1980), and a walk through the levels with it that cannot overflow."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Array
from solvers.distributions.phase_type import PhaseType
from solvers.errors import refusal
from solvers.limits import MAX_LEVELS_TIMES_PHASES
from solvers.markov.chains import occupancy


@dataclass(frozen=True)
class Step:
    """A matrix that takes one level's probabilities to the next one's, as `matrix` times exp(`log_scale`)."""

    matrix: Array
    log_scale: float = 0.0


def stay(law: PhaseType, rate: float) -> Array:
    """(rate − T)⁻¹: the time in each phase before the law ends or a Poisson event comes."""
    return occupancy(law.T, law.exit_rates + rate)


def rate_matrix(law: PhaseType, rate: float) -> Step:
    """rate·(rate − rate·eα − T)⁻¹ by Lemma 1, which needs no subtraction."""
    time = stay(law, rate)
    # If the chance of no event underflows, so do the probabilities of all the levels left behind.
    onward, quiet = rate * time, max(float(law.alpha @ time @ law.exit_rates), 1e-300)
    return Step(quiet * onward + np.outer(onward.sum(axis=1), law.alpha @ onward), -math.log(quiet))


def walk(start: Array, steps: Iterable[Step]) -> tuple[Array, Array]:
    """The law of the phase at each level, one row each, and the logarithm of each level's probability."""
    shapes, growth = [start / start.sum()], []
    for step in steps:
        row = shapes[-1].dot(step.matrix)
        total = row.sum()
        shapes.append(row / total)
        growth.append(math.log(total) + step.log_scale)
    # Adding outward from the likeliest level keeps the rounding of large logarithms away from where it matters.
    peak = int(np.cumsum([0.0, *growth]).argmax())
    logs = np.concatenate((-np.cumsum(growth[:peak][::-1])[::-1], [0.0], np.cumsum(growth[peak:])))
    return np.array(shapes), logs - math.log1p(np.delete(np.exp(logs), peak).sum())


def check_table(levels: int, law: PhaseType, field: str) -> None:
    most = MAX_LEVELS_TIMES_PHASES // law.phases
    if levels > most:
        raise refusal(field, f"can be at most {most:,} with {law.phases} phases, not {levels:,}; use fewer phases")
