import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Dashboard, serving
from tools.browser import FLAGS, for_tests


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One profile for all tests, so that its cache spares them compiling Plotly again."""
    profile, path = tmp_path_factory.mktemp("profile"), for_tests()
    # A test is over before V8 would find that its scripts are worth compiling.
    flags = [*FLAGS, "--js-flags=--always-sparkplug"]
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch_persistent_context(profile, executable_path=path, args=flags) as browser,
    ):
        yield browser


@pytest.fixture(scope="session")
def address():
    with serving() as address:
        yield address


@pytest.fixture
def visit(browser, address):
    """Opens a link in a new tab. The test fails if the page logs an error or asks another host for anything."""
    opened = []

    def visit(link="", *, at=address, size=(1366, 768), **media):
        opened.append(Dashboard(browser.new_page(), at))
        opened[-1].page.set_viewport_size({"width": size[0], "height": size[1]})
        opened[-1].page.emulate_media(**media)
        return opened[-1].open(link)

    yield visit
    for dashboard in opened:
        dashboard.page.close()
    assert [fault for dashboard in opened for fault in dashboard.faults] == []
