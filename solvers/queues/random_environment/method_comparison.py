"""Three ways to solve the single-server queue, side by side, each as a textbook would write it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solvers.arrays import Array
from solvers.distributions.families import erlang
from solvers.lazy import cached_property
from solvers.markov.chains import as_generator, occupancy, off_diagonal
from solvers.markov.cyclic_reduction import Steps, shifted_steps, subtraction_free_steps
from solvers.markov.qbd import Qbd
from solvers.queues.periods.environment import Environment, constant_rates, with_rates
from solvers.queues.random_environment.roots import RootSolution

SUBSTITUTION_STEPS = 500
_CHECKED_EVERY = SUBSTITUTION_STEPS // 25
_MOST_STACKED = 12


@dataclass(frozen=True)
class Errors:
    substitution: Array
    reduction: Array
    roots: Array


def _substitution(qbd: Qbd) -> tuple[Array, Array]:
    """C and F in R ← C + R²F, which is R ← (Δ(λ) + R²Δ(μ))·(Δ(λ + μ) − Q)⁻¹: equation (31) of Neuts 1977."""
    stay = occupancy(qbd.generator, qbd.up + qbd.down)
    return qbd.up[:, None] * stay, qbd.down[:, None] * stay


def _substitutions(constant: Array, factor: Array) -> Iterator[Array]:
    """Each step from R = 0, for one queue or a stack of them."""
    times, R = np.dot if constant.ndim == 2 else np.matmul, constant
    for _ in range(SUBSTITUTION_STEPS):
        yield R
        R = times(times(R, R), factor)
        R += constant


def _last_substitution(constant: Array, factor: Array) -> Array:
    """Once some steps have changed no digit, the rest would not either."""
    last = constant
    for R in islice(_substitutions(constant, factor), _CHECKED_EVERY - 1, None, _CHECKED_EVERY):
        if np.array_equal(R, last):
            break
        last = R
    return last


def _substituted(qbds: list[Qbd]) -> Iterator[Array]:
    """The last step for each. Small queues are padded to one size, and take their steps together."""
    small = [qbd for qbd in qbds if len(qbd.pi) <= _MOST_STACKED]
    most = max((len(qbd.pi) for qbd in small), default=0)
    stack = np.zeros((2, len(small), most, most))
    for index, qbd in enumerate(small):
        stack[:, index, : len(qbd.pi), : len(qbd.pi)] = _substitution(qbd)
    stacked = iter(_last_substitution(*stack))
    for qbd in qbds:
        size = len(qbd.pi)
        yield next(stacked)[:size, :size] if qbd in small else _last_substitution(*_substitution(qbd))


def _rate_matrix(qbd: Qbd, G: Array) -> Array:
    return qbd.up[:, None] * np.linalg.inv(np.diag(qbd.up + qbd.down) - qbd.generator - qbd.up[:, None] * G)


def _reductions(qbd: Qbd) -> Steps:
    return shifted_steps(qbd.generator, qbd.up, qbd.down, qbd.pi)


class _Reference(Qbd):
    """With G from the form that cannot cancel, which is none of the three under test."""

    @cached_property
    def G(self) -> Array:
        *_, estimate = subtraction_free_steps(self.generator, self.up, self.down)
        return estimate()


def _exact(qbd: Qbd) -> Qbd:
    return _Reference(qbd.generator, qbd.up, qbd.down, qbd.pi)


def errors_by_step(states: Environment) -> Errors:
    """The largest error in R after each step, over R's largest entry. The roots take no steps."""
    qbd = constant_rates(states)
    exact = _exact(qbd).R

    def errors(estimates: Iterator[Array]) -> Array:
        return np.abs(np.array(list(estimates)) - exact).max(axis=(1, 2)) / exact.max()

    reductions = (_rate_matrix(qbd, G()) for G in _reductions(qbd))
    return Errors(errors(_substitutions(*_substitution(qbd))), errors(reductions), np.zeros(0))


def errors_in_mean(cases: list[Environment]) -> Errors:
    """For each case, each method's relative error in the mean number present."""
    qbds = [constant_rates(states) for states in cases]
    return Errors(*np.array(list(map(_errors_in_mean, qbds, _substituted(qbds)))).reshape(-1, 3).T)


def _errors_in_mean(qbd: Qbd, substituted: Array) -> Array:
    def mean(R: Array) -> float:
        return float(qbd.pi @ np.linalg.solve(np.eye(len(R)) - R, R.sum(axis=1)))

    exact, (*_, reduced) = _exact(qbd), _reductions(qbd)
    found = mean(substituted), mean(_rate_matrix(qbd, reduced())), qbd.pi @ RootSolution(qbd).conditional_mean
    return np.abs(np.array(found) / (exact.pi @ exact.R @ exact.tail.power_sum).sum() - 1)


def at_load(states: Environment, load: float) -> Environment:
    """The same states with all arrival rates scaled."""
    return with_rates(
        states, arrivals=states.arrival_rates * load * states.mean_service_rate / states.mean_arrival_rate
    )


def in_phases(states: Environment, phases: int) -> Environment:
    """Each period at its mean rates and mean length, as an Erlang law of so many phases."""
    flows = off_diagonal(states.by_period(states.generator) @ states.membership.T)
    if len(flows) == 1:
        # A single period follows itself. A single state has no length, so it is given that of a service.
        flows = np.array([[1 / states.cycle_length or states.mean_service_rate]])
    law = erlang(mean=1, phases=phases)
    moves = np.kron(np.diag(flows.sum(axis=1)), law.T) + np.kron(flows, np.outer(law.exit_rates, law.alpha))
    zeros = np.zeros(len(moves))
    arrivals, services = (np.repeat(states.by_period(r), phases) for r in (states.arrival_rates, states.service_rates))
    finer = Environment(generator=as_generator(moves), arrival_rates=zeros, service_rates=zeros)
    return with_rates(finer, arrivals=arrivals, services=services)
