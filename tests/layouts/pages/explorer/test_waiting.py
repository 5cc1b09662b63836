import pytest

from layouts.notebook import charts
from layouts.text.formats import Units
from layouts.ui.views.delays import VIRTUAL
from solvers import presets, solve
from tests.layouts.user import User


def test_every_row_fills_in_the_percentiles_on_the_clock():
    office = presets()["passport-office"]
    queue, user = solve(office), User(office, view="waiting")
    laws = queue.wait(period="Afternoon"), queue.wait(seen_by="observer")
    percentiles = {Units("hour").time(law.quantile(0.95)) for law in laws}

    def cells():
        return [each for each in user.values("children", "view") if isinstance(each, str)]

    def curves():
        return [trace["name"] for trace in user.figure("wait")["data"] if "name" in trace]

    assert cells().count("–") == 6
    assert "“Every row” fills in the dashes, and adds an observer" in user.text("view")
    assert VIRTUAL not in curves()
    user.send(do="option", name="rows", value="all")
    assert VIRTUAL in curves()
    assert "–" not in cells()
    assert percentiles <= set(cells())


def test_the_observer_is_left_out_only_of_a_day_that_closes():
    office = presets()["passport-office"]
    assert VIRTUAL in [trace.name for trace in charts(office, "waiting")["wait"].data]
    office["periods"][-1]["servers"] = 1
    assert VIRTUAL in [trace.get("name") for trace in User(office, view="waiting").figure("wait")["data"]]


@pytest.mark.parametrize("preset", ["cafe-lunch", "call-centre", "passport-office", "m-m-c-k", "m-d-1"])
@pytest.mark.parametrize(("scale", "least", "most"), [("linear", 0.003, 0.025), ("log", 1e-6, 1e-4)])
def test_the_time_axis_ends_when_nearly_all_who_wait_are_done(preset, scale, least, most):
    shares = User(presets()[preset], view="waiting", scale=scale).figure("wait")["data"][0]["y"]
    assert least < shares[-1] / shares[0] < most
