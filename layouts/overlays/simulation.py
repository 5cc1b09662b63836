"""“Check by simulation”: estimates with 95% bands, laid over the exact charts and put in the tiles.

The run is kept in the workspace. Each request takes it one bounded round further, so the bands are seen to tighten.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from layouts.overlays.pin import titles
from layouts.overlays.spot_checks import with_spot_checks
from layouts.overlays.whiskers import Target, targets, with_whiskers
from layouts.state.sliced_search import digest
from layouts.state.workspace import Workspace
from layouts.ui.html import Component
from layouts.ui.page import Page, Panel, Scene, Solved
from layouts.ui.plots.heat_map import HeatMap
from layouts.ui.widgets.buttons import button, set_option
from layouts.ui.widgets.cards import callout, finding
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.tiles import Tile
from solvers import NotApplicableError, ScenarioError, Simulation, simulate
from solvers.arrays import Array

_ROUNDS_A_PRESS = 7
_MOST_PRESSES = 50
_FIRST_CUSTOMERS = 3_000
_EVENTS_A_ROUND = 300_000
_UNRECORDED = "the simulation records only the queue length, overall and by state, and the waits of all customers."


def _presses(workspace: Workspace) -> int:
    text = workspace.options.get("simulate", "")
    return int(min(float(text), _MOST_PRESSES)) if text.isdecimal() else 0


def _press(text: str, presses: int, style: str) -> Component:
    return button(text, set_option("simulate", str(presses)), style=style)


def simulation_button(workspace: Workspace) -> Component:
    return (
        _press("Hide simulation", 0, "small on") if _presses(workspace) else _press("Check by simulation", 1, "small")
    )


def _grid(found: Iterable[Target], ending: str) -> Array:
    points = (each.points for each in found if each.points is not None and each.field.endswith(ending))
    return np.unique(np.concatenate([np.zeros(0, int), *points]))


def simulated(
    page: Page[Solved], scene: Scene[Solved], panel: Panel, tiles: Sequence[Tile], why_not: str
) -> tuple[Panel, Sequence[Tile], str]:
    """And a line on the charts that have no whiskers, which ends with `why_not` if the view has a reason to give."""
    workspace, presses = scene.workspace, _presses(scene.workspace)
    if not (presses and scene.solution.stable):
        workspace.simulation, workspace.spot_checks = None, {}
        return panel, tiles, "No simulation: an overloaded queue has no long run to estimate." if presses else ""
    try:
        known = set(simulate(workspace.scenario, customers=0, levels=1).fields)
        by_chart = {
            chart.key: [each for each in targets(chart.plot) if each.field in known] for chart in panel.all_charts
        }
        found = [target for each in by_chart.values() for target in each]
        levels, times = (_grid(found, kind) for kind in ("pmf", "tail"))
        fields = sorted({*(each.field for each in found), *(tile.key for tile in tiles)} & known)
        run, unfinished = _advanced(workspace, levels, times, fields, presses * _ROUNDS_A_PRESS)
    except (ScenarioError, NotApplicableError) as error:
        workspace.simulation = None
        return panel, tiles, f"No simulation: {error}"

    def overlaid(chart: Chart) -> Chart:
        bands = [
            (each, each.band(run.estimate(each.field), levels if each.field.endswith("pmf") else times))
            for each in by_chart[chart.key]
        ]
        return chart.layered(partial(with_whiskers, bands=bands)) if bands else chart

    def noted(tile: Tile) -> Tile:
        if tile.key not in fields:
            return tile
        estimate = run.estimate(tile.key)
        low, high = (tile.text(scene.units, float(end)) for end in (estimate.low, estimate.high))
        return replace(tile, simulated=f"simulated: {low}" + f" to {high}" * (high != low))

    panel, checked = with_spot_checks(page, workspace, panel.each_chart(overlaid), known)
    bare = [chart for chart in panel.all_charts if not (by_chart[chart.key] or chart.key in checked)]
    drawn = len(bare) < len(panel.all_charts)
    if drawn and all(isinstance(chart.plot, HeatMap) for chart in bare):
        why_not = why_not or "a heat map has no room for them."
    where = f"on {titles(bare)}" if bare and drawn else "here"
    line = f"No whiskers {where}: {why_not or _UNRECORDED}" if bare or not drawn else ""
    lead = [_status(run, presses, drawn=drawn), *panel.lead]
    return replace(panel, lead=lead, unfinished=panel.unfinished or unfinished), [*map(noted, tiles)], line


def _advanced(
    workspace: Workspace, levels: Array, times: Array, fields: list[str], rounds: int
) -> tuple[Simulation, bool]:
    """The run after one more round if it has one to go, and whether it has more still."""
    key, kept = digest([workspace.scenario, levels.tolist(), times.tolist(), fields]), workspace.simulation
    if kept and kept["key"] == key:
        run, done = Simulation.resume(workspace.scenario, kept["snapshot"]), kept["rounds"]
        if done >= rounds:
            return run, False
        run.advance(max(run.customers, _FIRST_CUSTOMERS), most_events=_EVENTS_A_ROUND)
    else:
        first = partial(simulate, customers=_FIRST_CUSTOMERS, most_events=_EVENTS_A_ROUND)
        run, done = first(workspace.scenario, levels=levels, times=times, fields=fields), 0
    workspace.simulation = {"key": key, "snapshot": run.snapshot(), "rounds": done + 1}
    return run, done + 1 < rounds


def _status(run: Simulation, presses: int, *, drawn: bool) -> Component:
    text = "*{count} customers* simulated. "
    text += "About 19 in 20 of the whiskers should reach the exact curve." if drawn else "The tiles give 95% bands."
    text += "" if run.settled else " *The run is still too short to trust them.*"
    more = [_press("Run more", presses + 1, "small")] if presses < _MOST_PRESSES else []
    return callout(finding(text, count=f"{run.customers:,}"), *more)
