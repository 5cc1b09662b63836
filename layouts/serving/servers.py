"""The server behind the `rush-hour` command: gunicorn as in the container, or waitress where gunicorn cannot run."""

import contextlib
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Sequence
from wsgiref.types import WSGIApplication

# The worker puts under this key of the WSGI environment for how long requests have been waiting without a break.
BACKLOG_SECONDS = "rush_hour.backlog_seconds"

GUNICORN_SETTINGS = {
    "worker_class": "layouts.serving.worker.TurnTakingWorker",
    # One for each open connection. They start as they are needed, and most only wait for a slow phone.
    "threads": 256,
    # The workers share one copy of NumPy, SciPy and Dash, and a new one starts at once.
    "preload_app": True,
    "graceful_timeout": 8,
    # A file then goes out like any other answer, so the worker sees when it has to wait.
    "sendfile": False,
    "control_socket_disable": True,
}

# Enough for a lecture hall, and it bounds the memory of a laptop that has many cores.
_MOST_WORKERS = 6
_BACKLOG = 2048


def listen(host: str, port: int) -> list[socket.socket]:
    """A socket for each address of the host, all on one port."""
    found = socket.getaddrinfo(None if host == "*" else host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    listeners: list[socket.socket] = []
    # IPv4 goes first, and must succeed. A machine may name an IPv6 address too that it has switched off.
    for family, address in sorted({(family, address) for family, *_, address in found}):
        with contextlib.suppress(OSError) if listeners else contextlib.nullcontext():
            listeners.append(socket.create_server((address[0], port, *address[2:]), family=family, backlog=_BACKLOG))
            port = listeners[0].getsockname()[1]
    return listeners


def serve(application: WSGIApplication, listeners: Sequence[socket.socket], started: Callable[[], object]) -> None:
    """Until Ctrl+C or SIGTERM. `started` is called once, in a thread."""
    server = _with_waitress if sys.platform == "win32" else _with_gunicorn
    server(application, listeners, threading.Thread(target=started, daemon=True).start)


def _workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(os.environ.get("WEB_CONCURRENCY") or min(cores, _MOST_WORKERS))


def _with_gunicorn(application: WSGIApplication, listeners: Sequence[socket.socket], start: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    settings = GUNICORN_SETTINGS | {
        "bind": [f"fd://{listener.detach()}" for listener in listeners],
        "workers": _workers(),
        "loglevel": "warning",
        # In the first worker, since a process that forks must have no threads.
        "post_worker_init": lambda worker: start() if worker.age == 1 else None,
    }
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        # Closing the terminal sends SIGHUP, at which gunicorn would reload and live on unseen.
        settings["on_reload"] = lambda _: os.kill(os.getpid(), signal.SIGTERM)

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return application

    master = os.getpid()
    try:
        Server().run()
    except SystemExit as stop:
        if stop.code or os.getpid() != master:
            raise


def _with_waitress(application: WSGIApplication, listeners: Sequence[socket.socket], start: Callable[[], None]) -> None:
    from waitress.server import create_server

    from solvers.logs import MAX_LOG_BYTES

    # A burst of requests on each page load is normal, not worth a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        application,
        sockets=list(listeners),
        # Requests must wait for a solver inside the application, or it could not tell that it is busy.
        threads=64,
        # Python on Windows watches at most 512 sockets. Idle ones are closed soon, to make room for newcomers.
        connection_limit=500,
        channel_timeout=20,
        cleanup_interval=5,
        max_request_body_size=MAX_LOG_BYTES + 1,
    )
    start()
    # Waitress finishes the requests under way when it is interrupted, so a polite kill is treated as Ctrl+C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
