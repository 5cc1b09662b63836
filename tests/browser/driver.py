"""Drives the dashboard as a user does."""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from layouts.state import links

ROOT = Path(__file__).parents[2]

SETTLED = """() => document.querySelector('#navigation a')
    && !('busy' in document.body.dataset || 'reading' in document.body.dataset)
    && !document.querySelector('[data-stale]')
    && [...document.querySelectorAll('.plot')].every((plot) => !plot.offsetHeight || plot.querySelector('svg'))"""
# Playwright asks at once and then at each frame, with the same argument.
STAYS_SETTLED = f"(calm) => (calm.frames = ({SETTLED})() ? calm.frames + 1 : 0) > 4"

# A chart is one image with a description, so what Plotly draws inside it needs no visit.
SERIOUS_FAULTS = """async () => (await axe.run({ exclude: [['.plot > *']] }, { resultTypes: ['violations'] }))
    .violations.filter((each) => ['serious', 'critical'].includes(each.impact))
    .map((each) => [each.id, each.nodes[0].html])"""

# The buttons that bring an element into sight, outermost first.
OPENERS = """(element) => {
    const menus = [...document.querySelectorAll('[data-menu]')].filter((each) => each.nextSibling.contains(element));
    const part = element.closest('#controls') ? 'controls' : element.closest('.tools, #method') ? 'options' : 'summary';
    return menus.length ? menus : [...document.querySelectorAll(`[data-detail=${part}][aria-expanded=false]`)];
}"""


@contextlib.contextmanager
def serving(port=0, **settings):
    """Runs the real command, and gives the address that it prints."""
    command = [sys.executable, "-m", "app", "--no-browser", "--port", str(port)]
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | settings, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


def link_to(document, **options):
    return links.write(document, options)


class Dashboard:
    def __init__(self, page, address):
        self.page, self.address, self.faults = page, address, []
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", self._check_host)

    def _check_host(self, request):
        if not request.url.startswith((self.address, "blob:", "data:")):
            self.faults.append(f"asked for {request.url}")

    def open(self, link):
        self.page.goto(self.address + link)
        return self.settle()

    def settle(self):
        """Waits until every edit is answered and every chart is drawn, for some frames in a row."""
        self.page.wait_for_function(STAYS_SETTLED, arg={"frames": 0})
        return self

    def type(self, field, text):
        self.page.fill(f"#{field}", text)
        self.page.locator(f"#{field}").blur()
        self.settle()

    def choose(self, field, value):
        self.page.select_option(f"#{field}", value)
        self.settle()

    def press(self, name, role="button"):
        self.reach(self.page.get_by_role(role, name=name, exact=True, include_hidden=True)).click()
        self.settle()

    def reach(self, matches):
        """The first of them that is in sight, after opening any menu or sheet that holds it."""
        if not matches.filter(visible=True).count():
            for opener in matches.first.evaluate_handle(OPENERS).get_properties().values():
                if opener.is_visible():
                    opener.click()
        return matches.filter(visible=True).first

    def show(self, view):
        """Opens a view by its title, going through its question where that is the way to it."""
        tab = self.page.get_by_role("tab", name=view, exact=True, include_hidden=True)
        if not tab.is_visible() and not self.page.is_visible(".views > button"):
            question = tab.evaluate("(tab) => tab.parentElement.ariaLabel")
            self.page.locator(".questions button", has_text=question).click()
            self.settle()
        self.press(view, "tab")

    def next_slide(self):
        self.press("Next")

    def back(self):
        self.page.go_back()
        self.settle()

    def value(self, field):
        return self.page.input_value(f"#{field}")

    def text(self, selector):
        return self.page.inner_text(selector).replace("\u00a0", " ")

    def fault(self, field):
        return self.text(f"#{field}-message")

    def tile(self, label):
        name = self.page.locator("dt", has_text=re.compile(f"^{re.escape(label)}$"))
        return self.page.locator(".tile", has=name).locator("strong").inner_text().replace("\u00a0", " ")

    def charts(self):
        return self.page.eval_on_selector_all("#view [data-chart]", "(all) => all.map((each) => each.dataset.chart)")

    def drawn(self, chart, axis="y"):
        """The values of each trace, as Plotly has drawn them."""
        script = "(plot, axis) => plot._fullData.map((trace) => Array.from(trace[axis] ?? []))"
        return self.page.eval_on_selector(f"#chart-{chart} .js-plotly-plot", script, axis)

    def cells(self, chart):
        return self.page.locator(f"#chart-{chart} .heatmap-label").all_text_contents()

    def scenario(self):
        """The one that the address bar holds."""
        return links.read(self.page.evaluate("location.hash"))[0]

    def download(self, selector):
        with self.page.expect_download() as started:
            self.reach(self.page.locator(selector)).click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def upload(self, name, data, button="Open"):
        with self.page.expect_file_chooser() as chooser:
            self.reach(self.page.get_by_role("button", name=button, exact=True, include_hidden=True)).click()
        with self.page.expect_response("**/_exchange"):
            chooser.value.set_files({"name": name, "mimeType": "application/json", "buffer": data})
        self.settle()

    def serious_faults(self):
        """What axe-core finds wrong with the page as it stands."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        return self.page.evaluate(SERIOUS_FAULTS)

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
