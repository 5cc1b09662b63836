import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from solvers.markov.chains import occupancy, stationary


@pytest.mark.parametrize("share", [0.001, 0.9, 0.999])
@pytest.mark.parametrize("most", [4, 40, 120, 200])
def test_stationary_vector_keeps_the_digits_of_rare_states(most, share):
    n = np.arange(most + 1)
    rates = np.diag(share * (most - n[:-1]), 1) + np.diag((1 - share) * n[1:], -1)
    assert_allclose(stationary(rates), stats.binom.pmf(n, most, share), rtol=1e-12, atol=1e-280)


@pytest.mark.parametrize("exit_scale", [1, 1e-6, 1e-18])
def test_occupancy_is_accurate_entry_by_entry_when_nearly_singular(exit_scale):
    rng = np.random.default_rng(1)
    rates, exits = 10 ** rng.uniform(-6, 3, (7, 7)) * (1 - np.eye(7)), np.eye(1, 7, 3)[0] * exit_scale
    with mp.workdps(60):
        matrix = mp.diag([mp.fsum([*rates[i], exits[i]]) for i in range(7)]) - mp.matrix(rates.tolist())
        exact = np.array((matrix**-1).tolist(), dtype=float)
    assert_allclose(occupancy(rates, exits), exact, rtol=1e-13)
