import numpy as np
import pytest

from layouts.notebook import charts
from solvers import presets, solve
from tests.layouts.user import User

CYCLE = ["course-number", "course-wait", "course-late"]


def shown(user):
    return user.values("data-chart", "view")


def test_each_part_of_the_view_on_the_clock_has_its_own_charts():
    office = presets()["passport-office"]
    user = User(office, view="course")
    assert shown(user) == CYCLE
    user.send(do="option", name="part", value="start")
    assert shown(user) == ["transient"]
    user.send(do="option", name="part", value="random")
    assert shown(user) == ["erlang"]
    assert f"2.33 {solve(office).with_erlang(1).number().mean:.2f}" in user.text("view")


def test_a_link_that_sets_the_start_opens_on_it():
    user = User(presets()["passport-office"], view="course", start="20")
    assert user.figure("transient")["data"][-2]["y"][0] == pytest.approx(20)
    user.send(do="option", name="part", value="cycle")
    assert shown(user) == CYCLE


def test_the_course_from_a_start_reaches_the_peaks_of_the_settled_cycle():
    office = presets()["passport-office"]
    means = User(office, view="course", part="start").figure("transient")["data"][-2]["y"]
    assert max(means) == pytest.approx(solve(office).by_time(4.5).mean[0], rel=1e-6)


def test_a_notebook_gets_the_charts_of_every_part():
    assert list(charts(presets()["passport-office"], "course")) == [*CYCLE, "erlang", "transient", "cycle"]


def test_a_queue_too_large_to_compare_says_so(monkeypatch):
    monkeypatch.setattr("layouts.pages.explorer.views.over_time._PHASES", (1, 1000))
    user = User(presets()["passport-office"], view="course", part="random")
    assert "nothing to compare with" in user.text("view")


def test_waits_over_time_leave_out_the_hours_when_nobody_comes():
    document = presets()["passport-office"]
    user = User(document, view="course")
    waits, late, present = (user.figure(f"course-{name}")["data"][-1] for name in ("wait", "late", "number"))
    assert (waits["x"][0], present["x"][-1]) == (9, 33)
    assert 16.9999 < waits["x"][-1] == late["x"][-1] < 17
    assert waits["y"] == pytest.approx(60 * solve(document).by_time(np.array(waits["x"]) - 9).mean_wait)
    # The last to come may be left in line overnight. That is worse than the 34.5 minutes at the end of lunch.
    assert "17:00 50.3\u00a0min" in user.text("view")
    # A break in the middle of the day is a gap.
    user.send(do="set", path=["periods", 1, "arrival_rate"], value="0")
    waits = user.figure("course-wait")["data"][-1]
    assert [y is None for y in waits["y"]] == [12 <= x < 13.5 for x in waits["x"]]
