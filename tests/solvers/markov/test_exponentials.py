import numpy as np
from numpy.testing import assert_allclose
from scipy.linalg import expm

from solvers.markov.exponentials import fit


def test_a_stiff_chain_that_swings_is_fitted_at_every_time():
    ring = np.roll(np.eye(12), 1, axis=1) * np.where(np.arange(12) % 4, 1.0, 3e3)[:, None]
    generator, times = ring - np.diag(ring.sum(axis=1)), np.append(0, np.geomspace(1e-6, 40, 60))

    def transform(points):
        return np.linalg.inv(points[:, None, None] * np.eye(12) - generator)[:, 0]

    fitted = fit(transform, end=40, rate=3e3, target=1e-10)
    assert_allclose(fitted(times), [expm(generator * time)[0] for time in times], atol=1e-10)


def test_a_corner_is_declined():
    assert fit(lambda s: (np.exp(-s) / s / (s + 1))[:, None], end=10, rate=10, target=1e-8) is None


def test_close_swings_get_more_points_and_none_is_asked_for_twice():
    asked, swings, times = [], np.linspace(20, 40, 14), np.linspace(0, 4, 60)

    def transform(points):
        asked.append(points)
        return swings / ((points[:, None] + 0.5) ** 2 + swings**2)

    fitted = fit(transform, end=4, rate=40, target=1e-10)
    assert_allclose(fitted(times), np.exp(-times[:, None] / 2) * np.sin(swings * times[:, None]), atol=1e-10)
    assert len(asked) > 1
    assert len(set(np.concatenate(asked))) == sum(map(len, asked))
