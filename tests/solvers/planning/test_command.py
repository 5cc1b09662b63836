import json
import os
from pathlib import Path

import numpy as np
import pytest

from solvers.__main__ import main
from solvers.staffing.week import shifts
from tests.solvers.planning.made_up_logs import log_text
from tests.solvers.staffing.week.centres import OFFICE, centre, drawn_weeks

READING = ["--time", "arrived", "--service", "talk", "--service-unit", "second", "--wait", "wait"]
TYPED = ["--file-is", "forecast", "--service-time", "3min"]


@pytest.fixture
def run(tmp_path, capfd):
    def running(data, *options):
        (tmp_path / "file").write_bytes(data)
        try:
            code = main(["plan", str(tmp_path / "file"), *options])
        except SystemExit as stop:
            code = stop.code
        out, error = capfd.readouterr()
        assert code == (2 if error else 0)
        return error or json.loads(out)

    return running


def test_from_a_log_to_saved_inputs_and_back(run):
    data = log_text(drawn_weeks(centre(20 * OFFICE, forecast={"patience_seconds": 200}).forecast, 2))
    result = run(data, *READING, "--gave-up", "outcome=left", "--share", "85%", "--within", "0.5min", "--scale", "1.1")
    assert np.shape(result["servers"]) == (7, 48)
    assert 0.85 <= result["promised_share"] < 0.86
    assert result["notes"][0] == result["self_test"]["verdict"]
    saved = json.dumps(result).encode()
    assert run(saved, "--file-is", "plan")["servers"] == result["servers"]
    assert run(saved, "--file-is", "plan", "--share", "0.95")["server_hours"] > result["server_hours"]


def test_thin_data_are_said_first(run):
    data = log_text(drawn_weeks(centre(20 * OFFICE).forecast, 1))
    assert run(data, *READING)["notes"][0].startswith("The data are thin")


def test_a_typed_forecast(run):
    result = run(b"100 " * 48, *TYPED, "--patience", "1min", "--over", "interval", "--shrinkage", "0.25")
    assert (np.unique(result["servers"]).tolist(), np.unique(result["people"]).tolist()) == ([12], [16])


def test_shifts_and_a_solver_that_prints(run, monkeypatch):
    solve = shifts.milp
    monkeypatch.setattr(shifts, "milp", lambda *given, **named: os.write(1, b"chatter") and solve(*given, **named))
    result = run(b"10 " * 24, *TYPED, "--open", "mon-fri 21-6", "--shift", "Night=21-6@12", "--over", "interval")
    assert result["shifts"] == [{"hours": "21-6", "name": "Night", "cost": 12, "people": [2] * 5 + [0, 0]}]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([*TYPED, "--share", "80"], "--share: must lie between 0.01 and 0.999 (write 80% as 0.8)"),
        ([*TYPED, "--within", "20"], "--within: must be a time with its unit"),
        ([*TYPED, "--scale", "nan"], "--scale: must be a finite number"),
        ([*TYPED, "--patience", "0s"], "--patience: must lie between"),
        ([*TYPED, "--open", "late"], "--open: must be hours such as"),
        ([*TYPED, "--shift", "9-17"], "--shift: none covers Monday 00:00"),
        ([*TYPED, "--most", "1"], "--most: is too low"),
        ([*TYPED, "--days", "weekdays"], "--days: is for a log, and the file is a forecast; choose the days with"),
        ([*TYPED, "--from", "2025-03-17"], "--from: is for a log"),
        (["--file-is", "plan", "--weeks", "2"], "--weeks: is for a log"),
        (TYPED[:2], "--service-time: is needed"),
        (["--file-is", "plan"], "--file-is: this is no saved plan"),
    ],
)
def test_a_bad_option_is_named(run, options, message):
    assert message in run(b"100 " * 48, *options)


def test_a_forecast_read_as_a_log_names_the_option(run):
    assert run(b"9:00 40\n10:00 90\n11:00 60\n", *TYPED[2:]).startswith("--file-is: this log has no dates")


def test_a_forecast_in_a_workbook_is_told_to_be_saved_as_text(run):
    workbook = Path(__file__).parents[1] / "logs" / "files" / "calls.ods"
    assert "save a forecast as CSV" in run(workbook.read_bytes(), *TYPED)
