"""A move must not set the browser to work that shows nothing."""

from urllib.parse import unquote

import pytest

from solvers import presets
from tests.browser.driver import ROOT

# As Plotly does for each label that it measures.
MEASURE = """() => {
    for (const holder of document.querySelectorAll('.js-plotly-plot .gridlayer, #js-plotly-tester')) {
        const label = holder.appendChild(document.createElementNS(holder.namespaceURI, 'text'));
        label.getBoundingClientRect();
    }
}"""

# Notes what the page has done by the time that it changes the address.
WATCH = """() => {
    window.done = [];
    document.querySelector('.js-plotly-plot').once('plotly_afterplot', () => {
        done.push('drawn');
        requestAnimationFrame(() => done.push('frame'));
    });
    navigation.addEventListener('navigate', () => done.push('link'));
}"""


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_a_new_label_in_a_chart_restyles_nothing_else(visit, size):
    page, events, ended = visit(size=size).page, [], []
    session = page.context.new_cdp_session(page)
    session.on("Tracing.dataCollected", lambda batch: events.extend(batch["value"]))
    session.on("Tracing.tracingComplete", lambda end: ended.append(end))
    session.send("Tracing.start", {"categories": "-*,devtools.timeline"})
    page.evaluate(MEASURE)
    session.send("Tracing.end")
    while not ended:
        page.wait_for_timeout(20)
    assert {each["args"]["elementCount"] for each in events if each["name"] == "UpdateLayoutTree"} == {1}


def test_the_link_follows_the_charts_and_the_icon_is_in_the_page(visit):
    dashboard = visit()
    page = dashboard.page
    page.evaluate(WATCH)
    page.get_by_role("slider").first.press("ArrowRight")
    assert dashboard.settle().scenario()["periods"][0]["arrival_rate"] == 14.5
    assert page.evaluate("done") == ["drawn", "frame", "link"]
    logo = (ROOT / "assets" / "logo.svg").read_text().strip()
    assert unquote(page.get_attribute("link[rel=icon]", "href")) == f"data:image/svg+xml,{logo}"


def test_a_link_opened_just_after_an_answer_is_not_written_over(visit):
    dashboard = visit()
    page = dashboard.page
    page.evaluate("""() => document.querySelector('.js-plotly-plot').once('plotly_afterplot', () => {
        history.pushState(null, '', '#preset=toll-plaza');
        dispatchEvent(new Event('hashchange'));
    })""")
    entries = page.evaluate("history.length")
    page.get_by_role("slider").first.press("ArrowRight")
    assert dashboard.settle().scenario()["name"] == presets()["toll-plaza"]["name"]
    assert page.evaluate("history.length") == entries + 1
