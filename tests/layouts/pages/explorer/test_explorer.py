import re

import numpy as np
import pytest

from layouts.shell.model_pages import PAGES
from layouts.state import sliced_search
from solvers import presets
from tests.examples import lunch_document
from tests.layouts.user import User


def test_a_search_in_many_slices_shows_progress_and_ends_on_the_same_plan(monkeypatch):
    monkeypatch.setattr(sliced_search, "SLICE_SECONDS", 1e9)
    at_once = User(lunch_document(), view="staffing")
    monkeypatch.setattr(sliced_search, "SLICE_SECONDS", 0)
    sliced = User(lunch_document(), view="staffing")
    assert "Searching: 1 plans tried" in sliced.text("view")
    monkeypatch.setattr(sliced_search, "SLICE_SECONDS", 0.02)
    assert (at_once.wait(), sliced.wait() > 0) == (0, True)
    assert sliced.regions["view"] == at_once.regions["view"]


def test_a_plan_leaves_a_closed_period_closed_unless_asked():
    user = User(presets()["repair-shop"], view="staffing")
    assert user.values("figure", "view")[0]["data"][1]["y"] == pytest.approx([2, 0])
    user.send(do="option", name="closed", value="open")
    user.wait()
    assert user.values("figure", "view")[0]["data"][1]["y"][1] > 0.01


@pytest.mark.parametrize(
    "changes",
    [{}, {"servers": 2}, {"capacity": 3}, {"abandonment_rate": 1}, {"servers": 2, "capacity": 2}],
    ids=str,
)
@pytest.mark.parametrize(
    ("arrivals", "services"), [([0, 0], [1, 2]), ([1, 2], [0, 0]), ([0, 0], [0, 0]), ([1, 0], [0, 3])]
)
def test_every_view_answers_when_rates_are_zero(arrivals, services, changes):
    rates = {"generator": [[-1, 1], [1, -1]], "arrival_rates": arrivals, "service_rates": services}
    user = User({"version": 1, "model": "environment", **rates, **changes})
    for view in PAGES["environment"].views:
        user.send(do="option", name="view", value=view.key)
        assert not {"nan", "inf", "∞"} & set(user.text("summary", "view").replace("%", " ").split())
        assert (
            user.values("figure", "view")
            or user.values("model", "view")
            or "card explanation" in user.values("className", "view")
        )


def test_states_are_added_and_removed_and_many_take_lists():
    user = User(presets()["runway-weather"])
    user.send(do="act", name="add")
    user.send(do="act", name="remove", arguments=[0])
    assert user.scenario["state_names"] == ["Windy", "Storm", ""]
    assert user.scenario["generator"] == [[-0.1, 0.1, 0], [0.6, -1.4, 0.8], [0, 0.8, -0.8]]
    ring = np.roll(np.eye(30), 1, axis=1) - np.eye(30)
    user.send(do="set", path=["generator"], value=str(ring.tolist()))
    user.send(do="set", path=["service_rates"], value="40 " * 29)
    assert "Needs one rate for each state: 30, not 29." in user.values("fault")
    user.send(do="set", path=["service_rates"], value="40 " * 30)
    assert user.scenario["arrival_rates"] == [20] + [14] * 29


def test_a_remedy_keeps_the_proportions_of_a_periods_phases():
    user = User(lunch_document(arrival_rate=40, service_rate=[5, 10, 15]))
    user.send(do="act", name="remedy", arguments=[0])
    assert user.scenario["periods"][0]["service_rate"] == [15.25, 30.5, 45.75]


def test_a_roster_leaves_a_shut_period_shut():
    user = User(presets()["passport-office"], view="staffing")
    user.wait()
    assert user.figure("plan")["data"][1]["y"][3:] == [1, 0]


@pytest.mark.parametrize("on_clock", [False, True])
def test_servers_by_period_survive_the_switch_and_reach_every_view(on_clock):
    user = User(presets()["passport-office"])
    user.send(do="act", name="lengths", arguments=[on_clock])
    assert [period["servers"] for period in user.scenario["periods"]] == [5, 8, 4, 2, 0]
    for view in PAGES["rush-hour"].views:
        user.send(do="option", name="view", value=view.key)
        assert (
            user.values("figure", "view")
            or user.values("model", "view")
            or re.search("does not apply|Searching", user.text("view"))
        )
    user.send(do="act", name="staff", arguments=[[""] * 5])
    assert not any("servers" in period for period in user.scenario["periods"])


def test_a_busy_period_is_not_said_to_begin_while_nobody_comes():
    document = lunch_document()
    document["periods"][0]["arrival_rate"] = 8
    document["periods"][1] |= {"arrival_rate": 0, "service_rate": 0}
    assert "one customer in Rush" in User(document, view="busy").text("view")
    # A backlog can be left over from before.
    assert "5 customers in Quiet" in User(document, view="busy", backlog="5").text("view")


def test_service_times_name_no_slowest_state_where_all_are_alike():
    words = User(presets()["call-centre"], view="times").text("view")
    assert ("can change" in words, "begun in" in words) == (False, False)
    # Forty servers keep up with 33.8 arrivals a service.
    assert "the mean is below 40" in words
    assert "begun in Quiet" in User(lunch_document(), view="times").text("view")


def test_an_overload_is_not_cured_by_serving_while_closed():
    user = User(presets()["traffic-light"])
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="1")
    assert "in Green is above" in user.text("summary")


def test_spill_over_says_that_it_leaves_out_those_kept_overnight():
    assert "until Open comes round again" in User(presets()["repair-shop"], view="spill").text("view")
