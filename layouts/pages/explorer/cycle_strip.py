"""One average cycle from left to right: the rates below, and the mean queue above them.

`assets/scripts/builder/` draws the figure on screen, where it can be dragged. Plotly draws it for export.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from layouts.pages.explorer.palette import period_band, period_edges, period_name, state_colours
from layouts.pages.explorer.remedies import service_capacity
from layouts.pages.explorer.scene import ExplorerQueue, ExplorerScene
from layouts.pages.explorer.time_axis import TimeAxis
from layouts.text.formats import Units, rounded
from layouts.ui import html, theme
from layouts.ui.plots.lines import hour_ticks
from layouts.ui.plots.plot import Rows, as_label, value_axis
from layouts.ui.theme import Figure
from layouts.ui.widgets.charts import Chart
from solvers import ClockQueue
from solvers.arrays import Array
from solvers.limits import MAX_PERIODS
from solvers.parameters import ARRIVAL_RATE, SERVICE_RATE

_NO_QUEUE = "No steady state: each cycle leaves a longer queue"
# A tint would pass for a period's own.
_HATCHING = {"shape": "/", "size": 5, "solidity": 0.3, "fgcolor": "#c81e3c", "fgopacity": 1, "bgcolor": "#ffffff00"}


# Draws the strip's figure, with a handle on each period's rates and end.
CycleStrip = html.element("CycleStrip")


def cycle_chart(scene: ExplorerScene) -> Chart:
    queue, units = scene.solution, scene.units
    clock = TimeAxis(queue, units) if isinstance(queue, ClockQueue) else None
    title = "Through the cycle" if clock else "Through an average cycle"
    hint = f"Where arrivals λ outrun service μ (hatched), the mean queue ({'line' if clock else 'dots'}) builds up."
    # After a bad entry the form may hold other periods than those drawn, and a drag would land on the wrong one.
    typed = [period["name"] or f"Period {index + 1}" for index, period in enumerate(scene.workspace.draft["periods"])]
    strip = partial(
        CycleStrip,
        periods=_handles(queue),
        unit=units.symbol,
        per=units.per,
        absence=_NO_QUEUE,
        revision=scene.workspace.revision if tuple(typed) == queue.environment.period_names else None,
        most=MAX_PERIODS,
    )
    return Chart("cycle", title, hint, _Strip(queue, units, clock), "strip builder", drawn_by=strip)


def _handles(queue: ExplorerQueue) -> list[dict[str, str | float]]:
    """What each period's handles stand at. A rate that differs by phase is held by its average."""
    states = queue.environment
    service, capacity = states.by_period(states.service_rates), states.by_period(service_capacity(queue))
    columns = {
        "boundary": states.period_probabilities * states.cycle_length,
        "arrival_rate": states.by_period(states.arrival_rates),
        "service_rate": service,
        # What takes μ to the line that is drawn: the servers, over the mean work if that is not 1.
        "servers": np.divide(capacity, service, out=states.by_period(queue.servers_by_state), where=service > 0),
    }
    return [
        {"name": name, **{key: rounded(values[index], 10) for key, values in columns.items()}}
        for index, name in enumerate(states.period_names)
    ]


