"""What the pages for M/PH/1 and PH/M/c share: one phase-type law, set against a memoryless one, and a room."""

import math
from typing import TypeVar

import numpy as np

from layouts.pages.textbook.controls import card
from layouts.pages.textbook.textbook_page import TextbookPage, compared_tiles
from layouts.text.formats import figures, percent
from layouts.ui import theme
from layouts.ui.html import Component
from layouts.ui.page import Panel, Scene
from layouts.ui.plots.heat_map import HeatMap
from layouts.ui.plots.lines import Lines, naive_series, own_series
from layouts.ui.plots.plot import Series
from layouts.ui.views.queue_length import X_TITLE
from layouts.ui.widgets.cards import finding, headline
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.form import Form
from layouts.ui.widgets.tiles import Tile
from solvers import AccuracyError, MPH1Queue, PhaseType, PHMcQueue
from solvers.parameters import PH_CAPACITY
from solvers.queues.shared.protocols import Queue

_LARGEST_ENTRY = 1e30


_Solved = TypeVar("_Solved", bound=MPH1Queue | PHMcQueue)


class PhaseTypePage(TextbookPage[_Solved]):
    optional = (PH_CAPACITY,)
    # Kendall's name for the memoryless queue, and what it is that the phase-type law times.
    naive: str
    subject: str

    def tiles(self, scene: Scene[_Solved]) -> list[Tile]:
        queue = scene.solution
        tiles = compared_tiles(scene, self.naive, queue.memoryless)
        if queue.capacity is not None:
            note = f"{self.naive}: {percent(queue.memoryless.loss_probability)}"
            tiles.append(Tile("loss_probability", "Turned away", queue.loss_probability, "share", note))
        return tiles

    def verdict(self, scene: Scene[_Solved]) -> Component:
        queue: MPH1Queue | PHMcQueue = scene.solution
        naive = queue.memoryless
        law, wait = queue.service if isinstance(queue, MPH1Queue) else queue.interarrival, queue.wait().mean
        values = {"load": percent(queue.load), "wait": scene.units.time(wait)}
        if queue.capacity is None:
            outcome, instead = "Customers wait *{wait}* on average", " they would wait *{naive}*"
            values["naive"] = scene.units.time(naive.wait().mean)
        else:
            outcome = "*{lost}* are turned away and the rest " + ("wait *{wait}*" if wait else "never wait")
            instead = ", *{naive}* would be lost"
            values["lost"], values["naive"] = (percent(each.loss_probability) for each in (queue, naive))
        if law.phases == 1:
            return headline(f"*{{load}} load*, with memoryless {self.subject}. {outcome}.", **values)
        cv = law.cv
        spread = "as variable as" if math.isclose(cv, 1) else "more regular than" if cv < 1 else "more erratic than"
        opening = f"*{{load}} load*, with {self.subject} {spread} memoryless ones."
        return headline(f"{opening} {outcome}; with memoryless {self.subject} ({self.naive}){instead}.", **values)


def room_card(form: Form, servers: float = 1) -> Component:
    room = form.count(PH_CAPACITY, largest=max(form.entered(PH_CAPACITY), servers), placeholder="no limit")
    hint = "Counts anyone being served. Whoever finds it full is turned away. Clear the box for no limit."
    return card("Room", room, colour=None, hint=hint)


def shape_strip(
    scene: Scene[Queue], title: str, noun: str, law: PhaseType, memoryless: PhaseType, colour: str
) -> Chart:
    times = np.linspace(0, max(law.quantile(0.98), 3 * law.mean), 160)
    shown = scene.units.scale(times[-1] / 2)
    curves = [
        Series("This queue", law.density(times) / shown.factor, colour, width=2.5),
        naive_series("Memoryless, same mean", memoryless.density(times) / shown.factor),
    ]
    hint = f"Higher means likelier. The standard deviation is {figures(law.cv)} times the mean."
    lines = Lines(times * shown.factor, shown.title(f"{noun}"), "Density", curves)
    return Chart("shape", title, hint, lines, "strip")


def matrix_panel(queue: MPH1Queue | PHMcQueue, hint: str, *, first: int) -> Panel:
    """R, and the ratios of neighbouring probabilities, which settle on its largest eigenvalue above level `first`."""
    if queue.R.max() > _LARGEST_ENTRY:
        raise AccuracyError("The overload is so great that the entries of R are too large to draw.")
    phases, decay = [str(phase + 1) for phase in range(len(queue.R))], queue.decay_rate
    cells = HeatMap(queue.R, phases, phases, "Phase with i present", "Phase with one more", cell_format=".3g")
    levels = np.arange(max(0, first - 12), min(first + 16, queue.capacity or math.inf) + 1, dtype=int)
    chances = queue.number().pmf(levels)
    # A probability that has underflowed has no digits left for a ratio.
    chances = np.where(chances > 1e-280, chances, np.nan)
    limit = Series("Decay rate", np.full(len(levels) - 1, decay), theme.ACCENT, "dash")
    curves = [own_series("p(i + 1) / p(i)", chances[1:] / chances[:-1]), limit]
    ratios = Lines(levels[:-1], X_TITLE, "Ratio", curves)
    words = finding(
        "The *decay rate is {rate}*: far out{room}, each queue length is that many times as likely as the one before. "
        "With memoryless times it would equal the load, {load}.",
        rate=_against_one(decay),
        room=" but short of a full room" if queue.capacity else "",
        load=_against_one(queue.load),
    )
    settles = "The ratio settles on the largest eigenvalue of R."
    if levels[-1] == queue.capacity:
        settles = "It nears R’s largest eigenvalue; the step to a full room differs."
    charts = [
        Chart("rate-matrix", "The rate matrix R", hint, cells),
        Chart("decay", "Each queue length against the one before", settles, ratios),
    ]
    return Panel(charts, lead=[words])


def _against_one(value: float) -> str:
    """With the digits to tell it from 1."""
    return figures(value, 4 if abs(value - 1) > 1e-3 else 8)
