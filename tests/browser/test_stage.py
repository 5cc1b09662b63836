"""One chart at a time: by finger on a phone, and by clicker on a projector."""

import pytest
from numpy.testing import assert_allclose

from layouts.text.glossary import glossary
from tests.browser import walk
from tests.browser.driver import link_to
from tests.examples import lunch

RATE = "Rush: Arrivals λ slider"


def shown(dashboard):
    return dashboard.page.get_attribute("[data-slide=shown]", "data-chart")


@pytest.fixture
def phone(visit):
    dashboard = visit(size=(390, 844))
    session = dashboard.page.context.new_cdp_session(dashboard.page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(target, across=0, down=0, *, at=0.5):
        """A finger lands on the target, and moves so far before it lifts."""
        box = target.bounding_box()
        x, y = box["x"] + at * box["width"], box["y"] + box["height"] / 2
        session.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
        for step in range(1, 7) if across or down else ():
            point = {"x": x + across * step / 6, "y": y + down * step / 6}
            session.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [point]})
        if down:
            # A finger that rests before it lifts leaves no fling to carry the next target away.
            dashboard.page.wait_for_timeout(200)
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        dashboard.settle()

    dashboard.touch = touch
    return dashboard


def test_only_the_chart_in_sight_is_drawn_and_the_others_catch_up(phone):
    page = phone.page
    assert page.locator("#view .js-plotly-plot").count() == 1
    phone.touch(page.locator("#chart-conditional"), across=-120)
    phone.next_slide()
    assert shown(phone) == "conditional-mean"
    phone.press("Previous")
    phone.type("periods-0-arrival_rate", "11")
    assert_allclose(phone.drawn("conditional-mean")[0], lunch().conditional_mean)
    phone.next_slide()
    assert_allclose(phone.drawn("conditional-mean")[0], lunch(11).conditional_mean)
    phone.type("periods-0-arrival_rate", "90")
    assert walk.faults(phone) == []
    phone.type("periods-0-arrival_rate", "12")
    assert shown(phone) == "conditional-mean"


def test_a_swipe_to_the_right_turns_back_one_slide_and_does_not_leave_the_page(phone):
    page = phone.page
    phone.show("Busy periods")
    visited = page.evaluate("history.length")
    phone.touch(page.locator("#chart-busy-length"), across=300, at=0.15)
    page.wait_for_function(f"history.length > {visited}", timeout=5000)
    assert page.locator("#dots i:last-child.on").count() == 1


def test_scrolling_moves_no_slider_and_zooms_no_chart(phone):
    page, slider = phone.page, phone.page.get_by_label(RATE)
    reach = "(plot) => [plot._fullLayout.xaxis.range, plot._fullLayout.yaxis.range]"
    before = page.eval_on_selector("#chart-conditional .js-plotly-plot", reach)
    phone.touch(page.locator("#chart-conditional"), across=30, down=-90)
    assert page.eval_on_selector("#chart-conditional .js-plotly-plot", reach) == before
    phone.press("Controls")
    for at in (0.9, 0.47):
        slider.scroll_into_view_if_needed()
        top = page.evaluate("controls.scrollTop")
        phone.touch(slider, across=8, down=-60, at=at)
        assert (phone.value("periods-0-arrival_rate"), page.evaluate("controls.scrollTop") > top) == ("14", True)
        page.evaluate("controls.scrollTop = 0")
    assert walk.faults(phone) == []
    phone.press("Controls")
    phone.touch(slider, across=-30, at=0.47)
    assert float(phone.value("periods-0-arrival_rate")) < 12
    phone.touch(slider, at=0.6)
    assert float(phone.value("periods-0-arrival_rate")) > 16


def test_chips_reach_every_period_and_the_strip(phone):
    page = phone.page
    phone.press("Quiet")
    assert (page.is_visible("#periods-0-arrival_rate"), page.is_visible("#periods-1-arrival_rate")) == (False, True)
    phone.press("Cycle")
    assert (page.is_visible("#chart-cycle"), shown(phone), walk.faults(phone)) == (True, "conditional", [])
    phone.open("#preset=passport-office")
    page.get_by_label("Sliders of").select_option("4")
    assert phone.settle().page.is_visible("#periods-4-arrival_rate")
    assert walk.faults(phone) == []


def test_the_strip_opens_from_the_controls_where_a_menu_lists_the_periods(phone):
    phone.press("Controls")
    phone.choose("example", "passport-office")
    phone.press("Cycle")
    assert phone.page.is_visible("#chart-cycle")


def test_a_term_is_explained_by_tap_hover_and_focus(phone):
    page, terms = phone.page, glossary()
    phone.touch(page.locator("[data-chosen] .term").first)
    assert phone.text("#tip") == terms["arrival_rate"].means
    assert page.evaluate("document.activeElement.tagName") != "INPUT"
    page.hover(".chart .term:text-is('qⱼ(i)')")
    assert phone.text("#tip") == terms["conditional"].means
    page.keyboard.press("Escape")
    assert page.is_hidden("#tip")
    page.focus("[data-tile=load] .term")
    assert (phone.text("#tip"), page.get_attribute(":focus", "aria-describedby")) == (terms["load"].means, "tip")
    page.focus("#periods-0-arrival_rate")
    page.keyboard.press("Tab")
    assert phone.text("#tip") == terms["service_rate"].means


def test_a_clicker_steps_through_a_lesson_and_leaves_the_sliders_alone(visit):
    dashboard = visit("#lesson=average-load", size=(1024, 768))
    page = dashboard.page
    dashboard.press("Present")

    def click(key):
        page.get_by_role("slider").first.press(key)
        dashboard.settle()
        slide = page.evaluate("document.querySelector('[data-slide=shown]')?.dataset.chart")
        return dashboard.text(".steps [aria-current]"), slide

    on = [("1", "wait"), ("2", None), ("2", "cycle"), ("2", "wait"), ("3", None)]
    assert [click("PageDown") for _ in on] == on
    back = [("2", "wait"), ("2", "cycle"), ("2", None), ("1", "wait"), ("1", None), ("1", None)]
    assert [click("PageUp") for _ in back] == back
    assert dashboard.value("periods-0-arrival_rate") == "5.75"
    dashboard.open("#preset=cafe-lunch&view=spill")
    while "view=spill" in page.url:
        page.keyboard.press("PageDown")
        dashboard.settle()
    assert "view=times" in page.url


def test_the_legend_makes_way_for_a_mark_at_the_top(visit):
    period = {"duration": {"family": "exponential", "mean": 2}, "service_rate": 1}
    periods = [period | {"arrival_rate": rate} for rate in (1.1, 1)]
    link = link_to({"version": 1, "model": "rush-hour", "servers": 30, "periods": periods}, view="waiting")
    dashboard = visit(link, size=(390, 844))
    mark, legend = (dashboard.page.locator(f"#chart-wait {part}").bounding_box() for part in (".annotation", ".legend"))
    assert legend["y"] + legend["height"] <= mark["y"]


def test_a_slider_stays_under_the_finger_when_it_stops_all_service(visit):
    dashboard = visit("#preset=erlang-a", size=walk.PHONES[0])
    slider = dashboard.page.get_by_label("Service μ slider")
    before = slider.bounding_box()
    slider.press("Home")
    assert "Nobody is ever served" in dashboard.settle().text("#summary")
    assert slider.bounding_box() == before
