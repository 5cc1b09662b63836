import io
import json

import pytest
import zxingcpp
from PIL import Image

from layouts.shell import addresses
from layouts.state import links
from solvers import presets
from tests.browser.driver import serving

# Reserved for documentation. They are only ever written into a code, never visited.
VPN, WIFI = "http://198.51.100.7:8050/", "http://192.0.2.20:8050/"


@pytest.fixture(scope="module")
def classroom():
    with serving(**{addresses.SETTING: json.dumps({VPN: "utun3", WIFI: "Wi-Fi"})}) as address:
        yield address


def scanned(element):
    return [code.text for code in zxingcpp.read_barcodes(Image.open(io.BytesIO(element.screenshot())))]


def test_the_codes_on_screen_and_on_paper_hold_the_chosen_address(visit, classroom):
    link = links.write(presets()["help-desk"], {"padding": "x" * 750}, presets()["passport-office"])
    assert len(link) > 1450
    dashboard = visit(link, at=classroom, color_scheme="dark")
    dashboard.press("Share")
    page, link = dashboard.page, dashboard.page.evaluate("location.hash")
    assert scanned(page.locator("#share")) == [VPN + link]
    assert page.locator("#share-address option").all_text_contents()[1] == "192.0.2.20:8050 (Wi-Fi)"
    dashboard.choose("share-address", WIFI)
    dashboard.press("Close")
    dashboard.press("Share")
    assert scanned(page.locator("#share")) == [dashboard.value("share-link")] == [WIFI + link]
    page.set_content(dashboard.download("text=Handout")[1].decode())
    # The width of A4 within the handout's margins, at a coarse 96 dots an inch.
    page.set_viewport_size({"width": 688, "height": 1000})
    page.emulate_media(media="print")
    assert scanned(page.locator("header")) == [WIFI + link]


def test_copy_link_in_a_frame_that_denies_the_clipboard(visit):
    dashboard = visit()
    page = dashboard.page
    page.set_content(
        f'<iframe src="{dashboard.address}#preset=cafe-lunch" width="1200" height="700" '
        """sandbox="allow-scripts allow-same-origin" allow="clipboard-write 'none'"></iframe><input>"""
    )
    frame = page.frame_locator("iframe")
    frame.locator(".tile").first.wait_for()
    frame.get_by_role("button", name="Share").click()
    frame.get_by_text("Copy link").click()
    frame.get_by_text("Copied.").wait_for()
    box = frame.locator("#share-link")
    page.locator("input").press("Control+v")
    assert page.input_value("input") == box.input_value()

    box.evaluate("() => { document.execCommand = () => false; }")
    frame.get_by_text("Copy link").click()
    frame.get_by_text("The link is selected").wait_for()
    selected = "(box) => box === document.activeElement && box.value.slice(box.selectionStart, box.selectionEnd)"
    assert links.read(box.evaluate(selected).partition("#")[2]).scenario["name"] == "Café lunch"
    frame.get_by_text("Close", exact=True).click()
    assert box.is_hidden()
    dashboard.faults = [fault for fault in dashboard.faults if "permissions policy" not in fault.lower()]


def test_a_page_that_shows_no_scenario_offers_no_handout_of_one(visit):
    dashboard = visit("#page=practice")
    dashboard.press("Share")
    assert dashboard.page.is_visible("text=Copy link")
    assert dashboard.page.is_hidden("text=Handout")
