import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Dashboard, serving

# Keeps the browser from calling anywhere but the server under test.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# With no graphics card, an emulated one is slower than none.
FLAGS = [*QUIET, "--disable-gpu"]
COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
USUAL_PLACES = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
]


def chromium_path(playwright):
    """One that is named by CHROMIUM, one on this machine, or Playwright's own, which is installed if need be."""
    own = playwright.chromium.executable_path
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, [*COMMANDS, *USUAL_PLACES, own])), None)
    if not found:
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
        if not Path(own).exists():
            pytest.fail("No Chromium or Chrome was found, and none could be downloaded. Install one, or set CHROMIUM.")
    return found or own


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One profile for all tests, so that its cache spares them compiling Plotly again. The page stores nothing."""
    with sync_playwright() as playwright:
        profile, path = tmp_path_factory.mktemp("profile"), chromium_path(playwright)
        with playwright.chromium.launch_persistent_context(profile, executable_path=path, args=FLAGS) as browser:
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
