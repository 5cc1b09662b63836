import json
from dataclasses import replace

import numpy as np
import pytest

from solvers.logs import read_log
from solvers.planning import forecast_week, plan_week, self_test, self_test_step
from tests.solvers.planning.made_up_logs import COLUMNS, log_text, reading_of
from tests.solvers.staffing.week.centres import OFFICE, centre, drawn_weeks

TRUTH = centre(30 * OFFICE, forecast={"patience_seconds": 200, "interval_cv": 0.2}, opening_hours=["8-16"])


@pytest.fixture(scope="module")
def reading():
    return reading_of(TRUTH, 3)


def inputs_for(summary):
    return TRUTH.changed(forecast=forecast_week(summary))


@pytest.mark.parametrize("own", [True, False])
def test_a_sound_promise_holds_on_fewer_hours_than_erlang_c(reading, own):
    test = self_test(reading.summary(), inputs_for(reading.summary()), customers=reading.customers if own else None)
    mean = test.overall
    assert [week.first_date for week in test.weeks] == ["2025-03-03", "2025-03-10", "2025-03-17"]
    assert (test.holds, bool(test.notes)) == (True, not own)
    assert mean.delivered == pytest.approx(mean.promised, abs=0.025)
    assert mean.arrivals == pytest.approx(7 * 30 * OFFICE[:32].sum(), rel=0.05)
    assert mean.hours < mean.erlang_c_hours


def test_bursts_that_the_model_cannot_see_fail_the_promise():
    callers = drawn_weeks(TRUTH.forecast, 2)
    bursts = read_log(
        log_text(replace(callers, arrivals=callers.arrivals // 600 * 600 + callers.arrivals % 600 / 10)), **COLUMNS
    )
    test = self_test(bursts.summary(), inputs_for(bursts.summary()), customers=bursts.customers)
    assert test.holds is False
    assert test.verdict.startswith("The promise failed on 2 weeks")


def test_variation_that_was_typed_is_tested_too(reading):
    summary = reading.summary()
    learnt = inputs_for(summary)
    typed = learnt.changed(forecast=learnt.forecast.changed(day_cv=0.5))
    assert self_test(summary, typed).overall.hours == pytest.approx(plan_week(typed).server_hours, rel=0.02)


def test_one_week_cannot_be_tested():
    summary = reading_of(TRUTH, 1).summary()
    test = self_test(summary, inputs_for(summary))
    assert (test.holds, test.overall) == (None, None)
    assert "two weeks" in test.verdict


def test_steps_reach_the_same_verdict(reading):
    summary = reading.summary()
    inputs = inputs_for(summary).changed(shifts=[{"hours": "8-16"}, {"hours": "9-13"}])
    steps = [self_test_step(summary, inputs)]
    while steps[-1].result is None:
        steps.append(self_test_step(summary, inputs, json.loads(json.dumps(steps[-1].saved))))
    assert steps[-1].result == self_test(summary, inputs)
    assert steps[0].doing.startswith("Week 1 of 3")
    assert (np.diff([step.done for step in steps]) >= 0).all()
    assert max(len(json.dumps(step.saved)) for step in steps) < 30_000
