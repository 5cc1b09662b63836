from tests.browser.driver import link_to
from tests.examples import lunch_document


def names(dashboard):
    return [period["name"] for period in dashboard.scenario()["periods"]]


def test_periods_are_added_renamed_moved_and_removed_without_touching_the_others(visit):
    dashboard = visit()
    dashboard.type("periods-0-arrival_rate", "12.5")
    dashboard.press("+ Add a period")
    dashboard.type("periods-2-name", "Tea")
    dashboard.type("periods-2-arrival_rate", "6")
    assert dashboard.value("periods-0-arrival_rate") == "12.5"
    dashboard.press("Move Tea earlier")
    assert names(dashboard) == ["Rush", "Tea", "Quiet"]
    assert [dashboard.value(f"periods-{index}-arrival_rate") for index in range(3)] == ["12.5", "6", "3"]
    dashboard.press("Remove Rush")
    assert names(dashboard) == ["Tea", "Quiet"]
    assert dashboard.drawn("conditional-mean", "x")[0] == ["Tea · 1", "Tea · 2", "Quiet · 1", "Quiet · 2"]
    dashboard.press("Remove Tea")
    assert dashboard.page.is_disabled("#remove-0")
    assert dashboard.tile("Mean wait") == "4.50 min"


def test_a_new_shape_keeps_the_length_and_takes_a_pasted_matrix(visit):
    dashboard = visit()
    preview = dashboard.page.locator(".density img").first
    before = preview.get_attribute("src")
    dashboard.choose("periods-0-duration-family", "hyperexponential")
    assert dashboard.value("periods-0-duration-mean") == "2"
    assert preview.get_attribute("src") != before
    dashboard.choose("periods-0-duration-family", "phase-type")
    dashboard.type("periods-0-duration-alpha", "[1 0]")
    dashboard.type("periods-0-duration-T", "-2\t1\n\t-0,5\n")
    assert dashboard.scenario()["periods"][0]["duration"]["T"] == [[-2, 1], [0, -0.5]]
    assert dashboard.value("periods-0-duration-mean") == "1.5"
    dashboard.choose("periods-0-duration-family", "erlang")
    assert dashboard.value("periods-0-duration-phases") == "3"


def test_a_bad_entry_is_marked_and_nothing_is_lost(visit):
    dashboard = visit()
    dashboard.type("periods-0-arrival_rate", "lots")
    dashboard.type("periods-1-arrival_rate", "4")
    assert dashboard.fault("periods-0-arrival_rate") == "“lots” is not a number."
    assert dashboard.value("periods-0-arrival_rate") == "lots"
    assert "Out of date" in dashboard.text("#notice")
    assert dashboard.tile("Mean wait") == "47.6 min"
    dashboard.type("periods-0-arrival_rate", "-1")
    assert "0 or more" in dashboard.fault("periods-0-arrival_rate")
    dashboard.type("periods-0-arrival_rate", "11")
    assert dashboard.text("#notice") == ""
    assert [period["arrival_rate"] for period in dashboard.scenario()["periods"]] == [11, 4]


def test_a_bad_matrix_and_a_broken_limit_name_their_cause(visit):
    dashboard = visit()
    dashboard.type("periods-1-duration-phases", "399")
    assert "402 phases in all; the limit is 400" in dashboard.text("#controls")
    dashboard.type("periods-1-duration-phases", "2")
    dashboard.choose("periods-1-duration-family", "phase-type")
    dashboard.type("periods-1-duration-T", "[-1 2; 0 -1]")
    assert "Row 1 adds up to 1" in dashboard.fault("periods-1-duration-T")
    assert dashboard.value("periods-1-duration-T") == "[-1 2; 0 -1]"


def test_names_stay_text(visit):
    name = "=<b>x</b>&lt;$a$"
    dashboard = visit(link_to(lunch_document(name=name) | {"name": "<i>Café</i>"}))
    dashboard.press("How this is computed")
    dashboard.page.wait_for_selector("mjx-container")
    dashboard.press("Period")
    assert name in dashboard.text(".headline")
    assert name in dashboard.page.locator("#chart-conditional .legendtext").all_text_contents()
    assert name in dashboard.page.locator("#chart-conditional-mean .xtick").all_text_contents()
    assert dashboard.page.title() == "<i>Café</i> · Rush Hour"
    assert f"'{name}" in dashboard.download("[data-chart=conditional-mean] >> text=CSV")[1].decode()


def test_a_period_may_be_named_like_a_part_of_javascript(visit):
    inherited = ["constructor", "toString", "__proto__"]
    period = {"duration": {"family": "exponential", "mean": 2}, "arrival_rate": 1, "service_rate": 2}
    periods = [period | {"name": name} for name in inherited]
    dashboard = visit(link_to({"version": 1, "model": "rush-hour", "periods": periods}))
    ticks = dashboard.page.locator("#chart-conditional-mean .xtick").all_text_contents()
    assert [tick.strip() for tick in ticks] == names(dashboard) == inherited
