"""A pinned scenario's figure, drawn into the figure of the scenario in front."""

import numpy as np

from layouts.text.formats import conversion
from layouts.ui import theme
from layouts.ui.theme import Figure
from solvers.arrays import Array

_FAINT = 0.28


class NoGhostError(Exception):
    """Its message ends a sentence that begins "No pin in this chart:"."""


def with_ghost(figure: Figure, ghost: Figure) -> Figure:
    if figure["data"][0]["type"] == "heatmap":
        return _maps(figure, ghost)
    if figure["layout"]["xaxis"].get("visible") is False:
        return _diagrams(figure, ghost)
    return _behind(figure, ghost)


def _behind(figure: Figure, ghost: Figure) -> Figure:
    layout = dict(figure["layout"])
    axes = [name for name in ("xaxis", "yaxis", "yaxis2") if name in layout and name in ghost["layout"]]
    factors = {name: conversion(ghost["layout"][name].get("unit", ""), layout[name].get("unit", "")) for name in axes}
    if None in factors.values():
        raise NoGhostError("the pinned queue has other quantities or units on its axes")
    for name in axes:
        layout[name] = _widened(layout[name], ghost["layout"][name], factors[name] or 1)
    # A bar stands on its namesake, even if the two scenarios have different series.
    places = {
        trace["name"]: {"offsetgroup": trace["offsetgroup"]} for trace in figure["data"] if "offsetgroup" in trace
    }
    behind = [
        _faint(trace, factors["xaxis"] or 1, factors.get("yaxis" + trace.get("yaxis", "y")[1:]) or 1)
        | places.get(trace["name"], {})
        for trace in ghost["data"]
        if trace.get("name") and "fill" not in trace and trace["type"] in ("scatter", "bar")
    ]
    if layout["xaxis"].get("type") == "category":
        order = list(figure["data"][0]["x"])
        layout["xaxis"] = {**layout["xaxis"], "categoryorder": "array", "categoryarray": order}
    return {"data": [*figure["data"], *behind], "layout": layout}


def _widened(axis: Figure, other: Figure, factor: float = 1) -> Figure:
    """To cover the ghost too, but not so far as to squash the scenario itself."""
    if "range" not in axis or "range" not in other or "log" in (axis.get("type"), other.get("type")):
        return axis
    (low, high), (other_low, other_high) = axis["range"], np.multiply(other["range"], factor)
    reach = 2 * (high - low)
    ends = [max(min(low, other_low), low - reach), min(max(high, other_high), high + reach)]
    return {**axis, "range": ends, **({"dtick": None} if axis.get("dtick") == 1 and ends[1] > high else {})}


def _named(trace: Figure) -> Figure:
    return {**trace, "name": f"Pinned: {trace.get('name', '')}".removesuffix(": "), "showlegend": False}


def _faint(trace: Figure, x_factor: float, y_factor: float) -> Figure:
    ghost = {
        **{key: value for key, value in _named(trace).items() if key not in ("text", "legendgroup")},
        "x": trace["x"] if x_factor == 1 else np.multiply(trace["x"], x_factor),
        "y": np.asarray(trace["y"], dtype=float) * y_factor,
        "meta": f"Pinned: {trace.get('meta') or trace['name']}",
        "hovertemplate": "%{y:.4g}<extra>%{meta}</extra>",
    }
    if trace["type"] == "bar":
        outline = {"color": "rgba(0,0,0,0)", "line": {"color": theme.INK, "width": 1.5}}
        return ghost | {"marker": outline, "opacity": 0.6}
    return ghost | {"opacity": _FAINT, "zorder": -1, "line": {**trace.get("line", {}), "width": 4}}


def _both(own: str, pinned: str, gap: str) -> str:
    return own if own == pinned else f"{own}{gap}({pinned})"


