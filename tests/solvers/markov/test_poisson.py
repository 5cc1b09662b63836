import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from solvers.markov import poisson


def exact(counts, mean):
    with mpmath.workdps(40):
        return [float(mpmath.exp(-mean) * mpmath.mpf(mean) ** int(k) / mpmath.factorial(int(k))) for k in counts]


@pytest.mark.parametrize("mean", [1e-12, 1e-3, 0.3, 1, 47.5, 700, 3e3, 1e6])
def test_the_weights_of_the_likely_counts_are_the_probabilities(mean):
    counts = poisson.likely_counts(mean, mean)
    some = slice(None, None, 1 + len(counts) // 50)
    expected = exact(counts[some], mean)
    assert_allclose(poisson.weights(counts, mean)[some], expected, rtol=1e-11, atol=1e-100)
    first, weights = poisson.likely_weights(mean)
    assert (first, len(weights)) == (counts[0], len(counts))
    assert_allclose(weights[some], expected, rtol=1e-11, atol=1e-100)
    assert_allclose(poisson.pmf(counts[some], mean), expected, rtol=1e-13 + 1e-14 * mean)


def test_nothing_happens_at_a_mean_of_zero():
    counts, means = np.arange(30), np.array([[0.0], [2.0]])
    assert_array_equal(poisson.pmf(counts, means)[0], counts == 0)
    assert_allclose(poisson.weights(counts, means), poisson.pmf(counts, means), rtol=1e-13, atol=1e-100)


def test_the_likely_counts_leave_out_less_than_1e_17():
    means = np.geomspace(1e-6, 1e7, 300)
    first, last = np.array([poisson.likely_counts(mean, mean)[[0, -1]] for mean in means]).T
    assert (stats.poisson.cdf(first - 1, means) + stats.poisson.sf(last, means)).max() < 1e-17
