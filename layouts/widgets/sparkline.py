"""A small preview of a duration's density. An SVG image costs the browser far less than a Plotly chart."""

from urllib.parse import quote

import numpy as np
from dash import html
from dash.development.base_component import Component

from layouts.formats import Units, plain
from solvers import PhaseType

_WIDTH, _HEIGHT = 120, 30


def density_preview(law: PhaseType, colour: str, units: Units) -> Component:
    end = max(law.quantile(0.98), 2 * law.mean)
    across = np.linspace(0, 1, 81)
    density = law.density(across * end)
    heights = _HEIGHT - 1 - (_HEIGHT - 3) * density / (density.max() or 1)
    curve = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across * _WIDTH, heights, strict=True))
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<polygon points="0,{_HEIGHT} {curve} {_WIDTH},{_HEIGHT}" fill="{colour}" opacity=".18"/>'
        f'<polyline points="{curve}" fill="none" stroke="{colour}" stroke-width="1.5"/>'
        f'<path d="M{law.mean / end * _WIDTH:.1f} 0v{_HEIGHT}" stroke="{colour}" stroke-dasharray="2 2"/></svg>'
    )
    usual = f"9 in 10 last {plain(law.quantile(0.05), 2)} to {plain(law.quantile(0.95), 2)} {units.symbol}"
    picture = html.Img(src="data:image/svg+xml," + quote(svg), alt="Density of the length; the dashed line is its mean")
    return html.Div([picture, html.Span(usual)], className="density")
