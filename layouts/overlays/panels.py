"""A model's results as they are shown: its summary and one view, with any pin and simulation laid over them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from layouts.overlays.classic_formulas import classic_formulas
from layouts.overlays.pin import with_changes, with_ghosts
from layouts.overlays.simulation import simulated, simulation_button
from layouts.overlays.sweep import sweep_view
from layouts.state.workspace import Workspace
from layouts.ui import html, solving
from layouts.ui.html import Component
from layouts.ui.page import Page, Panel, Scene, Solved, View
from layouts.ui.widgets.buttons import button
from layouts.ui.widgets.cards import explanation
from layouts.ui.widgets.tiles import Tile, tile_row
from solvers import AccuracyError, NotApplicableError, ScenarioError


def views(page: Page[Solved]) -> dict[str, View[Solved]]:
    return {view.key: view for view in (*page.views, sweep_view(page))}


def open_view(page: Page[Solved], workspace: Workspace) -> View[Solved]:
    known = views(page)
    return known[workspace.choice("view", known)]


def _guarded(render: Callable[[Scene[Solved]], Panel], scene: Scene[Solved]) -> Panel:
    try:
        return render(scene)
    except NotApplicableError as error:
        return Panel(lead=[explanation("This view does not apply here", str(error))])
    except (AccuracyError, ScenarioError) as error:
        return Panel(lead=[explanation("This cannot be shown exactly", str(error))])


def _tiles(page: Page[Solved], scene: Scene[Solved]) -> Sequence[Tile]:
    try:
        return page.tiles(scene) if scene.solution.stable else []
    except (AccuracyError, ScenarioError, NotApplicableError):
        return []


def summary_and_view(
    page: Page[Solved], workspace: Workspace, view: View[Solved], *, pin_name: str = "pin"
) -> tuple[Panel, Panel]:
    """The summary, whose lead ends with the tiles, and the view."""
    scene, pinned = solving.scene_of(page, workspace), _pinned(page, workspace)
    scene = replace(scene, pinned=pinned.solution) if pinned else scene
    summary, tiles, panel = _guarded(page.summary, scene), _tiles(page, scene), _guarded(view.panel, scene)
    lines = []
    if pinned:
        stable = pinned.solution.stable
        summary, line = with_ghosts(summary, _guarded(page.summary, pinned), stable=stable)
        tiles = with_changes(tiles, _tiles(page, pinned), scene.units, pinned.units, pin_name, stable=stable)
        panel, own_line = _with_pin(view, panel, pinned)
        workspace.pinned_searches, lines = pinned.workspace.searches, [line, own_line]
    if view.key in ("queue", "waiting"):
        panel = replace(panel, after=[*classic_formulas(scene), *panel.after])
    panel, tiles, line = simulated(page, scene, panel, tiles, view.simulation_note)
    said = " ".join(filter(None, [*lines, line]))
    notes = [html.P(said, className="hint overlay-note")] if said else []
    summary = replace(summary, lead=[*summary.lead, *([tile_row(tiles, scene.units)] if tiles else [])])
    return summary, replace(panel, lead=[*notes, *panel.lead])


def _pinned(page: Page[Solved], workspace: Workspace) -> Scene[Solved] | None:
    # Each is the other's pin, so that a view can give both the same range.
    own = {"scenario": workspace.pin, "pin": workspace.scenario, "searches": workspace.pinned_searches}
    return solving.scene_of(page, workspace.model_copy(update=own)) if workspace.pin else None


def _with_pin(view: View[Solved], panel: Panel, pinned: Scene[Solved]) -> tuple[Panel, str]:
    # A request does one slice of one search, so the pin's own waits its turn.
    if view.pin_note or panel.unfinished:
        return panel, view.pin_note
    if not panel.all_charts:
        return panel, "There is no chart here to draw the pin in."
    other = _guarded(view.panel, pinned)
    panel, line = with_ghosts(replace(panel, unfinished=other.unfinished), other, stable=pinned.solution.stable)
    return panel, "Working out the same for the pinned queue…" if other.unfinished else line


def overlay_buttons(workspace: Workspace) -> list[Component]:
    if workspace.pin:
        pin = button(
            "Unpin",
            {"do": "pin"},
            style="small on",
            title="Faint lines, outlines and brackets show the pinned scenario",
        )
    else:
        pin = button(
            "Pin to compare", {"do": "pin"}, style="small", title="Keep this scenario as a ghost behind the charts"
        )
    return [html.Div([pin, simulation_button(workspace)], className="overlays")]
