import os
import sys

import pytest

from tools import browser


@pytest.fixture
def bare(machine, monkeypatch):
    """No browser, a download that fails, and an apt-get that works."""
    monkeypatch.setattr(browser, "USUAL_PLACES", [])
    monkeypatch.setattr(browser, "downloaded", lambda: str(machine.bin / "downloaded"))
    monkeypatch.setattr(sys, "executable", str(machine.fake("python", "exit 1")))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    machine.fake("apt-get", f'case "$*" in *install*) cp "{machine.fake("package")}" "{machine.bin}/chromium";; esac')
    return machine


def test_nothing_is_installed_beside_a_browser_that_works(bare, capsys):
    bare.fake("sudo")
    bare.fake("chromium-browser", "exit 1")
    path = bare.fake("google-chrome")
    browser.main()
    assert str(path) in capsys.readouterr().out
    assert bare.calls(("sudo", "apt-get", "python")) == []


@pytest.mark.parametrize("user", [0, 1000])
def test_root_or_free_sudo_installs_the_systems_package_and_says_so(bare, monkeypatch, capsys, user):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    bare.fake("sudo", 'shift; exec "$@"')
    browser.main()
    assert "Installing the system's packages with apt-get: chromium" in capsys.readouterr().out
    assert browser.chromium() == str(bare.bin / "chromium")
    assert bool(bare.calls("sudo -n")) == bool(user)
    assert bare.calls("python") == []


def test_without_rights_the_download_serves(bare):
    bare.fake("python", f'cp "{bare.bin}/package" "{bare.bin}/downloaded"')
    browser.main()
    assert browser.chromium() == str(bare.bin / "downloaded")
    assert bare.calls("apt-get") == []


@pytest.mark.parametrize("fakes", [{}, {"sudo": "exit 1"}, {"sudo": 'shift; exec "$@"', "apt-get": "exit 100"}])
def test_otherwise_the_one_thing_to_install_is_named(bare, fakes):
    for name, script in fakes.items():
        bare.fake(name, script)
    with pytest.raises(SystemExit, match="sudo apt install chromium"):
        browser.main()


def test_the_tests_alone_take_the_headless_shell_unless_a_browser_is_named(bare, monkeypatch):
    whole, shell = str(bare.fake("chromium")), str(bare.fake("chromium-headless-shell"))
    assert (browser.chromium(), browser.for_tests()) == (whole, shell)
    monkeypatch.setenv("CHROMIUM", whole)
    assert browser.for_tests() == whole


def test_a_wrong_setting_is_named(bare, monkeypatch):
    monkeypatch.setenv("CHROMIUM", "nowhere")
    with pytest.raises(SystemExit, match="CHROMIUM is set to nowhere"):
        browser.main()
