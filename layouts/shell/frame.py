"""The frame that every page shares, with an empty place for each region."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from layouts.shell import sharing
from layouts.text.glossary import meanings
from solvers.limits import MAX_DOCUMENT_BYTES

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="{%icon%}">{%css%}
<script id="plotly" src="{%plotly%}" async></script></head>
<body>
<noscript>Rush Hour needs JavaScript.</noscript>
{%app_entry%}
<div id="toast" role="status"></div>
<div id="incomplete" role="alert"></div>
<div id="tip" role="tooltip" hidden></div>
<label id="reading" hidden><span></span><progress></progress></label>
{%share%}
<script id="glossary" type="application/json">{%glossary%}</script>
<script id="request-rules" type="application/json">{%rules%}</script>
{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def index(plotly_path: str, icon: str, rules: Mapping[str, object]) -> str:
    page = _INDEX.replace("{%glossary%}", json.dumps(meanings())).replace("{%share%}", sharing.DIALOG)
    # From an address, Chromium would fetch the icon again each time that a move changes the link.
    page = page.replace("{%icon%}", f"data:image/svg+xml,{quote(icon)}")
    return page.replace("{%plotly%}", plotly_path).replace("{%rules%}", json.dumps(rules))


class _Region(Component):
    """Shows its children until `assets/scripts/components/markup.js` has the region of this name."""

    _namespace, _type = "rush_hour", "Region"

    def __init__(self, name: str, children: Component | None = None) -> None:
        self._prop_names, self._valid_wildcard_attributes = ["name", "children"], []
        super().__init__(name=name, children=children)


def _attributes(values: dict[str, str]) -> dict[str, Any]:
    """`aria-*` and `data-*` attributes, which Dash's type hints do not list."""
    return dict(values)


def _button(text: str, title: str = "", *, aria: Mapping[str, str] | None = None, **data: str) -> Component:
    """A button with no words is named by its title."""
    states = {**(aria or {}), **({} if len(text) > 1 else {"label": title})}
    extra = {
        f"{kind}-{name}": value for kind, each in (("data", data), ("aria", states)) for name, value in each.items()
    }
    return html.Button(text, title=title, **_attributes(extra))


def _menu(sign: str, title: str, *entries: Component) -> list[Component]:
    return [_button(sign, title, aria={"expanded": "false"}, menu=""), html.Div(list(entries), className="menu")]


def _unfold(part: str, title: str, text: str = "") -> Component:
    return _button(text, title, aria={"expanded": "false"}, command="unfold", detail=part)


def _header() -> Component:
    history = [
        _button("↶", "Undo", aria={"disabled": "true"}, history="undo"),
        _button("↷", "Redo", aria={"disabled": "true"}, history="redo"),
    ]
    actions = [
        _button("Share", "A link, a QR code or a handout", edit='{"do": "share"}'),
        _button("Present", "One large chart and its sliders", command="present"),
        *_menu(
            "⋯",
            "More",
            _button("Save", "Save this scenario as a file", edit='{"do": "save"}'),
            _button("Open", "Open a scenario file", command="open", detail=str(MAX_DOCUMENT_BYTES)),
            _button("Light or dark", command="theme"),
        ),
    ]
    pages = html.Nav(_Region("navigation"), id="navigation", **_attributes({"aria-label": "Pages"}))
    return html.Header(
        [
            _button("Skip to the results", command="skip"),
            html.H1("Rush Hour"),
            html.Div(history, className="history"),
            # Only a phone folds this one.
            *_menu("☰", "Menu", pages, html.Div(actions, className="actions")),
        ]
    )


def layout() -> Component:
    sheet_head = [html.Div(id="chips"), _unfold("controls", "Show or fold all the controls", "Controls")]
    controls = [html.Div(sheet_head, className="sheet-head"), html.Div(_Region("controls"), id="controls")]
    pager = [
        _button("", "Previous", command="turn", detail="-1"),
        html.Div(id="dots", role="img"),
        _button("", "Next", command="turn", detail="1"),
        _unfold("options", "Options of this view"),
    ]
    solving = html.P("Solving…", className="headline")
    results = [
        html.Div(_Region("notice"), id="notice", role="alert"),
        html.Section(_Region("summary", solving), id="summary", **_attributes({"aria-label": "Summary"})),
        _unfold("summary", "The whole summary"),
        html.Div(_Region("tabs"), id="tabs"),
        html.Section(_Region("view"), id="view", **_attributes({"aria-label": "Charts"})),
        html.Div(pager, id="pager"),
        html.Div(_Region("method"), id="method"),
    ]
    return html.Div(
        [
            _header(),
            html.Aside(controls, **_attributes({"aria-label": "Scenario"})),
            html.Main(results, tabIndex=-1),
        ],
        className="shell",
    )
