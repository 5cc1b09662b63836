import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from layouts.shell.model_pages import PAGES
from layouts.ui.widgets.duration import Role
from solvers import presets, report, solve
from tests.layouts.user import User

EXAMPLES = {
    "m-ph-1": "espresso-bar",
    "ph-m-c": "booked-clinic",
    "switch-over": "checkout-packer",
    "cyclic": "paint-booth",
    "bulk": "airport-shuttle",
    "breakdowns": "ticket-machines",
}


def opened(model, options=None, **changes):
    return User(presets()[EXAMPLES[model]] | changes, **options or {})


def enter(user, value, *path):
    user.send(do="set", path=list(path), value=value)


def traces(user, chart):
    return next(props["figure"]["data"] for props in user.parts() if props.get("id") == f"chart-{chart}")


def field(user, name):
    return next(props for props in user.parts() if props.get("id") == name)


def buttons(user, action):
    return [edit for edit in map(json.loads, user.values("data-edit")) if edit.get("name") == action]


def test_every_textbook_page_has_two_examples():
    models = [document["model"] for document in presets().values()]
    assert [model for model, page in PAGES.items() if page.section == "textbook"] == list(EXAMPLES)
    assert min(map(models.count, EXAMPLES)) >= 2


@pytest.mark.parametrize("model", EXAMPLES)
def test_the_first_curve_of_each_overall_chart_is_the_models_own(model):
    user = opened(model, {"view": "queue"})
    queue, curve = solve(user.scenario), traces(user, "marginal")[0]
    assert_allclose(curve["y"], queue.number().pmf(curve["x"]), rtol=0, atol=1e-12)
    if model != "switch-over":
        user.send(do="option", name="view", value="waiting")
        assert traces(user, "wait")[0]["y"][0] == pytest.approx(queue.wait().tail(0), abs=1e-10)


@pytest.mark.parametrize(
    ("model", "change", "offers"),
    [
        ("m-ph-1", {"arrival_rate": 0.625}, 2),
        ("m-ph-1", {"service": {"family": "hyperexponential", "probabilities": [0.5, 0.5], "means": [1, 9]}}, 2),
        ("ph-m-c", {"service_rate": 0.37}, 2),
        ("switch-over", {"arrival_rate": 3}, 2),
        ("cyclic", {"arrival_rate": 1}, 2),
        ("bulk", {"arrival_rate": 3}, 2),
        ("bulk", {"arrival_rate": 300}, 1),
        ("breakdowns", {"service_rate": 0}, 1),
    ],
)
def test_each_remedy_brings_an_overload_down_to_nine_tenths(model, change, offers):
    user = opened(model, **change)
    assert "Overloaded" in user.text("summary")
    assert len(buttons(user, "remedy")) == offers
    for remedy in buttons(user, "remedy"):
        user = opened(model, **change)
        user.send(**remedy)
        assert 0.87 < report(user.scenario, levels=1, times=[])["load"] <= 0.9


@pytest.mark.parametrize("first", Role(general=True).shapes)
def test_a_change_of_shape_keeps_the_mean(first):
    user = opened("switch-over")
    for family in Role(general=True).shapes:
        enter(user, first, "fast_service", "family")
        enter(user, family, "fast_service", "family")
        assert user.scenario["fast_service"]["family"] == family
        assert solve(user.scenario).fast_service.mean == pytest.approx(0.8, rel=1e-10)


def test_the_mean_of_a_uniform_service_moves_both_ends():
    user = opened("bulk")
    enter(user, "6", "service", "mean")
    assert user.scenario["service"] == {"family": "uniform", "low": 5, "high": 7}
    enter(user, "9", "service", "high")
    assert field(user, "service-mean")["text"] == "7"


def test_a_phase_type_model_offers_no_general_shape():
    user = opened("m-ph-1")
    assert "gamma" not in dict(field(user, "service-family")["choices"])
    enter(user, "gamma", "service", "family")
    assert field(user, "service-family")["text"] == "erlang"


@pytest.mark.parametrize(
    ("model", "path", "text", "words"),
    [
        ("m-ph-1", ["capacity"], "2.5", "whole number"),
        ("m-ph-1", ["service", "phases"], "1e300", "lie between"),
        ("ph-m-c", ["servers"], "1e300", "lie between"),
        ("ph-m-c", ["capacity"], "2", "at least servers"),
        ("switch-over", ["switch_down_at"], "11", "at most the level for speeding up, 10"),
        ("cyclic", ["services", 2, "mean"], "soon", "not a number"),
        ("bulk", ["service", "high"], "3", "at least low"),
        ("bulk", ["batch_size"], "251", "250"),
    ],
)
def test_a_bad_entry_is_kept_and_marked_at_its_field(model, path, text, words):
    user = opened(model)
    before = user.scenario
    enter(user, text, *path)
    marked = field(user, "-".join(map(str, path)))
    assert (marked["text"], user.scenario) == (text, before)
    assert words in marked["fault"]


