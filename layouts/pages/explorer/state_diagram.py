"""The states in a row, with an arrow for each move: to the right above them, and to the left below."""

from dataclasses import dataclass

import numpy as np

from layouts.pages.explorer.palette import period_band, period_edges, period_name, state_colours
from layouts.pages.explorer.pointing import Line, pointable
from layouts.pages.explorer.scene import ExplorerScene
from layouts.text.formats import Units, percent, plain
from layouts.ui import theme
from layouts.ui.plots.plot import Rows, as_label
from layouts.ui.theme import Figure
from layouts.ui.widgets.charts import Chart
from solvers import ClockQueue, Environment
from solvers.arrays import Array
from solvers.lazy import cached_property

_MOST_IN_SUMMARY = 40
_MOST_ROOMY = 7
_LETTERS_ACROSS_A_PHONE = 40
_MOST_NUMBERED = 16
_MOST_BANDS = 48
_MOST_ARROWS = 600
_MOST_HEADS = 80
_MOST_LABELLED_ARROWS = 14
_TURN = np.linspace(0, np.pi, 17)


def summary_has_diagram(states: Environment) -> bool:
    """A cycle has its strip there instead."""
    return not states.is_cycle and 1 < states.states <= _MOST_IN_SUMMARY


def diagram_charts(scene: ExplorerScene) -> list[Chart]:
    return [diagram_chart(scene, "strip diagram")] if summary_has_diagram(scene.solution.environment) else []


def diagram_chart(scene: ExplorerScene, shape: str) -> Chart:
    states, units, on_clock = scene.solution.environment, scene.units, isinstance(scene.solution, ClockQueue)
    diagram = _Diagram(states, units, on_clock)
    if on_clock:
        hint = "Each period lasts exactly its length, and then the next begins."
    elif states.is_cycle:
        hint = f"A period is made of states (circles). Arrows give rates per {units.name}; a dashed one ends a period."
    else:
        hint = f"Each state with its share of the time. Arrows give rates per {units.name}."
    if len(diagram.moves) < np.count_nonzero(states.generator > 0):
        hint += " Only each state’s likeliest move is drawn."
    captions = [
        f"{name} takes {percent(share)} of the time"
        + (f", {units.time(1 / leaving)} at a stretch{'' if on_clock else ' on average'}." if leaving else ".")
        for name, share, leaving in zip(
            states.state_names, states.state_probabilities, -states.generator.diagonal(), strict=True
        )
    ]
    lines = [diagram.arcs(diagram.moves[:, 0] == state) for state in range(states.states)]
    chart = Chart("states", "How the state changes", hint, diagram, shape)
    return pointable(chart, captions, {"lines": lines, "circle": diagram.circle})


