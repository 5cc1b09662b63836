"""Estimates against the exact solvers and against closed forms."""

import ast
from pathlib import Path

import numpy as np
import pytest

import solvers
from solvers import report, simulate
from solvers.scenarios.document import MODELS
from solvers.scenarios.durations import GENERAL_FAMILIES
from tests.solvers.simulation.cases import CASES, law, m_m_1, periods, scenario, switch_over, two_states

TIMES = [1, 0, 0.4, 2.5]
LEVELS = 6


def assert_agrees(estimate, exact, label=""):
    """Allows 2.5 times each side of the band: over 5 standard errors, on 14 to 30 degrees of freedom.

    A right estimate lies further out at most once in 10,000 tries, and this file makes about 1,000.
    """
    exact = np.array(exact, dtype=float)
    assert np.shape(estimate.value) == exact.shape, label
    assert np.array_equal(np.isnan(estimate.value), np.isnan(exact)), label
    assert not np.any(exact > estimate.value + 2.5 * (estimate.high - estimate.value)), label
    assert not np.any(exact < estimate.value - 2.5 * (estimate.value - estimate.low)), label


@pytest.mark.parametrize("name", CASES)
def test_every_field_agrees_with_the_report(name):
    # The lunch rush has by far the longest memory.
    run = simulate(CASES[name], customers=100_000 if name == "lunch" else 30_000, levels=LEVELS, times=TIMES)
    exact = report(CASES[name], LEVELS, TIMES)
    assert run.settled
    assert set(run.fields) - set(exact) <= {"wait_tail", "sojourn_tail"}
    for field in set(run.fields) & set(exact):
        assert_agrees(run.estimate(field), exact[field], field)
    # Agreement means little unless the bands are narrow.
    number = run.estimate("mean_number")
    assert number.high - number.low < 0.3 * number.value


def test_the_cases_use_every_model_and_family():
    assert {case["model"] for case in CASES.values()} == set(MODELS)
    assert all(f"'family': '{family}'" in str(CASES) for family in GENERAL_FAMILIES)


EXPONENTIAL = law("exponential", mean=1)


@pytest.mark.parametrize(
    "queue",
    [
        m_m_1(0.5),
        scenario("environment", generator=[[0]], arrival_rates=[0.5], service_rates=[1]),
        scenario("bulk", arrival_rate=0.5, batch_size=1, service=EXPONENTIAL),
        scenario("breakdowns", servers=1, arrival_rate=0.5, service_rate=1, failure_rate=0, repair_rate=0),
        switch_over(EXPONENTIAL, EXPONENTIAL, 3, 1) | {"arrival_rate": 0.5},
    ],
    ids=lambda queue: queue["model"],
)
def test_special_cases_are_the_m_m_1_queue(queue):
    levels, times = np.array([4, 0, 2, 2]), np.array(TIMES)
    run = simulate(queue, customers=30_000, levels=levels, times=times)
    assert_agrees(run.estimate("pmf"), 0.5 ** (levels + 1))
    assert_agrees(run.estimate("wait_tail"), 0.5 * np.exp(-times / 2))
    assert_agrees(run.estimate("sojourn_tail"), np.exp(-times / 2))


def test_fixed_services_follow_pollaczek_and_khinchine_and_last_no_longer_than_they_should():
    queue = scenario("cyclic", arrival_rate=2, services=[law("deterministic", mean=0.3)])
    run = simulate(queue, times=[0.2999, 0.3])
    assert_agrees(run.estimate("mean_wait"), 2 * 0.3**2 / (2 * 0.4))
    assert_agrees(run.estimate("sojourn_tail"), [1, 0.6])


def test_losses_follow_erlangs_formula():
    run = simulate(
        scenario("ph-m-c", interarrival=EXPONENTIAL, service_rate=0.5, servers=2, capacity=2), customers=30_000
    )
    assert_agrees(run.estimate("loss_probability"), 2 / (1 + 2 + 2))
    assert run.estimate("mean_wait").value == 0


@pytest.mark.parametrize(
    "queue",
    [
        scenario("m-ph-1", arrival_rate=2, service=EXPONENTIAL, capacity=1000),
        scenario("ph-m-c", interarrival=law("exponential", mean=0.001), service_rate=1, servers=1100),
        two_states(arrivals=(600, 600), services=(1, 1), servers=5, abandonment_rate=1),
    ],
    ids=["full", "many servers", "impatient"],
)
def test_delays_stay_unbiased_when_only_some_of_a_crowd_are_followed(queue):
    run = simulate(queue, customers=120_000, fields=["mean_number", "mean_sojourn"])
    assert run.estimate("mean_number").value > 500
    # The full queue serves at rate 1 with 999 present on average. In the other two everyone leaves at rate 1.
    exact, estimate = 999 if queue["model"] == "m-ph-1" else 1, run.estimate("mean_sojourn")
    assert_agrees(estimate, exact)
    assert estimate.high - estimate.low < 0.1 * exact


def test_a_backlog_longer_than_a_stretch_is_carried_over():
    queue = periods((law("erlang", mean=1, phases=20), 600, 0), (law("erlang", mean=1, phases=20), 0, 2000))
    run, exact = simulate(queue, customers=300_000), report(queue)
    for field in ("mean_number", "mean_wait", "mean_sojourn", "mean_virtual_wait"):
        assert_agrees(run.estimate(field), exact[field], field)


def test_the_package_imports_no_solver():
    allowed = ("simulation.", "arrays.", "checks", "errors.", "limits.", "parameters.", "scenarios.document.parse")
    # The scenario's classes come in as types, but its results stay out.
    allowed += ("scenarios.base.", "scenarios.models.", "scenarios.durations.", "scenarios.document.AnyScenario")
    imported = set()
    for file in (Path(solvers.__file__).parent / "simulation").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            assert not (isinstance(node, ast.Attribute) and node.attr in ("results", "measures"))
            if isinstance(node, ast.Import | ast.ImportFrom):
                source = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {source + alias.name for alias in node.names}
    ours = {name.removeprefix("solvers.") for name in imported if name.startswith("solvers")}
    assert "scenarios.document.parse" in ours
    assert not {name for name in ours if not name.startswith(allowed)}
    assert not {name for name in imported if name.startswith("scipy.stats")}


def test_a_single_period_with_a_phase_that_is_never_entered():
    duration = {"family": "phase-type", "alpha": [1, 0], "T": [[-1, 0], [1, -2]]}
    document = scenario("rush-hour", periods=[{"duration": duration, "arrival_rate": 1, "service_rate": 2}])
    assert_agrees(simulate(document, seed=1, customers=5_000).estimate("mean_number"), 1)