def _maps(figure: Figure, ghost: Figure) -> Figure:
    """A heat map has no room behind it. One that shows its numbers shows both, and any other makes room beside it."""
    (own, *marks), (other, *other_marks) = figure["data"], ghost["data"]
    if "text" in own or "text" in other:
        if np.shape(own.get("text")) != np.shape(other.get("text")):
            raise NoGhostError("the pinned queue’s table has another size")
        rows = zip(own["text"], other["text"], strict=True)
        text = [[_both(*pair, "<br>") for pair in zip(*row, strict=True)] for row in rows]
        return {**figure, "data": [{**own, "text": text}, *marks]}
    # One colour must mean one value on both sides. A log scale has labels of its own, so it stays as it is.
    ends = [own] if "tickvals" in own["colorbar"] else [own, other]
    scale = {"zmin": min(each["zmin"] for each in ends), "zmax": max(each["zmax"] for each in ends)}
    if own["zmin"] > 0:
        # Colours that start from a map's own least show where its valley lies, which one scale would flatten.
        scale, own = {}, own | {"showscale": False}
    layout, across = dict(figure["layout"]), ghost["layout"]["xaxis"]
    layout["yaxis"] = _widened(layout["yaxis"], ghost["layout"]["yaxis"])
    if isinstance(own["x"], np.ndarray) and isinstance(other["x"], np.ndarray):
        own_span, other_span = (_span(each["x"]) for each in (own, other))
        layout["xaxis"] = across = _widened(layout["xaxis"] | own_span, other_span)
    axes = {"xaxis": "x2"}
    if isinstance(own["y"], list) and own["y"] != other["y"]:
        # Other rows need labels of their own, which take the colour bar's place.
        layout["yaxis2"] = {**ghost["layout"]["yaxis"], "anchor": "x2", "side": "right", "automargin": False}
        layout["margin"] = {**layout["margin"], "r": 10 + 7 * max(map(len, other["y"]))}
        axes, own = axes | {"yaxis": "y2"}, own | {"showscale": False}
    pinned = [_named(trace) | axes for trace in (other | scale | {"showscale": False}, *other_marks)]
    return {
        "data": [own | scale, *marks, *pinned],
        "layout": _halved(layout, across | {"anchor": axes.get("yaxis", "y")}),
    }


def _span(columns: Array) -> Figure:
    half = (columns[-1] - columns[0]) / max(len(columns) - 1, 1) / 2 or 0.5
    return {"range": [columns[0] - half, columns[-1] + half]}


def _halved(layout: Figure, right: Figure) -> Figure:
    above = {"x": 0.5, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False, "font": {"size": 12}}
    names = [{**above, "xref": f"{x} domain", "text": f"<b>{name}</b>"} for x, name in (("x", "Now"), ("x2", "Pinned"))]
    return layout | {
        "xaxis": {**layout["xaxis"], "domain": [0, 0.48]},
        "xaxis2": {**right, "domain": [0.52, 1]},
        "margin": {**layout["margin"], "t": max(layout["margin"]["t"], 20)},
        "annotations": [*layout.get("annotations", ()), *names],
    }


def _diagrams(figure: Figure, ghost: Figure) -> Figure:
    """Each number has the pinned one with it, in brackets."""
    labels, other_labels = figure["layout"]["annotations"], ghost["layout"]["annotations"]
    pairs = [*zip(figure["data"], ghost["data"], strict=False)]
    if len(labels) != len(other_labels) or not all(np.array_equal(a["x"], b["x"], equal_nan=True) for a, b in pairs):
        raise NoGhostError("the pinned queue has other states or moves")
    if not any("textposition" in own and "text" in own["mode"] for own, _ in pairs):
        raise NoGhostError("there is no room to write the rates")

    def trace(own: Figure, other: Figure) -> Figure:
        return {**own, "text": [_both(*pair, "<br>") for pair in zip(own["text"], other["text"], strict=True)]}

    def label(own: Figure, other: Figure) -> Figure:
        name, gap, share = own["text"].rpartition("<br>")
        return {**own, "text": name + gap + _both(share, other["text"].rpartition("<br>")[2], " ")} if gap else own

    layout = {**figure["layout"], "annotations": [*map(label, labels, other_labels)]}
    return {"data": [trace(own, other) if "text" in own else own for own, other in pairs], "layout": layout}
