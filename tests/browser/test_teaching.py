import re

import pytest

from tests.examples import lunch


def test_the_live_queue_settles_without_requests_and_follows_a_slider(visit):
    dashboard, requests = visit("#preset=call-centre&view=live"), []
    dashboard.type("periods-0-duration-mean", "0.2")
    dashboard.type("periods-1-duration-mean", "0.6")
    dashboard.type("periods-1-arrival_rate", "240")
    dashboard.page.on("request", requests.append)
    dashboard.page.fill("#live-speed", "8")
    served = (
        "Number(document.getElementById('live-status').textContent.match(/([\\d,]+) served/)[1].replaceAll(',', ''))"
    )
    dashboard.page.wait_for_function(f"() => {served} > 500000")
    found, exact = map(float, re.search(r"far ([\d.]+); exact ([\d.]+)\.", dashboard.text("#live-status")).groups())
    # Over 1,500 cycles the mean has a standard error near 0.1.
    assert (exact, requests) == (float(dashboard.tile("Mean number present")), [])
    assert found == pytest.approx(exact, abs=0.7)


def test_the_live_queue_waits_for_those_who_ask_for_less_motion(visit):
    dashboard = visit("#preset=traffic-light&view=live", reduced_motion="reduce")
    assert dashboard.text("#live-status") == "Red: 0 present, 0 served."
    dashboard.press("Step")
    assert re.match("A customer arrives|The period moves", dashboard.text(".player [role=status]"))
    dashboard.press("Play")
    dashboard.page.wait_for_selector("button:text-is('Pause')")


def test_the_link_carries_the_pin_and_simulation_reaches_the_charts(visit):
    first = visit()
    first.press("Pin to compare")
    first.type("periods-0-arrival_rate", "11")
    second = visit(first.page.evaluate("location.hash"))
    assert second.drawn("conditional-mean")[1] == pytest.approx(lunch().conditional_mean)
    second.press("Check by simulation")
    assert second.page.locator("#chart-marginal .errorbar").count() > 10
    assert "simulated: " in second.text(".tiles")
    second.show("Sweep")
    assert "Overloaded" in second.page.text_content("#chart-sweep")


def test_presenting_theme_code_and_handout(visit, tmp_path):
    dashboard = visit(color_scheme="dark")

    def style():
        script = "(plot) => [plot.layout.paper_bgcolor, plot.data[0].line.width]"
        return dashboard.page.eval_on_selector("#chart-conditional .js-plotly-plot", script)

    assert style() == ["#18222d", 2]
    requests = []
    dashboard.page.on("request", lambda request: requests.append(request.url))
    dashboard.press("Present")
    assert style() == ["#18222d", 3.8]
    dashboard.press("Light or dark")
    dashboard.page.evaluate("localStorage.clear()")
    assert (style(), requests) == (["#ffffff", 3.8], [])
    assert dashboard.page.is_hidden("#add-period")
    dashboard.press("Share")
    assert dashboard.page.is_hidden("#share-code")
    assert "works only on the computer that runs Rush Hour" in dashboard.text("#share-note")
    dashboard.page.set_content(dashboard.download("text=Handout")[1].decode())
    assert dashboard.page.eval_on_selector_all("img", "(all) => all.filter((each) => each.naturalWidth).length") == 13
    assert dashboard.page.locator('img[alt^="Mean number present in each state. Customers against State."]').count()
    assert not re.search(r'src="(?!data:)|<link|<script', dashboard.page.content())
