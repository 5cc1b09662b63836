"""The named phase-type families."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solvers import checks
from solvers.distributions.phase_type import PhaseType
from solvers.distributions.series import in_series
from solvers.errors import refusal
from solvers.parameters import MEAN, PHASE_TYPE_CV, PHASES


def exponential(*, mean: float) -> PhaseType:
    """The memoryless law, P(S > t) = exp(−t / mean): one phase, and a cv of 1."""
    return erlang(mean=mean, phases=1)


def erlang(*, mean: float, phases: int) -> PhaseType:
    """Equal exponential phases, one after another. The cv is 1/√phases, so more phases make it more regular."""
    phases = PHASES.check(phases)
    return in_series(phases, phases / MEAN.check(mean))


def hyperexponential(*, probabilities: ArrayLike, means: ArrayLike) -> PhaseType:
    """One of several exponential phases, chosen at random: P(S > t) = Σ pᵢ·exp(−t / meanᵢ). Its cv is 1 or more.

    `probabilities` adds up to 1, and `means` has one entry for each.
    """
    alpha = checks.probabilities(probabilities, "probabilities")
    lengths = checks.numbers(means, "means", dimensions=1)
    if len(lengths) != len(alpha):
        raise refusal("means", f"needs one mean for each probability: {len(alpha)}, not {len(lengths)}")
    return PhaseType(alpha=alpha, T=np.diag([-1 / checks.positive(mean, "means") for mean in lengths]))


def two_moment(*, mean: float, cv: float) -> PhaseType:
    """The law with this mean and coefficient of variation, from 0.05 to 100, in the fewest phases.

    Below a cv of 1 it mixes Erlang laws of k − 1 and k phases with one rate, where k = ⌈1/cv²⌉. At 1 it is exponential.
    Above 1 it is a hyperexponential law whose two branches each carry half of the mean.
    """
    mean, phases = MEAN.check(mean), two_moment_phases(cv)
    square = cv**2
    if cv > 1:
        rare = 1 / (square + 1) / (1 + math.sqrt((square - 1) / (square + 1)))
        alpha = np.array([1 - rare, rare])
        return PhaseType(alpha=alpha, T=np.diag(-2 * alpha / mean))
    surplus = phases * square - 1
    skip = 0.0
    if surplus > 1e-12:
        skip = phases * surplus / (phases * square + math.sqrt(phases * (1 - (phases - 1) * square)))
    return in_series(phases, (phases - skip) / mean, skip)


def two_moment_phases(cv: float) -> int:
    """How many phases `two_moment` uses."""
    return 2 if PHASE_TYPE_CV.check(cv) > 1 else math.ceil((1 - 1e-12) / cv**2)
