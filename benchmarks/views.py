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
_SWITCHES = {
    "Waiting: In the system": ("waiting", {"time": "sojourn"}),
    "Waiting: Log": ("waiting", {"scale": "log"}),
    "Waiting: Every row": ("waiting", {"rows": "all"}),
    "Methods: Under strain": ("methods", {"compare": "strain"}),
}
# Some presets are close to saturation, where a small step costs much more.
_PLACES = {"At the preset's value": 1.0, "5% lower": 0.95, "5% higher": 1.05, "50% higher": 1.5}
_COUNTS = ("servers", "capacity", "batch_size", "repairers", "phases")
_MOVES = 5
_SHOWN = 4
_nudges = itertools.count(1)


def mover(preset: str, view: str, share: float = 1.0, which: int = 0, /, **options: str) -> Callable[[], float]:
    """Opens a view. Each call moves one slider to about this share of its value, and gives the CPU seconds."""
    scenario = presets()[preset]
    shown = sliders(PAGES[scenario["model"]], scenario)
    slider = [each for each in shown if each.value and each.path[-1] not in _COUNTS][which]
    reply, _ = answer({"edits": [{"do": "link", "value": links.write(scenario, {"view": view, **options})}]})

    def move() -> float:
        nonlocal reply
        # No cache has met this very value.
        workspace, value = reply["workspace"], (slider.value or 0) * (share - 1e-6 * next(_nudges))
        edit = {"do": "set", "path": list(slider.path), "value": repr(value), "revision": workspace["revision"]}
        started = time.process_time()
        reply, _ = answer({"workspace": workspace, "shown": reply["shown"], "edits": [edit]})
        seconds = time.process_time() - started
        if "failure" in reply or reply["workspace"]["scenario"] == workspace["scenario"]:
            raise RuntimeError(f"The slider of {preset} did not move on the view {view!r}")
        return seconds

    return move


def _ratio(preset: str, view: str, share: float = 1.0, which: int = 0, /, **options: str) -> float:
    """The best of a few moves, taken in turn with the café's."""
    move, cafe = mover(preset, view, share, which, **options), mover(FIRST_PRESET, "")
    ours, usual = zip(*((move(), cafe()) for _ in range(_MOVES)), strict=True)
    return min(ours) / min(usual)


def ratios(share: float, which: int = 0) -> Iterator[tuple[float, str, str]]:
    """With the names of the preset and the view."""
    for preset, scenario in presets().items():
        for view in panels.views(PAGES[scenario["model"]]):
            if view == "course" and isinstance(solve(scenario), ClockQueue):
                for part in PARTS:
                    yield _ratio(preset, view, share, which, part=part), preset, f"{view}, {part}"
            elif view not in _SEARCHES:
                yield _ratio(preset, view, share, which), preset, view


def _cells(found: list[tuple[float, str, str]]) -> list[str]:
    found = sorted(found, reverse=True)
    return [
        f"{sum(ratio > LIMIT for ratio, _, _ in found)} of {len(found)}",
        f"{found[len(found) // 2][0]:.1f}×",
        "; ".join(" ".join(f"{preset} {view} {ratio:.1f}×".split()) for ratio, preset, view in found[:_SHOWN]),
    ]


def main() -> None:
    row = table(["One slider move", f"Over {LIMIT} times the first", "Median", "The dearest"])
    for name, share in _PLACES.items():
        row(name, *_cells([*ratios(share)]))
    row("The last slider", *_cells([*ratios(1.0, -1)]))
    for name, (view, options) in _SWITCHES.items():
        having = [preset for preset, scenario in presets().items() if view in panels.views(PAGES[scenario["model"]])]
        row(name, *_cells([(_ratio(preset, view, **options), preset, "") for preset in having]))
