import pytest

from layouts.shell import addresses
from layouts.shell.handout import handout
from layouts.shell.model_pages import PAGES, opened
from layouts.shell.sharing import SharedLink
from solvers import presets
from tests.layouts.user import User


def at(address):
    workspace = opened(presets()["espresso-bar"])
    workspace.address = address
    return workspace


@pytest.mark.parametrize(
    "host", ["127.0.0.1:8050", "127.8.0.1", "LOCALHOST.", "app.localhost", "[::1]:80", "0.0.0.0", "[::ffff:127.0.0.1]"]
)
def test_an_address_that_no_phone_can_open_gets_no_code(host):
    shown = SharedLink(at(f"http://{host}/")).dialog()
    assert (shown["code"], "--classroom" in shown["note"]) == ("", True)


@pytest.mark.parametrize("host", ["192.0.2.1", "127.example", "localhost.example", "[2001:db8::1]:8050"])
def test_any_other_address_is_kept_even_in_a_classroom(host, monkeypatch):
    monkeypatch.setenv(addresses.SETTING, '{"http://192.0.2.9/": "eth0", "http://192.0.2.8/": "eth1"}')
    shown = SharedLink(at(f"http://{host}/")).dialog()
    assert (shown["page"], bool(shown["code"]), shown["choices"]) == (f"http://{host}/", True, [])


def test_a_handout_says_why_it_has_no_code():
    for address, reason in (("http://localhost/", "only on"), ("http://a.example/" + "x" * 1500, "too long")):
        workspace = at(address)
        header = handout(PAGES["m-ph-1"], workspace)[0].partition("</header>")[0].partition("<header>")[2]
        assert ("<img" in header, reason in header) == (False, True)


def test_an_exercise_is_shared_without_the_seed_of_the_homework():
    user = User(presets()["cafe-lunch"], page="practice", view="set", **{"class": "sesame"})
    user.send(do="share")
    assert "class=sesame" in user.reply["share"]["address"]
    user.send(do="link", value="#page=practice&exercise=bursts")
    user.send(do="share")
    assert "sesame" not in user.reply["share"]["address"]
    assert user.reply["workspace"]["options"]["class"] == "sesame"
