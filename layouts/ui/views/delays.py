"""The law of a wait or a time in the system, as curves with a percentile readout and as a table."""

import math
from collections.abc import Container, Sequence

import numpy as np

from layouts.text.formats import percent, plain
from layouts.ui.html import Component
from layouts.ui.page import Scene
from layouts.ui.plots.lines import Lines
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import number_option, option_switch, scale_switch
from layouts.ui.widgets.cards import table
from layouts.ui.widgets.form import Reach
from solvers import TimeLaw
from solvers.queues.shared.protocols import Queue

TURNED_AWAY = "Customers who are turned away are left out; the observer always gets in."
VIRTUAL = "Observer (virtual)"

_POINTS = 101
_GUESSES = 16
# An axis that is at most this many times the marked percentile cannot be far out, and needs no check.
_SAFE_STRETCH = 2


def delay_switch(scene: Scene[Queue]) -> tuple[bool, Component]:
    """Whether the wait is shown, and not the time in the system."""
    kind, control = option_switch(scene, "Time", "time", {"wait": "Waiting", "sojourn": "In the system"})
    return kind == "wait", control


class DelayAxis:
    """Times that suit the `main` law, which also carries the readout. `usual` sets them if it is always zero."""

    def __init__(self, scene: Scene[Queue], main: TimeLaw, *, waits: bool, usual: float) -> None:
        self._units, self._main, self._waits = scene.units, main, waits
        self.verb, self._noun = ("wait", "Wait") if waits else ("stay", "Time in the system")
        self._log, scale = scale_switch(scene)
        percentile, box = number_option(
            scene, "percentile", "Percentile", 95, Reach(50, 99.5, 0.5), allowed=(0.01, 99.9999), unit="%"
        )
        self._level, self._share, self.tools = percentile / 100, f"{plain(percentile, 6)}%", [box, scale]
        self._marked = main.quantile(self._level)
        end = max(self._nearly_over(2e-5 if self._log else 0.015), 1.25 * self._marked)
        self.times = np.linspace(0, end or usual, _POINTS)

    def _nearly_over(self, share: float) -> float:
        """About when this share of the delays is left. At a light load almost nobody waits, so it follows those who do.

        Most tails are nearly exponential, and an axis is not worth the search for an exact quantile.
        """
        delayed, time, tail = float(self._main.tail(0)), self._marked, 1 - self._level
        left, early, late = max(1e-9, share * delayed), 0.0, math.inf
        for guess in range(_GUESSES):
            if not (time and 0 < tail < delayed / 2 and left < delayed):
                break
            stretch = math.log(left / delayed) / math.log(tail / delayed)
            if abs(tail / left - 1) < 0.3 or (not guess and stretch < _SAFE_STRETCH):
                return time * stretch
            early, late = (time, late) if tail > left else (early, time)
            # A closed night holds the tail level and then drops it, which no exponential follows.
            time = time * stretch if early < time * stretch < late else (early + late) / 2
            tail = float(self._main.tail(time))
        return self._main.quantile(1 - left)

    def lines(self, curves: Sequence[Series], *, readout: bool = False) -> Lines:
        shown, marked = self._units.scale(self.times[-1] / 2), self._marked
        text = f"{self._share} {self.verb} under {self._units.time(marked)}" if marked else f"{self._share} do not wait"
        marks = [(marked * shown.factor, float(self._main.tail(marked)), text)] if readout else []
        field = ("wait_tail" if self._waits else "sojourn_tail", self.times)
        x_title, y_title = shown.title(f"{self._noun}, t"), f"Share who {self.verb} longer"
        return Lines(
            self.times * shown.factor, x_title, y_title, curves, self._log, y_format="~%", marks=marks, field=field
        )

    def table(
        self, laws: Sequence[tuple[str, TimeLaw]], hint: str = "", *, means_only: Container[TimeLaw] = ()
    ) -> Component:
        header = ["", *(["Have to wait"] if self._waits else []), "Mean", "Median", f"{self._share} under"]
        rows = [
            [
                name,
                *([percent(float(law.tail(0)))] if self._waits else []),
                self._units.time(law.mean),
                *("–" if law in means_only else self._units.time(law.quantile(p)) for p in (0.5, self._level)),
            ]
            for name, law in laws
        ]
        usual = "A wait ends when service starts." if self._waits else "The wait, and then the service."
        return table(f"{self._noun}, in figures", hint or usual, header, rows)
