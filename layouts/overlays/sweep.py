"""One measure against one parameter, for any model: every slider of the page can be swept."""

import zlib
from collections.abc import Callable
from itertools import groupby

import numpy as np

from layouts.state.drafts import number_or_none
from layouts.state.sliced_search import Memo, OutOfTimeError, resumable
from layouts.text.formats import Scale, Title, plain, rounded
from layouts.ui import solving, theme
from layouts.ui.html import Component
from layouts.ui.page import Page, Panel, Scene, Solved, View
from layouts.ui.plots.lines import Lines, Varied
from layouts.ui.plots.plot import Series
from layouts.ui.widgets.cards import explanation, progress
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Reach, Slider, option_box, option_menu
from layouts.ui.widgets.tiles import Kind, Tile
from solvers import AccuracyError, NotApplicableError, ScenarioError
from solvers.arrays import Array
from solvers.limits import LARGEST
from solvers.queues.shared.protocols import Queue

_POINTS = 31
_HALVINGS = 14
_INVALID, _UNSTABLE, _STABLE = 0.0, 1.0, 2.0
_KINDS: tuple[Kind, ...] = ("share", "number", "time", "rate")
_UNCHECKED = "the simulation has no estimate of this measure, or a short run at each point does not settle."


def sweep_view(page: Page[Solved]) -> View[Solved]:
    return View(
        "sweep",
        "Sweep",
        lambda scene: _render(page, scene),
        question="improve",
        if_stable=False,
        simulation_note=_UNCHECKED,
    )


def _render(page: Page[Solved], scene: Scene[Solved]) -> Panel:
    workspace = scene.workspace
    sliders = {each.key: each for each in solving.sliders(page, workspace.scenario)}
    arrivals_first = sorted(sliders, key=lambda key: "arrival" not in key)
    slider = sliders[workspace.choice("sweep", arrivals_first)]
    pinned = solving.sliders(page, workspace.pin) if workspace.pin else []
    values, boxes = _values(scene, slider, [each.reach for each in (slider, *pinned) if each.key == slider.key])
    menu = {key: each.name for key, each in sliders.items()}
    tools = [option_menu(workspace, "sweep", "Vary", menu, slider.key), *boxes]
    memo = resumable(workspace, [slider.key, str(values)])
    try:
        verdicts = [_try(page, scene, slider, value, memo) for value in values.tolist()]
        overloaded = _unstable_ranges(
            values, verdicts, lambda value: _try(page, scene, slider, value, memo, measure=False)
        )
    except OutOfTimeError:
        done = sum(repr(value) in memo for value in values.tolist()) / len(values)
        return Panel(lead=[progress("Solving the queue at each value.", done)], tools=tools, unfinished=True)
    measures = _measures(memo)
    if not measures:
        reason = "The queue is overloaded, or the scenario is not valid, over this whole range. Try another."
        return Panel(lead=[explanation("Nothing to draw", reason)], tools=tools)
    measure = measures[
        workspace.choice("measure", sorted(measures, key=lambda key: (key != "mean_wait", key == "load")))
    ]
    tools.append(
        option_menu(workspace, "measure", "Plot", {key: each.label for key, each in measures.items()}, measure.key)
    )
    heights = np.array([memo.get(f"{value!r} {measure.key}", np.nan) for value in values.tolist()])
    now = next((tile for tile in page.tiles(scene) if tile.key == measure.key), None) if scene.solution.stable else None
    return Panel([_chart(scene, slider, values, now or measure, heights, overloaded)], tools=tools)


def _measures(memo: Memo) -> dict[str, Tile]:
    """A tile with no value for each measure that some trial had."""
    found = ((entry[1:].partition(" "), kind) for entry, kind in memo.items() if entry.startswith("?"))
    return {key: Tile(key, label, np.nan, _KINDS[int(kind)]) for (key, _, label), kind in found}


