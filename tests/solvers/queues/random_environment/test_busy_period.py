import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, sparse, special
from scipy.sparse.linalg import expm_multiply, spsolve

from solvers import AccuracyError, Environment, RushHourQueue, report
from solvers.queues.random_environment.identities import identities
from tests.examples import lunch, lunch_document, random_environment
from tests.oracles import level_generator


@pytest.mark.parametrize("backlog", [1, 5])
@pytest.mark.parametrize(("seed", "servers"), [(0, [1]), (1, [1]), (2, [1]), (0, [3]), (1, [7]), (2, [4, 1])])
def test_everything_matches_the_chain_that_ends_at_level_0(seed, servers, backlog):
    states = random_environment(seed, 0.6 * min(servers))
    queue = RushHourQueue(states, period_servers=np.resize(servers, len(states.period_names)).tolist())
    busy, m, present = queue.busy_period(backlog), states.states, np.arange(300)[:, None]
    down = np.minimum(present, queue.servers_by_state) * states.service_rates
    start, services = slice((backlog - 1) * m, backlog * m), down[1:].ravel()
    chain = level_generator(states.generator, 0 * down + states.arrival_rates, down)[m:, m:]
    assert_allclose(busy.mean_length, spsolve(-chain, np.ones(299 * m))[start], rtol=1e-9)
    assert_allclose(busy.mean_served, spsolve(-chain, services)[start], rtol=1e-9)
    surviving = np.array([expm_multiply(chain * time, np.ones(299 * m))[start] for time in (0.2, 4)])
    assert_allclose(busy.length(state=1).tail([0.2, 4]), surviving[:, 1], atol=1e-11)
    assert_allclose(busy.length().tail([0.2, 4]), surviving @ busy.start_probabilities, atol=1e-11)
    for z, s in ((1, 0), (0.6, 0), (1, 0.3), (0.5j, 0.1 + 2j)):
        weighted = chain + sparse.diags([(z - 1) * services[m:], -s * np.ones(299 * m)], [-m, 0])
        ends = np.eye(299 * m, m) * z * states.service_rates
        assert_allclose(busy.transform(z, s), spsolve(-weighted.tocsc(), ends)[start], atol=1e-11)


@pytest.mark.parametrize("servers", [1, 4])
def test_clearing_times_are_the_mean_lengths_from_each_backlog(servers):
    queue, backlogs = RushHourQueue(random_environment(0, 0.8 * servers), servers=servers), [1, 3, 4, 21, 999_999]
    expected = [queue.busy_period(backlog).mean_length for backlog in backlogs]
    assert_allclose(queue.busy_period().clearing_times(np.array(backlogs)).T, expected, rtol=1e-13)


def test_the_means_follow_equation_14():
    queue = lunch()
    states, G = queue.environment, queue.G
    limit = np.linalg.matrix_power(G, 10**4)
    drift = states.generator + (states.arrival_rates - states.service_rates)[:, None] * limit
    factor = -(np.eye(5) - np.linalg.matrix_power(G, 37) + 37 * limit) @ np.linalg.inv(drift)
    assert_allclose(queue.busy_period(37).mean_length, factor.sum(axis=1), rtol=1e-9)
    assert_allclose(queue.busy_period(37).mean_served, factor @ states.service_rates, rtol=1e-9)


@pytest.mark.parametrize(("load", "error"), [(0.98, 1e-10), (0.9999, 1e-8)], ids=["by chain", "by inversion"])
def test_the_mm1_busy_period_has_its_bessel_density_far_out(load, error):
    queue = RushHourQueue(Environment(generator=[[0]], arrival_rates=[load], service_rates=[1]))
    root = load**0.5

    def density(t):
        return special.i1e(2 * root * t) * np.exp(-((1 - root) ** 2) * t) / (root * t)

    for time in (3, 700, 20_000):
        beyond = integrate.quad(lambda u: density(np.exp(u)) * np.exp(u), np.log(time), 25, epsabs=1e-13)[0]
        assert queue.busy_period().length().tail(time) == pytest.approx(beyond, abs=error)


def test_inverting_the_transform_agrees_with_the_chain():
    busy, times = lunch(volume=30).busy_period(40), np.array([0, 0.02, 0.3, 2, 9])
    assert_allclose(busy._by_inversion()(times).T, busy.tails(times), atol=1e-8)


