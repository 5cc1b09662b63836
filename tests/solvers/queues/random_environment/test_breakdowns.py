import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from solvers import BreakdownQueue, ScenarioError, report
from tests.oracles import TaggedChain

RATES = {"servers": 4, "arrival_rate": 2.5, "service_rate": 1, "failure_rate": 0.1, "repair_rate": 0.5}


@pytest.mark.parametrize("changes", [{}, {"servers": 1, "arrival_rate": 0.4}, {"failure_rate": 3, "repair_rate": 9}])
def test_every_measure_matches_the_full_chain(changes):
    queue = BreakdownQueue(**RATES | changes)
    up, times = np.arange(queue.servers + 1), [0, 0.5, 6]
    Q = np.diag(up[:0:-1] * queue.repair_rate, 1) + np.diag(up[1:] * queue.failure_rate, -1)
    down = np.minimum(np.arange(400)[:, None], up) * 1.0
    chain = TaggedChain(Q - np.diag(Q.sum(axis=1)), queue.arrival_rate + 0 * down, down)
    assert_allclose(queue.joint_pmf(400).T, chain.joint, atol=1e-12)
    for law, own_service in ((queue.wait(), False), (queue.sojourn(), True)):
        tails, mean = chain.delay(1, up, 1, times, own_service=own_service)
        assert_allclose([*law.tail(times), law.mean], [*tails, mean], rtol=1e-9)


@pytest.mark.parametrize(
    "changes", [{"arrival_rate": 3.3333}, {"servers": 100, "arrival_rate": 95, "failure_rate": 1e-3}]
)
def test_hard_cases_obey_littles_law(changes):
    queue = BreakdownQueue(**RATES | changes)
    shares = stats.binom.pmf(queue.servers_up, queue.servers, queue.availability)
    assert_allclose(queue.environment.state_probabilities, shares, rtol=1e-9)
    assert queue.arrival_rate * queue.sojourn().mean == pytest.approx(queue.number().mean, rel=1e-9)


def test_servers_that_never_fail_or_are_never_repaired():
    document = {"version": 1, "model": "breakdowns", **RATES, "servers": 2, "arrival_rate": 1}
    sound = report(document | {"failure_rate": 0})
    assert (sound["state_probabilities"], sound["mean_number"]) == ([0, 0, 1], pytest.approx(4 / 3))
    wait = BreakdownQueue(**RATES | {"servers": 2, "arrival_rate": 1, "failure_rate": 0}).wait()
    assert_allclose([*wait.tail([0, 2]), wait.mean], [1 / 3, np.exp(-2) / 3, 1 / 3])
    assert report(document | {"repair_rate": 0}) == {"stable": False, "load": None}


def test_too_many_servers_are_refused():
    with pytest.raises(ScenarioError, match="servers: must lie between 1 and 200"):
        BreakdownQueue(**RATES | {"servers": 10**6})
