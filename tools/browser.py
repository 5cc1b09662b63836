"""Finds Chromium for the tests and benchmarks. `python -m tools.browser` installs one if there is none."""

import os
import shutil
import subprocess
import sys

from playwright.sync_api import sync_playwright

FLAGS = [
    # Keep the browser from calling anywhere but the server under test.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    # With no graphics card, an emulated one is slower than none.
    "--disable-gpu",
]
COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
USUAL_PLACES = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
]
# The same engine without a window's toolbars, whose upkeep takes a fifth of a test's time.
_SHELL = "chromium-headless-shell"
_PACKAGES = ["chromium", "fonts-dejavu-core"]


class NoBrowserError(Exception):
    """Its message names the one thing to do."""


def _working(command: str) -> str | None:
    """Ubuntu's stand-in for a snap, or a download that lacks its libraries, is there but does not start."""
    path = shutil.which(command)
    # On Windows the question would open a window.
    if not path or os.name == "nt":
        return path
    try:
        return None if subprocess.run([path, "--version"], capture_output=True).returncode else path
    except OSError:
        return None


def downloaded() -> str:
    """Where Playwright keeps a Chromium of its own."""
    with sync_playwright() as playwright:
        return playwright.chromium.executable_path


def _found() -> str | None:
    if named := os.environ.get("CHROMIUM"):
        if path := _working(named):
            return path
        raise NoBrowserError(f"CHROMIUM is set to {named}, which does not start. Correct it, or unset it.")
    return next(filter(None, map(_working, [*COMMANDS, *USUAL_PLACES])), None) or _working(downloaded())


def chromium() -> str:
    """The one that CHROMIUM names, one on this machine, or Playwright's own. Call it before starting Playwright."""
    if path := _found():
        return path
    how = " (`sudo apt install chromium`)" if shutil.which("apt-get") else ""
    raise NoBrowserError(
        f"The tests need Chromium or Chrome. Install one{how}, or set CHROMIUM to its path, and run them again."
    )


def for_tests() -> str:
    """The headless shell where there is one and CHROMIUM names no other."""
    return (not os.environ.get("CHROMIUM") and _working(_SHELL)) or chromium()


def _install_with_apt() -> None:
    if not shutil.which("apt-get"):
        return
    as_root = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if as_root and (not shutil.which("sudo") or subprocess.run([*as_root, "true"], capture_output=True).returncode):
        return
    names = ", ".join([*_PACKAGES, _SHELL])
    print(f"No browser was found. Installing the system's packages with apt-get: {names}.", flush=True)
    # A machine that has just started may still be updating itself.
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
    install = ["install", "--yes", "--no-install-recommends"]
    # The shell comes apart, since not every system has it.
    for action in (["update"], [*install, *_PACKAGES], [*install, _SHELL]):
        subprocess.run([*apt, *action], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)


def _download() -> None:
    print("No browser was found. Trying Playwright's download of Chromium.", flush=True)
    subprocess.run([sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"])


def main() -> None:
    try:
        # The system's package comes first, since it brings the libraries that a download may lack.
        for install in (_install_with_apt, _download):
            if not _found():
                install()
        print(f"The browser tests use {for_tests()}.")
    except NoBrowserError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
