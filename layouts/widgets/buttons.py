"""Buttons. Each carries the edit that it makes, and one listener in the browser sends it."""

import json
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component


def button(text: str, edit: Mapping[str, Any], *, label: str = "", style: str = "", **extra: Any) -> Component:
    """`label` replaces the text for screen readers, and is the tooltip."""
    if label:
        extra |= {"title": label, "aria-label": label}
    extra["data-edit"] = json.dumps(edit)
    return html.Button(text, className=style, disable_n_clicks=True, **extra)


def action(name: str, *arguments: Any) -> dict[str, Any]:
    """The edit that calls `Page.act`."""
    return {"do": "act", "name": name, "arguments": arguments}


def browser_button(text: str, command: str, *, title: str = "", detail: str = "", **extra: Any) -> Component:
    """A button for something that only the browser can do."""
    extra |= {"data-command": command, "data-detail": detail}
    return html.Button(text, title=title, disable_n_clicks=True, **extra)


def disclosure(text: str, section: str, is_open: bool, *, label: str = "", **extra: Any) -> Component:
    extra["aria-expanded"] = str(is_open).lower()
    return button(text, {"do": "toggle", "name": section}, label=label, style="disclosure", **extra)


def _option(option: str, value: str, text: str, extra: dict[str, Any]) -> Component:
    return button(text, {"do": "option", "name": option, "value": value}, **extra)


def switch(label: str, option: str, choices: Mapping[str, str], chosen: str) -> Component:
    """A few choices side by side, of which one is on."""
    keys = [
        _option(option, value, text, {"aria-pressed": str(value == chosen).lower()}) for value, text in choices.items()
    ]
    named: dict[str, Any] = {"aria-label": label}
    return html.Div([html.Span(label), html.Div(keys, className="keys")], className="switch", role="group", **named)


def tabs(titles: Mapping[str, str], chosen: str) -> Component:
    def tab(key: str) -> Component:
        state = {"role": "tab", "aria-selected": str(key == chosen).lower(), "tabIndex": 0 if key == chosen else -1}
        return _option("view", key, titles[key], state)

    return html.Div([tab(key) for key in titles], role="tablist")
