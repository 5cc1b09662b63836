import json
import random
import re

import pytest

from layouts.exchange.request import answer
from layouts.shell.model_pages import PAGES
from solvers import presets
from tests.examples import lunch_document
from tests.layouts.user import FIRST_OF_EACH_MODEL, User

ENTRIES = ["0", "1", "2", "3", "0.4", "7.5", "25", "1e-12", "1e12", "-1", "", "x", "1 2", "0.5 0.5", "-1 1; 1 -2"]


@pytest.mark.parametrize("name", presets())
def test_every_preset_opens_whole_and_draws_every_view(name):
    document = presets()[name]
    user = User(document)
    assert user.scenario == document
    for view in PAGES[document["model"]].views:
        user.send(do="option", name="view", value=view.key)
        assert "cannot be shown" not in user.text("summary", "view")
        assert (
            user.values("figure", "view")
            or user.values("model", "view")
            or re.search("does not apply|Searching", user.text("view"))
        )


@pytest.mark.parametrize("name", FIRST_OF_EACH_MODEL.values())
def test_every_chart_exports_its_numbers(name):
    user = User(presets()[name])
    for view in PAGES[user.scenario["model"]].views:
        user.send(do="option", name="view", value=view.key)
        user.wait()
        for chart in user.values("data-chart", "view", "summary"):
            user.send(do="csv", name=chart)
            assert user.reply["download"]["text"].count("\n") > 1


@pytest.mark.parametrize("name", [*FIRST_OF_EACH_MODEL.values(), "car-wash", "passport-office"])
def test_random_use_of_the_controls_is_always_answered(name):
    rng, user = random.Random(name), User(presets()[name])
    for _ in range(25):
        props = rng.choice([props for props in user.parts() if "edit" in props or "data-edit" in props])
        if "data-edit" in props:
            user.send(**json.loads(props["data-edit"]))
        else:
            user.send(**props["edit"], value=rng.choice([key for key, _ in props.get("choices", [])] or ENTRIES))
    assert User(user.scenario).scenario == user.scenario


def test_only_the_regions_that_changed_are_sent():
    user = User()
    user.send(do="option", name="scale", value="log")
    assert list(user.changed) == ["view"]


def test_an_edit_meant_for_a_form_since_renumbered_is_dropped():
    user = User()
    before = user.reply["workspace"]["revision"]
    user.send(do="act", name="later", arguments=[0])
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="1", revision=before)
    assert [period["arrival_rate"] for period in user.scenario["periods"]] == [3, 14]


def test_the_most_periods_are_drawn_and_one_more_is_refused():
    document = lunch_document()
    user = User(document | {"periods": document["periods"] * 24}, view="waiting")
    user.send(do="act", name="add")
    assert "The limit is 48 periods" in user.text("notice")
    assert user.values("data-chart", "view") == ["wait", "wait-by-period"]


@pytest.mark.parametrize(
    "request_data",
    [
        None,
        {},
        {"edits": [{"do": "handout"}] * 2},
        {"edits": [{"do": "set", "path": ["x", 1]}]},
    ],
)
def test_a_malformed_request_gets_a_message_and_no_traceback(request_data):
    reply, changed = answer(request_data)
    assert (reply["failure"], changed) == ("The server could not carry out that change. Your work is as it was.", {})


def test_a_side_page_names_its_tab_and_files_after_itself():
    user = User(presets()["cafe-lunch"], page="plan", view="days", name="North desk")
    user.wait()
    assert (user.reply["title"], user.reply["stem"]) == ("North desk · Rush Hour", "north-desk")
    key = user.values("data-chart")[0]
    user.send(do="csv", name=key)
    assert user.reply["download"]["name"] == f"north-desk-{key}.csv"
    user.send(do="link", value="#page=data")
    user.send(do="save")
    assert (user.reply["title"], user.reply["download"]["name"]) == ("Data · Rush Hour", "café-lunch.json")
    assert "the scenario that you left open" in user.text("notice")


@pytest.mark.parametrize(("preset", "section"), [("toll-plaza", "Explore"), ("m-d-1", "Textbook")])
def test_a_reload_on_a_side_page_keeps_the_way_back_to_the_scenario(preset, section):
    user = User(presets()[preset], page="theory")
    user.send(do="link", value=next(a["href"] for a in user.parts("navigation") if a["children"] == section))
    assert user.scenario == presets()[preset]
