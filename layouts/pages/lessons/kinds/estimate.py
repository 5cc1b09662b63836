"""Give a number, then see it against the truth."""

import math
from dataclasses import dataclass

from layouts.pages.lessons.kinds.task import NO_GUESS, Task, Turn, answer_with, skip_button, with_unit
from layouts.pages.lessons.outline import Estimate
from layouts.pages.lessons.worksheet import Worksheet
from layouts.text.formats import figures, percent, plain
from layouts.text.typed_text import UnreadableError, read_answer
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.widgets.cards import sentence
from solvers.lazy import cached_property
from solvers.scenarios.base import Document

# Sends `edit` with what was typed as its `value`, once the student says so.
EstimateBox = html.element("EstimateBox")


@dataclass
class EstimateTask(Task):
    sheet: Worksheet
    estimate: Estimate

    @cached_property
    def truth(self) -> float:
        return self.sheet.value(self.estimate.value)

    @property
    def replies(self) -> list[str]:
        return [self.estimate.too_low, self.estimate.too_high]

    def check(self) -> None:
        if not 0 < self.truth < math.inf:
            raise self.sheet.fault(f"asks for an estimate of {plain(self.truth)}, but it must be a number above 0.")

    def turn(self, guess: str, scenario: Document) -> Turn:
        if not guess:
            return self._asking("", "")
        if guess == NO_GUESS:
            return Turn([self._bars(None)], "shown")
        try:
            said = read_answer(guess, self.estimate.unit)
        except UnreadableError as error:
            return self._asking(guess, sentence(error.about("Your estimate")))
        if said < 0:
            return self._asking(guess, "It cannot be less than 0.")
        ratio = said / self.truth
        if abs(ratio - 1) <= self.estimate.within:
            verdict = "Spot on." if abs(ratio - 1) < 0.02 else f"Close: {percent(abs(ratio - 1))} out."
            return Turn([self._bars(said)], "right", f"**{verdict}**")
        verdict, reply = ("low", self.estimate.too_low) if ratio < 1 else ("high", self.estimate.too_high)
        return Turn([self._bars(said)], "wrong", f"**Too {verdict}.** {self.sheet.filled(reply)}")

    def _asking(self, text: str, fault: str) -> Turn:
        box = EstimateBox(
            skip_button(),
            id=f"estimate-{self.sheet.number}",
            text=text,
            fault=fault,
            unit=self.estimate.unit,
            edit=answer_with(""),
        )
        return Turn([box])

    def _bars(self, said: float | None) -> Component:
        unit, longest = self.estimate.unit, max(self.truth, said or 0)

        def bar(name: str, value: float, text: str, style: str) -> Component:
            length = html.Span(className="bar", style={"--share": value / longest})
            return html.Div([html.Span(name), length, html.B(text)], className=style)

        yours = [] if said is None else [bar("You", said, with_unit(plain(said), unit), "yours")]
        return html.Div(
            [*yours, bar("Exact", self.truth, with_unit(figures(self.truth), unit), "exact")], className="against"
        )
