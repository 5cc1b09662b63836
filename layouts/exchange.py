"""The one exchange between browser and server: a workspace and some edits in, the changed regions out."""

import hashlib
import logging
from typing import Any

import numpy as np
import orjson
from pydantic import BaseModel, Field

from layouts import links, screen, solutions
from layouts.data.log import Log
from layouts.edits import Edit, Outcome, apply, file_stem
from layouts.look import Look
from layouts.pages import FIRST_PRESET
from layouts.workspace import Workspace

_log = logging.getLogger(__name__)

MAX_EDITS = 50


class Request(BaseModel):
    serial: int
    workspace: Workspace | None = None
    edits: list[Edit] = Field(max_length=MAX_EDITS)
    look: Look = Field(default_factory=Look)
    log: Log | None = None
    # A digest of each region as the browser has it now.
    shown: dict[str, str] = Field(default_factory=dict)


def answer(data: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The reply for the page's script, and the regions that differ from those shown."""
    try:
        return _answer(Request.model_validate(data))
    except Exception:
        _log.exception("A request could not be answered")
        serial = data.get("serial") if isinstance(data, dict) else None
        return {"serial": serial, "failure": "The server could not carry out that change. Your work is as it was."}, {}


def _answer(request: Request) -> tuple[dict[str, Any], dict[str, Any]]:
    outcome = Outcome(request.workspace or solutions.opened(links.preset(FIRST_PRESET)))
    outcome.workspace.look, outcome.workspace.log = request.look, request.log
    for edit in request.edits:
        apply(edit, outcome)
    workspace = outcome.workspace
    reader = solutions.settle(workspace)
    link = links.write(workspace.scenario, workspace.options, workspace.pin)
    if len(link) > links.MAX_LINK_LENGTH:
        link, workspace.notice = "", "This scenario is too large for a link. Use Save to keep it."
    regions, unfinished = screen.regions(workspace, reader)
    encoded = {name: _encoded(region) for name, region in regions.items()}
    digests = {name: hashlib.blake2b(text, digest_size=8).hexdigest() for name, text in encoded.items()}
    reply = {
        "serial": request.serial,
        "workspace": workspace.model_dump(),
        "shown": digests,
        "link": link,
        "title": " · ".join(filter(None, [workspace.scenario.get("name"), "Rush Hour"])),
        "stem": file_stem(workspace),
        "download": orjson.loads(_encoded(outcome.download)),
        "share": outcome.share,
        "focus": outcome.focus,
        "unfinished": unfinished,
    }
    # Plain JSON values take Dash's fast path when it encodes the response.
    changed = {name: orjson.loads(text) for name, text in encoded.items() if request.shown.get(name) != digests[name]}
    return reply, changed


def _encoded(region: Any) -> bytes:
    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else value.to_plotly_json()

    return orjson.dumps(region, default=plain, option=orjson.OPT_SERIALIZE_NUMPY)
