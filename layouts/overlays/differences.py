"""What differs between a scenario and its pin, in the words of the page's own form."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from layouts.ui import solving
from layouts.ui.page import Page, Solved
from solvers.errors import Path
from solvers.scenarios.base import Document


class Difference(NamedTuple):
    setting: str
    pinned: str
    now: str


def differences(page: Page[Solved], scenario: Document, pin: Document) -> list[Difference]:
    """Settings are paired by name, so that a period that has moved is still compared with itself."""
    now, pinned = _settings(page, scenario), _settings(page, pin)
    rows = [Difference(setting, pinned.get(setting, "–"), now.get(setting, "–")) for setting in now | pinned]
    return [row for row in rows if row.pinned != row.now]


def _settings(page: Page[Solved], scenario: Document) -> dict[str, str]:
    settings = {"Name": scenario.get("name", ""), "Time unit": scenario.get("time_unit", "")}
    seen = Counter[str]()
    for field in _fields(solving.whole_form(page, scenario)):
        if field["edit"]["do"] == "set" and not _is_shared(scenario, field["edit"]["path"]):
            name = ": ".join(filter(None, [field.get("context"), field["label"]]))
            seen[name] += 1
            text = dict(field.get("choices", ())).get(field["text"], field["text"])
            shown = f"{text} {field.get('unit', '')}" if text else field.get("placeholder", "")
            settings[name if seen[name] == 1 else f"{name} ({seen[name]})"] = shown.strip()
    return {name: text for name, text in settings.items() if text}


def _fields(node: object) -> Iterator[Any]:
    if isinstance(node, dict) and node["type"] == "Field":
        yield node["props"]
    elif isinstance(node, dict):
        yield from _fields(node["props"].get("children"))
    elif isinstance(node, list | tuple):
        for child in node:
            yield from _fields(child)


def _is_shared(scenario: Document, path: Path) -> bool:
    """Whether it is one of several fields that the scenario fills from one number, as with a period's phases."""
    node: Any = scenario
    try:
        for step in path[:-1]:
            node = node[step]
    except (LookupError, TypeError):
        return False
    return isinstance(node, int | float)