@pytest.mark.parametrize("shape", [{}, {"rush_arrivals": 24.9999}, {"volume": 1e4}, {"stretch": 1e-6}])
def test_the_identities_hold_in_hard_cases(shape):
    found = identities(lunch(**shape))
    assert len(found) == 6
    assert max(identity.error for identity in found) < 1e-9


def test_busy_and_idle_periods_share_the_time():
    queue = lunch()
    busy, empty = queue.busy_period(), queue.joint_pmf(1)[:, 0]
    assert empty @ queue.environment.arrival_rates * busy.length().mean == pytest.approx(1 - empty.sum())


def test_the_length_in_heavy_traffic_is_the_same_by_inversion_and_by_the_chain():
    busy, times = lunch(23).busy_period(), np.geomspace(0.01, 300, 20)
    assert_allclose(busy.tails(times), busy._by_chain(3000)(times).T, atol=1e-10)


@pytest.mark.parametrize("servers", [2, 5])
def test_with_several_servers_busy_and_idle_periods_share_the_time_and_inversion_agrees(servers):
    queue = RushHourQueue(lunch(30).environment, servers=servers)
    busy, empty, times = queue.busy_period(), queue.joint_pmf(1)[:, 0], np.array([0.05, 1, 12])
    assert empty @ queue.environment.arrival_rates * busy.length().mean == pytest.approx(1 - empty.sum())
    assert_allclose(busy._by_inversion()(times).T, busy.tails(times), atol=1e-8)


@pytest.mark.parametrize("offered", [3, 40, 600])
def test_ample_servers_give_the_busy_period_of_m_m_infinity(offered):
    states = Environment(generator=[[0]], arrival_rates=[offered], service_rates=[1])
    busy = RushHourQueue(states, servers=2 * offered + 40).busy_period()
    assert_allclose([*busy.mean_length, *busy.mean_served], [np.expm1(offered) / offered, np.exp(offered)], rtol=1e-10)


@pytest.mark.parametrize("states", [1, 2])
@pytest.mark.parametrize(("servers", "load", "backlog"), [(30, 0.8, 1), (30, 0.999, 40), (100, 0.9, 3)])
def test_a_busy_period_of_many_servers_keeps_its_digits_however_long_it_lasts(servers, load, backlog, states):
    up = load * servers

    @mpmath.workdps(150)
    def transform(s):
        leaving = s + up + servers
        step, passage = (leaving - mpmath.sqrt(leaving**2 - 4 * mpmath.mpf(up) * servers)) / (2 * up), 1
        for level in range(max(servers, backlog), 0, -1):
            step = min(level, servers) / (s + up + min(level, servers) - up * step)
            passage *= step if level <= backlog else 1
        return (1 - passage) / s

    alike = Environment(generator=1 - states * np.eye(states), arrival_rates=[up] * states, service_rates=[1] * states)
    busy = RushHourQueue(alike, servers=servers).busy_period(backlog)
    times = busy.mean_length[0] * np.array([0.01, 1, 4])
    expected = [float(mpmath.invertlaplace(transform, time, method="stehfest", degree=40)) for time in times]
    assert_allclose(busy.tails(times)[0], expected, rtol=0, atol=1e-8)


def test_a_busy_period_too_long_for_a_float_is_null_and_has_no_law():
    document = lunch_document(arrival_rate=9000) | {"servers": 1000}
    document["periods"][1]["arrival_rate"] = 7000
    assert report(document, levels=1, times=[0])["busy_period_mean"] == [None] * 5
    states = Environment(generator=[[0]], arrival_rates=[900], service_rates=[1])
    with pytest.raises(AccuracyError, match="never all idle"):
        RushHourQueue(states, servers=1000).busy_period().length()


@pytest.mark.parametrize("pace", [1, 1e4])
@pytest.mark.parametrize("load", [0.5, 0.84, 0.999])
def test_the_law_of_the_length_is_fitted_at_any_load_and_pace(load, pace):
    rates = {"arrival_rates": [load, load], "service_rates": [1, 1]}
    busy = RushHourQueue(Environment(generator=pace * np.array([[-3, 3], [1, -1]]), **rates)).busy_period()
    times = busy.mean_length[0] * np.array([0.01, 1, 5])
    assert_allclose(busy._fit(times), busy._in_full(times), atol=2e-9)
