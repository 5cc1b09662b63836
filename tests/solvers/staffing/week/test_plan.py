import json
import subprocess
import sys

import numpy as np
import pytest

from solvers import ScenarioError
from solvers.planning import WeekInputs, plan_step, plan_week
from tests.solvers.staffing.week.centres import ALL_DAY, OFFICE, VARIED, centre

WEEK = np.outer([1, 1.1, 0.9, 1, 1, 0.5, 0.2], 60 * ALL_DAY)
REAL = {"patience_seconds": 300, **VARIED}
SHIFTS = [{"hours": hours} for hours in ("6-14", "9-17", "13-21", "21-6")]


@pytest.fixture(scope="module")
def plan():
    return plan_week(centre(WEEK, forecast=REAL))


@pytest.mark.parametrize(("arrivals", "servers", "patience"), [(3, 0, 60), (40, 1, None)])
def test_no_share_is_rounded_above_one(arrivals, servers, patience):
    forecast = {"day_cv": 0.1, "patience_seconds": patience}
    fixed = plan_week(centre(arrivals, forecast=forecast, servers=[[servers] * 48] * 7))
    tables = (fixed.service_levels, fixed.abandonment, fixed.occupancy, fixed.daily_shares)
    totals = [fixed.promised_share, fixed.abandoned_share, fixed.mean_occupancy]
    assert 1 - 1e-9 < np.nanmax(np.concatenate([*map(np.ravel, tables), totals])) <= 1


@pytest.mark.parametrize("backlog", [True, False])
def test_whoever_hangs_up_is_not_answered(backlog):
    inputs = centre(100, forecast={"patience_seconds": 60}, target={"over": "interval"}, backlog=backlog)
    assert (plan_week(inputs).servers == 12).all()
    ten = plan_week(inputs.changed(servers=np.full((7, 48), 10)))
    assert (round(ten.promised_share, 3), round(ten.abandoned_share, 3), ten.meets_target) == (0.718, 0.158, False)


def test_the_published_shifts():
    """From pyworkforce, for one day."""
    hourly = [12, 8, 6, 5, 5, 8, 20, 45, 70, 85, 90, 88, 80, 78, 82, 80, 70, 60, 48, 40, 32, 26, 20, 15]
    target = {"over": "interval", "max_occupancy": 0.85}
    inputs = centre(np.repeat(hourly, 2) / 2, 240, target=target, shrinkage=0.3, backlog=False)
    needed, staffed = plan_week(inputs), plan_week(inputs.changed(shifts=SHIFTS))
    assert needed.paid_hours == 7 * 193
    assert np.sum(staffed.inputs.shift_counts, axis=0).tolist() == [30] * 7
    assert (staffed.people >= needed.people).all()
    assert staffed.promised_share > needed.promised_share + 0.02


def test_a_narrower_span_holds_in_each_and_costs_more(plan):
    daily, each = (plan_week(centre(WEEK, forecast=REAL, target={"over": over})) for over in ("day", "interval"))
    assert 0.8 <= plan.promised_share < 0.802
    assert plan.daily_shares.min() < 0.8 <= daily.daily_shares.min() <= daily.daily_shares.max() < 0.81
    assert each.service_levels.min() >= 0.8
    assert plan.server_hours <= daily.server_hours < each.server_hours


def test_no_half_hour_is_given_up_but_for_stray_arrivals():
    day = 400 * OFFICE + 0.02
    day[12] = 3
    found = plan_week(centre(day, forecast={"patience_seconds": 100}, target={"share": 0.5}))
    assert found.service_levels[:, day > 1].min() > 0.2
    assert not found.servers[:, day < 1].any()
    assert any("Nobody serves on Monday 00:00" in note for note in found.notes)


@pytest.mark.parametrize("terms", [{}, {"shifts": SHIFTS}])
def test_the_caps_hold(plan, terms):
    patient = plan_week(centre(WEEK, forecast=REAL, target={"max_abandonment": 0.02}, **terms))
    assert 0.018 < patient.abandoned_share <= 0.02 < plan.abandoned_share
    rested = plan_week(centre(WEEK, forecast=REAL, target={"max_occupancy": 0.55}, **terms))
    assert np.nanmax(rested.occupancy) <= 0.55 < np.nanmax(plan.occupancy)


def test_opening_hours_and_bounds():
    found = plan_week(centre(WEEK, forecast=REAL, opening_hours=["mon-fri 7-20", "sun 22-2"], least=3, most=8))
    assert found.is_open.sum() == 5 * 26 + 8
    assert found.is_open[0, :5].tolist() == [True] * 4 + [False]
    assert ((found.servers > 0) == found.is_open).all()
    assert (found.servers[found.is_open].min(), found.servers.max()) == (3, 8)
    assert "come while you are closed" in found.doubts[0]


def test_growth_is_more_arrivals(plan):
    grown, busier = plan_week(centre(WEEK, forecast=REAL, scale=2)), plan_week(centre(2 * WEEK, forecast=REAL))
    assert (grown.servers == busier.servers).all()
    assert 1.5 * plan.server_hours < grown.server_hours < 2 * plan.server_hours


