"""Real gunicorn workers, around an application that can be made to wait. This holds what is assumed of gunicorn."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the container's server")

APPLICATION = """
import os, resource, threading, time
from layouts.serving import connection, worker

for name, value in {constants}.items():
    setattr(worker if hasattr(worker, name) else connection, name, value)
if {files}:
    resource.setrlimit(resource.RLIMIT_NOFILE, {files})

def application(environ, start_response):
    path = environ["PATH_INFO"]
    if path == "/hold":
        print(os.getpid(), flush=True)
        threading.Event().wait()
    if path == "/slow":
        time.sleep(0.05)
    if path == "/refuse":
        start_response("413 Too Large", [])
        return [b"refused"]
    with open(__file__):
        environ["wsgi.input"].read()
    start_response("200 OK", [])
    padding = b" " * 20_000_000 if path == "/large" else b""
    return [padding + b"%f %d" % (environ[worker.BACKLOG_SECONDS], os.getpid())]
"""


class Server:
    def __init__(self, stack, address, process):
        self._stack, self._address, self.process = stack, address, process

    def connect(self, sent=""):
        client = self._stack.enter_context(socket.create_connection(self._address, timeout=60))
        client.sendall(sent.encode())
        return client

    def get(self, path="/"):
        return self.connect(f"GET {path} HTTP/1.0\r\n\r\n")

    def hold(self):
        """Starts a request that never ends, and gives its worker."""
        self.get("/hold")
        return int(self.process.stdout.readline())


@pytest.fixture
def start(tmp_path):
    with contextlib.ExitStack() as stack:

        def start(*, workers=1, files=None, **constants):
            (tmp_path / "waiting.py").write_text(APPLICATION.format(constants=constants, files=files))
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0), backlog=512))
            flags = f"--bind fd://{listener.fileno()} --workers {workers} --pythonpath {tmp_path} --log-level warning"
            process = subprocess.Popen(
                [sys.executable, "-m", "gunicorn", *flags.split(), "waiting:application"],
                cwd=Path(__file__).parents[3],
                pass_fds=[listener.fileno()],
                stdout=subprocess.PIPE,
                stderr=stack.enter_context((tmp_path / "log").open("w")),
                start_new_session=True,
            )
            stack.enter_context(process)
            stack.callback(os.killpg, process.pid, 9)
            return Server(stack, listener.getsockname(), process)

        yield start
    assert (tmp_path / "log").read_text() == ""


def answer(client):
    with client, client.makefile("rb") as stream:
        *_, backlog, worker = stream.read().split()
    return float(backlog), int(worker)


def answering_worker(client):
    return answer(client)[1]


def test_a_worker_that_is_computing_leaves_requests_to_the_other(start):
    server = start(workers=2, TURN_SECONDS=600)
    busy = server.hold()
    assert busy not in {answering_worker(server.get()) for _ in range(2)}


def test_a_long_request_loses_its_turn(start):
    server = start(TURN_SECONDS=0.05)
    assert server.hold() == answering_worker(server.get())


def test_connections_opened_ahead_of_need_take_no_turn(start):
    server = start(TURN_SECONDS=600)
    for _ in range(5):
        server.connect()
    worker = answering_worker(server.get())
    for _ in range(300):
        server.connect()
    assert answering_worker(server.get()) == worker


def test_a_slow_phone_takes_no_turn_and_is_answered_in_full(start):
    server = start(TURN_SECONDS=600)
    sending, receiving = server.connect("POST / HTTP/1.0\r\nContent-Length: 2\r\n\r\n1"), server.get("/large")
    # Nor does one that is slow to hang up.
    assert server.get().recv(12) == b"HTTP/1.0 200"
    worker = answering_worker(server.get())
    sending.sendall(b"2")
    assert answering_worker(sending) == answering_worker(receiving) == worker


def test_a_refusal_reaches_a_client_that_is_still_sending(start):
    client = start().connect("POST /refuse HTTP/1.0\r\nContent-Length: 9000\r\n\r\n")
    client.recv(1, socket.MSG_PEEK)
    for _ in range(3):
        time.sleep(0.05)
        client.sendall(bytes(3000))
    with client.makefile("rb") as stream:
        assert stream.read().endswith(b"refused")


def test_stopping_finishes_a_request_but_waits_for_no_idle_connection(start):
    server = start(HEADER_SECONDS=600)
    idle = server.connect("GET")
    sending = server.connect("POST / HTTP/1.0\r\nContent-Length: 2\r\n\r\n1")
    worker = answering_worker(server.get())
    server.process.terminate()
    assert idle.recv(1) == b""
    sending.sendall(b"2")
    assert answering_worker(sending) == worker
    assert os.waitid(os.P_PID, server.process.pid, os.WEXITED | os.WNOWAIT).si_status == 0


def test_headers_that_trickle_in_are_dropped(start):
    client = start(HEADER_SECONDS=0.3).connect("GET / HTTP/1.0\r\nName: ")

    def trickle():
        for _ in range(1000):
            time.sleep(0.03)
            client.sendall(b"a")

    with pytest.raises(ConnectionError):
        trickle()


def test_the_application_is_told_how_long_the_line_has_stood(start):
    server = start(TURN_SECONDS=600)
    waited = [answer(client)[0] for client in [server.get("/slow") for _ in range(8)]]
    assert waited[-1] >= 0.25
    time.sleep(0.2)
    assert answer(server.get())[0] < waited[-1]


@pytest.mark.parametrize("sent", ["GET / HTTP/1.1\r\nHost", "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n1"])
def test_a_stalled_request_is_dropped_quietly(start, sent):
    server = start(HEADER_SECONDS=0.5, STALLED_SECONDS=0.5)
    assert server.connect(sent).recv(100) == b""
    assert answering_worker(server.get())


def test_past_the_limit_on_open_files_newcomers_wait(start):
    server = start(files=(256, 256), TURN_SECONDS=0)
    clients = [server.connect("GET / HTTP/1.0\r\n") for _ in range(300)]
    for client in clients:
        client.sendall(b"\r\n")
    assert len({answering_worker(client) for client in clients}) == 1


def test_a_low_soft_limit_on_open_files_is_raised(start):
    server = start(files=(100, 1000), TURN_SECONDS=0, HEADER_SECONDS=600)
    for _ in range(200):
        server.connect("GET / HTTP/1.0\r\n")
    assert answering_worker(server.get())
