"""The exercises on offer: those that ship, and one of the user's own, which travels in the link."""

import time
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import urlencode

from layouts.state import links
from layouts.state.options import MAX_OPTION_LENGTH
from solvers.errors import ScenarioError, refusal
from solvers.homework.exercise import Exercise, read_exercise, shipped, shipped_files
from solvers.homework.variant import Pause, Variant, variant
from solvers.scenarios.files import packed

OWN = "own"
FIRST_SEED = "1"

_SECONDS_FOR_ONE = 2.0


def exercises(options: Mapping[str, str]) -> dict[str, Exercise]:
    """A damaged one is left out here, and explained by `exercise` when it is opened."""
    if options.get(OWN):
        with suppress(ScenarioError):
            return {OWN: exercise(options, OWN), **shipped()}
    return shipped()


def source(options: Mapping[str, str], name: str) -> bytes:
    if name == OWN and options.get(OWN):
        return links.unpacked(options[OWN])
    if name not in shipped_files():
        raise refusal((), f"There is no exercise called “{name[:40]}”.")
    return shipped_files()[name]


def exercise(options: Mapping[str, str], name: str) -> Exercise:
    return shipped().get(name) or read_exercise(source(options, name))


def allowance(seconds: float) -> Pause:
    """Counts this request's own work, so that a busy server refuses no more than an idle one."""
    end = time.thread_time() + seconds

    def pause() -> None:
        if time.thread_time() > end:
            raise TimeoutError

    return pause


def drawn(chosen: Exercise, seed: str) -> Variant:
    try:
        return variant(chosen, seed, allowance(_SECONDS_FOR_ONE))
    except TimeoutError:
        advice = "Make its queue smaller or its conditions easier to meet, or use rush-hour homework."
        raise refusal((), f"This exercise needs more than {_SECONDS_FOR_ONE:g} s of work. {advice}") from None


def address(options: Mapping[str, str], name: str = "") -> str:
    """A link to an exercise, or to the list. It holds nobody's work, so it can be copied for a class."""
    parts = {"page": "practice", "exercise": name, OWN: options.get(OWN) if name == OWN else ""}
    return "#" + urlencode({key: value for key, value in parts.items() if value})


def carried(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    """The options after a link. From one part of this page to another, the user's work comes along."""
    if not old.get("page") == new.get("page") == "practice":
        return dict(new)
    return {**{key: value for key, value in old.items() if key not in ("view", "exercise")}, **new}


def with_answers(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    """After Back, whose link lacks the answers given since. A link that opens an exercise keeps those that it has."""
    if not old.get("page") == new.get("page") == "practice":
        return dict(new)
    work = {key: value for key, value in old.items() if key.startswith(("answer-", "checked-", "solution-"))}
    return {**work, **new} if "exercise" in new else {**new, **work}


def for_a_class(options: Mapping[str, str]) -> dict[str, str]:
    """The options to share. The homework's seed gives away its answers, so it goes only with the tab that shows it."""
    return {key: value for key, value in options.items() if key != "class" or options.get("view") == "set"}


def link_to_own(options: Mapping[str, str], data: bytes) -> str:
    """Where an exercise's file opens. One that gives no variant is refused here, with the reason."""
    drawn(read_exercise(data), FIRST_SEED)
    own = packed(data)
    if len(own) > MAX_OPTION_LENGTH:
        raise refusal((), "The exercise is too long for a link. Shorten it, or use rush-hour homework.")
    if (options.get("page"), options.get("view")) != ("practice", "set"):
        return address({OWN: own}, OWN)
    return "#" + urlencode(
        {"page": "practice", "view": "set", OWN: own, "chosen": f"{OWN} {options.get('chosen', '')}"}
    )
