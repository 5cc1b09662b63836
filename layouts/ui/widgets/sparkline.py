"""A small preview of a duration's density. An SVG image costs the browser far less than a Plotly chart."""

from urllib.parse import quote

import numpy as np

from layouts.text.formats import plain
from layouts.ui import html
from layouts.ui.html import Component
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


class DensityPreview:
    """Of one shape of law, which may be shown at any scale."""

    def __init__(self, law: ServiceLaw, colour: str) -> None:
        self._picture = html.Img(src=_image(law, colour), alt="Density of the length; the dashed line is its mean")
        self._usual = (law.quantile(0.05), law.quantile(0.95)) if law.cv else (law.mean,)

    def shown(self, scale: float, unit: str, verb: str) -> Component:
        low, high = scale * self._usual[0], scale * self._usual[-1]
        words = f"9 in 10 {verb} {plain(low, 2)} to {plain(high, 2)}\u00a0{unit}"
        if len(self._usual) == 1:
            words = f"All {verb} exactly {plain(low)} {unit}"
        return html.Div([self._picture, html.Span(words)], className="density")


def _image(law: ServiceLaw, colour: str) -> str:
    end = max(law.quantile(0.98), 2 * law.mean) or 1.0
    across, density = _outline(law, end)
    heights = _HEIGHT - 1 - (_HEIGHT - 3) * density / (density.max() or 1)
    curve = ",".join(f"{x:g},{y:.3g}" for x, y in zip(across * _WIDTH, heights.round(1), strict=True))
    # One outline gives both the curve and its fill, so its other sides lie outside the picture.
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<polyline points="-3,{_HEIGHT + 3},-3,{heights[0]:.1f},{curve},{_WIDTH + 3},{heights[-1]:.1f},'
        f'{_WIDTH + 3},{_HEIGHT + 3}" fill="{colour}" fill-opacity=".18" stroke="{colour}" stroke-width="1.5"/>'
        f'<path d="M{law.mean / end * _WIDTH:.1f} 0v{_HEIGHT}" stroke="{colour}" stroke-dasharray="2 2"/></svg>'
    )
    return "data:image/svg+xml," + quote(svg, safe=",=/:")
