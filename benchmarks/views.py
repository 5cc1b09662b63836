"""One slider move on each view of each preset, through the exchange, as a multiple of the café's first tab."""

import itertools
import time
from collections.abc import Callable, Iterator

from benchmarks.measure import table
from layouts.exchange.request import answer
from layouts.overlays import panels
from layouts.pages.explorer.views.over_time import PARTS
from layouts.shell.model_pages import FIRST_PRESET, PAGES
from layouts.state import links
from layouts.ui.solving import sliders
from solvers import ClockQueue, presets, solve

LIMIT = 4
# These answer in slices, each of which takes as long as it is allowed.
_SEARCHES = ("staffing", "sweep")
_SWITCHES = {"In the system": {"time": "sojourn"}, "Log": {"scale": "log"}, "Every row": {"rows": "all"}}
_COUNTS = ("servers", "capacity", "batch_size", "repairers")
_MOVES = 5
_SHOWN = 12
_nudges = itertools.count(1)


def mover(preset: str, view: str, **options: str) -> Callable[[], float]:
    """Opens a view. Each call moves the first slider to a value that no cache has met, and gives the CPU seconds."""
    scenario = presets()[preset]
    slider = next(
        each for each in sliders(PAGES[scenario["model"]], scenario) if each.value and each.path[-1] not in _COUNTS
    )
    reply, _ = answer({"edits": [{"do": "link", "value": links.write(scenario, {"view": view, **options})}]})

    def move() -> float:
        nonlocal reply
        workspace, value = reply["workspace"], (slider.value or 0) * (1 - 1e-6 * next(_nudges))
        edit = {"do": "set", "path": list(slider.path), "value": repr(value), "revision": workspace["revision"]}
        started = time.process_time()
        reply, _ = answer({"workspace": workspace, "shown": reply["shown"], "edits": [edit]})
        seconds = time.process_time() - started
        if "failure" in reply or reply["workspace"]["scenario"] == workspace["scenario"]:
            raise RuntimeError(f"The slider of {preset} did not move on the view {view!r}")
        return seconds

    return move


def _ratio(preset: str, view: str, **options: str) -> float:
    """The best of a few moves, taken in turn with the café's."""
    move, cafe = mover(preset, view, **options), mover(FIRST_PRESET, "")
    ours, usual = zip(*((move(), cafe()) for _ in range(_MOVES)), strict=True)
    return min(ours) / min(usual)


def ratios() -> Iterator[tuple[float, str, str]]:
    """With the names of the preset and the view."""
    for preset, scenario in presets().items():
        for view in panels.views(PAGES[scenario["model"]]):
            if view == "course" and isinstance(solve(scenario), ClockQueue):
                yield from ((_ratio(preset, view, part=part), preset, f"{view}, {part}") for part in PARTS)
            elif view not in _SEARCHES:
                yield _ratio(preset, view), preset, view


def main() -> None:
    found = sorted(ratios(), reverse=True)
    over = sum(ratio > LIMIT for ratio, _, _ in found)
    row = table([f"One slider move ({over} of {len(found)} cost over {LIMIT} times the first)", "View", "CPU time"])
    for ratio, preset, view in found[: over + _SHOWN]:
        row(preset, view, f"{ratio:.1f}×")
    row("The median", "", f"{found[len(found) // 2][0]:.1f}×")
    row = table(["Waiting, with a switch moved", "Dearest preset", "CPU time"])
    waiting = [preset for _, preset, view in found if view == "waiting"]
    for name, options in _SWITCHES.items():
        ratio, preset = max((_ratio(each, "waiting", **options), each) for each in waiting)
        row(name, preset, f"{ratio:.1f}×")
