"""Blocks of words and figures."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component


def attributes(values: Mapping[str, str]) -> dict[str, Any]:
    """`aria-*` and `data-*` attributes, which Dash's type hints do not list."""
    return dict(values)


def headline(*parts: str | Component, alarm: bool = False) -> Component:
    return html.P(list(parts), className="headline alarm" if alarm else "headline")


def tile(label: str, value: str, note: str = "", *, alarm: bool = False) -> Component:
    parts = [html.Dt(label), html.Dd([html.Strong(value), html.Span(note)])]
    return html.Div(parts, className="tile alarm" if alarm else "tile")


def tiles(*items: Component) -> Component:
    return html.Dl(list(items), className="tiles")


def explanation(title: str, text: str) -> Component:
    """Stands where a chart would, and says why there is none."""
    return html.Div([html.H2(title), html.P(text)], className="card explanation")


def fault(text: str) -> Component:
    return html.P(text, className="fault", role="alert")


def table(title: str, hint: str, header: Sequence[str], rows: Sequence[Sequence[str | Component]]) -> Component:
    """The first cell of each row is its heading."""
    head = html.Thead(html.Tr([html.Th(cell, scope="col") for cell in header]))
    body = html.Tbody([html.Tr([html.Th(row[0], scope="row"), *map(html.Td, row[1:])]) for row in rows])
    grid = html.Div(
        html.Table([head, body]), className="scrolls", tabIndex=0, role="group", **attributes({"aria-label": title})
    )
    return html.Div([html.H2(title), html.P(hint, className="hint"), grid], className="card")


def swatch(colour: str) -> Component:
    return html.Span(className="swatch", style={"background": colour})
