"""What the explorer's views share: results by state or by period, and matrices over the states."""

from collections.abc import Sequence
from typing import Unpack

from typing_extensions import TypedDict

from layouts.pages.explorer import palette
from layouts.pages.explorer.scene import ExplorerScene
from layouts.text.formats import Title
from layouts.ui import theme
from layouts.ui.plots.bars import Bars
from layouts.ui.plots.heat_map import HeatMap
from layouts.ui.plots.plot import Series
from layouts.ui.views.option_controls import option_switch
from layouts.ui.widgets.charts import Chart
from solvers import Environment
from solvers.arrays import Array

_MOST_STATES_SIDE_BY_SIDE = 7


class _Style(TypedDict, total=False):
    log: bool
    signed: bool
    highest: float
    cell_format: str


class Detail:
    """The user's choice between one result for each state and one for each period, where the two differ."""

    def __init__(self, scene: ExplorerScene) -> None:
        self._states = scene.solution.environment
        noun, control = option_switch(scene, "Show each", "detail", {"state": "State", "period": "Period"})
        differ = self._states.states > len(self._states.period_names)
        self.noun, self.tools = (noun, [control]) if differ else ("state", [])
        self.by_period = self.noun == "period"

    @property
    def names(self) -> Sequence[str]:
        return self._states.period_names if self.by_period else self._states.state_names

    def mean(self, by_state: Array) -> Array:
        return self._states.by_period(by_state) if self.by_period else by_state

    def total(self, by_state: Array) -> Array:
        return self._states.membership @ by_state if self.by_period else by_state

    def curves(self, rows: Array) -> list[Series]:
        """`rows` are already by period, if periods are shown."""
        if self.by_period:
            return palette.period_series(self._states, dict(enumerate(rows)))
        return palette.state_series(self._states, rows)

    def bars(self, values: Array, name: str, y_title: str | Title, reference: tuple[str, float] | None = None) -> Bars:
        periods = [theme.period_colour(index) for index in range(len(self.names))]
        colours = periods if self.by_period else palette.state_colours(self._states)
        return Bars(
            self.names,
            Title(self.noun.capitalize(), self.noun),
            y_title,
            [Series(name, values, theme.ACCENT)],
            colours,
            reference,
        )


def period_noun(states: Environment) -> str:
    return "period" if states.is_cycle else "state"


def never_changes(states: Environment) -> bool:
    """Whether there is one period, with the same rates in all of its phases."""
    return len(states.period_names) == 1 and len(set(states.arrival_rates)) == len(set(states.service_rates)) == 1


def square_map(
    key: str,
    title: str,
    hint: str,
    names: Sequence[str],
    values: Array,
    columns: str,
    *,
    rows: str = "",
    **style: Unpack[_Style],
) -> Chart:
    """A matrix. Its rows are numbered and named; its columns have room for names only if they are few."""
    numbers = [str(index + 1) for index in range(len(names))]
    numbered = [f"{number}. {name}" for number, name in zip(numbers, names, strict=True)]
    few = len(names) * max(map(len, names)) <= 24
    plot = HeatMap(values, names if few else numbered, names if few else numbers, rows, columns, **style)
    return Chart(key, title, hint, plot, "wide tall" if len(names) > _MOST_STATES_SIDE_BY_SIDE else "")
