import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from solvers.markov.birth_death import BirthDeath, LawCourse, ValueCourse
from solvers.markov.ladder import Ladder
from solvers.markov.strides import Stepped

LEVELS = np.arange(130)
TIMES = np.array([0, 1e-6, 0.003, 0.1, 0.6, 1])


def exact(chain, source):
    """exp(Lt) at each time, bordered by the integral of exp(Lt)·source."""
    moves = np.diag(chain.up[:-1], 1) + np.diag(chain.down[1:], -1) - np.diag(chain.leaving)
    return np.array([expm(np.block([[moves, source[:, None]], [np.zeros(131)]]) * time)[:-1] for time in TIMES])


@pytest.mark.parametrize(
    ("arrivals", "service", "servers", "start"),
    [(3, 2, 2, 0), (120, 1, 10, 5), (0, 100, 1, 129), (900, 25, 40, 120), (1e-7, 1e-7, 1, 3)],
    ids=["calm", "filling", "draining", "stiff", "frozen"],
)
def test_a_law_follows_the_matrix_exponential(arrivals, service, servers, start):
    chain = BirthDeath(1.0 * arrivals * (LEVELS < 129), service * np.minimum(LEVELS, servers), 0.0 * LEVELS, 1.0)
    law, expected = 1.0 * (start == LEVELS), exact(chain, LEVELS)[:, start]
    # With no room for steps, it takes the transform.
    for course in LawCourse(chain, law), LawCourse(chain, law, room=0):
        assert_allclose(course.at(TIMES), expected[:, :-1], rtol=0, atol=2e-13)
        assert_allclose(course.spent(TIMES) @ LEVELS, expected[:, -1], rtol=1e-11, atol=1e-11)
    assert_allclose(Ladder(chain, 10**6).after(law, TIMES), expected[:, :-1], rtol=0, atol=2e-13)


@pytest.mark.parametrize("room", [0, 10**6], ids=["transform", "steps"])
@pytest.mark.parametrize("rate", [2.0**-40, 1, 256])
def test_a_change_keeps_its_digits_however_small_it_is(rate, room):
    chain = BirthDeath(rate * (LEVELS < 129.0), rate * (LEVELS > 0.0), 0.0 * LEVELS, 1.0)
    # A wave that the walk only damps, on top of its steady state. Powers of two keep the inputs exact.
    wave, decay = np.tile([1.0, -1.0, -1.0, 1.0], 33)[:130] * 2.0**-40, 2 * rate
    change = LawCourse(chain, 1 + wave, room=room).change(TIMES[-1:])[0]
    assert_allclose(change, np.expm1(-decay) * wave, rtol=1e-11)


@pytest.mark.parametrize(("service", "patience"), [(0, 0), (3, 0), (100, 0), (220, 0), (20, 9)])
def test_a_value_follows_the_matrix_exponential(service, patience):
    chain = BirthDeath(0.0 * LEVELS, (service + patience * LEVELS) * (LEVELS > 0.0), 2.0 * (LEVELS < 9), 1.0)
    value, reward = np.sqrt(LEVELS), 1.0 * (LEVELS > 20)
    expected = exact(chain, reward) @ np.append(value, 1)
    assert_allclose(ValueCourse(chain, value, reward).at(TIMES), expected, rtol=0, atol=2e-12)


@pytest.mark.parametrize("filled_in_up_to", [0, np.inf])
@pytest.mark.parametrize("seed", range(12))
def test_strides_follow_the_matrix_exponential_both_ways(seed, filled_in_up_to, monkeypatch):
    monkeypatch.setattr("solvers.markov.strides._SMALL_TABLE", filled_in_up_to)
    random = np.random.default_rng(seed)
    size = [1, 2, 16, 17, 18, 60][seed % 6]
    up, down, exits = random.random((3, size)) * 10 ** random.uniform(-3, 2.3) * (random.random((3, 1)) < 0.8)
    up[-1] = down[0] = 0
    chain, x = BirthDeath(up, down, exits / 50, 1.0), random.uniform(-1, 1, size)
    moves = np.diag(up[:-1], 1) + np.diag(down[1:], -1) - np.diag(chain.leaving)
    for strides, matrix in (chain.forward, moves.T), (chain.backward, moves):
        bordered = np.array([expm(np.block([[matrix, x[:, None]], [np.zeros(size + 1)]]) * t)[:-1] for t in TIMES])
        course = Stepped(strides, x)
        for some in slice(None), slice(4, 5), slice(5, 6):
            assert_allclose(course(TIMES[some]), bordered[some, :, :-1] @ x, rtol=0, atol=2e-13)
            assert_allclose(course(TIMES[some], integrated=True), bordered[some, :, -1], rtol=0, atol=2e-13)
