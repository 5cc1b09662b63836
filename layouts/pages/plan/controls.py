"""The form, in the order of the work: the week, the target, the people, and what to take away."""

from typing import Literal, Unpack

from layouts.pages.plan import entries, week_source
from layouts.pages.plan.entries import Entry
from layouts.pages.plan.plan_request import BACKLOG, SHIFT_PARTS, SPANS, USUAL_TARGET, shift_option, shift_rows
from layouts.pages.plan.planning import Planning
from layouts.state.drafts import number_or_none
from layouts.state.edits import Edit, SetOption
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.widgets.buttons import action, browser_button, button, disclosure, key_group, set_option
from layouts.ui.widgets.cards import fault, group, sentence
from layouts.ui.widgets.form import Field, FieldOptions, Reach, option_menu
from solvers.limits import MAX_DOCUMENT_BYTES, MAX_NAME_LENGTH
from solvers.planning.history import DEFAULT_WEEKS
from solvers.staffing.week.inputs import MAX_SHIFTS

_REACHES = {entries.SHARE: Reach(50, 99, 1), entries.WITHIN: Reach(0, 300, 5)}
_UNSET = {entries.GROWTH: "0", entries.LEAST: "0", entries.SHRINKAGE: "0", entries.WEEKS: str(DEFAULT_WEEKS)}
_SHIFT_EXAMPLES = {"name": "Name", "hours": "mon-fri 9-17", "cost": "Cost"}


def _hint(*words: str | Component) -> Component:
    return html.P(list(words), className="hint")