def test_the_cost_of_a_point_is_what_a_higher_target_adds(plan):
    higher = plan_week(centre(WEEK, forecast=REAL, target={"share": 0.81}))
    assert plan.hours_per_point == pytest.approx(higher.server_hours - plan.server_hours, rel=0.15)
    assert plan_week(plan.inputs.changed(servers=np.full((7, 48), 60))).hours_per_point is None


def test_shifts_for_the_week_cost_less_than_covering_each_half_hour(plan):
    found = plan_week(centre(WEEK, forecast=REAL, shifts=SHIFTS, shrinkage=0.25))
    covering = plan_week(found.inputs.unfixed().changed(target=found.inputs.target.changed(over="interval")))
    early, day, late, night = np.array(found.inputs.shift_counts)
    assert (found.people[:, 27] == early + day + late).all()
    assert (found.people[:, 0] == np.roll(night, 1)).all()
    assert (found.servers == np.floor(0.75 * found.people)).all()
    assert 0.8 <= found.promised_share < 0.815
    assert plan.server_hours / 0.75 < found.shift_cost == found.paid_hours < covering.shift_cost


def test_a_dear_shift_is_avoided_and_days_are_kept():
    shifts = [{"hours": "8-17", "cost": 100}, {"hours": "mon-fri 8-17"}]
    dear, cheap = np.array(plan_week(centre(20 * OFFICE, shifts=shifts)).inputs.shift_counts)
    assert (dear > 0).tolist() == (cheap == 0).tolist() == [False] * 5 + [True] * 2


def test_the_promise_follows_an_edit(plan):
    edited = plan.edited(0, 21, 1)
    assert edited.server_hours == plan.server_hours - (plan.servers[0, 21] - 1) / 2
    # The line spills into the next half hour, and is gone an hour later.
    lost = (plan.service_levels - edited.service_levels)[0, 20:25]
    assert lost[1] > 0.7 > lost[2] > 0.01 > 1e-5 > abs(lost[4]) + abs(lost[0])
    assert edited.doubts[0].startswith("This staff misses the target of 80% over the week, with 7")
    restored = plan_week(WeekInputs.from_document(json.loads(json.dumps(edited.inputs.document()))))
    assert restored.promised_share == edited.promised_share
    with pytest.raises(ScenarioError, match="servers: must lie between 0 and 2,000"):
        plan.edited(0, 0, -1)


@pytest.mark.parametrize("patience", [None, 100])
@pytest.mark.parametrize("servers", [0, 1])
def test_a_hopeless_staff_still_has_a_report(servers, patience):
    found = plan_week(centre(WEEK, forecast={"patience_seconds": patience}, servers=np.full((7, 48), servers)))
    assert json.loads(json.dumps(found.report(), allow_nan=False))["promised_share"] < 0.2
    assert patience or "worse than the last" in found.doubts[1]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"most": 2}, r"most: is too low: even with 2 serving, only \d+.\d% are answered in time over the week"),
        ({"most": 6, "target": {"over": "interval"}}, "answered in time on Tuesday 1"),
        ({"most": 9, "target": {"max_abandonment": 0.001}}, r"most: .* give up over the week"),
        ({"most": 9, "target": {"max_occupancy": 0.4}}, r"most: .* occupancy on Monday"),
        ({"shifts": SHIFTS[:1]}, "shifts: none covers Monday 00:00 or 223 other"),
        ({"shifts": SHIFTS[:3], "least": 1}, "shifts: none covers Monday 00:00 .* at least 1 must serve"),
        ({"scale": 1000}, "scale: Tuesday .* the limit is 1,500"),
    ],
)
def test_an_impossible_target_names_its_cause(terms, message):
    with pytest.raises(ScenarioError, match=message):
        plan_week(centre(WEEK, forecast=REAL, **terms))


def test_steps_reach_the_same_plan():
    inputs = centre(WEEK, forecast=REAL, shifts=SHIFTS)
    steps = [plan_step(inputs)]
    while steps[-1].result is None:
        steps.append(plan_step(inputs, json.loads(json.dumps(steps[-1].saved))))
    assert len(steps) > 2
    assert [step.done for step in steps] == sorted(step.done for step in steps)
    assert steps[-1].result.inputs == plan_week(inputs).inputs
    other = inputs.changed(scale=2)
    assert plan_step(other, steps[-2].saved).saved == plan_step(other).saved
    with pytest.raises(ScenarioError, match="saved"):
        plan_step(inputs, {**steps[0].saved, "found": {key: [1.0] for key in steps[0].saved["found"]}})


def test_tables_to_export():
    found = plan_week(centre(20 * OFFICE, shifts=[{"name": "Day", "hours": "8-17"}]))
    sheets = found.tables()
    assert all(len(row) == len(rows[0]) for rows in sheets.values() for row in rows)
    assert sheets["intervals"][1] == ("Monday", "00:00", 0, 0, 0.0, None, None, None)
    assert sheets["servers"][21] == ("10:00", *found.servers[:, 20])
    assert sheets["shifts"][1] == ["Day", "8-17", *found.inputs.shift_counts[0]]
    assert "The shifts put on fewer" in found.edited(0, 20, 40).doubts[-1]


def test_planning_loads_no_pandas():
    subprocess.run(
        [sys.executable, "-c", "import sys, solvers.planning; assert 'pandas' not in sys.modules"], check=True
    )
