import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import expm

from solvers import PhaseType, ScenarioError
from tests.examples import random_law


@pytest.mark.parametrize("seed", range(8))
def test_curves_match_the_matrix_exponential(seed):
    law = random_law(np.random.default_rng(seed), most_phases=6)
    for time in (0, 0.1, 1, 7):
        phases = law.alpha @ expm(law.T * time)
        assert_allclose([law.tail(time), law.density(time)], [phases.sum(), -(phases @ law.T).sum()], rtol=1e-11)
    assert_allclose(law.mean, quad(law.tail, 0, 60)[0], rtol=1e-9)
    assert_allclose(law.variance + law.mean**2, quad(lambda t: 2 * t * law.tail(t), 0, 60)[0], rtol=1e-9)


def test_a_row_that_adds_up_to_zero_in_decimals_has_no_exit():
    law = PhaseType(alpha=[1, 0, 0], T=[[-0.3, 0.1, 0.2], [0, -1, 0], [0, 0, -1]])
    assert law.exit_rates.tolist() == [0, 1, 1]


def test_the_tail_is_zero_at_absurd_times():
    assert PhaseType(alpha=[1], T=[[-1e6]]).tail([1e50, 1e308]) == pytest.approx([0, 0], abs=1e-14)


@pytest.mark.parametrize(
    ("alpha", "T", "message"),
    [
        ([1, 0], [[-1, 1], [1, -1]], "T: never ends"),
        ([1, 0], [[-1, 2], [0, -1]], "T: row 1 adds up to 1"),
        ([1, 0], [[-1, -1], [0, -1]], "T: row 1, column 2 is -1"),
        ([1, 0], [[-1, 1]], "T: must be square"),
        ([1, 0], [[-1, 1], [-1]], "rows of equal length"),
        ([1], [[-1, 1], [0, -1]], "alpha: needs one entry for each row"),
        ([1.5, -0.5], [[-1, 1], [0, -1]], "alpha: holds probabilities"),
    ],
)
def test_a_broken_representation_is_explained(alpha, T, message):
    with pytest.raises(ScenarioError, match=message):
        PhaseType(alpha=alpha, T=T)
