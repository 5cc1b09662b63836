"""One step of a lesson."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from layouts.overlays import panels
from layouts.pages.lessons.course import lesson_list, step_link, warning
from layouts.pages.lessons.kinds.challenge import HANDED_IN, TRYING, ChallengeTask, hand_in_button
from layouts.pages.lessons.kinds.task import NO_GUESS, Task, Turn
from layouts.pages.lessons.lesson import Lesson
from layouts.pages.lessons.library import lesson_step
from layouts.pages.lessons.outline import Lever
from layouts.pages.lessons.worksheet import path_of
from layouts.state import links
from layouts.state.drafts import entry
from layouts.state.workspace import Workspace
from layouts.text.typed_text import written
from layouts.ui import html, solving
from layouts.ui.html import Component
from layouts.ui.page import Page, Panel, Solved
from layouts.ui.screen import Screen
from layouts.ui.widgets.cards import fault, group, prose
from layouts.ui.widgets.form import Form, Reach
from solvers import ScenarioError

# Holds a step's words, and shows when there are more to scroll to.
LessonCard = html.element("LessonCard")


# A link to each step, marked as the student left it. It keeps this step's `outcome` in the browser.
StepLinks = html.element("StepLinks")


def lesson_screen(page: Page[Solved], workspace: Workspace, controls: Sequence[Component]) -> Screen:
    try:
        lesson, number = lesson_step(workspace.options)
    except ScenarioError as error:
        workspace.notice = str(error)
        return lesson_list(workspace)
    task, guess = lesson.tasks[number], workspace.options.get("guess", "")
    step, turn = task.sheet.step, task.turn(guess, workspace.scenario)
    words = prose(task.sheet.filled(f"{step.text}\n\n**{step.question}**"))
    card = [html.H2(step.title), *warning(lesson), html.Div(words, className="question"), *turn.parts]
    lead: Sequence[Component] = []
    view = Panel()
    if turn.outcome:
        card += _reveal(workspace, task, turn)
        lead, view = _results(page, workspace, task, turn)
    elif isinstance(task, ChallengeTask) and guess:
        controls, view = _levers(page, workspace, task), _results(page, workspace, task, turn)[1]
    elif step.sketch or step.challenge:
        controls = []
    # A new id starts the card afresh: scrolled to its top, and with nothing typed or drawn.
    whole = LessonCard(card, id=f"lesson-{workspace.revision}-{'answered' if turn.outcome else 'open'}")
    side = [html.H2(lesson.title, className="lesson-title"), *controls]
    return Screen("lessons", side, Panel(lead=[whole, *lead]), view, [_steps(workspace, lesson, number, turn)])


def _results(page: Page[Solved], workspace: Workspace, task: Task, turn: Turn) -> tuple[Sequence[Component], Panel]:
    """The main figures and the step's charts."""
    step, pin_name = task.sheet.step, f"step {task.sheet.step.pin}"
    if isinstance(task, ChallengeTask) and turn.outcome and task.best["model"] == page.model:
        workspace, pin_name = workspace.model_copy(update={"pin": solving.checked(task.best)}), "best"
    summary, view = panels.summary_and_view(page, workspace, panels.open_view(page, workspace), pin_name=pin_name)
    known = {chart.key: chart for chart in (*summary.all_charts, *view.all_charts)}
    charts = [*turn.charts, *(known[key] for key in step.charts if key in known)]
    shown = [replace(chart, shape="wide" if len(charts) == 1 else "") for chart in charts]
    # A stable queue's summary ends with its tiles. An overloaded one's has remedies, which can take the charts' room.
    if solving.scene_of(page, workspace).solution.stable:
        return summary.lead[-1:], Panel(shown, lead=[] if shown else view.lead, unfinished=view.unfinished)
    # A remedy would move a slider that a challenge does not offer.
    overload = summary.lead if turn.outcome else summary.lead[:1]
    return (overload, Panel(shown)) if shown else ([], Panel(lead=overload))


def _levers(page: Page[Solved], workspace: Workspace, task: ChallengeTask) -> list[Component]:
    """A challenge's own sliders, in place of all the controls."""
    form = Form(workspace, solving.settle(page, workspace))
    offered = {slider.path: slider for slider in solving.sliders(page, workspace.scenario)}

    def field(lever: Lever) -> Component:
        own = offered.get(path := path_of(lever.path))
        if not own:
            return fault(f"This queue has no slider at “{lever.path}”.")
        # A draft holds some values only implicitly, such as the mean of rates that differ by phase.
        text = written(own.value or 0)
        with suppress(LookupError):
            text = written(typed) if (typed := entry(workspace.draft, path)) is not None else text
        return form.slider(path, lever.label, Reach(lever.least, lever.most, lever.step), text=text, unit=lever.unit)

    sliders = group("Your sliders", [*map(field, task.challenge.sliders)])
    return [html.Div([*map(fault, form.take_faults())], className="faults"), sliders]


def _steps(workspace: Workspace, lesson: Lesson, number: int, turn: Turn) -> Component:
    """The way through the lesson. `data-turn` marks where a clicker goes from here: 1 is on, and -1 is back."""
    name, guess = workspace.options["lesson"], workspace.options.get("guess", "")
    addresses = [step_link(name, each) for each in lesson.steps]
    parts: list[Component] = [StepLinks(lesson=name, links=addresses, current=number, outcome=turn.outcome)]
    if guess or number > 1:
        earlier = step_link(name, number) if guess else step_link(name, number - 1, guess=NO_GUESS)
        parts.append(html.A("Back", href=earlier, hidden=True, **{"data-turn": -1}))
    task = lesson.tasks[number]
    if turn.outcome:
        last = number == len(lesson.steps)
        text, later = ("Finish", "#page=lessons") if last else ("Next step", step_link(name, number + 1))
        parts.append(html.A(text, href=later, className="onward", id="onward", **{"data-turn": 1}))
    if isinstance(task, ChallengeTask) and turn.outcome:
        again = links.write(task.entry_from(workspace.scenario), {**workspace.options, "guess": TRYING})
        parts.append(html.A("Try again", href=again, className="again"))
    elif isinstance(task, ChallengeTask) and guess:
        parts.append(hand_in_button())
    return html.Div(parts, className="lesson-steps")


def _reveal(workspace: Workspace, task: Task, turn: Turn) -> list[Component]:
    sheet, options = task.sheet, workspace.options
    aside: list[html.Child] = [f"Try it: {sheet.filled(sheet.step.explore)}"] if sheet.step.explore else []
    if isinstance(task, ChallengeTask):
        best = links.write(task.best, {**options, "guess": HANDED_IN})
        aside += [" The faint curves are for the best setting. ", html.A("Use it", href=best)]
    elif workspace.scenario != solving.checked(sheet.own.scenario):
        aside = [
            "The charts follow your sliders; the text is for the step’s own numbers. ",
            html.A("Put them back", href=step_link(options["lesson"], sheet.number, guess=options["guess"])),
        ]
    # A wrong answer's reply has a paragraph of its own, and a bare verdict leads into the explanation.
    gap = " " if turn.reply.rstrip().endswith("**") else "\n\n"
    words = prose(f"{turn.reply}{gap}{sheet.filled(sheet.step.explanation)}".strip())
    return [html.Div(words, className=f"reveal {turn.outcome}", role="status"), html.P(aside, className="hint")]
