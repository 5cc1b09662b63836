import re
from urllib.parse import urlsplit

from tests.browser.driver import serving


def test_it_works_under_a_sub_path(visit):
    with serving(DASH_URL_BASE_PATHNAME="/courses/queues/") as address:
        assert address.endswith("/courses/queues/")
        dashboard = visit(at=address)
        dashboard.type("periods-0-arrival_rate", "8")
        assert dashboard.tile("Average load") == "50%"


def test_an_edit_made_while_the_server_is_down_reaches_its_replacement(visit):
    with serving() as address:
        dashboard = visit(at=address)
    dashboard.page.fill("#periods-0-arrival_rate", "8")
    dashboard.page.wait_for_selector("#toast:has-text('Cannot reach the server')")
    with serving(urlsplit(address).port):
        assert dashboard.settle().tile("Average load") == "50%"
        assert dashboard.text("#toast") == ""
    dashboard.faults = [fault for fault in dashboard.faults if not re.search("ERR_CONNECTION|did not respond", fault)]
