"""A new workspace for a link, a preset or a file. The work that it replaces is kept for the user's return."""

from urllib.parse import urlencode

from layouts.pages.lessons.library import lesson_step
from layouts.pages.plan.actions import link_to_saved
from layouts.pages.practice.shelf import carried, with_answers
from layouts.shell.model_pages import FIRST_PRESET, opened
from layouts.shell.regions import SIDE_PAGES
from layouts.state import links
from layouts.state.options import accepted
from layouts.state.workspace import Workspace
from layouts.ui import solving
from solvers.errors import refusal
from solvers.scenarios.base import Document

# These make sense for any scenario. A budget, say, does not.
_GENERAL_OPTIONS = ("view", "scale", "detail", "percentile", "time")


def scenario(old: Workspace, document: object) -> Workspace:
    options = {name: value for name, value in old.options.items() if name in _GENERAL_OPTIONS}
    return _replaced(old, document, options, None if old.away else old.pin)


def file(old: Workspace, document: object) -> Workspace:
    """A scenario, or the inputs of a week's plan."""
    plan = link_to_saved(document)
    return link(old, plan) if plan else scenario(old, document)


def link(old: Workspace, text: str) -> Workspace:
    document, options, pin = links.read(text)
    if document is None and "lesson" in options:
        lesson, number = lesson_step(options)
        step = lesson.steps[number]
        return _replaced(old, lesson.scenarios[number], {**step.options, **options}, lesson.scenarios.get(step.pin))
    if document is None and options.get("page") in SIDE_PAGES:
        return _replaced(old, old.scenario, carried(old.options, options), None)
    if document is None and (options or pin):
        raise refusal((), "It holds no scenario; it may have been cut short.")
    if document is None:
        return old
    new = _replaced(old, document, with_answers(old.options, options), pin)
    if new.on_side_page and not old.elsewhere and old.scenario == links.preset(FIRST_PRESET):
        # After a reload, a side page's link is all that is left of the user's scenario.
        new.elsewhere[new.scenario["model"]] = links.write(new.scenario, {})
    return new


def _replaced(old: Workspace, document: object, options: dict[str, str], pin: Document | None) -> Workspace:
    new = opened(document)
    new.options, new.revision = accepted(options), old.revision + 1
    new.address, new.log, new.elsewhere = old.address, old.log, dict(old.elsewhere)
    if pin and pin.get("model") == new.scenario["model"]:
        new.pin = solving.checked(pin)
    if (side := old.options.get("page", "")) in ("data", "plan", "practice"):
        new.elsewhere[side] = "#" + urlencode(old.options)
    if not old.away:
        new.elsewhere[old.scenario["model"]] = old.link
    if not new.away:
        new.elsewhere.pop(new.scenario["model"], None)
    return new
