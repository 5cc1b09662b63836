"""The list of lessons, by track. The browser adds each student's progress."""

from urllib.parse import urlencode

from layouts.pages.lessons.lesson import Lesson
from layouts.pages.lessons.library import lessons
from layouts.state.workspace import Workspace
from layouts.ui import html
from layouts.ui.html import Component
from layouts.ui.page import Panel
from layouts.ui.screen import Screen
from layouts.ui.widgets.cards import fault, headline

_OTHER_TRACK = "More lessons"


# A mark for each step of one lesson.
LessonProgress = html.element("LessonProgress")


# How far the student has come in all the lessons, and a link to go on.
CourseProgress = html.element("CourseProgress")


def step_link(name: str, step: int = 1, **options: str) -> str:
    return "#" + urlencode({"lesson": name, "step": step, **options})


def warning(lesson: Lesson) -> list[Component]:
    return [fault(lesson.warning)] if lesson.warning else []


def _card(place: int, name: str, lesson: Lesson) -> Component:
    foot = [LessonProgress(lesson=name, steps=len(lesson.steps)), html.Span(lesson.source, className="hint")]
    parts = [html.H3(f"{place}. {lesson.title}"), html.P(lesson.summary), html.Div(foot), *warning(lesson)]
    return html.A(parts, href=step_link(name), className="card")


def lesson_list(workspace: Workspace) -> Screen:
    tracks: dict[str, dict[str, Lesson]] = {}
    faults = []
    for name, lesson in lessons().items():
        if isinstance(lesson, str):
            faults.append(html.Div(fault(lesson), className="card"))
        else:
            tracks.setdefault(lesson.track or _OTHER_TRACK, {})[name] = lesson
    in_order = {name: lesson for track in tracks.values() for name, lesson in track.items()}
    places = {name: place for place, name in enumerate(in_order, 1)}
    parts = []
    for title, track in tracks.items():
        cards = [_card(places[name], name, lesson) for name, lesson in track.items()]
        parts += [html.H2(title, className="track"), html.Div(cards, className="lessons")]
    opening = headline("Guess first: choose, estimate, sketch or take a challenge. Then see what the solver says.")
    progress = CourseProgress(lessons=[(name, lesson.title, len(lesson.steps)) for name, lesson in in_order.items()])
    return Screen("lessons", [], Panel(lead=[opening, progress]), Panel(lead=parts, after=faults))
