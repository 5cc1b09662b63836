import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.examples import lunch


def test_waiting_curves_and_the_percentile_readout(visit):
    dashboard = visit("#preset=cafe-lunch&view=waiting")
    queue, times = lunch(), np.array(dashboard.drawn("wait", "x")[0])
    customers, observer, steady = dashboard.drawn("wait")
    assert_allclose(customers, queue.wait().tail(times))
    assert_allclose(observer, queue.wait(seen_by="observer").tail(times))
    assert_allclose(steady, 5.75 / 8.5 * np.exp(-2.75 * times))
    dashboard.type("option-percentile", "80")
    assert f"80% wait under {60 * queue.wait().quantile(0.8):.1f}" in dashboard.page.text_content("#chart-wait")
    dashboard.press("Log")
    assert dashboard.page.eval_on_selector("#chart-wait .js-plotly-plot", "(plot) => plot.layout.yaxis.type") == "log"


def test_the_matrices_show_their_numbers(visit):
    dashboard = visit("#preset=cafe-lunch&view=matrix")
    cells = dashboard.cells("rate-matrix")
    assert sorted(cells) == sorted(f"{entry:.3f}" for entry in lunch().R.ravel())
    assert "−1.5" in dashboard.cells("generator")
    assert f"{lunch().decay_rate:.6f}" in dashboard.text("#view table")


def test_formulas_change_with_the_view(visit):
    def formulas(dashboard):
        dashboard.page.wait_for_selector("#method mjx-container[display]")
        return dashboard.page.locator("#method mjx-assistive-mml").all_text_contents()

    dashboard = visit()
    dashboard.press("How this is computed")
    assert formulas(dashboard)[:2] == ["j", "λj"]
    dashboard.show("Waiting")
    assert formulas(dashboard)[:2] == ["i", "i"]


@pytest.mark.parametrize("preset", ["cafe-lunch", "ticket-machines"])
def test_every_view_has_typeset_formulas(visit, preset):
    dashboard = visit(f"#preset={preset}", size=(390, 844))
    dashboard.press("How this is computed")
    dashboard.page.wait_for_selector("#method mjx-container")
    for view in dashboard.page.locator(".views [role=tab]").all_text_contents():
        dashboard.show(view)
        dashboard.page.wait_for_selector("#method mjx-container", state="attached")
        dashboard.page.wait_for_function("() => !/[$\\\\]/.test(document.getElementById('method').textContent)")
        assert dashboard.page.locator("#method [data-mjx-error]").count() == 0


def test_a_heat_maps_key_matches_its_colours_and_a_picture_has_one_too(visit):
    dashboard = visit()
    page, key = dashboard.page, "#chart-conditional-map .colour-key"

    def shares():
        bar, ticks = page.locator(key).bounding_box(), page.locator(f"{key} span").all()
        return [(bar["y"] + bar["height"] - tick.bounding_box()["y"]) / bar["height"] for tick in ticks]

    values = [float(text) for text in page.locator(f"{key} span").all_text_contents()]
    assert values == [0, 0.1, 0.2, 0.3, 0.4, 0.5]
    assert_allclose(shares(), values / lunch().conditional_pmf(9).max(), atol=0.005)
    assert not page.locator("#view .colorbar").count()
    assert b'colorbar"' in dashboard.download("[data-chart=conditional-map] >> text=SVG")[1]
    dashboard.press("Log")
    assert page.locator(f"{key} sup").all_text_contents() == ["−6", "−5", "−4", "−3", "−2", "−1", "0"]
    assert_allclose(shares(), [step / 6 for step in range(7)], atol=0.005)


@pytest.mark.parametrize(
    "link",
    [
        "cafe-lunch&view=staffing",
        "passport-office&view=staffing",
        "checkout-packer&view=costs",
        "paint-booth&view=roots",
    ],
)
def test_a_laptop_shows_the_first_chart_whole_beside_a_form_or_a_finding(visit, link):
    box = visit(f"#preset={link}").page.locator("#view .plot").first.bounding_box()
    assert box["y"] + box["height"] <= 768
