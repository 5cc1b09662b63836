"""Pinning, sweeping, simulating and the handout, on every model's page."""

import base64
import itertools
import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from layouts.overlays.differences import differences
from layouts.shell.model_pages import PAGES
from layouts.ui import solving
from solvers import presets
from tests.examples import lunch, lunch_document
from tests.layouts.user import FIRST_OF_EACH_MODEL, User


def whiskers(user):
    return next(trace for trace in user.figure("marginal")["data"] if trace["name"] == "Simulated")


@pytest.mark.parametrize("name", FIRST_OF_EACH_MODEL.values())
def test_every_page_pins_sweeps_simulates_and_prints(name):
    user = User(presets()[name])
    user.send(do="pin")
    assert "no change" in user.text("summary")
    assert any(trace.get("name", "").startswith("Pinned") for trace in user.figure("marginal")["data"])
    user.send(do="pin")

    user.send(do="option", name="simulate", value="1")
    first = whiskers(user)
    user.wait()
    exact, last = user.figure("marginal")["data"][0], whiskers(user)
    above, below = (np.array(last["error_y"][side]) for side in ("array", "arrayminus"))
    gaps = np.interp(last["x"], exact["x"], exact["y"]) - last["y"]
    assert ((-2 * below <= gaps) & (gaps <= 2 * above)).all()
    assert above.sum() < sum(first["error_y"]["array"]) / 2

    user.send(do="option", name="simulate", value="0")
    user.send(do="option", name="view", value="sweep")
    user.wait()
    assert sum(height is not None for height in user.figure("sweep")["data"][0]["y"]) > 5
    user.send(do="handout")
    assert user.reply["download"]["text"].count("<!--figure-->") == len(user.reply["download"]["figures"]) > 2


def test_a_ghost_is_drawn_in_the_units_of_the_chart_in_front():
    user = User(lunch_document(), view="waiting")
    user.send(do="pin")
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="6")
    figure = user.figure("wait")
    ghost = next(trace for trace in figure["data"] if trace["name"] == "Pinned: Customers")
    assert figure["layout"]["xaxis"]["title"]["text"] == "Wait, t (min)"
    assert_allclose(ghost["y"], lunch().wait().tail(np.array(ghost["x"]) / 60))
    change = 60 * (lunch().wait().mean - lunch(6).wait().mean)
    bold = {"type": "B", "props": {"children": f"−{change:.1f}\u00a0min"}}
    assert [bold, " · ", "pin:\u00a047.6\u00a0min"] in user.values("children", "summary")


def test_a_sweep_gives_exact_values_and_shades_the_overload():
    user = User(lunch_document(), view="sweep", measure="mean_number")
    user.wait()
    figure = user.figure("sweep")
    assert figure["data"][0]["y"][20] == pytest.approx(lunch(20).number().mean)
    assert [(band["x0"], band["x1"]) for band in figure["layout"]["shapes"]] == [(pytest.approx(25, abs=1e-4), 30)]


def test_a_pin_is_swept_over_the_same_range():
    user = User(lunch_document(), view="sweep")
    user.send(do="pin")
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="2")
    user.wait()
    now, pinned = user.figure("sweep")["data"][:2]
    assert now["x"] == pinned["x"]


def test_a_band_whose_ends_read_alike_is_given_once():
    user = User(presets()["car-wash"], simulate="2")
    user.wait()
    assert user.text("summary").count("simulated: 12%") == 1
    assert "12% to 12%" not in user.text("summary")


def test_the_handout_keeps_names_as_text():
    user = User(lunch_document(name="<script>$body") | {"name": "<!--figure-->"})
    user.send(do="handout")
    text, figures = user.reply["download"]["text"], user.reply["download"]["figures"]
    assert ("<script" not in text, "&lt;script&gt;$body" in text, text.count("<!--figure-->")) == (
        True,
        True,
        len(figures),
    )


def test_a_tile_whose_label_holds_the_unit_still_finds_its_pinned_twin():
    user = User(presets()["checkout-packer"])
    user.send(do="pin")
    user.send(do="set", path=["time_unit"], value="day")
    assert "pin:\u00a0none" not in user.text("summary")


def test_states_that_share_a_name_are_each_simulated():
    user = User(presets()["runway-weather"] | {"state_names": ["Same"] * 3}, simulate="1")
    assert [trace["name"] for trace in user.figure("conditional")["data"]].count("Simulated") == 3


