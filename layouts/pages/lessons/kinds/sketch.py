"""Draw the curve that you expect, then see the exact one over it."""

import math
import time
from dataclasses import dataclass

import numpy as np

from layouts.pages.lessons.kinds.task import Task, Turn, answer_with, skip_button
from layouts.pages.lessons.outline import Sketch
from layouts.pages.lessons.worksheet import Results, Worksheet, changed, path_of
from layouts.state.drafts import entry
from layouts.text.formats import figures, plain
from layouts.text.typed_text import UnreadableError, read_number
from layouts.ui import html, solving, theme
from layouts.ui.html import Component
from layouts.ui.plots.lines import Lines, own_series
from layouts.ui.plots.plot import Series, as_label
from layouts.ui.widgets.charts import Chart
from solvers import ScenarioError
from solvers.arrays import Array
from solvers.lazy import cached_property
from solvers.scenarios.base import Document
from solvers.wording import clock_time

# A sketch is close if its mean gap from the curve is within this share of the curve's own rise or fall.
_CLOSE = 0.15
# The sliders can make a queue of any size, and a curve may solve it once for each point.
_MOST_SECONDS = 2.0


# Sends `edit` with the height at each x as its `value`, once the student says so.
SketchPad = html.element("SketchPad")


@dataclass
class SketchTask(Task):
    sheet: Worksheet
    sketch: Sketch

    @cached_property
    def _x(self) -> list[float]:
        """A whole number can be an index or a count."""
        return [int(x) if x.is_integer() else x for x in self.sketch.x]

    @cached_property
    def _names(self) -> list[str]:
        return [clock_time(x) if self.sketch.hours else plain(x) for x in self._x]

    def _height(self, results: Results, x: float) -> float:
        if self.sketch.vary:
            with self.sheet.attempt("cannot draw its sketch"):
                results = Results(changed(results.scenario, {self.sketch.vary: x}))
        return self.sheet.value(self.sketch.y, results, x=x)

    @cached_property
    def truth(self) -> Array:
        return np.array([self._height(self.sheet.own, x) for x in self._x])

    def _following(self, scenario: Document) -> Array:
        """The curve for the sliders as they stand, with a gap where it has no value."""
        results, heights, deadline = Results(scenario), np.full(len(self._x), np.nan), time.monotonic() + _MOST_SECONDS
        for place, x in enumerate(self._x):
            if time.monotonic() > deadline:
                break
            try:
                heights[place] = self._height(results, x)
            except ScenarioError:
                continue
        return np.where(np.isfinite(heights), heights, np.nan)

    @property
    def replies(self) -> list[str]:
        return [self.sketch.reply]

    def check(self) -> None:
        if not (self.truth.min() >= -1e-9 * self.sketch.top and self.truth.max() <= self.sketch.top):
            ends = f"{figures(self.truth.min())} to {figures(self.truth.max())}"
            raise self.sheet.fault(f"has a curve from {ends}, which does not fit between 0 and its top.")

    def _read(self, guess: str) -> Array | None:
        try:
            drawn = np.array([read_number(each) for each in guess.split()])
        except UnreadableError:
            return None
        return drawn.clip(0, self.sketch.top) if len(drawn) == len(self._x) else None

    def turn(self, guess: str, scenario: Document) -> Turn:
        if not guess:
            return Turn([self._pad()])
        drawn = self._read(guess)
        charts = [self._chart(drawn, scenario)]
        if drawn is None:
            return Turn([], "shown", charts=charts)
        gaps = np.abs(drawn - self.truth)
        # A level curve has no rise to measure by.
        if gaps.mean() <= _CLOSE * max(np.ptp(self.truth), self.sketch.top / 4):
            return Turn([], "right", "**Close.**", charts)
        return Turn([], "wrong", f"**Not quite.** {self.sheet.filled(self.sketch.reply)}", charts)

    def _pad(self) -> Component:
        sketch = self.sketch
        decade = 10.0 ** math.floor(math.log10(sketch.top / 5))
        gap = next(each * decade for each in (1, 2, 5, 10) if sketch.top <= 6 * each * decade)
        return SketchPad(
            skip_button(),
            id=f"sketch-{self.sheet.number}",
            x=sketch.x,
            names=self._names,
            start=self._height(self.sheet.own, self._x[0]),
            top=sketch.top,
            ticks=[(y, plain(y)) for y in (gap * np.arange(math.floor(sketch.top / gap + 1e-9) + 1)).tolist()],
            xLabel=sketch.x_label,
            yLabel=sketch.y_label,
            shade=[each.model_dump() for each in sketch.shade],
            edit=answer_with(""),
        )

    def _chart(self, drawn: Array | None, scenario: Document) -> Chart:
        sketch, is_own = self.sketch, scenario == solving.checked(self.sheet.own.scenario)
        exact = self.truth if is_own else self._following(scenario)
        series, hint = [own_series("Exact", exact)], ""
        if drawn is not None:
            series.insert(0, Series("Your sketch", drawn, theme.ACCENT, "dash"))
        if np.isnan(exact).any():
            hint = "The exact curve is left out where these sliders overload the queue, or make it too slow to solve."
        elif drawn is not None:
            at = int(np.abs(drawn - exact).argmax())
            heights = f"you drew {plain(drawn[at], 2)}, and it is {figures(exact[at])}"
            hint = f"The gap is widest at {self._names[at]}: {heights}."
        lines = Lines(
            np.array(self._x),
            sketch.x_label,
            sketch.y_label,
            series,
            highest=max(sketch.top, float(np.nanmax(exact, initial=0))),
            marks=[] if np.isnan(exact).any() else self._now(scenario),
            dots=True,
            hours=sketch.hours,
        )
        title = "The exact curve" if drawn is None else "Your sketch and the exact curve"
        return Chart("sketch", title, hint, lines).layered(self._shaded)

    def _now(self, scenario: Document) -> list[tuple[float, float, str]]:
        """Where the slider of the varied value stands on the curve."""
        try:
            x = float(entry(scenario, path_of(self.sketch.vary)))
            inside = self._x[0] <= x <= self._x[-1]
            return [(x, self.sheet.value(self.sketch.y, Results(scenario), x=x), "Now")] if inside else []
        except (LookupError, TypeError, ValueError):
            return []

    def _shaded(self, figure: theme.Figure) -> theme.Figure:
        """As on the pad."""
        tint = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
        label = {"textposition": "top center", "font": {"size": 11}}
        shapes = [
            tint
            | {"x0": each.start, "x1": each.end, "fillcolor": theme.period_colour(0) + "20"}
            | {"label": label | {"text": as_label(each.label)}}
            for each in self.sketch.shade
        ]
        return {**figure, "layout": {**figure["layout"], "shapes": shapes}}
