"""Figures are made for a light desk screen, and restyled for a dark one or a projector."""

import colorsys
import re
from functools import lru_cache

from layouts.state.look import Look
from layouts.ui.theme import Figure

_HEX = re.compile(r"#[0-9a-f]{6}([0-9a-f]{2})?")
_DARK_CARD = "#18222d"
_COLOURED = ("color", "colorscale")
_ENLARGED = {"size": 1.4, "width": 1.9}


def restyled(look: Look, figure: Figure) -> Figure:
    if not (look.dark or look.presenting):
        return figure

    def walk(node: object, key: str, parent: str) -> object:
        if isinstance(node, dict):
            return {name: walk(value, name, key) for name, value in node.items()}
        if isinstance(node, list):
            return [walk(value, key, parent) for value in node]
        if look.dark and isinstance(node, str) and key.endswith(_COLOURED) and _HEX.fullmatch(node):
            return _on_dark(node)
        if look.presenting and isinstance(node, int | float) and (key == "size" or (key, parent) == ("width", "line")):
            return round(node * _ENLARGED[key], 1)
        return node

    if look.presenting:
        roomier = {side: round(1.35 * size) for side, size in figure["layout"].get("margin", {}).items()}
        figure = {**figure, "layout": {**figure["layout"], "margin": roomier}}
    return {name: walk(part, name, "") for name, part in figure.items()}


@lru_cache(maxsize=1024)
def _on_dark(colour: str) -> str:
    """The same hue with its lightness reversed, so that what stood out on white stands out on the dark card."""
    if colour.startswith("#ffffff"):
        return _DARK_CARD + colour[7:]
    hue, lightness, saturation = colorsys.rgb_to_hls(*(int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)))
    channels = colorsys.hls_to_rgb(hue, 0.96 - 0.82 * lightness, 0.85 * saturation)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels) + colour[7:]
