"""The exchange over HTTP, and what a busy server says. `assets/scripts/exchange/transport.js` is the other end."""

import threading
import time

import orjson
from flask import Response, abort, request

from layouts.exchange.request import answer
from layouts.serving.servers import BACKLOG_SECONDS

PATH = "_exchange"
# After a slow answer that says "busy", a drag rests for some times as long as the answer took. A line can stand for
# long and yet move quickly, and only the page knows how long it waited.
PACING = {"SLOW_MS": 250, "REST_FACTOR": 3, "LONGEST_REST_MS": 3000}

# Bursts drain sooner than this.
_BUSY_SECONDS = 0.3
_LONGEST_WAIT_SECONDS = 5
# Bounds the memory of one process, since a solve at the limits takes hundreds of megabytes.
_SOLVERS = threading.BoundedSemaphore(4)


def exchange() -> Response:
    # Another site's form cannot send this type.
    if not request.is_json:
        abort(415)
    try:
        data = orjson.loads(request.get_data(cache=False))
    except orjson.JSONDecodeError:
        abort(400)
    arrived = time.monotonic()
    if not _SOLVERS.acquire(timeout=_LONGEST_WAIT_SECONDS):
        return Response(orjson.dumps({"busy": True}), 503, mimetype="application/json")
    try:
        busy = max(time.monotonic() - arrived, request.environ.get(BACKLOG_SECONDS, 0)) > _BUSY_SECONDS
        reply, changed = answer(data)
    finally:
        _SOLVERS.release()
    regions = {name: orjson.Fragment(text) for name, text in changed.items()}
    # The regions come last, so that a client which does not draw them can stop reading there.
    return Response(orjson.dumps({"reply": reply, "busy": busy, "regions": regions}), mimetype="application/json")
