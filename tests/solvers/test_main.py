import json
import os
import signal
import subprocess
import sys

import pytest

from solvers import report
from solvers.__main__ import COMMANDS, main
from tests.examples import lunch_document


@pytest.fixture
def saved(tmp_path):
    def save(document):
        (tmp_path / "scenario.json").write_text(json.dumps(document))
        return str(tmp_path / "scenario.json")

    return save


def test_solve_prints_the_report():
    command = [sys.executable, "-m", "solvers", "solve", "-", "--levels", "4", "--times", "0,0.5"]
    done = subprocess.run(command, input=json.dumps(lunch_document()), capture_output=True, text=True, check=True)
    assert json.loads(done.stdout) == report(lunch_document(), levels=4, times=[0, 0.5])


def test_an_unstable_queue_exits_0(saved, capsys):
    assert main(["solve", saved(lunch_document(arrival_rate=99))]) == 0
    assert json.loads(capsys.readouterr().out)["stable"] is False


def test_bad_input_exits_2_with_a_plain_message(saved, capsys):
    assert main(["solve", saved(lunch_document(arrival_rate=-1))]) == 2
    assert capsys.readouterr() == ("", "periods[0].arrival_rate: must be 0 or more, not -1\n")


def test_a_missing_file_exits_2(tmp_path, capsys):
    assert main(["solve", str(tmp_path / "absent.json")]) == 2
    assert "Cannot read" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["solve", "fit", "plan"])
def test_a_closed_standard_input_exits_2(command, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", None)
    assert main([command, "-"]) == 2
    assert capsys.readouterr().err == "Cannot read -: standard input is closed\n"


def test_a_reader_that_leaves_early_gets_no_traceback():
    command = [sys.executable, "-m", "solvers", "solve", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        process.stdin.write(json.dumps(lunch_document()).encode())
        process.stdin.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_named(saved, monkeypatch, capsys):
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(["solve", saved(lunch_document())]) == 1
    assert capsys.readouterr().err.startswith("Cannot write the result: ")


def test_ctrl_c_gets_no_traceback(monkeypatch):
    monkeypatch.setitem(COMMANDS, "solve", lambda _: signal.default_int_handler(signal.SIGINT, None))
    assert main(["solve", "-"]) == 130


def test_the_output_of_fit_is_told_from_its_scenario(saved, capsys):
    assert main(["solve", saved({"arrivals": 12, "scenario": lunch_document()})]) == 2
    assert 'give only what is under "scenario"' in capsys.readouterr().err