class Controls:
    """An empty box stands for its default, which it shows in grey."""

    def __init__(self, planning: Planning) -> None:
        self._workspace, self._options = planning.workspace, planning.workspace.options
        self._usual, self._faults = planning.request.usual, planning.request.faults.by_option

    def cards(self) -> list[Component]:
        steps = {
            "1. Your week": self._week(),
            "2. Your target": self._target(),
            "3. Your people": self._people(),
            "4. Take it away": self._files(),
        }
        cards = [group(title[3:], [html.H2(title), *parts]) for title, parts in steps.items()]
        return [html.Div(cards, className="plan-form")]

    def _field(self, kind: str, option: str, label: str, default: str = "", **extra: Unpack[FieldOptions]) -> Component:
        return Field(
            id=f"option-{option}",
            kind=kind,
            label=label,
            text=self._options.get(option, default),
            edit=SetOption(do="option", name=option),
            revision=self._workspace.revision,
            fault=sentence(self._faults[option]) if option in self._faults else "",
            **extra,
        )

    def _box(self, entry: Entry) -> Component:
        default = _UNSET.get(entry, "no limit")
        if entry in entries.OF_FORECAST:
            value = getattr(self._usual, entry.field, None)
            default = "" if not self._usual else entries.NEVER if value is None else entry.shown(value, 3)
        # A phone's number pad has neither letters nor a minus sign.
        keys: Literal["text", "decimal"] = "text" if entry in (entries.PATIENCE, entries.GROWTH) else "decimal"
        return self._field("number", entry.option, entry.label, unit=entry.unit, placeholder=default, keys=keys)

    def _slider(self, entry: Entry) -> Component:
        default = entry.shown(USUAL_TARGET[entry.field])
        slider = _REACHES[entry].at(number_or_none(self._options.get(entry.option) or default))
        return self._field("number", entry.option, entry.label, default, unit=entry.unit, slider=slider)

    def _folded(self, title: str, section: str, boxes: list[Entry], *more: Component) -> list[Component]:
        """It opens by itself if anything in it was typed."""
        used = any(entry.option in self._options or entry.option in self._faults for entry in boxes)
        is_open = used or self._workspace.is_open(section)
        return [
            html.Div([] if used else [disclosure(title, section, is_open)]),
            html.Div([*map(self._box, boxes), *more] if is_open else []),
        ]

    def _week(self) -> list[Component]:
        workspace = self._workspace
        source, own = week_source.source_of(workspace), week_source.has_own_log(workspace)
        saved = "week" in self._options and self._options.get("log") != (week_source.open_log_key(workspace) or False)
        to_log: Edit = set_option("source", "log") if saved else action("use-log")
        keys = [
            ("Example", set_option("source", "example"), source == "example"),
            ("Saved week" if saved else "Your log", to_log, source == "log"),
            ("Typed", set_option("source", "typed"), source == "typed"),
        ]
        if not saved and not week_source.open_log_key(workspace):
            del keys[1]
        backlog = option_menu(
            workspace, "backlog", "A line that is left", BACKLOG, workspace.choice("backlog", BACKLOG)
        )
        return [
            key_group("From", keys),
            html.Div(self._origin(source, own)),
            *map(self._box, (entries.SERVICE, entries.PATIENCE)),
            _hint(f"Both are averages. Type “{entries.NEVER}” if everyone waits."),
            self._box(entries.GROWTH),
            *self._folded(
                "How much it varies",
                "plan-variation",
                [entries.DAY_SWING, entries.INTERVAL_SWING, *[entries.WEEKS] * (own or "weeks" in self._options)],
                backlog,
            ),
        ]

    def _origin(self, source: str, own: bool) -> list[Component]:
        workspace, log = self._workspace, self._workspace.log
        to_data = "#" + workspace.elsewhere.get("data", "#page=data")[1:]
        if source == "typed":
            table = self._field("numbers", "arrivals", "Arrivals", week_source.TYPED_EXAMPLE, rows=10)
            return [table, _hint("Type or paste counts by hour, half hour or quarter hour, for one day or for each.")]
        if own and log:
            if self._usual and self._usual.patience_seconds is None:
                more = html.A("Name the columns of waits and outcomes", href=f"{to_data}&show=outcomes")
                return [_hint(f"Learnt from {log.name}, which does not show how soon people give up. ", more, ".")]
            return [_hint(f"Learnt from {log.name}. ", html.A("Check how it was read", href=to_data), ".")]
        words = "Three weeks of a made-up help desk. " if source == "example" else "The forecast of a link or a file. "
        if log and week_source.open_log_key(workspace):
            return [_hint(words), button(f"Plan from {log.name}", action("use-log"), style="add")]
        return [_hint(words, html.A("Open your own log", href=to_data), ".")]

    def _target(self) -> list[Component]:
        return [
            *map(self._slider, _REACHES),
            option_menu(self._workspace, "over", "Over", SPANS, self._workspace.choice("over", SPANS)),
            _hint("Of all who arrive: whoever gives up is not answered."),
            *self._folded("Further limits", "plan-caps", [entries.MOST_GIVE_UP, entries.MOST_BUSY]),
        ]

    def _people(self) -> list[Component]:
        count = min(max(shift_rows(self._options), default=-1) + 2, MAX_SHIFTS)
        return [
            self._field("text", "open", "Open", placeholder="always, or mon-fri 8-18; sat 9-13"),
            *map(self._box, (entries.LEAST, entries.MOST, entries.SHRINKAGE)),
            _hint("Breaks and absence (shrinkage) are the share of paid time not spent at the post."),
            html.Strong("Shifts"),
            html.Div([*map(self._shift, range(count))]),
            html.Div([fault(sentence(self._faults["shifts"]))] if "shifts" in self._faults else []),
            _hint("Hours may pass midnight, as in 22-6. Without a cost, a shift costs its hours."),
        ]

    def _shift(self, row: int) -> Component:
        fields = [
            self._field(
                "text", shift_option(row, part), label, context=f"Shift {row + 1}", placeholder=_SHIFT_EXAMPLES[part]
            )
            for part, label in SHIFT_PARTS.items()
        ]
        return html.Div(fields, className="shift")

    def _files(self) -> list[Component]:
        keys = [
            button("Excel", action("xlsx"), title="The promise, the staff and the shifts, as a workbook"),
            button("CSV", action("intervals"), title="A row for each half hour"),
            button("Save inputs", action("save")),
            browser_button("Open inputs", "open", detail=str(MAX_DOCUMENT_BYTES)),
        ]
        return [
            self._field("text", "name", "Name", placeholder="Week plan", longest=MAX_NAME_LENGTH),
            html.Div(keys, className="keys-row"),
            _hint("The saved file and this page’s link hold the forecast, and no row of a log."),
        ]