@dataclass(frozen=True)
class _Diagram:
    states: Environment
    units: Units
    on_clock: bool

    @cached_property
    def moves(self) -> Array:
        """The source and target of each arrow."""
        moves, count = np.argwhere(self.states.generator > 0), self.states.states
        return moves if len(moves) <= _MOST_ARROWS else np.c_[np.arange(count), self.states.generator.argmax(axis=1)]

    @property
    def circle(self) -> float:
        return 26 if self.states.states <= _MOST_ROOMY else 18 if self.states.states <= _MOST_NUMBERED else 6

    @cached_property
    def _heights(self) -> Array:
        """A step to the next state is straight."""
        spans = self.moves[:, 1] - self.moves[:, 0]
        return np.where(spans == 1, 0, np.sign(spans) * (0.45 + 0.55 * np.abs(spans) / np.abs(spans).max(initial=1)))

    def arcs(self, chosen: Array) -> Line:
        """The chosen arrows as one line, with a gap after each."""
        sources, targets = self.moves[chosen].T
        gap = np.full((len(sources), 1), np.nan)
        x = (sources + targets)[:, None] / 2 - np.outer((targets - sources) / 2, np.cos(_TURN))
        y = np.outer(self._heights[chosen], np.sin(_TURN))
        return {"x": np.hstack((x, gap)).ravel().round(3), "y": np.hstack((y, gap)).ravel().round(3)}

    def figure(self) -> Figure:
        states = self.states
        from_period, to_period = states.period_of_state[self.moves].T
        ends_period = (from_period != to_period) & states.is_cycle
        quiet = {"type": "scatter", "hoverinfo": "skip"}
        arrows = [
            {**quiet, "mode": "lines", **self.arcs(chosen), "line": {"color": theme.MUTED, "width": 1, "dash": dash}}
            for chosen, dash in ((~ends_period, "solid"), (ends_period, "4px,3px"))
        ]
        numbered = states.states <= _MOST_NUMBERED
        circles = {
            **quiet,
            "mode": "markers+text" if numbered else "markers",
            "x": np.arange(states.states),
            "y": np.zeros(states.states),
            "text": [str(state + 1) for state in range(states.states)],
            "marker": {
                "size": self.circle,
                "color": "#ffffff" if numbered else state_colours(states),
                "line": {"color": state_colours(states), "width": 2.5 if numbered else 0},
            },
        }
        bands, names = self._periods()
        layout = theme.layout(
            xaxis=theme.axis(visible=False, range=[-0.5, states.states - 0.5]),
            yaxis=theme.axis(visible=False, range=[-1.6, 0.6 + self._heights.max(initial=0.3)]),
            shapes=bands,
            annotations=names,
            margin={"l": 4, "r": 4, "t": 18 if states.is_cycle else 32, "b": 2},
            showlegend=False,
        )
        heads = [quiet | self._heads()] if len(self.moves) <= _MOST_HEADS else []
        return {"data": [*arrows, *heads, circles], "layout": layout}

    def _heads(self) -> Figure:
        sources, targets = self.moves.T
        rates = self.states.generator[sources, targets]
        unit = as_label(self.units.symbol)
        labels = [f"{plain(1 / rate, 3)} {unit}" if self.on_clock else plain(rate, 3) for rate in rates]
        # Steps' labels that would not fit side by side take turns above and below.
        roomy, letters = self.states.states <= _MOST_ROOMY, self.states.states * max(map(len, labels), default=0)
        crowded = (self._heights == 0) & (not roomy or letters >= _LETTERS_ACROSS_A_PHONE)
        lowered = crowded & (sources % 2 == 1)
        above = (targets > sources) & ~lowered
        return {
            "mode": "markers+text" if len(rates) <= _MOST_LABELLED_ARROWS else "markers",
            "x": (sources + targets) / 2,
            "y": self._heights,
            "text": labels,
            # An empty line clears the circles. It stays out of the text, to which a pin adds its own numbers.
            "texttemplate": np.select([lowered, crowded & roomy], ["<br>%{text}", "%{text}<br> "], "%{text}").tolist(),
            "textposition": ["top center" if each else "bottom center" for each in above],
            "marker": {
                "symbol": ["triangle-right" if onward else "triangle-left" for onward in targets > sources],
                "color": theme.MUTED,
                "size": 10 if self.states.states <= _MOST_NUMBERED else 6,
            },
        }

    def _periods(self) -> tuple[list[Figure], list[Figure]]:
        """A tinted band for each period, and its name, which the browser leaves out where it has no room."""
        states = self.states
        if len(states.period_names) > _MOST_BANDS:
            return [], []
        edges = (period_edges(states) - 0.5).tolist()
        bands, names = [], []
        for index, name in enumerate(states.period_names):
            start, end, colour = edges[index], edges[index + 1], theme.period_colour(index)
            bands.append(period_band(start, end, colour))
            share = "" if states.is_cycle else f"<br>{percent(states.period_probabilities[index])}"
            label = period_name(name, (start + end) / 2, (end - start) / states.states, colour)
            names.append({**label, "text": label["text"] + share})
        return bands, names

    def rows(self) -> Rows:
        names, generator = self.states.state_names, self.states.generator
        yield ["From", "To", f"After ({self.units.symbol})" if self.on_clock else f"Rate ({self.units.per})"]
        for source, target in np.argwhere(generator > 0):
            rate = float(generator[source, target])
            yield [names[source], names[target], 1 / rate if self.on_clock else rate]
