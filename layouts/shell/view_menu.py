"""A model's views, grouped under the plain questions that they answer."""

from collections.abc import Sequence
from functools import cache

from layouts.overlays import panels
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.page import Page, Question, Solved
from layouts.ui.widgets.buttons import menu_button, tab

# Each question, and the word for it where there is no room.
_QUESTIONS: dict[Question, tuple[str, str]] = {
    "length": ("How long a queue?", "Queue"),
    "wait": ("How long a wait?", "Wait"),
    "watch": ("Watch it", "Watch"),
    "improve": ("What would help?", "Improve"),
    "maths": ("The maths", "Maths"),
}


@cache
def view_menu(page: Page[Solved], key: str) -> Sequence[Component]:
    """The row of questions, and below it the views. A question opens the first of its views."""
    views = panels.views(page)
    chosen = views[key]
    ordered = sorted(views.values(), key=lambda view: list(_QUESTIONS).index(view.question))
    keys = [view.key for view in ordered]
    # How many turns of the pager or a clicker lead to each.
    turns = {each: place - keys.index(key) for place, each in enumerate(keys)}
    questions, lists = [], []
    for question, (words, word) in _QUESTIONS.items():
        own, is_open = [view for view in ordered if view.question == question], question == chosen.question
        if not own:
            continue
        names = [html.Span(words, className="long"), html.Span(word, className="short")]
        questions.append(tab(names, chosen.key if is_open else own[0].key, on=is_open))
        row = [tab(view.title, view.key, on=view.key == chosen.key, **{"data-turn": turns[view.key]}) for view in own]
        listed = html.Div(row, role="tablist", **{"aria-label": words})
        lists.append(html.Div([html.Span(words), listed], className="open" if is_open else ""))
    return [
        html.Div(questions, role="tablist", className="questions", **{"aria-label": "Questions"}),
        html.Div([menu_button(chosen.title), html.Div(lists, className="menu")], className="views"),
    ]
