import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import Environment, RushHourQueue
from solvers.queues.random_environment import method_comparison as methods
from tests.examples import lunch, random_environment
from tests.oracles import FullChain


@pytest.mark.parametrize("seed", range(6))
def test_the_root_method_matches_the_full_chain(seed):
    states = random_environment(seed)
    roots, chain = RushHourQueue(states).by_roots, FullChain(states)
    assert_allclose(roots.joint_pmf(12).T, chain.joint[:12], atol=1e-9)
    assert_allclose(roots.conditional_mean, chain.levels @ chain.joint / chain.joint.sum(axis=0), rtol=1e-8)


def test_the_roots_need_not_be_real():
    cycle = Environment(generator=[[-1, 1, 0], [0, -1, 1], [1, 0, -1]], arrival_rates=[1] * 3, service_rates=[2] * 3)
    queue = RushHourQueue(cycle)
    roots = np.sort_complex(queue.by_roots.roots.round(9))
    assert_allclose(roots, [0.468412 - 0.113847j, 0.468412 + 0.113847j], atol=1e-6)
    assert_allclose(np.sort_complex(np.linalg.eigvals(queue.G).round(9))[:2], roots, atol=1e-8)


def test_substitution_gains_digits_steadily_and_reduction_doubles_them():
    errors = methods.errors_by_step(lunch().environment)
    assert (np.diff(errors.substitution[:200]) < 0).all()
    assert errors.reduction[-1] < 1e-14 < 1e-4 < errors.substitution[len(errors.reduction)]


def test_each_method_fails_where_it_is_known_to():
    states = lunch().environment
    cases = [methods.at_load(states, 0.3), methods.at_load(states, 0.999), methods.in_phases(states, 30)]
    assert [RushHourQueue(case).load for case in cases] == pytest.approx([0.3, 0.999, lunch().load])
    assert_allclose(cases[2].generator, lunch(phases=(30, 30)).environment.generator)
    errors = methods.errors_in_mean(cases)
    assert errors.reduction.max() < 1e-9
    assert errors.substitution[0] < 1e-12 < 0.1 < errors.substitution[1]
    assert errors.roots[0] < 1e-12 < 1e-9 < errors.roots[2]


@pytest.mark.parametrize(("load", "phases"), [(0.3, 2), (0.3, 10), (0.99, 2), (0.99, 10)])
def test_substitution_ends_where_all_its_steps_would(load, phases):
    states = methods.at_load(methods.in_phases(lunch().environment, phases), load)
    up, down, R = np.diag(states.arrival_rates), np.diag(states.service_rates), 0 * states.generator
    for _ in range(methods.SUBSTITUTION_STEPS):
        R = (up + R @ R @ down) @ np.linalg.inv(up + down - states.generator)
    mean = states.state_probabilities @ np.linalg.solve(np.eye(len(R)) - R, R.sum(axis=1))
    error = abs(mean / RushHourQueue(states).number().mean - 1)
    assert methods.errors_in_mean([states]).substitution[0] == pytest.approx(error, abs=1e-12)
