"""Runs an application as the container does, on this machine only."""

import contextlib
import os
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator


@contextlib.contextmanager
def gunicorn(application: str = "app:server") -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        place = f"127.0.0.1:{free.getsockname()[1]}"
    command = [sys.executable, "-m", "gunicorn", application, "--bind", place, "--log-level", "error"]
    with subprocess.Popen(command, env={"WEB_CONCURRENCY": "2", **os.environ}) as server:
        try:
            while server.poll() is None:
                with contextlib.suppress(OSError), urllib.request.urlopen(f"http://{place}/"):
                    break
                time.sleep(0.2)
            yield f"http://{place}/"
        finally:
            server.terminate()
