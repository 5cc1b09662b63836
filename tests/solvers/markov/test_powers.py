"""High powers, against the same in sixty digits."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

from solvers.markov.powers import Squares


@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize("loss", [1e-13, 1e-6, 0.3, 0.9, 1.0])
def test_a_power_keeps_its_digits_however_little_is_lost(size, loss):
    shares = np.random.default_rng(size).random((size, size))
    powers = np.array([0, 1, 2, 7, int(0.3 / loss), int(5 / loss) + 1])
    with localcontext(prec=60):
        exact = np.array([[Decimal(each) for each in row] for row in shares])
        exact *= (1 - Decimal(loss)) / exact.sum(axis=1, keepdims=True)
        expected = [np.linalg.matrix_power(exact, int(power))[:, 0].astype(float) for power in powers]
    squares = Squares(exact.astype(float), np.ones(size), np.full(size, loss))
    np.testing.assert_allclose(squares.apply(np.eye(size)[0], powers), expected, rtol=5e-14)