def test_a_heat_map_without_numbers_has_the_pinned_one_beside_it_on_one_scale():
    user = User(lunch_document())
    user.send(do="pin")
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="6")
    figure = user.figure("conditional-map")
    now, pinned = figure["data"]
    assert_allclose(pinned["z"], lunch().conditional_pmf(np.array(pinned["x"])))
    assert (pinned["xaxis"], pinned["zmax"]) == ("x2", now["zmax"])
    assert figure["layout"]["xaxis"]["range"] == figure["layout"]["xaxis2"]["range"]


def test_a_pin_brackets_only_the_length_that_changed_when_labels_take_turns():
    office = presets()["passport-office"]
    user = User(office)
    user.send(do="pin")
    brief = [office["periods"][0] | {"duration": {"family": "deterministic", "mean": 0.00125}}, *office["periods"][1:]]
    user.send(do="file", name="", value=base64.b64encode(json.dumps(office | {"periods": brief}).encode()).decode())
    user.send(do="option", name="view", value="matrix")
    arrows = user.figure("states")["data"][-2]
    assert arrows["text"] == ["0.00125 h<br>(3 h)", "1.5 h", "3.5 h", "1 h", "15 h"]


def test_the_state_diagram_gives_pinned_rates_in_brackets():
    def weather(rate):
        return presets()["runway-weather"] | {"generator": [[-rate, rate, 0], [2, -3, 1], [0, 5, -5]]}

    user = User(weather(0.5))
    user.send(do="pin")
    user.send(do="file", name="", value=base64.b64encode(json.dumps(weather(0.25)).encode()).decode())
    assert user.figure("states")["data"][-2]["text"] == ["0.25<br>(0.5)", "2", "1", "5"]
    user.send(do="preset", value="flaky-link")
    assert "No pin in “How the state changes”: the pinned queue has other states or moves." in user.text("view")


def test_the_live_view_gets_the_pinned_law_for_its_own_bars():
    user = User(lunch_document(), view="live")
    user.send(do="pin")
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="6")
    [exact] = user.values("exact", "view")
    assert_allclose(exact["pinned"], lunch().number().pmf(len(exact["shares"])))


def test_the_handout_lists_what_differs_from_the_pin():
    user = User(lunch_document())
    user.send(do="pin")
    user.send(do="set", path=["periods", 0, "arrival_rate"], value="10")
    user.send(do="set", path=["capacity"], value="9")
    user.send(do="handout")
    table = user.reply["download"]["text"].partition('class="differences"')[2].partition("</table>")[0]
    rows = [re.findall(r">([^<]+)</t[hd]>", row) for row in table.split("<tr")[2:]]
    assert rows == [["Rush: Arrivals λ", "14 /h", "10 /h"], ["Room for", "no limit", "9 in all"]]
    # The load falls from 46/68 to 38/68.
    assert "−12\u00a0points · pin:\u00a068%" in re.sub("<[^>]+>", "", user.reply["download"]["text"])


@pytest.mark.parametrize("model", PAGES)
def test_any_two_examples_differ_in_a_listed_setting_and_so_does_any_slider(model):
    page, examples = PAGES[model], [each for each in presets().values() if each["model"] == model]
    for first, second in itertools.pairwise(examples):
        assert len(differences(page, first, second)) > 1
    assert differences(page, examples[0], examples[0]) == []
    for slider in (each for each in solving.sliders(page, examples[0]) if each.value):
        moved = solving.with_entry(page, examples[0], slider.path, repr(slider.value + 1))
        assert any(slider.name in row.setting for row in differences(page, moved, examples[0])), slider.name


def test_an_edited_example_drops_its_description_until_its_numbers_are_back():
    user, own = User(lunch_document()), lunch_document()["description"]

    def after(path, value):
        user.send(do="set", path=path, value=value)
        return user.scenario["description"]

    rate = ["periods", 0, "arrival_rate"]
    assert after(["name"], "Mine") == own
    assert after(rate, "6") == "Edited from the example “Café lunch”."
    assert after(rate, "14") == own
    assert after(["description"], "My words") == after(rate, "6") == "My words"
    assert User(lunch_document(arrival_rate=6)).scenario["description"] == own


def test_an_edited_example_from_a_file_is_not_described_as_the_original():
    user = User(lunch_document(arrival_rate=6))
    assert "Edited from the example" in user.text("controls")
    user.send(do="toggle", name="about")
    assert "before it was edited" in user.text("controls")