def test_types_are_added_moved_and_removed_with_what_was_typed():
    user = opened("cyclic")
    enter(user, "2", "services", 2, "mean")
    user.send(do="act", name="add")
    enter(user, "oops", "services", 3, "mean")
    user.send(do="act", name="earlier", arguments=[3])
    assert [field(user, f"services-{index}-mean")["text"] for index in range(4)] == ["6", "1.5", "oops", "2"]
    for _ in range(4):
        user.send(do="act", name="remove", arguments=[0])
    assert user.scenario["services"] == [{"family": "erlang", "mean": 2, "phases": 2}]


def test_the_cost_map_agrees_with_the_levels_in_use():
    user = opened("switch-over", {"view": "costs", "holding-cost": "2", "fast-cost": "7", "switching-cost": "50"})
    result = report(user.scenario, levels=1, times=[])
    cost = 2 * result["mean_number"] + 7 * result["fast_fraction"] + 50 * result["switch_rate"]
    assert traces(user, "cost-map")[0]["z"][2][10] == pytest.approx(cost, rel=1e-10)
    assert f"The levels in use cost {cost:.4g}" in user.text("view")


def test_the_shares_of_time_balance_the_work():
    idle, normal, fast = traces(opened("switch-over", {"view": "speeds"}), "time-shares")[0]["y"]
    assert idle + normal + fast == pytest.approx(100)
    assert (normal / 1.5 + fast / 0.8) / 100 == pytest.approx(0.7)


def test_types_in_random_order_wait_as_in_a_queue_with_mixed_services():
    services = [{"family": "exponential", "mean": mean} for mean in (5, 2)]
    mixed = {"family": "hyperexponential", "probabilities": [0.5, 0.5], "means": [5, 2]}
    wait = solve({"version": 1, "model": "m-ph-1", "arrival_rate": 0.25, "service": mixed}).wait().mean
    assert traces(opened("cyclic", services=services), "mean-wait-by-type")[0]["y"][-1] == pytest.approx(wait)


def test_the_shortest_mean_allowed_still_has_its_comparison():
    user = opened("m-ph-1", service={"family": "erlang", "mean": 1e-9, "phases": 2}, arrival_rate=5e8)
    assert_allclose(traces(user, "marginal")[1]["y"][:3], [0.5, 0.25, 0.125])


def test_a_queue_longer_than_any_table_is_drawn():
    user = opened("cyclic", arrival_rate=0.99999, services=[{"family": "exponential", "mean": 1}])
    own = traces(user, "marginal")[0]
    assert max(own["x"]) > 100_000
    assert_allclose(own["y"], 1e-5 * 0.99999 ** np.array(own["x"]), rtol=1e-4)


def test_a_memoryless_service_has_as_much_left_at_any_queue_length():
    user = opened("m-ph-1", {"view": "residual"}, service={"family": "exponential", "mean": 1.9}, capacity=5)
    assert_allclose([trace["y"] for trace in traces(user, "residual-mean")], np.full((3, 5), 1.9))


@pytest.mark.parametrize(
    ("model", "view", "change", "words"),
    [
        ("cyclic", "start", {"services": [{"family": "lognormal", "mean": 1, "cv": 1}] * 9}, "more than 8 lognormal"),
        ("switch-over", "waiting", {"switch_up_above": 400}, "lower switch-up level"),
        ("ph-m-c", "matrix", {"capacity": 9}, "Clear “Room for”"),
        (
            "m-ph-1",
            "matrix",
            {"arrival_rate": 1e6, "capacity": 3, "service": {"family": "erlang", "mean": 1, "phases": 20}},
            "too large to draw",
        ),
    ],
)
def test_a_view_that_is_out_of_reach_says_why(model, view, change, words):
    user = opened(model, {"view": view}, **change)
    assert words in user.text("view")
    assert "Mean wait" in user.text("summary")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("m-m-1", "80% load, with memoryless services. Customers wait 4.00 min on average."),
        ("erlang-b", "71% load, with memoryless arrivals. 8.5% are turned away and the rest never wait."),
        ("m-d-1", "80% load. Customers wait 2.00 min on average."),
    ],
)
def test_a_classic_is_not_compared_with_itself(name, words):
    parts = next(props for props in User(presets()[name]).parts("summary") if props.get("className") == "headline")
    said = "".join(each if isinstance(each, str) else each["props"]["children"] for each in parts["children"])
    assert said.replace("\u00a0", " ") == words
