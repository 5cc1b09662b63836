import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers.markov.chains import as_generator
from solvers.markov.doubling import discounted_returns
from solvers.markov.splitting import by_splitting


@pytest.mark.parametrize("z", [1, 0.6 + 0.7j])
@pytest.mark.parametrize("rank", range(7))
def test_the_returns_are_those_of_a_tall_chain_folded_level_by_level(rank, z):
    rng = np.random.default_rng(rank)
    up, fall = rng.uniform(0, 2, 6) * (np.arange(6) > 0), rng.uniform(0, 1, (6, 6)) * (np.arange(6) < rank)
    begins = rng.dirichlet(np.ones(6), 6)
    within = as_generator(10 ** rng.uniform(-2, 2, (6, 6))) - np.diag(up + fall.sum(axis=1))
    s, folded = np.array([0.01, 0.01 + 0.3j, 1 + 5j, 0.01 + 1e6j]), np.zeros((4, 6, 6))
    for _ in range(500):
        folded = up[:, None] * np.linalg.solve(s[:, None, None] * np.eye(6) - within - folded, [z * fall @ begins])
    returns = discounted_returns(within, up, z * fall, begins, s)
    assert_allclose(returns, folded, rtol=0, atol=1e-12)
    assert_allclose(returns[0], folded[0], rtol=1e-11)


@pytest.mark.parametrize("z", [0, 1, -0.6 + 0.7j])
@pytest.mark.parametrize("up", [0, 0.9, 1.4])
def test_one_state_has_the_returns_of_two_that_are_alike(up, z):
    s = np.array([1e-3, 1e-3 + 0.3j, 1e-3 - 2j, 1 + 5j, 0.01 + 1e200j])
    one = discounted_returns(np.array([[-1 - up]]), np.array([up]), np.array([[z]]), np.eye(1), s)
    with np.errstate(over="ignore"):
        two = discounted_returns(np.eye(2) * (-1 - up), np.full(2, up), z * np.eye(2), np.eye(2), s)
    assert_allclose(one[:, 0, 0], two[:, 0, 0], rtol=1e-12, atol=1e-15)


@pytest.mark.parametrize("load", [0.9, 0.999, 0.99999])
def test_stretches_are_joined_until_done_however_close_to_saturation(load):
    within, s = as_generator(np.ones((3, 3))) - (1 + load) * np.eye(3), np.array([1e-14, 1e-14 + 1e-12j, 1e-9j, 1e-6j])
    returns = discounted_returns(within, np.full(3, load), np.ones((3, 1)), np.full((1, 3), 1 / 3), s)
    # The states are alike, so this is M/M/1. In this form its loss does not cancel.
    gap = 1 - load + s
    lost = 2 * s / (gap + np.sqrt(gap**2 + 4 * load * s))
    assert_allclose(returns.sum(axis=2).T, [load * (1 - lost)] * 3, rtol=0, atol=2e-15 / (1 - load))


@pytest.mark.parametrize("z", [1, 0.6 + 0.7j])
@pytest.mark.parametrize("seed", range(8))
def test_states_that_change_seldom_have_the_returns_of_a_tall_chain(seed, z):
    rng = np.random.default_rng(seed)
    up, down = rng.uniform(0, 2, (2, 10)) * (rng.random((2, 10)) < 0.85)
    within = as_generator(10 ** rng.uniform(-4, -1, (10, 10)) * (rng.random((10, 10)) < 0.4)) - np.diag(up + down)
    s, folded = np.array([0.03, 0.03 + 0.01j, 0.03 - 0.4j, 1 + 5j, 0.03 + 1e6j]), np.zeros((5, 10, 10))
    for _ in range(600):
        folded = up[:, None] * np.linalg.solve(s[:, None, None] * np.eye(10) - within - folded, [z * np.diag(down)])
    assert 2 <= len(by_splitting(within, up, z * down, s)) < len(s)
    assert_allclose(discounted_returns(within, up, z * np.diag(down), np.eye(10), s), folded, rtol=0, atol=1e-13)