@dataclass(frozen=True)
class _Strip:
    queue: ExplorerQueue
    units: Units
    clock: TimeAxis | None = None

    @property
    def _edges(self) -> Array:
        """Each state is as wide as the mean time spent in it during one cycle."""
        states = self.queue.environment
        return np.append(0, np.cumsum(states.state_probabilities)) * states.cycle_length + (
            self.clock.places[0] if self.clock else 0
        )

    @property
    def _means(self) -> Array:
        return self.queue.conditional_mean if self.queue.stable else np.full(self.queue.environment.states, np.nan)

    def figure(self) -> Figure:
        states, edges = self.queue.environment, self._edges
        arrivals, capacity = states.arrival_rates, service_capacity(self.queue)
        service = SERVICE_RATE.label if (self.queue.servers_by_state == 1).all() else "Servers × μ"
        corners = np.repeat(edges, 2)[1:-1]

        def steps(rates: Array, **style: object) -> Figure:
            return {"type": "scatter", "mode": "lines", "x": corners, "y": np.repeat(rates, 2), **style}

        queue_trace = self._queue_trace(edges)
        hidden = {"line": {"width": 0}, "showlegend": False}
        traces = [
            steps(capacity, name=service, line={"color": theme.MUTED, "dash": "dot"}),
            steps(np.maximum(arrivals, capacity), fill="tonexty", fillpattern=_HATCHING, **hidden),
            steps(arrivals, name=ARRIVAL_RATE.label, line={"color": theme.INK}),
            queue_trace,
        ]
        shapes, labels = self._periods(edges)
        if not self.queue.stable:
            place = {"xref": "paper", "yref": "y2 domain", "x": 0.5, "y": 0.5, "showarrow": False}
            labels.append({**place, "text": _NO_QUEUE, "font": {"color": theme.MUTED}})
        few_ticks = {
            "nticks": 3,
            "automargin": False,
            "tickformat": "~s" if max(arrivals.max(), capacity.max()) > 999 else "",
        }
        hours = self.clock and self.clock.hours
        ticks = hour_ticks(edges[0], edges[-1]) if hours else {"ticksuffix": " " + as_label(self.units.symbol)}
        unit = self.clock.unit if self.clock else self.units.symbol
        highest = float(np.nanmax(queue_trace["y"], initial=0))
        layout = theme.layout(
            xaxis=theme.axis(range=[edges[0], edges[-1]], showgrid=False, automargin=False, unit=unit, **ticks),
            yaxis=value_axis(
                "Rate", 1.1 * max(arrivals.max(), capacity.max()), log=False, domain=[0, 0.44], **few_ticks
            ),
            yaxis2=value_axis(
                "Queue", 1.15 * highest, log=False, domain=[0.52, 1], nticks=3, visible=self.queue.stable
            ),
            shapes=shapes,
            annotations=labels,
            margin={"l": 52, "r": 12, "t": 18, "b": 20},
            legend={"x": 1.005, "y": 0, "yanchor": "bottom", "font": {"size": 11}, "traceorder": "reversed"},
        )
        return {"data": traces, "layout": layout}

    def _queue_trace(self, edges: Array) -> Figure:
        states = self.queue.environment
        common = {"type": "scatter", "yaxis": "y2", "name": "Mean number present", "showlegend": False}
        if self.clock and isinstance(self.queue, ClockQueue) and self.queue.stable:
            curve = {"x": self.clock.places, "y": self.queue.by_time(self.clock.times).mean, "mode": "lines"}
            return common | curve | {"line": {"color": theme.ACCENT, "width": 2.5}}
        return common | {
            "mode": "lines+markers",
            "x": (edges[:-1] + edges[1:]) / 2,
            "y": self._means,
            "line": {"color": theme.AXIS, "width": 2},
            "marker": {"color": state_colours(states), "size": 10 if states.states <= 40 else 4},
            "cliponaxis": False,
        }

    def _periods(self, edges: Array) -> tuple[list[Figure], list[Figure]]:
        """A tinted band for each period, named where it is wide enough."""
        states = self.queue.environment
        bounds = edges[period_edges(states)].tolist()
        bands, labels = [], []
        for index, name in enumerate(states.period_names):
            start, end, colour = bounds[index], bounds[index + 1], theme.period_colour(index)
            bands.append(period_band(start, end, colour))
            if (share := states.period_probabilities[index]) >= 0.02:
                labels.append(period_name(name, (start + end) / 2, share, colour))
        return bands, labels

    def rows(self) -> Rows:
        states, edges, unit = self.queue.environment, self._edges.tolist(), self.units
        yield [
            "State",
            f"From ({unit.symbol})",
            f"To ({unit.symbol})",
            f"Arrival rate ({unit.per})",
            f"Service rate ({unit.per})",
            "Mean number present",
        ]
        columns = (states.arrival_rates, states.service_rates, self._means)
        yield from zip(states.state_names, edges[:-1], edges[1:], *(column.tolist() for column in columns), strict=True)
