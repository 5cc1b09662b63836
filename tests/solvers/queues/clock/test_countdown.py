import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from solvers.queues.clock.countdown import Countdown

TIMES = np.array([0, 1e-5, 0.3, 1.1, 2])


@pytest.mark.parametrize("ratio", [0, 0.6, 0.9999])
@pytest.mark.parametrize(("rate", "first"), [(0, 0), (1e-4, 3), (4, 0), (4, 38), (4, 40), (150, 5)])
def test_a_countdown_follows_the_matrix_exponential(rate, first, ratio):
    running = 1.0 * (np.arange(40) >= first)
    leaving = rate * np.append(np.ones(39), 1 - ratio)
    moves = (np.diag(leaving[1:], -1) - np.diag(leaving)) * np.outer(running, running)
    exact = np.array([expm(moves * time) for time in TIMES])
    laws = np.random.default_rng(first).dirichlet(np.ones(40), len(TIMES)) * running
    countdown = Countdown(running, rate, ratio, TIMES[-1])
    assert_allclose(countdown.surviving(TIMES), exact @ running, rtol=0, atol=2e-13)
    assert_allclose(countdown.after(laws, TIMES), np.einsum("ti,tij->tj", laws, exact), rtol=0, atol=2e-14)
    assert_allclose(countdown.across(laws), laws @ exact[-1], rtol=0, atol=2e-14)
    # A further state, which stays put, pays 1 for each unit of time in which the wait runs.
    paying = np.block([[moves, running[:, None]], [np.zeros((1, 41))]])
    left = expm(paying * TIMES[-1]) @ np.append(laws[0], 1)
    assert_allclose(countdown.time_left(laws[0, :39]), left[:39], rtol=1e-12, atol=2e-14)
