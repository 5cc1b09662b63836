"""Times through one cycle on the clock, as times of day where the unit is the hour."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from layouts.text.formats import Title, Units, plain
from layouts.ui.plots.lines import Band, Lines
from layouts.ui.plots.plot import Series
from solvers import ClockQueue
from solvers.arrays import Array
from solvers.wording import clock_time

_POINTS = 145
_MOMENT = 1e-9


class TimeAxis:
    def __init__(self, queue: ClockQueue, units: Units) -> None:
        self._units = units
        edges = np.append(0, np.cumsum(queue.lengths))
        rates = queue.environment.arrival_rates
        # The queue turns where a period ends, and the last to come before the doors shut may well wait longest.
        last_in = (edges[1:] - _MOMENT * edges[-1])[(rates > 0) & (np.roll(rates, -1) == 0)]
        self.times = np.unique(np.concatenate((np.linspace(0, edges[-1], _POINTS), edges, last_in)).round(12))
        periods = edges[1:-1].round(12).searchsorted(self.times, side="right")
        self._shut = (rates[periods] == 0) & rates.any()
        self.places = self.times + queue.clock_start
        length = queue.environment.cycle_length
        self.hours = units.name == "hour" and length < 24.001 and bool(queue.clock_start or length > 23.999)
        self.unit = "time of day" if self.hours else units.symbol

    def name(self, index: int) -> str:
        place = float(self.places[index])
        return clock_time(place) if self.hours else f"{plain(place, 3)}\u00a0{self._units.symbol}"

    def while_open(self, values: Array) -> Array:
        """A wait through the closed night is nobody's, and would flatten the day's."""
        return np.where(self._shut, np.nan, values)

    def lines(
        self, y_title: str | Title, series: Sequence[Series], band: Band | None = None, y_format: str = ""
    ) -> Lines:
        """The axis ends where the curves do."""
        known = np.isfinite(series[0].values)
        span = slice(known.argmax(), len(known) - known[::-1].argmax())
        curves = [replace(each, values=each.values[span]) for each in series]
        x_title = Title("Hour of the day" if self.hours else f"Time in the cycle ({self.unit})", self.unit)
        return Lines(self.places[span], x_title, y_title, curves, y_format=y_format, band=band, hours=self.hours)
