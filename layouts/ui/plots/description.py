"""A figure in words, for those who cannot see it."""

import html
from itertools import islice

import numpy as np

from layouts.text.formats import figures
from layouts.ui.theme import Figure

_MOST_TRACES = 6
_MOST_BARS = 8


def described(figure: Figure) -> str:
    titles = [figure["layout"].get(axis, {}).get("title", {}).get("text") for axis in ("yaxis", "xaxis")]
    axes = [f"{titles[0]} against {titles[1]}."] if all(titles) else []
    parts = list(islice(filter(None, map(_trace, figure["data"])), _MOST_TRACES + 1))
    rest = ["The CSV has all the numbers."] if len(parts) > _MOST_TRACES else []
    return html.unescape(" ".join([*axes, *parts[:_MOST_TRACES], *rest]))


def _shown(value: object) -> str:
    return figures(float(value)) if isinstance(value, float) else str(value)


def _trace(trace: Figure) -> str:
    if trace["type"] == "heatmap":
        values = np.asarray(trace.get("customdata", trace["z"]), dtype=float)
        row, column = np.unravel_index(np.fmax(values, -np.inf).argmax(), values.shape)
        place = f"row {_shown(trace['y'][row])}, column {_shown(trace['x'][column])}"
        whose = f"{trace['name']}: the" if "name" in trace else "The"
        return f"{whose} largest value is {figures(float(values[row, column]))}, in {place}."
    name, x = trace.get("meta") or trace.get("name"), trace.get("x", ())
    y = np.asarray(trace.get("y", ()), dtype=float)
    known = np.isfinite(y).nonzero()[0]
    if not name or not known.size:
        return ""
    if trace["type"] == "bar" and len(known) <= _MOST_BARS:
        return f"{name}: {', '.join(f'{x[at]} {figures(y[at])}' for at in known)}."
    places = int(known[0]), int(known[y[known].argmax()]), int(known[-1])
    words = {at: f"{figures(y.item(at))} at {_shown(x[at])}" for at in set(places)}
    first, top, last = map(words.get, places)
    return f"{name}: from {first} to {last}" + ("." if top in (first, last) else f", with a peak of {top}.")
