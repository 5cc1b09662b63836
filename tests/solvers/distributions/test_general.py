import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from scipy.integrate import quad_vec

from solvers import PhaseType, ScenarioError, deterministic, erlang, gamma, lognormal, uniform

PAIRS = [
    (gamma(mean=2, cv=0.4), stats.gamma(6.25, scale=0.32)),
    (uniform(low=0.5, high=3), stats.uniform(0.5, 2.5)),
    (lognormal(mean=2, cv=0.2), stats.lognorm(math.log(1.04) ** 0.5, scale=2 / 1.04**0.5)),
    (lognormal(mean=2, cv=0.75), stats.lognorm(math.log(1.5625) ** 0.5, scale=1.6)),
    (erlang(mean=2, phases=3), stats.gamma(3, scale=2 / 3)),
    # The same phases in the opposite order, so that T is not upper triangular.
    (PhaseType(alpha=[0, 0, 1], T=erlang(mean=2, phases=3).T.T), stats.gamma(3, scale=2 / 3)),
]


def expected(reference, function):
    low, high = reference.ppf(1e-17), reference.isf(1e-22)
    edges, (nodes, weights) = np.linspace(low, high, 4000), special.roots_legendre(12)
    times = (edges[:-1, None] + (nodes + 1) / 2 * (edges[1] - low)).ravel()
    return function(times) @ (reference.pdf(times) * np.tile(weights, 3999)) * (edges[1] - low) / 2


@pytest.mark.parametrize(("law", "reference"), PAIRS)
def test_moments_tails_and_quantiles_match_scipy(law, reference):
    times = np.linspace(0, 8, 17)
    assert_allclose([law.moment(order) for order in (1, 2, 3)], [reference.moment(order) for order in (1, 2, 3)])
    assert_allclose([law.cv, law.quantile(0.9)], [reference.std() / reference.mean(), reference.ppf(0.9)], rtol=1e-10)
    assert_allclose(law.tail(times), reference.sf(times), atol=1e-13)


@pytest.mark.parametrize(("law", "reference"), PAIRS)
def test_transforms_match_quadrature_and_keep_their_digits_near_zero(law, reference):
    points = np.array([1e-12, 1e-6j, 0.03 + 0.02j, 0.2j, 1, 0.01 - 3j, 2 + 9j])
    lost = expected(reference, lambda times: np.expm1(-points[:, None] * times))
    assert_allclose(np.expm1(law.log_transform(points)), lost, rtol=1e-9)


@pytest.mark.parametrize(("law", "reference"), PAIRS)
def test_arrival_sums_match_a_mixture_of_poisson_laws(law, reference):
    sums, counts = law.arrival_sums(1.5, 12), np.arange(12)
    assert_allclose(sums[0], expected(reference, lambda t: stats.poisson.pmf(counts[:, None], 1.5 * t)), rtol=1e-9)
    assert_allclose(sums[1], expected(reference, lambda t: stats.poisson.sf(counts[:, None] - 1, 1.5 * t)), rtol=1e-9)


@pytest.mark.parametrize(
    "law",
    [deterministic(mean=900), uniform(low=0, high=700), gamma(mean=9, cv=30), lognormal(mean=9, cv=30), PAIRS[4][0]],
)
def test_arrival_sums_count_the_tail_beyond_their_table(law):
    first, second, third = (law.moment(order) / math.factorial(order) for order in (1, 2, 3))
    sums = law.arrival_sums(1, 5)
    assert_allclose([sums[1, 0], sums[2, 1], sums[3, 2], sums[4, 3]], [1, first, second, third], rtol=1e-10)


@pytest.mark.parametrize(("law", "reference"), PAIRS[:4])
def test_stop_loss_integrates_the_tail(law, reference):
    integral = quad_vec(reference.sf, 1, 2.5, epsrel=1e-12)[0]
    assert_allclose(law.stop_loss(np.array([0, 1, 2.5])) @ [[1, 0], [0, 1], [0, -1]], [law.mean, integral], rtol=1e-10)


@pytest.mark.parametrize("cv", [0.02, 0.3, 1, 20])
def test_the_tabulated_lognormal_transform_is_the_integrated_one(cv):
    law, rng = lognormal(mean=1, cv=cv), np.random.default_rng(3)
    points = np.exp(rng.uniform(-5, 5, 10_000) + 1j * rng.uniform(-np.pi / 2, np.pi / 2, 10_000))
    assert_allclose(law.log_transform(points)[:500], law.log_transform(points[:500]), rtol=1e-13)


def test_a_fixed_length_has_one_step():
    for law in (deterministic(mean=2), uniform(low=2, high=2)):
        assert (law.mean, law.cv, law.quantile(0.01), *law.tail([1.999, 2])) == (2, 0, 2, 1, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: deterministic(mean=-1), "mean: must be 0 or more"),
        (lambda: uniform(low=2, high=1), "high: must be at least low"),
        (lambda: gamma(mean=1, cv=0), 'cv: .* use the family "deterministic"'),
        (lambda: lognormal(mean=1, cv=1e6), "cv: must lie between 0.001 and 100"),
        (lambda: lognormal(mean=0, cv=1), "mean: must be above 0"),
    ],
)
def test_bad_parameters_are_named(make, message):
    with pytest.raises(ScenarioError, match=message):
        make()
