import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import Environment, Period, ScenarioError, erlang, exponential, hyperexponential
from tests.examples import lunch, random_law


def period(duration, arrival_rate=1):
    return Period(duration=duration, arrival_rate=arrival_rate, service_rate=2)


def test_two_periods_give_equation_48():
    mixed = hyperexponential(probabilities=[0.25, 0.75], means=[1, 0.25])
    environment = Environment.cycle([period(erlang(mean=1, phases=2)), period(mixed)])
    assert environment.generator.tolist() == [[-2, 2, 0, 0], [0, -2, 0.5, 1.5], [1, 0, -1, 0], [4, 0, 0, -4]]


@pytest.mark.parametrize("count", [2, 3, 48])
def test_time_is_shared_in_proportion_to_mean_length(count):
    rng = np.random.default_rng(count)
    laws = [random_law(rng) for _ in range(count)]
    means = np.array([-law.alpha @ np.linalg.solve(law.T, np.ones(law.phases)) for law in laws])
    assert_allclose(Environment.cycle([period(law) for law in laws]).period_probabilities, means / means.sum())


def test_a_phase_that_is_never_entered_is_left_out():
    odd = hyperexponential(probabilities=[0, 1], means=[5, 1])
    environment = Environment.cycle([period(odd, [9, 1]), period(exponential(mean=3))])
    assert environment.visited.tolist() == [False, True, True]
    assert environment.state_names == ("Period 1 · 2", "Period 2")
    assert_allclose(environment.state_probabilities, [0.25, 0.75])


def test_periods_are_chosen_by_name_or_position():
    environment = lunch().environment
    assert environment.chosen("Quiet").tolist() == environment.chosen(1).tolist() == [0, 0, 0, 1, 1]
    with pytest.raises(ScenarioError, match="must name exactly one of Rush, Quiet"):
        environment.chosen("Lunch")


def test_limits_on_the_cycle():
    with pytest.raises(ScenarioError, match="between 1 and 48 periods, not 0"):
        Environment.cycle([])
    with pytest.raises(ScenarioError, match="402 phases in all; the limit is 400"):
        Environment.cycle([period(erlang(mean=1, phases=201))] * 2)


@pytest.mark.parametrize(
    ("generator", "message"),
    [([[0, 0], [1, -1]], "no way from state 1 to state 2"), ([[-1, 2], [1, -1]], "set its diagonal entry to -2")],
)
def test_a_broken_generator_is_explained(generator, message):
    with pytest.raises(ScenarioError, match=message):
        Environment(generator=generator, arrival_rates=[1, 1], service_rates=[2, 2])


def test_a_state_too_rare_for_double_precision_is_refused():
    moves = 1e-9 * np.eye(15, k=1) + np.eye(15, k=-1)
    with pytest.raises(ScenarioError, match="generator: state 15 takes up less than 1e-100 of the time"):
        Environment(generator=moves - np.diag(moves.sum(axis=1)), arrival_rates=[1] * 15, service_rates=[2] * 15)


def test_cycles_with_the_same_lengths_share_only_what_cannot_change():
    first, second = (Environment.cycle([period(erlang(mean=1, phases=2), rate)] * 2) for rate in (1, [3, 5]))
    assert first.generator is second.generator
    assert (first.arrival_rates.tolist(), second.arrival_rates.tolist()) == ([1] * 4, [3, 5, 3, 5])
    shared = [value for name, value in vars(first).items() if value is vars(second)[name] and name[0] != "_"]
    assert not any(each.flags.writeable for each in shared if isinstance(each, np.ndarray))