def _values(scene: Scene[Queue], slider: Slider, reaches: list[Reach]) -> tuple[Array, list[Component]]:
    """The values to try, and the boxes for their ends. Each parameter remembers its own, or covers `reaches`."""
    ends, boxes = [], []
    for end, default in (("from", min(each.least for each in reaches)), ("to", max(each.most for each in reaches))):
        option = f"{end}-{zlib.crc32(slider.key.encode()):x}"
        text = scene.workspace.options.get(option, "")
        value = number_or_none(text)
        valid = value is not None and 0 <= value <= LARGEST
        fault = "" if valid or not text.strip() else f"Must be a number from 0 to {LARGEST:g}."
        ends.append(value if valid and value is not None else default)
        boxes.append(
            option_box(scene.workspace, option, end, text, placeholder=plain(default), unit=slider.unit, fault=fault)
        )
    values = np.linspace(min(ends), max(ends), _POINTS)
    whole = isinstance(slider.reach.step, int)
    return np.unique(values.round().astype(int) if whole else [rounded(value, 12) for value in values]), boxes


def _try(
    page: Page[Solved], scene: Scene[Solved], slider: Slider, value: float, memo: Memo, *, measure: bool = True
) -> float:
    """The verdict at this value. Its measures go into the memo too, and their kinds under "?key label"."""
    if repr(value) not in memo:
        try:
            trial = solving.varied(page, scene.workspace, slider.path, repr(value))
            tiles = page.tiles(trial) if measure and trial.solution.stable else []
            verdict = _STABLE if trial.solution.stable else _UNSTABLE
        except (ScenarioError, AccuracyError, NotApplicableError):
            tiles, verdict = [], _INVALID
        for tile in (tile for tile in tiles if np.isfinite(tile.value)):
            memo.data[f"{value!r} {tile.key}"] = float(tile.value)
            memo.data[f"?{tile.key} {tile.label}"] = _KINDS.index(tile.kind)
        memo[repr(value)] = verdict
    return memo[repr(value)]


def _unstable_ranges(
    values: Array, verdicts: list[float], verdict: Callable[[float], float]
) -> list[tuple[float, float]]:
    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < len(values):
            return float(values[inside])
        unstable, other = float(values[inside]), float(values[outside])
        for _ in range(0 if values.dtype.kind == "i" else _HALVINGS):
            middle = (unstable + other) / 2
            unstable, other = (middle, other) if verdict(middle) == _UNSTABLE else (unstable, middle)
        return (unstable + other) / 2

    runs = [list(run) for found, run in groupby(range(len(values)), verdicts.__getitem__) if found == _UNSTABLE]
    return [(edge(run[0], run[0] - 1), edge(run[-1], run[-1] + 1)) for run in runs]


def _chart(
    scene: Scene[Queue], slider: Slider, values: Array, tile: Tile, heights: Array, shaded: list[tuple[float, float]]
) -> Chart:
    measure, kind, now = tile.label, tile.kind, tile if np.isfinite(tile.value) else None
    if slider.value is None or not values[0] <= slider.value <= values[-1]:
        now = None
    # Near overload a measure has no bound, and would flatten the rest of the curve.
    top = max(6 * np.nanmedian(heights), 2 * now.value if now else 0) if shaded else np.inf
    top = min(top, np.nanmax(heights))
    scale = scene.units.scale(top / 2) if kind == "time" else Scale(1, scene.units.per if kind == "rate" else "")
    marks = [(slider.value or 0, now.value * scale.factor, f"Now: {now.text(scene.units)}")] if now else []
    x_title, y_title = Scale(1, slider.unit).title(slider.name), scale.title(measure)
    plot = Lines(
        values,
        # A pinned scenario without this slider or measure sweeps another, which must not pass for this one.
        Title(x_title.text, f"{slider.key} {x_title.unit}"),
        y_title if kind == "time" else Title(y_title.text, f"{tile.key} {y_title.unit}"),
        [Series(measure, heights * scale.factor, theme.ACCENT, width=2.5)],
        highest=top * scale.factor,
        y_format="~%" if kind == "share" else "",
        marks=marks,
        dots=True,
        varied=Varied(slider.path, tile.key, scale.factor),
        shaded=[(*ends, "Overloaded") for ends in shaded],
    )
    hint = "Everything else stays as it is." + (" In the shaded part the queue has no steady state." if shaded else "")
    return Chart("sweep", f"{measure} against {slider.name}", hint, plot, "wide")
