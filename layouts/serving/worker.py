"""A gunicorn worker that leaves new connections to the others while it is computing.

The stock threaded worker accepts whatever it sees first. Requests then share one interpreter while another core idles.
Here they wait in the listening socket, which is one line for all workers. In each worker one thread has the turn: it
takes a request from the line, answers it and takes the next. If it must wait for its client, or takes long, it goes on
alone and another thread gets the turn.

Gunicorn does not document `handle`, or how it uses a socket. `pyproject.toml` therefore bounds its version, and
`tests/layouts/serving/test_worker.py` tests each thing that is assumed.
"""

import contextlib
import resource
import selectors
import socket
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from gunicorn.workers.sync import SyncWorker

from layouts.serving.connection import Connection
from layouts.serving.servers import BACKLOG_SECONDS

# Several slider moves long.
TURN_SECONDS = 0.1
_LOOK_SECONDS = 0.05
_UNUSED_CONNECTION_SECONDS = 60

# A connection is a socket, and perhaps a file that is being sent or received.
_FILES_A_CONNECTION = 2
_OTHER_FILES = 64


def _room_for(connections: int) -> int:
    """How many of these connections the limit on open files allows, once it is raised as far as they need."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = _OTHER_FILES + _FILES_A_CONNECTION * connections
    soft, hard = (needed if limit == resource.RLIM_INFINITY else min(limit, needed) for limit in (soft, hard))
    if soft < hard:
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
            soft = hard
    return max(1, (soft - _OTHER_FILES) // _FILES_A_CONNECTION)


class _Turn:
    def __init__(self) -> None:
        self.began, self._over = time.monotonic(), threading.Lock()

    def end(self) -> bool:
        """True for the first thread that calls it."""
        return self._over.acquire(blocking=False)


class TurnTakingWorker(SyncWorker):
    wsgi: WSGIApplication
    alive: bool

    def run(self) -> None:
        """The main thread only keeps the time."""
        self._line, self._own, self._turn = selectors.DefaultSelector(), threading.local(), _Turn()
        self._turn.end()
        self._backlog_since: float | None = None
        self.wsgi = partial(self._answer, self.wsgi)
        for listener in self.sockets:
            listener.setblocking(False)
            self._line.register(listener, selectors.EVENT_READ, listener)
            # Browsers open connections ahead of need. On Linux, one is not handed over until it brings a request.
            with contextlib.suppress(AttributeError, OSError):
                listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, _UNUSED_CONNECTION_SECONDS)
        # With every thread in use, the turn waits for one to finish, and newcomers wait in the listening socket.
        with ThreadPoolExecutor(_room_for(self.cfg.threads)) as self._threads:
            self._threads.submit(self._take_turns)
            while self.alive and self.is_parent_alive():
                self.notify()
                time.sleep(_LOOK_SECONDS)
                if time.monotonic() - (turn := self._turn).began > TURN_SECONDS:
                    self._pass_on(turn)
            self.alive = False

    def _pass_on(self, turn: _Turn) -> None:
        if turn.end():
            # It is refused once the worker is stopping.
            with contextlib.suppress(RuntimeError):
                self._threads.submit(self._take_turns)

    def _take_turns(self) -> None:
        try:
            while self.alive and self._take_turn():
                pass
        except Exception:
            self.log.exception("The worker cannot take requests, and makes way for a new one")
            self.alive = False

    def _take_turn(self) -> bool:
        """Whether this thread has the next one too."""
        if not (waiting := self._line.select(0)):
            self._backlog_since = None
            self._line.select(_LOOK_SECONDS)
        for key, _ in waiting:
            try:
                client, address = key.data.accept()
            except (BlockingIOError, ConnectionAbortedError):
                continue
            self._turn = turn = _Turn()
            self._backlog_since = self._backlog_since or turn.began
            self._own.backlog_seconds = turn.began - self._backlog_since
            self._own.connection = connection = Connection(client, partial(self._pass_on, turn), lambda: self.alive)
            self.handle(key.data, connection, address)
            if not turn.end():
                return False
        return True

    def _answer(self, application: WSGIApplication, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        connection = self._own.connection
        connection.has_headers = True
        environ |= {BACKLOG_SECONDS: self._own.backlog_seconds, "wsgi.multithread": True}

        def started(status: str, *rest: Any) -> Callable[[bytes], object]:
            # Only a refusal leaves a body unread.
            connection.has_all = status < "400"
            return start(status, *rest)

        return application(environ, started)
