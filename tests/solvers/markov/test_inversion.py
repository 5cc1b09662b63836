import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import AccuracyError
from solvers.markov.inversion import Inversion


def inverse(transform, **options):
    settings = {"unit": 1.0, "target": 1e-10, "acceptable": 1e-8, "most_terms": lambda _: 50_000}
    return Inversion(lambda points, _: transform(points)[:, None], **settings | options)


def test_a_smooth_function_at_times_in_any_order():
    times = np.array([30, 1e-9, 1, 0.2, 3, 1e9])
    assert_allclose(inverse(lambda s: 1 / (s + 0.5))(times), np.exp(-times / 2), atol=1e-12)


def test_times_near_a_corner_are_given_more_terms():
    times = np.array([0.9, 0.99, 1.01, 2])
    assert_allclose(inverse(lambda s: np.exp(-s) / s**2)(times), np.maximum(times - 1, 0), atol=1e-10)


def test_announced_waves_are_resolved():
    waves = inverse(lambda s: s / (s**2 + 1), waves=lambda end: end / (2 * np.pi))
    assert_allclose(waves(np.array([2000.0]))[0], np.cos(2000), atol=1e-8)


def test_a_corner_that_cannot_be_resolved_is_refused():
    with pytest.raises(AccuracyError, match="too sharp"):
        inverse(lambda s: np.exp(-s) / s**2)(np.array([1.0]))
