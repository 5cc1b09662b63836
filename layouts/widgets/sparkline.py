"""A small preview of a duration's density. An SVG image costs the browser far less than a Plotly chart."""

from urllib.parse import quote

import numpy as np

from layouts import html
from layouts.formats import Units, plain
from layouts.html import Component
from solvers import PhaseType, ServiceLaw
from solvers.arrays import Array

_WIDTH, _HEIGHT = 120, 30


def _outline(law: ServiceLaw, end: float) -> tuple[Array, Array]:
    """Places from 0 to 1, and heights in proportion to the density there."""
    across = np.linspace(0, 1, 81)
    if isinstance(law, PhaseType):
        return across, law.density(across * end)
    # The chance of each narrow slice, which is finite even for a fixed length.
    edges = np.append(0, across + across[1] / 2)
    return across, np.diff(np.append(0, 1 - law.tail(edges[1:] * end))) / np.diff(edges)


def _usual(law: ServiceLaw, units: Units, verb: str) -> str:
    if not law.cv:
        return f"All {verb} exactly {plain(law.mean)} {units.symbol}"
    return f"9 in 10 {verb} {plain(law.quantile(0.05), 2)} to {plain(law.quantile(0.95), 2)}\u00a0{units.symbol}"


def density_preview(law: ServiceLaw, colour: str, units: Units, verb: str = "last") -> Component:
    end = max(law.quantile(0.98), 2 * law.mean) or 1.0
    across, density = _outline(law, end)
    heights = _HEIGHT - 1 - (_HEIGHT - 3) * density / (density.max() or 1)
    curve = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across * _WIDTH, heights, strict=True))
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<polygon points="0,{_HEIGHT} {curve} {_WIDTH},{_HEIGHT}" fill="{colour}" opacity=".18"/>'
        f'<polyline points="{curve}" fill="none" stroke="{colour}" stroke-width="1.5"/>'
        f'<path d="M{law.mean / end * _WIDTH:.1f} 0v{_HEIGHT}" stroke="{colour}" stroke-dasharray="2 2"/></svg>'
    )
    picture = html.Img(src="data:image/svg+xml," + quote(svg), alt="Density of the length; the dashed line is its mean")
    return html.Div([picture, html.Span(_usual(law, units, verb))], className="density")
