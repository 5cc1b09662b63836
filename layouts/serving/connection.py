"""A client's socket that says when it has to wait for the client, and gives up on one that has stalled."""

import errno
import select
import socket
import time
from collections.abc import Callable

from typing_extensions import Buffer

# For all of a request's headers, and then for each further piece of the request or its answer.
HEADER_SECONDS = 20
STALLED_SECONDS = 120
# The packets of one request come this close together.
_PROMPT_MS = 5
_LOOK_MS = 250


class Connection(socket.socket):
    """`on_wait` is called before each wait for the client. `serving` says whether a new request is still welcome."""

    def __init__(self, client: socket.socket, on_wait: Callable[[], None], serving: Callable[[], bool]) -> None:
        super().__init__(client.family, client.type, client.proto, client.detach())
        self.settimeout(STALLED_SECONDS)
        self._on_wait, self._serving, self._opened = on_wait, serving, time.monotonic()
        self.has_headers = self.has_all = False

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        # Gunicorn reads on until the client hangs up, lest unread bytes reset the connection. Here none are left.
        if self.has_all:
            return b""
        self._wait(select.POLLIN)
        return super().recv(size, flags)

    def sendall(self, data: Buffer, flags: int = 0, /) -> None:
        left = memoryview(data)
        while left:
            self._wait(select.POLLOUT)
            left = left[self.send(left, flags) :]

    def _wait(self, event: int) -> None:
        ready = select.poll()
        ready.register(self, event)
        if ready.poll(_PROMPT_MS):
            return
        self._on_wait()
        due = time.monotonic() + (self.gettimeout() or 0) if self.has_headers else self._opened + HEADER_SECONDS
        while time.monotonic() < due and (self.has_headers or self._serving()):
            if ready.poll(_LOOK_MS):
                return
        # A phone that left the room is no error, and gunicorn passes over this one quietly.
        self.has_all = True
        raise ConnectionResetError(errno.ECONNRESET, "The client stalled")
