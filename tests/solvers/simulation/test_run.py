"""Seeds, pauses, snapshots, bounds on work and bad arguments."""

import doctest
import json
from pathlib import Path

import numpy as np
import pytest

from solvers import ScenarioError, Simulation, UnstableQueueError, simulate
from solvers.scenarios.document import parse
from solvers.simulation import snapshots
from tests.solvers.simulation.cases import CASES, RUSH, law, m_m_1, periods, scenario, two_states

LUNCH = CASES["lunch"]


def test_the_seed_decides_the_answer_and_the_fields_tracked_do_not():
    def mean_wait(**options):
        return simulate(LUNCH, customers=3_000, **options).estimate("mean_wait").value

    assert mean_wait(seed=7) == mean_wait(seed=7) == mean_wait(seed=7, fields=["mean_wait"]) != mean_wait(seed=8)


@pytest.mark.parametrize("name", CASES)
def test_a_resumed_run_equals_an_uninterrupted_one(name):
    queue, options = CASES[name], {"seed": 2**63 + 1, "levels": 5, "times": [0.1, 2]}
    whole, run = simulate(queue, customers=2_500, **options), simulate(queue, customers=0, **options)
    for more in (1, 700, 0, 1_799):
        run = Simulation.resume(queue, json.loads(json.dumps(run.snapshot())))
        run.advance(more)
    assert run.customers == 2_500
    assert run.snapshot() == whole.snapshot()
    np.testing.assert_array_equal(run.estimate("pmf").high, whole.estimate("pmf").high)


def test_a_snapshot_stays_small():
    options = {"levels": 120, "times": np.linspace(0, 8, 160), "fields": ["pmf", "wait_tail", "conditional_mean"]}
    assert len(json.dumps(simulate(LUNCH, customers=250_000, **options).snapshot())) < 45_000
    flooded = simulate(periods((law("exponential", mean=1e6), 1e3, 0), (law("exponential", mean=1e6), 0, 1e4)))
    assert flooded.estimate("mean_number").value > 40_000
    assert len(json.dumps(flooded.snapshot())) < 20_000


def test_a_snapshot_belongs_to_its_scenario_whatever_the_names():
    snapshot = simulate(LUNCH, customers=500).snapshot()
    renamed = LUNCH | {"name": "Noon", "periods": [period | {"name": "Busy"} for period in LUNCH["periods"]]}
    assert Simulation.resume(renamed, snapshot).customers == 500
    with pytest.raises(ScenarioError, match="snapshot"):
        Simulation.resume(LUNCH | {"servers": 2}, snapshot)


def test_a_damaged_snapshot_is_refused():
    good = simulate(LUNCH, customers=500).snapshot()
    texts = (good["run"][:-9], good["run"].swapcase(), "é", 3)
    for snapshot in (
        None,
        [],
        {},
        good | {"version": 2},
        good | {"seal": ""},
        *(good | {"run": text} for text in texts),
    ):
        with pytest.raises(ScenarioError, match="snapshot"):
            Simulation.resume(LUNCH, snapshot)


@pytest.mark.parametrize(
    "change",
    [
        {"state": [8, 2, 0, 0]},
        {"state": [7, 0, 0, 0]},
        {"state": [7, 2, 5, 0]},
        {"state": None},
        {"progress": [3, 0, 0]},
        {"tags": [201, 0]},
        {"levels": 10**9},
        {"fields": ["pmf"]},
    ],
    ids=str,
)
def test_a_sealed_snapshot_that_makes_no_sense_is_refused(change):
    queue = CASES["impatient"]
    header, numbers = snapshots.unpack(parse(queue), simulate(queue, customers=200).snapshot())
    with pytest.raises(ScenarioError, match="snapshot"):
        Simulation.resume(queue, snapshots.pack(parse(queue), header | change, numbers))


@pytest.mark.parametrize(
    "queue",
    [
        two_states(arrivals=(0, 0)),
        two_states(arrivals=(0, 0), services=(0, 0), capacity=3),
        scenario("environment", generator=[[0]], arrival_rates=[0], service_rates=[1]),
        scenario("breakdowns", servers=2, arrival_rate=0, service_rate=1, failure_rate=1, repair_rate=1),
    ],
)
def test_a_queue_that_nobody_comes_to_is_empty(queue):
    run = simulate(queue, levels=2)
    assert (run.customers, run.settled) == (0, True)
    assert run.estimate("pmf").value.tolist() == [1, 0]
    assert np.isnan(run.estimate("mean_wait").value)


def test_a_queue_that_serves_nobody_fills_up():
    run = simulate(two_states(services=(0, 0), capacity=3), customers=3_000)
    assert run.estimate("mean_number").value == pytest.approx(3)
    assert run.estimate("loss_probability").value == 1


@pytest.mark.parametrize("servers", [1, 2])
def test_work_is_bounded_by_events(servers):
    run = simulate(two_states(switching=1e7, servers=servers), customers=10**9, most_events=20_000)
    assert run.customers < 5
    assert run.estimate("conditional_mean").value.shape == (2,)


def test_a_run_cut_short_goes_on_where_it_stopped():
    run = simulate(m_m_1(0.5), customers=10**9, most_events=4_000)
    assert 1_900 < run.customers < 2_200
    run.advance(3_000 - run.customers)
    assert run.snapshot() == simulate(m_m_1(0.5), customers=3_000).snapshot()


def test_a_law_that_would_take_too_long_to_draw_is_refused():
    spinning = law("phase-type", alpha=[1, 0], T=[[-1e6, 1e6], [1e6, -1e6 - 2]])
    with pytest.raises(ScenarioError, match=r"service\.T: goes round"):
        simulate(scenario("m-ph-1", arrival_rate=0.5, service=spinning))


def test_an_unstable_queue_is_refused():
    with pytest.raises(UnstableQueueError):
        simulate(m_m_1(1))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("seed", [-1, 0.5, None, True]),
        ("customers", [-1, "many", 10**13]),
        ("levels", [-1, 2.5, [1, -1], [[1]], 10**9, "3", None]),
        ("times", [[-1], [np.nan], 3, [[1]], np.zeros(2_001)]),
        ("fields", [[], "pmf", ["fast_fraction"], [["pmf"]], 3]),
        ("most_events", [0, 1.5]),
    ],
)
def test_a_bad_argument_is_named(name, values):
    for value in values:
        with pytest.raises(ScenarioError, match=f"^{name}: "):
            simulate(LUNCH, **{name: value})


def test_only_tracked_fields_can_be_estimated():
    with pytest.raises(ScenarioError, match=r"^field: must be one of pmf$"):
        simulate(LUNCH, customers=0, fields=["pmf"]).estimate("mean_wait")


def test_a_table_by_state_that_is_too_large_is_left_out_or_refused():
    queue = periods((law("erlang", mean=1, phases=97), 1, 2), (RUSH, 1, 2))
    assert "conditional_pmf" not in simulate(queue, customers=0, levels=300).fields
    with pytest.raises(ScenarioError, match=r"^levels: "):
        simulate(queue, levels=300, fields=["conditional_pmf"])


def test_the_manual_runs():
    result = doctest.testfile(str(Path(__file__).parents[3] / "docs" / "simulation.md"), False, encoding="utf-8")
    assert result.attempted
    assert not result.failed
