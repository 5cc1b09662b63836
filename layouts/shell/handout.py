"""A scenario and its main results, as one page to print."""

import html
from importlib.resources import files
from string import Template

from layouts.overlays import panels
from layouts.overlays.differences import differences
from layouts.shell.sharing import SharedLink
from layouts.state.examples import true_description
from layouts.state.workspace import Workspace
from layouts.ui import solving
from layouts.ui.page import Page, Panel, Solved
from layouts.ui.theme import Figure
from layouts.ui.widgets.cards import table
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Slider
from solvers.scenarios import files as scenario_files

# A square of the QR code is then 0.8 mm wide on paper, however many the link needs.
_PIXELS_A_SQUARE = 3
# The first views of every page are its main results.
_VIEWS_IN_HANDOUT = 4
_CONTROLS = ("tools", "remedies")
_KEPT_TAGS = {"B", "Div", "P", "Span", "Strong", "H2", "Dl", "Dt", "Dd", "Table", "Thead", "Tbody", "Tr", "Th", "Td"}


def handout(page: Page[Solved], workspace: Workspace) -> tuple[str, list[Figure]]:
    """A page of HTML, and the figures that the browser must draw in place of each `<!--figure-->` in it."""
    workspace = workspace.model_copy(
        update={"options": {k: v for k, v in workspace.options.items() if k != "simulate"}}
    )
    views = [*page.views[:_VIEWS_IN_HANDOUT], panels.open_view(page, workspace)]
    figures: list[Figure] = []

    def drawn(chart: Chart) -> str:
        size = (960, 220) if "strip" in chart.shape else (960, 400) if "wide" in chart.shape else (480, 300)
        figures.append({**chart.figure(), "title": chart.title, "size": size})
        caption = f"<h3>{html.escape(chart.title)}</h3><p>{html.escape(chart.hint)}</p>"
        return f'<figure class="{chart.shape}">{caption}<!--figure--></figure>'

    def section(panel: Panel) -> str:
        charts = "".join(map(drawn, panel.all_charts))
        return f'{_markup(panel.lead)}<div class="charts">{charts}</div>{_markup([*panel.beside, *panel.after])}'

    body: list[str] = []
    for view in {view.key: view for view in views}.values():
        summary, panel = panels.summary_and_view(page, workspace, view)
        if not body:
            body = [section(summary), _pin(page, workspace), _settings(solving.sliders(page, workspace.scenario))]
        body += [f"<h2>{html.escape(view.title)}</h2>", section(panel)] if panel.all_charts else []
    scenario = workspace.scenario
    parts = {
        "title": html.escape(scenario.get("name") or "Your scenario"),
        "description": html.escape(true_description(scenario)),
        "code": _code(SharedLink(workspace)),
        "body": "\n".join(body),
        "scenario": html.escape(scenario_files.encode(scenario)),
    }
    return Template((files("layouts.shell") / "handout.html").read_text(encoding="utf-8")).substitute(parts), figures


def _code(link: SharedLink) -> str:
    if not link.code:
        return f'<p class="hint no-code">{html.escape(link.why_no_code)} The scenario file is at the end.</p>'
    width = link.code.symbol_size(scale=_PIXELS_A_SQUARE)[0]
    image = f'<img alt="Open this scenario" width="{width}" src="{html.escape(link.picture)}">'
    return f'<a href="{html.escape(link.address)}">{image}</a>'


def _pin(page: Page[Solved], workspace: Workspace) -> str:
    if not workspace.pin:
        return ""
    rows = differences(page, workspace.scenario, workspace.pin)
    hint = "Faint lines, outlined bars and numbers in brackets are the pinned scenario’s. "
    hint += "All other settings are the same." if rows else "No setting differs."
    listed = table("What differs", hint, ["Setting", "Pinned", "Now"], rows) if rows else hint
    return f'<h2>Compared with a pin</h2><div class="differences">{_markup(listed)}</div>'


def _settings(sliders: list[Slider]) -> str:
    known = [each for each in sliders if each.value is not None]
    items = "".join(f"<li>{html.escape(f'{each.name} = {each.value:g} {each.unit}')}</li>" for each in known)
    return f'<h2>Settings</h2><ul class="settings">{items}</ul>'


def _markup(node: object) -> str:
    """Words and tables as HTML. Controls are left out."""
    match node:
        case str():
            return html.escape(node)
        case [*children]:
            return "".join(map(_markup, children))
        case {"type": str(tag), "props": dict(props)} if tag in _KEPT_TAGS and props.get("className") not in _CONTROLS:
            tag = "h3" if tag == "H2" else tag.lower()
            return f'<{tag} class="{props.get("className", "")}">{_markup(props.get("children"))}</{tag}>'
    return ""
