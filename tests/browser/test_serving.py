import contextlib
import re
import time
from itertools import pairwise
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from solvers import presets
from tests.browser.driver import Dashboard, serving


def test_it_works_under_a_sub_path(visit):
    with serving(DASH_URL_BASE_PATHNAME="/courses/queues/") as address:
        assert address.endswith("/courses/queues/")
        dashboard = visit(at=address)
        dashboard.type("periods-0-arrival_rate", "8")
        assert dashboard.tile("Average load") == "50%"


def test_a_second_visit_downloads_next_to_nothing(browser, address):
    page, sizes = browser.new_page(), []
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    for _ in range(2):
        page.goto("about:blank")
        Dashboard(page, address).open("")
        sizes.append(page.evaluate("performance.getEntries().reduce((sum, each) => sum + (each.transferSize ?? 0), 0)"))
    page.close()
    assert sizes[1] < 50_000 < sizes[0] < 800_000


def test_an_edit_made_while_the_server_is_down_reaches_its_replacement(visit):
    with serving() as address:
        dashboard = visit(at=address)
    dashboard.page.fill("#periods-0-arrival_rate", "8")
    dashboard.page.wait_for_selector("#toast:has-text('Cannot reach the server')")
    expect(dashboard.page.locator("header")).not_to_have_css("box-shadow", "none")
    with serving(urlsplit(address).port):
        assert dashboard.settle().tile("Average load") == "50%"
        assert dashboard.text("#toast") == ""
        expect(dashboard.page.locator("header")).to_have_css("box-shadow", "none")
    forgive(dashboard, "ERR_CONNECTION")


def forgive(dashboard, pattern):
    dashboard.faults = [fault for fault in dashboard.faults if not re.search(pattern, fault)]


@contextlib.contextmanager
def held(page, path):
    """Keeps requests back until the block ends, so that a passing state stays for as long as the test looks at it."""
    kept, holding = [], True
    page.route(f"**/{path}", lambda route: kept.append(route) if holding else route.fallback())
    yield
    holding = False
    for route in kept:
        route.fallback()


PORTAL = {"content_type": "text/html", "body": "<h1>Sign in to the Wi-Fi</h1>"}


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (PORTAL, "sign in"),
        ({"content_type": "application/json", "body": '{"reply": {"workspace": {"scen'}, "cut short"),
        ({"status": 503}, "busy"),
    ],
)
def test_an_edit_outlasts_an_answer_that_is_not_one(visit, reply, said):
    dashboard = visit()
    dashboard.page.route("**/_exchange", lambda route: route.fulfill(**reply), times=1)
    with held(dashboard.page, "healthz"):
        dashboard.page.fill("#periods-0-arrival_rate", "8")
        dashboard.page.wait_for_selector(f"#toast:has-text('{said}')")
    assert dashboard.settle().tile("Average load") == "50%"
    assert dashboard.text("#toast") == ""
    forgive(dashboard, "503")


def test_a_request_that_stops_the_server_is_sent_only_twice(visit):
    dashboard, sent = visit(), []
    dashboard.page.route("**/_exchange", lambda route: (sent.append(route), route.abort("connectionreset")))
    dashboard.page.fill("#periods-0-arrival_rate", "8")
    dashboard.page.wait_for_selector("#toast:has-text('Your work is as it was')")
    dashboard.page.locator("#periods-0-arrival_rate").blur()
    assert (dashboard.settle().tile("Average load"), len(sent)) == ("68%", 2)
    dashboard.page.unroute("**/_exchange")
    dashboard.type("periods-0-arrival_rate", "8")
    assert dashboard.tile("Average load") == "50%"
    forgive(dashboard, "ERR_CONNECTION")


def test_a_busy_server_slows_a_drag_and_the_page_says_so(visit):
    dashboard, times = visit(), []

    def busy(route):
        times.append(time.monotonic())
        answer = route.fetch().json()
        time.sleep(0.3)
        route.fulfill(json=answer | {"busy": True})

    dashboard.page.route("**/_exchange", busy)
    for _ in range(8):
        dashboard.page.get_by_role("slider").first.press("ArrowLeft")
    dashboard.page.wait_for_selector("#toast:has-text('busy')")
    assert dashboard.settle().scenario()["periods"][0]["arrival_rate"] == 10
    assert min(later - earlier for earlier, later in pairwise(times)) >= 4 * 0.3


@pytest.mark.parametrize(
    ("part", "portal"), [("_plotly*", False), ("all-*.js", True), ("_dash-layout", False), ("_dash-layout", True)]
)
def test_a_part_that_fails_to_download_is_fetched_again(visit, part, portal):
    dashboard = visit("#preset=toll-plaza")
    page = dashboard.page
    page.route(f"**/{part}", lambda route: route.fulfill(**PORTAL) if portal else route.abort(), times=1)
    with held(page, "healthz"):
        page.reload()
        warning = page.get_by_text("did not download")
        warning.wait_for()
    warning.wait_for(state="hidden")
    assert dashboard.settle().scenario()["name"] == presets()["toll-plaza"]["name"]
    dashboard.faults = []


def test_the_warning_of_missing_charts_outlasts_the_first_answer(visit):
    dashboard = visit()
    page = dashboard.page
    page.route("**/_plotly*", lambda route: route.abort())
    page.route("**/healthz", lambda route: route.abort())
    with held(page, "_exchange"):
        page.reload()
        page.get_by_text("did not download").wait_for()
    page.wait_for_selector(".tile")
    assert page.get_by_text("did not download").is_visible()
    dashboard.faults = []


@pytest.mark.parametrize("portal", [False, True])
def test_prose_that_fails_to_download_is_fetched_again(visit, portal):
    dashboard = visit()
    page = dashboard.page
    page.route("**/async-markdown*", lambda route: route.fulfill(**PORTAL) if portal else route.abort(), times=1)
    page.click("text=How this is computed")
    page.wait_for_selector("#toast:has-text('did not download')")
    page.wait_for_selector("#method .prose p")
    forgive(dashboard, "ERR_FAILED|Unexpected token")
