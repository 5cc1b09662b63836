"""The page for customer types that come in turn."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from layouts.pages.textbook.comparisons import MM1, Delays, Lengths
from layouts.pages.textbook.controls import SERVICE, card
from layouts.pages.textbook.customer_types import rearrange, type_cards, type_name
from layouts.pages.textbook.cycle_views import ROOTS, empty_start_panel, transform_chart, trusted
from layouts.pages.textbook.remedies import fewer_arrivals
from layouts.pages.textbook.textbook_page import TextbookPage, compared_tiles
from layouts.state.drafts import Reader
from layouts.state.edits import Argument
from layouts.text.formats import Title, percent, plain, rounded_up
from layouts.ui import theme
from layouts.ui.html import Component
from layouts.ui.page import Panel, Scene, View
from layouts.ui.plots.bars import Bars
from layouts.ui.plots.heat_map import HeatMap
from layouts.ui.plots.lines import Lines, naive_series, own_series
from layouts.ui.plots.plot import Series, even_sample
from layouts.ui.views.overload import COMFORTABLE_LOAD, Remedy
from layouts.ui.views.queue_length import X_TITLE
from layouts.ui.widgets.cards import headline
from layouts.ui.widgets.charts import Chart
from layouts.ui.widgets.duration import any_law_of, read_duration
from layouts.ui.widgets.form import Form, option_menu
from layouts.ui.widgets.tiles import Tile
from solvers import AccuracyError, CyclicQueue
from solvers.arrays import Array
from solvers.distributions.lognormal import Lognormal
from solvers.errors import Path
from solvers.parameters import ARRIVAL_RATE

_MOST_CURVES = 6
# Each needs a numerical integral at every point of the inversion.
_MOST_LOGNORMALS = 8


def _names(queue: CyclicQueue) -> list[str]:
    return [type_name(index) for index in range(len(queue.services))]


def _mean_waits(queue: CyclicQueue) -> Array:
    return np.array([queue.wait(customer_type=index).mean for index in range(len(queue.services))])


def _usual_service(queue: CyclicQueue) -> float:
    return queue.load / queue.arrival_rate or 1 / queue.arrival_rate


def _by_type(queue: CyclicQueue, x_title: str, name: str | Title, values: Array, others: Sequence[str] = ()) -> Bars:
    """A bar for each type, and then a grey one for each of `others`."""
    types = range(len(queue.services))
    colours = [*map(theme.period_colour, types), *[theme.MUTED] * len(others)]
    names = _names(queue) if len(types) <= 8 else [str(index + 1) for index in types]
    return Bars([*names, *others], x_title, name, [Series(str(name), values, theme.ACCENT)], colours)


def _queue_length(scene: Scene[CyclicQueue]) -> Panel:
    queue = scene.solution
    lengths = Lengths(scene, (MM1, queue.memoryless))
    levels = lengths.axis.levels
    curves = [
        own_series("This queue", queue.number().tail(levels)),
        naive_series(MM1, queue.memoryless.number().tail(levels)),
    ]
    tails = Lines(levels, X_TITLE, "Chance of more than i", curves, lengths.axis.log, y_format="~%")
    crowded = Chart(
        "crowding", "The chance of more than i present", "How often a room for i would be too small.", tails
    )
    return lengths.panel("Arrivals and leavers see the same chances.", crowded)


def _waiting(scene: Scene[CyclicQueue]) -> Panel:
    queue = scene.solution
    delays = Delays(scene, (MM1, queue.memoryless), usual=_usual_service(queue), name="All types (also virtual)")
    ranked = np.argsort(_mean_waits(queue))
    picked = sorted(ranked[even_sample(len(ranked), _MOST_CURVES)].tolist())
    law_of = queue.wait if delays.waits else queue.sojourn
    laws = {index: law_of(customer_type=index) for index in picked}
    curves = [
        Series(type_name(index), law.tail(delays.axis.times), theme.period_colour(index), theme.period_dash(place))
        for place, (index, law) in enumerate(laws.items())
    ]
    hint = "The higher a curve, the worse that place in the cycle."
    if len(picked) < len(ranked):
        hint += f" {len(picked)} types are shown, from best to worst."
    return delays.panel(
        Chart("wait-by-type", "By the customer’s type", hint, delays.axis.lines(curves)),
        rows=[(type_name(index), law) for index, law in laws.items()],
        hint="Arrivals are random, so an observer’s virtual wait has the same law as that of all types together.",
    )


def _busy_periods(scene: Scene[CyclicQueue]) -> Panel:
    queue = scene.solution
    shown, opener = scene.units.scale(float(queue.busy_period_mean.max())), "Opened by"
    lengths = _by_type(queue, opener, shown.title("Mean length"), queue.busy_period_mean * shown.factor)
    served = _by_type(queue, opener, "Mean number served", queue.busy_period_served)
    numbers = [str(index + 1) for index in range(len(queue.services))]
    following = HeatMap(trusted(queue.G), numbers, numbers, "Type i opens this one", "Type j opens the next")
    transform, boxes = transform_chart(scene, numbers, "Type")
    charts = [
        Chart(
            "next-opener", "Who opens the next busy period: G", "Each row holds chances that add up to 1.", following
        ),
        transform,
        Chart(
            "busy-length",
            "How long a busy period lasts",
            "From an arrival at an idle server to its next rest.",
            lengths,
        ),
        Chart("busy-served", "How many it serves", "The customer who opens it is counted.", served),
    ]
    return Panel(charts, tools=boxes)


def _from_empty(scene: Scene[CyclicQueue]) -> Panel:
    queue = scene.solution
    if sum(isinstance(law, Lognormal) for law in queue.services) > _MOST_LOGNORMALS:
        raise AccuracyError(f"With more than {_MOST_LOGNORMALS} lognormal types it takes too long. Make some gamma.")
    workspace, choices = scene.workspace, {str(index): name for index, name in enumerate(_names(queue))}
    first = workspace.choice("first", choices)
    menu = option_menu(workspace, "first", "First to come", choices, first)
    return empty_start_panel(scene, queue.from_empty(first_type=int(first)), _usual_service(queue), [menu])


class CyclicPage(TextbookPage[CyclicQueue]):
    model = "cyclic"
    queues = (CyclicQueue,)
    title = "Customer types in turn"
    numbers = (ARRIVAL_RATE,)
    durations: ClassVar = {"services": SERVICE}
    views = (
        View("queue", "Queue length", _queue_length, question="length", note="cyclic"),
        View("waiting", "Waiting", _waiting, question="wait", note="cyclic-waiting"),
        View("busy", "Busy periods", _busy_periods, question="length", note="cyclic-busy"),
        View("start", "From empty", _from_empty, question="watch", note="cycle-start"),
        ROOTS,
    )

    def read(self, reader: Reader, field: str) -> object:
        return [read_duration(reader, (field, index)) for index in range(len(reader.draft[field]))]

    def act(self, action: str, arguments: Sequence[Argument], scene: Scene[CyclicQueue]) -> str | None:
        return rearrange(scene.workspace, action, arguments) or super().act(action, arguments, scene)

    def controls(self, form: Form) -> list[Component]:
        hint = "Customers come at random times, but their types follow the order below, round and round."
        arrivals = card("Arrivals", form.rate(ARRIVAL_RATE), colour=None, hint=hint)
        return [arrivals, *type_cards(form)]

    def tiles(self, scene: Scene[CyclicQueue]) -> list[Tile]:
        return compared_tiles(scene, "M/M/1", scene.solution.memoryless)

    def verdict(self, scene: Scene[CyclicQueue]) -> Component:
        queue = scene.solution
        time, waits = scene.units.time, _mean_waits(queue)
        best, worst = (f"{time(waits[index])} for type {index + 1}" for index in (waits.argmin(), waits.argmax()))
        wording = "*{load} load*. Customers wait *{wait}* on average"
        wording += ", from {best} to {worst}" * (time(waits.min()) != time(waits.max()))
        wording += "." + " With the same types shuffled at random they would wait *{shuffled}*." * (len(waits) > 1)
        wait, shuffled = time(queue.wait().mean), time(queue.shuffled_mean_wait)
        return headline(wording, load=percent(queue.load), wait=wait, best=best, worst=worst, shuffled=shuffled)

    def strips(self, scene: Scene[CyclicQueue]) -> list[Chart]:
        queue = scene.solution
        if not queue.stable:
            return []
        shown = scene.units.scale(queue.wait().mean)
        waits = np.append(_mean_waits(queue), queue.shuffled_mean_wait) * shown.factor
        bars = _by_type(queue, "", shown.title("Wait"), waits, ["Shuffled"])
        return [
            Chart(
                "mean-wait-by-type",
                "Mean wait by type",
                "Whoever follows a long service tends to wait longest.",
                bars,
                "strip",
            )
        ]

    def threshold(self, scene: Scene[CyclicQueue]) -> tuple[str, str]:
        longest = f"{plain(1 / scene.solution.arrival_rate)}\u00a0{scene.units.symbol}"
        return "the types’ mean services average under", longest

    def remedies(self, scene: Scene[CyclicQueue]) -> list[Remedy]:
        factor = rounded_up(scene.solution.load / COMFORTABLE_LOAD)
        laws = enumerate(map(any_law_of, scene.workspace.draft["services"]))
        means: dict[Path, float] = {
            ("services", index, "mean"): -rounded_up(-law.mean / factor, 4) for index, law in laws if law
        }
        return [Remedy(f"Serve every type {plain(factor)} times as fast", means), fewer_arrivals(scene)]
