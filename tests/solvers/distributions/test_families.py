import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from solvers import PhaseType, ScenarioError, erlang, exponential, hyperexponential, two_moment


@pytest.mark.parametrize("phases", [1, 2, 7, 400])
def test_erlang_is_the_gamma_law(phases):
    law, gamma = erlang(mean=2, phases=phases), stats.gamma(phases, scale=2 / phases)
    times = np.linspace(0, 6, 61)
    assert_allclose(law.tail(times), gamma.sf(times), atol=1e-11)
    assert_allclose(law.density(times), gamma.pdf(times), atol=1e-10)
    assert_allclose([law.mean, law.variance, law.quantile(0.95)], [2, gamma.var(), gamma.ppf(0.95)], rtol=1e-10)


def test_hyperexponential_with_branches_a_billion_times_apart():
    chances, means = np.array([0.7, 0.3]), np.array([1e-4, 1e5])
    times = np.logspace(-6, 6.5, 60)
    law = hyperexponential(probabilities=chances, means=means)
    assert_allclose(law.tail(times), np.exp(-times[:, None] / means) @ chances, atol=1e-11)


@pytest.mark.parametrize("cv", [0.05, 0.1, 0.3, 0.5, 3**-0.5, 0.71, 0.999, 1, 1.001, 2, 100])
def test_two_moment_fit_has_the_moments_asked_for(cv):
    law = two_moment(mean=3.5, cv=cv)
    assert_allclose([law.mean, law.cv], [3.5, cv], rtol=1e-10)


@pytest.mark.parametrize(("cv", "phases"), [(1, 1), (0.5, 4), (0.49, 5), (3**-0.5, 3), (0.05, 400), (3, 2)])
def test_two_moment_fit_uses_the_fewest_phases(cv, phases):
    assert two_moment(mean=1, cv=cv).phases == phases


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: exponential(mean=0), "mean: must be above 0"),
        (lambda: exponential(mean=np.nan), "mean: must be finite"),
        (lambda: erlang(mean=1, phases=10**9), "phases: must lie between 1 and 400"),
        (lambda: erlang(mean=1, phases=2.5), "phases: must be a whole number"),
        (lambda: two_moment(mean=1, cv=0.001), "cv: must lie between 0.05"),
        (lambda: hyperexponential(probabilities=[0.5, 0.4], means=[1, 2]), "must add up to 1, not 0.9"),
        (lambda: hyperexponential(probabilities=[0.5, 0.5], means=[1]), "means: needs one mean for each"),
    ],
)
def test_bad_parameters_are_named(make, message):
    with pytest.raises(ScenarioError, match=message):
        make()


@pytest.mark.parametrize("law", [erlang(mean=1e-9, phases=400), exponential(mean=1e9), two_moment(mean=2, cv=0.6)])
def test_a_law_in_series_would_pass_the_checks_that_it_is_spared(law):
    checked = PhaseType(alpha=law.alpha, T=law.T)
    for part in ("alpha", "exit_rates", "visited"):
        assert_allclose(getattr(law, part), getattr(checked, part), rtol=1e-15)


@pytest.mark.parametrize("law", [erlang(mean=2, phases=1), erlang(mean=0.1, phases=40), two_moment(mean=3, cv=0.6)])
def test_the_closed_transform_of_a_series_is_that_of_its_matrix(law):
    points = np.array([0, 1e-14, 1e-9j, 0.1 + 0.2j, 3, 2 + 50j])
    closed, solved = (each.log_transform(points) for each in (law, PhaseType(alpha=law.alpha, T=law.T)))
    assert_allclose(np.expm1(closed), np.expm1(solved), rtol=1e-12)
    assert_allclose(np.exp(closed), np.exp(solved), rtol=1e-12)
