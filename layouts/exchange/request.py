"""The one exchange between browser and server: a workspace and some edits in, the changed regions out."""

import hashlib
import logging
import time
from typing import Any

import orjson
from pydantic import BaseModel, Field, field_validator

from layouts.exchange.editing import Outcome, apply
from layouts.shell.model_pages import FIRST_PRESET, opened, settle
from layouts.shell.regions import regions, screen_of
from layouts.state import links
from layouts.state.edits import Edit
from layouts.state.log import Log
from layouts.state.workspace import Workspace
from layouts.text.file_names import file_stem

_log = logging.getLogger(__name__)

# Room for the largest scenario three times over: as a draft, as a scenario, and as a file being opened.
MAX_REQUEST_BYTES = 20_000_000
MAX_EDITS = 50
# Any other edit ends a request, so that one request holds one solve and one download at most.
_LIGHT = ("set", "option", "toggle", "dismiss", "continue")
# The page's script keeps to the same bounds.
RULES = {"MOST_EDITS": MAX_EDITS, "MOST_CHARACTERS": 0.95 * MAX_REQUEST_BYTES, "LIGHT": _LIGHT}

_SLOW_SECONDS = 3

# The reply for the page's script, and the JSON of each region that differs from what is shown.
Answer = tuple[dict[str, Any], dict[str, str]]


class Request(BaseModel):
    workspace: Workspace | None = None
    edits: list[Edit] = Field(max_length=MAX_EDITS)
    address: str = Field(default="", max_length=2000)
    log: Log | None = None
    # A digest of each region as the browser has it now.
    shown: dict[str, str] = Field(default_factory=dict)

    @field_validator("edits")
    @classmethod
    def _one_costly_edit(cls, edits: list[Edit]) -> list[Edit]:
        if any(edit["do"] not in _LIGHT for edit in edits[:-1]):
            raise ValueError("only the last edit may need a solve of its own")
        return edits


def answer(data: object) -> Answer:
    started = time.monotonic()
    try:
        reply, changed = _answer(Request.model_validate(data))
    except Exception:
        _log.exception("A request could not be answered")
        return {"failure": "The server could not carry out that change. Your work is as it was."}, {}
    if (seconds := time.monotonic() - started) > _SLOW_SECONDS:
        shown = reply["workspace"]
        _log.warning(
            "A request took %.1f s: %s, view %r", seconds, shown["scenario"]["model"], shown["options"].get("view")
        )
    return reply, changed


def _answer(request: Request) -> Answer:
    outcome = Outcome(request.workspace or opened(links.preset(FIRST_PRESET)))
    outcome.workspace.address, outcome.workspace.log = request.address, request.log
    for edit in request.edits:
        apply(edit, outcome)
    workspace = outcome.workspace
    reader = settle(workspace)
    # The link comes after the screen, whose work may drop options that turn out to be needless.
    screen = screen_of(workspace, reader)
    link = workspace.link
    if len(link) > links.MAX_LINK_LENGTH:
        link, workspace.notice = "", "This scenario is too large for a link. Use Save to keep it."
    encoded = {name: _encoded(region) for name, region in regions(workspace, screen, reader.problems).items()}
    digests = {name: hashlib.sha256(text).hexdigest()[:16] for name, text in encoded.items()}
    reply = {
        "workspace": workspace.model_dump(),
        "shown": digests,
        "link": link,
        "title": " · ".join(filter(None, [workspace.name, "Rush Hour"])),
        "stem": file_stem(workspace.name),
        "download": orjson.loads(_encoded(outcome.download)),
        "share": outcome.share,
        "focus": outcome.focus,
        "unfinished": screen.view.unfinished,
    }
    changed = {name: text.decode() for name, text in encoded.items() if request.shown.get(name) != digests[name]}
    return reply, changed


def _encoded(region: object) -> bytes:
    return orjson.dumps(region, default=lambda array: array.tolist(), option=orjson.OPT_SERIALIZE_NUMPY)
