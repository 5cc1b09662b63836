import contextlib
import gzip
import itertools
import mimetypes
import re
import threading
import weakref

import orjson
import pytest

from app import create_app, server
from layouts.serving import bundles, exchange_route, garbage
from layouts.state import links
from layouts.ui import solving
from solvers import presets

GZIP = {"Accept-Encoding": "gzip"}
OPENING = {"edits": []}


def test_a_system_that_calls_scripts_plain_text_is_overruled():
    for extension in (".js", ".css"):
        mimetypes.add_type("text/plain", extension)
    client = create_app().server.test_client()
    files = re.findall(r'(?:src|href)="([^"]+\.(js|css))[?"]', client.get("/").text)
    kinds = {(extension, client.get(path, headers=GZIP, buffered=True).mimetype) for path, extension in files}
    assert kinds - {("js", "application/javascript")} == {("js", "text/javascript"), ("css", "text/css")}


def test_files_are_packed_only_for_those_who_ask_and_are_kept():
    client = server.test_client()
    for path in re.findall(r'src="([^"]*(?:plotly|scripts/all|dash_renderer)[^"]*)"', client.get("/").text):
        plain, packed = client.get(path, buffered=True), client.get(path, headers=GZIP, buffered=True)
        assert gzip.decompress(packed.data) == plain.data
        assert (packed.cache_control.max_age, packed.headers["Vary"]) == (31536000, "Accept-Encoding")


def test_scripts_are_joined_in_order_and_a_change_gives_a_new_address(tmp_path, monkeypatch):
    monkeypatch.setattr(bundles, "ASSETS", tmp_path)
    for name in ("b/a.js", "a/z.js", "z.js", "a/types.d.ts", "a/._z.js"):
        (tmp_path / "scripts" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "scripts" / name).write_text(f"<{name}>")
    before = bundles.scripts()
    assert re.findall("<(.+?)>", gzip.decompress(before.packed).decode()) == ["z.js", "a/z.js", "b/a.js"]
    assert bundles.scripts() == before
    (tmp_path / "scripts" / "b" / "a.js").write_text("<b/A.js>")
    assert bundles.scripts().path != before.path


def test_plotly_keeps_its_licence_notice():
    client = server.test_client()
    script = client.get(re.search(r'src="(_plotly[^"]*)"', client.get("/").text)[1]).text
    assert re.search(r"plotly.js \(cartesian.*Licensed under the MIT license", script[:300], re.DOTALL)


def test_no_text_may_be_run_as_a_script():
    policy = server.test_client().get("/").headers["Content-Security-Policy"]
    assert re.search(r"script-src 'self'( 'sha256-[^']+')+;", policy)


@pytest.mark.parametrize("route", ["/_exchange", "/_log", "/_dash-update-component"])
def test_a_packed_request_cannot_pass_the_limit_on_size(route):
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    assert server.test_client().post(route, data=gzip.compress(b"{}"), headers=headers).status_code == 415


@pytest.mark.parametrize(
    ("body", "status"), [(b"", 400), (b"{", 400), (b"[]", 200), (b" " * 20_000_001, 413)], ids=range(4)
)
def test_a_bad_request_shows_no_traceback(body, status):
    response = server.test_client().post("/_exchange", data=body, content_type="application/json")
    assert response.status_code == status
    assert not re.search(r"Traceback|\.py", response.text)


@pytest.mark.parametrize(("backlog", "busy"), [(0.1, False), (1.0, True)])
def test_an_answer_says_whether_the_server_is_busy(backlog, busy):
    environ = {exchange_route.BACKLOG_SECONDS: backlog}
    assert server.test_client().post("/_exchange", json=OPENING, environ_overrides=environ).json["busy"] == busy


def test_a_request_that_waits_for_a_solver_is_told_that_the_server_is_busy():
    with contextlib.ExitStack() as solves:
        for _ in range(4):
            solves.enter_context(exchange_route._SOLVERS)
        threading.Timer(1, solves.pop_all().close).start()
    assert server.test_client().post("/_exchange", json=OPENING).json["busy"]


def test_a_request_that_finds_every_solver_taken_is_turned_away(monkeypatch):
    monkeypatch.setattr(exchange_route, "_LONGEST_WAIT_SECONDS", 0)
    with contextlib.ExitStack() as solves:
        for _ in range(4):
            solves.enter_context(exchange_route._SOLVERS)
        assert server.test_client().post("/_exchange", json=OPENING).status_code == 503
    assert server.test_client().post("/_exchange", json=OPENING).status_code == 200


def test_a_solution_that_has_left_the_cache_is_freed_once_some_work_is_done(monkeypatch):
    monkeypatch.setattr(garbage.time, "process_time", itertools.count(1e6).__next__)
    client, scenario, solutions = server.test_client(), presets()["airport-shuttle"], []
    for step in range(6):
        link = links.write(scenario | {"arrival_rate": 0.123 + step / 1000}, {"view": "waiting"})
        shown = client.post("/_exchange", json={"edits": [{"do": "link", "value": link}]}).json["reply"]["workspace"]
        solutions.append(weakref.ref(solving._solution(orjson.dumps(shown["scenario"]))))
    assert solutions[0]() is None
    assert solutions[-1]() is not None
