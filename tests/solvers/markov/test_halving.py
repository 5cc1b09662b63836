import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers.markov import level_chain
from solvers.markov.chains import as_generator, stationary
from solvers.markov.halving import by_halving
from solvers.markov.qbd import Qbd


def written_out(generator, up, down):
    size, rates = len(generator), np.kron(np.eye(len(up)), generator)
    rates += np.diag(up[:-1].ravel(), size) + np.diag(down[1:].ravel(), -size)
    return stationary(rates).reshape(up.shape)


@pytest.mark.parametrize("seed", range(12))
def test_every_probability_is_that_of_the_chain_written_out(seed):
    rng = np.random.default_rng(seed)
    size, levels = rng.integers(2, 6), rng.integers(50, 70)
    generator = as_generator(10 ** rng.uniform(-6, 3, (size, size)))
    # One state has no arrivals, and another no service.
    up = rng.uniform(5, 30, (levels, size)) * (np.arange(size) != 0)
    down = np.arange(levels)[:, None] * rng.uniform(0.5, 2, size) * (np.arange(size) != 1)
    table = by_halving(generator, up, down, None)
    assert_allclose(table / table.sum(), written_out(generator, up, down), rtol=1e-11)


def test_an_endless_line_above_the_levels_is_that_of_folding():
    generator, up = as_generator(np.array([[0, 1.0], [3, 0]])), np.tile([20.0, 45.0], (41, 1))
    down = np.arange(41)[:, None] * np.array([1.0, 0.8])
    beyond = Qbd(generator, up[-1], down[-1], stationary(generator))
    halved, folded = (method(generator, up, down, beyond) for method in (by_halving, level_chain._by_folding))
    assert_allclose(halved / halved.sum(), folded / folded.sum(), rtol=1e-12)


@pytest.mark.parametrize("load", [1e-3, 1e3])
def test_levels_beyond_the_range_of_a_float_are_left_to_folding(load):
    generator, down = as_generator(np.ones((2, 2))), np.ones((400, 2))
    assert by_halving(generator, load * down, down, None) is None
    ends = level_chain.level_law(generator, load * down, down, None).table.sum(axis=1)[[0, -1]]
    assert_allclose(ends.max(), 0.999)
