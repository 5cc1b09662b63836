import re
import socket
from concurrent.futures import ThreadPoolExecutor

import ifaddr
import pytest

from app import create_app, main
from layouts.serving import classroom
from layouts.shell import addresses
from solvers.__main__ import main as solvers_main


def test_a_fresh_worker_answers_many_first_requests_at_once():
    server = create_app().server
    bundle = "/_dash-component-suites/dash/dcc/async-graph.js"
    paths = ["/", "/_dash-layout", "/_dash-dependencies", bundle, "/assets/scripts/app.js", "/healthz"] * 4
    with ThreadPoolExecutor(len(paths)) as pool:
        responses = list(pool.map(lambda path: server.test_client().get(path, buffered=True), paths))
    assert {response.status_code for response in responses} == {200}
    assert {response.text.count("scripts/all-") for response in responses[::6]} == {1}


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "solvers/scenarios/presets/10-cafe-lunch.json", "--times", "0,1"],
        ["fit", "solvers/logs/synthetic-help-desk.csv"],
        ["plan", "solvers/logs/synthetic-help-desk.csv", "--share", "2", "--within", "20s"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_the_command_does_what_the_solvers_module_does(arguments, capsys):
    ours, theirs = ((run(arguments), *capsys.readouterr()) for run in (main, solvers_main))
    assert ours == theirs
    assert ours[0] == 0 or "--share" in ours[2]


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Try another --port" in capsys.readouterr().err


def test_a_port_out_of_range_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["--port", "70000"])
    assert "from 0 to 65535" in capsys.readouterr().err


def test_the_classroom_address_is_the_real_networks(monkeypatch, capsys):
    adapters = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.4.20", "eth1": "169.254.7.7"}
    found = [ifaddr.Adapter(name, name, [ifaddr.IP(address, 24, name)]) for name, address in adapters.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: found)
    monkeypatch.setenv(addresses.SETTING, "{}")
    assert classroom.invite(":8050/") == "http://192.168.4.20:8050/"
    assert list(addresses.offered().values()) == ["wlan0", "docker0"]
    assert re.findall(r"http\S+", capsys.readouterr().out) == ["http://192.168.4.20:8050/", "http://172.17.0.1:8050/"]


def test_only_named_sites_may_embed_the_page(monkeypatch):
    def policy():
        return create_app().server.test_client().get("/").headers["Content-Security-Policy"]

    assert policy().endswith("frame-ancestors 'self'")
    monkeypatch.setenv("RUSH_HOUR_EMBED_IN", "https://course.example")
    assert policy().endswith("frame-ancestors 'self' https://course.example")


@pytest.mark.parametrize("workers", ["two", "0", ""])
def test_a_bad_number_of_workers_is_refused(workers, monkeypatch, capsys):
    monkeypatch.setenv("WEB_CONCURRENCY", workers)
    monkeypatch.setattr("layouts.serving.servers.serve", lambda *_: None)
    with pytest.raises(SystemExit):
        main(["--no-browser", "--port", "0"])
    assert "WEB_CONCURRENCY must be a whole number" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "warns"), [("absent", True), ("file.toml", True), ("", False)])
def test_a_lessons_folder_that_cannot_be_read_is_named_and_stops_nothing(name, warns, tmp_path, monkeypatch, caplog):
    (tmp_path / "file.toml").touch()
    monkeypatch.setenv("RUSH_HOUR_LESSONS", str(tmp_path / name))
    assert create_app().server.test_client().get("/healthz").status_code == 200
    assert (f"RUSH_HOUR_LESSONS adds no lessons: cannot read the folder {tmp_path / name}" in caplog.text) == warns


def test_a_sub_path_needs_no_slashes(monkeypatch):
    monkeypatch.setenv("DASH_URL_BASE_PATHNAME", "queues")
    assert create_app().server.test_client().get("/queues/healthz").status_code == 200
