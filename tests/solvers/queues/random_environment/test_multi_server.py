from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from solvers import Environment, NotApplicableError, Period, RushHourQueue, ScenarioError, erlang
from solvers.queues.random_environment.identities import identities
from tests.examples import lunch, random_environment
from tests.oracles import TaggedChain

TIMES = [0, 0.3, 2]
KINDS = {
    "servers": (2.0, {"servers": 3}),
    "capacity": (1.6, {"capacity": 7}),
    "no room to wait": (2.0, {"servers": 2, "capacity": 2}),
    "abandonment": (3.0, {"servers": 2, "abandonment_rate": 0.7}),
    "all three": (5.0, {"servers": 3, "capacity": 9, "abandonment_rate": 0.4}),
}


def steady(arrivals, service, **kind):
    return RushHourQueue(Environment(generator=[[0]], arrival_rates=[arrivals], service_rates=[service]), **kind)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_every_measure_matches_the_full_chain(seed, kind):
    load, options = KINDS[kind]
    states = random_environment(seed, load)
    queue, arrivals, services = RushHourQueue(states, **options), states.arrival_rates, states.service_rates
    present = np.arange((queue.capacity or 300) + 1)[:, None]
    waiting = np.maximum(present - queue.servers, 0)
    down = (present - waiting) * services + waiting * queue.abandonment_rate
    chain = TaggedChain(states.generator, arrivals + 0 * down, down)
    assert_allclose(queue.joint_pmf(len(down)).T, chain.joint, atol=1e-12)
    assert queue.number().mean == pytest.approx((present * chain.joint).sum(), rel=1e-9)
    offered = states.mean_arrival_rate
    assert queue.loss_probability() == pytest.approx(chain.joint[-1] @ arrivals / offered, abs=1e-11)
    giving_up = queue.abandonment_rate * (waiting * chain.joint).sum()
    assert queue.abandonment_probability() == pytest.approx(giving_up / offered, abs=1e-11)

    let_in, first = arrivals * (present < present[-1]), states.period_of_state == 0
    for who, turning_up in (({}, let_in), ({"period": 0}, let_in * first), ({"seen_by": "observer"}, 1)):
        patience = 0 if "seen_by" in who else queue.abandonment_rate
        for law, own_service in ((queue.wait(**who), False), (queue.sojourn(**who), True)):
            tails, mean = chain.delay(
                turning_up, queue.servers, services, TIMES, own_service=own_service, patience=patience
            )
            assert_allclose([*law.tail(TIMES), law.mean], [*tails, mean], rtol=1e-9, atol=1e-11)
    assert max(identity.error for identity in identities(queue)) < 1e-10


@pytest.mark.parametrize(("servers", "offered"), [(500, 480), (500, 499.999), (2000, 1500)])
def test_hundreds_of_servers_give_erlang_c(servers, offered):
    queue = steady(offered, 1, servers=servers)
    blocked = stats.poisson.pmf(servers, offered) / stats.poisson.cdf(servers, offered)
    waits, spare = blocked / (1 - offered / servers * (1 - blocked)), servers - offered
    times = np.array([0, 0.5, 3]) / spare
    assert_allclose(queue.wait().tail(times), waits * np.exp(-spare * times), rtol=1e-8)
    stays = np.exp(-times) + waits * (np.exp(-times) - np.exp(-spare * times)) / (spare - 1)
    assert_allclose(queue.sojourn().tail(times), stays, rtol=1e-8)


def test_a_large_overloaded_room_does_not_overflow_and_keeps_its_sharp_wait():
    queue, found = steady(3, 1, capacity=1500), np.arange(1500)
    chances = 2 * 3.0 ** (found - 1500)
    assert queue.loss_probability() == pytest.approx(2 / 3)
    times = np.array([1400, 1500, 1600])
    assert_allclose(queue.wait().tail(times), chances @ stats.poisson.cdf(found[:, None] - 1, times), rtol=1e-9)


def test_patience_equal_to_service_gives_a_poisson_number_however_overloaded():
    queue = steady(4000, 2, servers=500, abandonment_rate=2)
    assert_allclose(queue.number().pmf(2500), stats.poisson.pmf(np.arange(2500), 2000), atol=1e-13)


@pytest.mark.parametrize(("volume", "patience"), [(1, 1e-6), (30, 0.02), (100, 1)])
def test_the_cut_for_abandonment_loses_nothing(volume, patience):
    queue = replace(lunch(phases=(6, 2), volume=volume), abandonment_rate=patience)
    further = replace(queue, capacity=2 * queue._top)
    assert further.number(state=5).tail([queue._top])[0] < 1e-16
    assert_allclose(queue.conditional_mean, further.conditional_mean, rtol=1e-12)


def test_a_full_room_with_no_service_has_a_length_but_no_wait():
    queue = steady(1, 0, capacity=4)
    assert (queue.stable, queue.number().mean, queue.loss_probability()) == (True, 4, 1)
    with pytest.raises(NotApplicableError, match="Nobody is ever served"):
        queue.wait()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"servers": 0}, "servers: must lie between 1 and"),
        ({"servers": 5, "capacity": 4}, "capacity: .* at least 5"),
        ({"capacity": 10**9}, "capacity: must lie between"),
        ({"capacity": 5000}, "capacity: can be at most 1,000 with 100 states"),
        ({"abandonment_rate": -1}, "abandonment_rate: must be 0 or more"),
        ({"abandonment_rate": 1e-6}, "abandonment_rate: is so low"),
    ],
)
def test_limits_name_their_field(options, message):
    with pytest.raises(ScenarioError, match=message):
        replace(lunch(40, phases=(50, 50)), **options)


def test_what_does_not_apply_says_why():
    with pytest.raises(NotApplicableError, match="capacity"):
        _ = replace(lunch(), capacity=9).R
    with pytest.raises(NotApplicableError, match="one server"):
        _ = replace(lunch(), servers=2).by_roots


def test_many_states_with_the_same_rates_wait_as_in_erlang_c():
    # From 65 states, the line's step is sparse.
    period = Period(duration=erlang(mean=1, phases=70), arrival_rate=1, service_rate=1)
    queue, times = RushHourQueue(Environment.cycle([period]), servers=2), np.array([0, 0.5, 3])
    assert_allclose(queue.wait().tail(times), np.exp(-times) / 3, atol=1e-11)
    assert_allclose(queue.sojourn().tail(times), np.exp(-times) * (1 + times / 3), atol=1e-11)
