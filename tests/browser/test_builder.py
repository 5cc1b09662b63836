"""The cycle's strip, and the light on a state."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.driver import link_to

HALF_HOURS = {
    "version": 1,
    "model": "rush-hour",
    "time_unit": "hour",
    "periods": [
        {"name": f"P{k}", "duration": {"family": "exponential", "mean": 0.5}, "arrival_rate": 3, "service_rate": 9}
        for k in range(48)
    ],
}


def handle(dashboard, name):
    return dashboard.page.get_by_role("slider", name=name, exact=True)


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def each_period(dashboard, field):
    periods = dashboard.scenario()["periods"]
    return [period["duration"]["mean"] if field == "length" else period[field] for period in periods]


def touch(dashboard, x, y, rise=0):
    """A finger put down, slid up by so many pixels, and lifted."""
    session = dashboard.page.context.new_cdp_session(dashboard.page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    moves = [("touchMove", [{"x": x, "y": y - rise * step / 4}]) for step in range(1, 5) if rise]
    for kind, points in [("touchStart", [{"x": x, "y": y}]), *moves, ("touchEnd", [])]:
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        dashboard.settle()


def axe_faults(dashboard, selector):
    return [each["id"] for each in Axe().run(dashboard.page, context=selector).response["violations"]]


def test_the_charts_follow_a_drag_whose_scale_stands_still_and_which_is_one_step(visit):
    dashboard = visit()
    mouse, wait = dashboard.page.mouse, dashboard.tile("Mean wait")
    x, y = middle(handle(dashboard, "Arrivals λ in Rush"))
    mouse.move(x, y)
    mouse.down()
    rates = []
    for rise in (12, 24, 12):
        mouse.move(x, y - rise)
        rates.append(float(dashboard.settle().value("periods-0-arrival_rate")))
        assert dashboard.tile("Mean wait") != wait
    mouse.up()
    assert rates[0] == rates[2] > 14
    assert rates[1] - rates[0] == pytest.approx(rates[0] - 14, abs=0.3)

    x, y = middle(handle(dashboard.settle(), "Length of Rush"))
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + 100, y, steps=3)
    mouse.up()
    rush, quiet = each_period(dashboard.settle(), "length")
    assert rush > 2.5
    assert rush + quiet == pytest.approx(8)
    assert middle(handle(dashboard, "Length of Rush"))[0] == pytest.approx(x + 100, abs=6)

    for _ in range(2):
        dashboard.page.keyboard.press("Control+z")
        dashboard.settle()
    assert dashboard.tile("Mean wait") == wait
    dashboard.type("periods-1-service_rate", "9")
    assert handle(dashboard, "Service μ in Quiet").get_attribute("aria-valuetext") == "9 /h"
    handle(dashboard, "Length of Rush").focus()
    for key in ("Tab", "Enter"):
        dashboard.page.keyboard.press(key)
    assert each_period(dashboard.settle(), "name") == ["Rush", "Rush 2", "Quiet"]


def test_keys_and_a_mouse_reach_any_of_48_periods(visit):
    dashboard = visit(link_to(HALF_HOURS, view="waiting"))
    page = dashboard.page
    handle(dashboard, "Arrivals λ in P0").focus()
    for key in ("Tab", "Tab", "Tab", "Enter", "Shift+Tab", "ArrowRight", "Shift+Tab", "Shift+ArrowUp"):
        page.keyboard.press(key)
    assert each_period(dashboard.settle(), "length")[46:] == [0.5, 0.75]
    assert each_period(dashboard, "service_rate")[46:] == [9, 11.5]
    assert page.get_by_label("Split P47 in two").get_attribute("aria-disabled") == "true"
    assert axe_faults(dashboard, "#chart-cycle") == []

    # The line itself can be taken, where no handle shows yet.
    y = middle(handle(dashboard, "Arrivals λ in P47"))[1]
    x = sum(middle(page.locator("#chart-cycle line.boundary").nth(end))[0] for end in (19, 20)) / 2 + 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 60)
    page.mouse.up()
    assert each_period(dashboard.settle(), "arrival_rate") == [3] * 20 + [0] + [3] * 27
    page.mouse.move(x, y)
    page.locator("#chart-cycle").get_by_label("Remove P20").click()
    dashboard.settle().press("Split P21 in two")
    assert each_period(dashboard, "name")[19:22] == ["P19", "P21", "P21 2"]


def test_a_wide_periods_handles_make_way_for_a_narrow_neighbours(visit):
    periods = [
        {"name": name, "duration": {"family": "exponential", "mean": mean}, "arrival_rate": 20.5, "service_rate": 0.759}
        for name, mean in (("Short", 0.2), ("Long", 8), ("Last", 9))
    ]
    dashboard = visit(link_to({"version": 1, "model": "rush-hour", "servers": 30, "periods": periods}))
    first, second = (handle(dashboard, name).bounding_box() for name in ("Service μ in Short", "Arrivals λ in Long"))
    assert first["x"] + first["width"] <= second["x"]


def test_a_finger_scrolls_over_a_handle_until_its_period_is_tapped(visit):
    dashboard = visit(size=(1200, 700))
    arrivals = handle(dashboard, "Arrivals λ in Quiet")
    touch(dashboard, *middle(arrivals), rise=40)
    assert dashboard.page.evaluate("scrollY") > 0
    assert each_period(dashboard, "arrival_rate") == [14, 3]
    touch(dashboard, *middle(arrivals))
    for target in dashboard.page.locator("#chart-cycle :is([role=slider], button)").all():
        assert min(target.bounding_box()[side] for side in ("width", "height")) >= 44
    scrolled = dashboard.page.evaluate("scrollY")
    touch(dashboard, *middle(arrivals), rise=8)
    assert each_period(dashboard, "arrival_rate")[1] > 3
    assert dashboard.page.evaluate("scrollY") == scrolled


def test_on_a_phone_a_finger_drags_the_cycle_under_a_chart(visit):
    dashboard = visit(size=(360, 640))
    dashboard.press("Cycle")
    for rise in (0, 20):
        touch(dashboard, *middle(handle(dashboard, "Service μ in Rush")), rise)
    assert each_period(dashboard, "service_rate")[0] > 10
    assert each_period(dashboard, "arrival_rate") == [14, 3]
    assert dashboard.page.is_visible("#chart-conditional")


def test_the_strip_shows_a_pin_and_is_exported(visit):
    dashboard = visit()
    dashboard.press("Pin to compare")
    assert dashboard.page.locator("#chart-cycle .ghost").count() == 3
    assert b"Quiet" in dashboard.download("[data-chart=cycle] [data-detail=svg]")[1]


def test_a_state_lights_in_every_chart_without_a_request(visit):
    dashboard = visit("#preset=cafe-lunch&view=matrix")
    page, requests = dashboard.page, []
    page.on("request", lambda request: requests.append(request.url))

    def area(chart):
        return page.locator(f"#chart-{chart} .nsewdrag").bounding_box()

    def lit(name):
        dashboard.settle()
        return [name in caption for caption in page.locator(".state-caption").all_inner_texts()] == [True] * 4

    page.locator("#chart-generator").scroll_into_view_if_needed()
    Q = area("generator")
    page.mouse.move(Q["x"] + 9, Q["y"] + 0.7 * Q["height"])
    assert lit("Quiet · 1")
    R, diagram = area("rate-matrix"), area("states")
    row = middle(page.locator("[data-chart=rate-matrix] rect.lit"))[1]
    assert row == pytest.approx(R["y"] + 0.7 * R["height"], abs=1)
    circle = middle(page.locator("#chart-states .trace").last.locator(".point").nth(3))
    assert middle(page.locator("circle.lit")) == pytest.approx(circle, abs=1)
    curve = middle(page.locator("#chart-conditional .js-line").nth(3))
    assert middle(page.locator(".lit.curve")) == pytest.approx(curve, abs=3)

    page.mouse.move(0, 0)
    assert lit("Point at a state")
    touch(dashboard, diagram["x"] + 0.3 * diagram["width"], circle[1])
    assert lit("Rush · 2")
    page.locator(".state-caption").first.focus()
    page.keyboard.press("ArrowDown")
    assert lit("Rush · 3")
    assert requests == []
    assert axe_faults(dashboard, ".state-caption") == []
