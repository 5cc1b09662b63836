"""The bands: how often they hold the truth, how they narrow, and when they are not to be trusted."""

import numpy as np
import pytest

from solvers import simulate
from tests.solvers.simulation.cases import CASES, law, m_m_1, scenario, two_states


def test_bands_hold_the_truth_95_times_in_100():
    exact = {"mean_wait": 1, "wait_tail": 0.5 * np.exp(-1), "pmf": 0.25}
    runs = [
        simulate(m_m_1(0.5), seed=seed, customers=4_000, levels=[1], times=[2], fields=exact) for seed in range(100)
    ]
    for field, truth in exact.items():
        estimates = [run.estimate(field) for run in runs]
        # Fewer than 87 of 100 has a chance of 1 in 2,000.
        assert sum(np.all((one.low <= truth) & (truth <= one.high)) for one in estimates) >= 87
        # Nor are they needlessly wide: an exact band would span 3.92 standard deviations.
        assert np.mean([one.high - one.low for one in estimates]) < 6 * np.std([one.value for one in estimates])


def test_bands_tighten_as_the_run_grows():
    run, widths = simulate(CASES["lunch"], customers=0, times=[1]), []
    for more in (20_000, 480_000):
        run.advance(more)
        widths.append(
            np.hstack([run.estimate(name).high - run.estimate(name).low for name in ("mean_wait", "wait_tail")])
        )
    # 25 times the customers make a band about 5 times narrower.
    assert (widths[1] < widths[0] / 3).all()


def test_what_has_not_been_seen_still_has_a_band():
    queue = scenario("ph-m-c", interarrival=law("exponential", mean=1), service_rate=1, servers=30, capacity=60)
    run = simulate(queue, customers=10_000, levels=[50], times=[1])
    for field in ("pmf", "wait_tail", "loss_probability", "mean_wait"):
        estimate = run.estimate(field)
        assert estimate.low == estimate.value == 0
        assert 0 < estimate.high < 0.01
    certain = simulate(m_m_1(0.5), customers=10_000, times=[0]).estimate("sojourn_tail")
    assert 0.99 < certain.low < certain.value == certain.high == 1


def test_a_run_that_has_barely_begun_gives_no_estimate():
    run = simulate(CASES["lunch"], customers=10, levels=3)
    assert not run.settled
    assert np.isnan(run.estimate("mean_wait").high)
    assert np.isnan(run.estimate("conditional_pmf").value).sum() == 15


@pytest.mark.parametrize(
    "queue",
    [
        m_m_1(0.99),
        two_states(switching=1e-4),
        scenario("environment", generator=[[-1e-7, 1e-7], [1e-4, -1e-4]], arrival_rates=[1, 1], service_rates=[3, 0]),
        scenario(
            "environment",
            generator=[[-1, 1, 0, 0], [1, -1.000001, 1e-6, 0], [0, 1e-6, -1.000001, 1], [0, 0, 1, -1]],
            arrival_rates=[1, 1, 2, 2],
            service_rates=[3, 3, 3, 3],
        ),
        scenario(
            "m-ph-1", arrival_rate=0.3, service=law("hyperexponential", probabilities=[1 - 1e-6, 1e-6], means=[1, 1e4])
        ),
    ],
    ids=["heavy load", "slow environment", "rare outage", "two worlds", "rare long service"],
)
def test_a_run_that_cannot_have_seen_enough_is_not_settled(queue):
    assert not simulate(queue, customers=30_000, fields=["mean_number"]).settled
