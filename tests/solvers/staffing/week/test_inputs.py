import json
from pathlib import Path

import numpy as np
import pytest

from solvers import ScenarioError
from solvers.planning import WeekInputs, plan_week, read_arrivals
from solvers.staffing.week.half_hours import stretches
from tests.solvers.staffing.week.centres import centre

SAMPLES = sorted((Path(__file__).parents[3] / "samples" / "plans").glob("*.json"))
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEK = np.arange(336.0).reshape(7, 48)
TIMES = [f"{at // 2}:{at % 2 * 30:02}" for at in range(48)]


def test_saved_inputs_open_whole():
    assert SAMPLES
    for path in SAMPLES:
        document = json.loads(path.read_text(encoding="utf-8"))
        inputs = WeekInputs.from_document(document)
        assert inputs.document() == document
        assert plan_week(inputs).servers.tolist() == document["servers"]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"version": 2}, "version: .* be 1"),
        ({"target": {"share": 80}}, r"target.share: must lie between 0.01 and 0.999 \(write 80% as 0.8\), not 80"),
        ({"target": {"over": "month"}}, "target.over: .* be 'week', 'day' or 'interval'"),
        ({"forecast": {"arrivals": [[1] * 24] * 7}}, r"forecast.arrivals\[0\]: must have 48 entries"),
        ({"forecast": {"day_cv": float("nan")}}, "forecast.day_cv: must be a finite number"),
        ({"least": 10**400}, "least: must lie between"),
        ({"least": 5, "most": 4}, "least: 5 is above the most"),
        ({"shrinkag": 0.1}, "did you mean shrinkage"),
        ({"opening_hours": ["9:15-17"]}, r"opening_hours\[0\]: must start and end on the hour or half hour"),
        ({"shifts": [{"hours": "someday 9-17"}]}, r"shifts\[0\].hours: 'someday' is no day"),
        ({"shifts": [{"hours": "9-25"}]}, "must be hours such as"),
        ({"shifts": [{"hours": "mon 9-17"}], "shift_counts": [[1] * 7]}, "has people on a day that is not in"),
        ({"servers": [[1.5] * 48] * 7}, r"servers\[0\]\[0\]: must be a whole number"),
    ],
)
def test_a_bad_field_is_named(terms, message):
    with pytest.raises(ScenarioError, match=message):
        centre(10, **terms)


@pytest.mark.parametrize(
    ("text", "days", "first", "length"),
    [
        ("9-17:30", range(7), 18, 17),
        ("Fri - Mon 9am–5pm", [0, 4, 5, 6], 18, 16),
        ("sat,sun 21:00-06:00", [5, 6], 282, 18),
        ("weekdays 0-24", range(5), 0, 48),
    ],
)
def test_hours(text, days, first, length):
    found = stretches(text)
    assert list(found) == list(days)
    assert found[days[0]].tolist() == list(range(first, first + length))


def table(rows, mark):
    return "\n".join(mark.join(map(str, row)) for row in rows)


@pytest.mark.parametrize("mark", ["\t", ",", ";", " "])
@pytest.mark.parametrize(
    "rows",
    [
        WEEK,
        WEEK.T,
        [DAYS, *WEEK.T],
        [["Time", *DAYS], *zip(TIMES, *WEEK, strict=True)],
        [DAYS, *zip(TIMES, *WEEK, strict=True)],
        [["Day", *TIMES], *([day, *row] for day, row in zip(DAYS[::-1], WEEK[::-1], strict=True))],
        [["day", "time", "calls"], *([DAYS[day], TIMES[at], WEEK[day, at]] for day, at in np.ndindex(7, 48))],
    ],
)
def test_a_pasted_week(rows, mark):
    assert read_arrivals(table(rows, mark)) == WEEK.tolist()


def test_pasted_days_and_parts_of_days():
    assert read_arrivals("6 " * 24) == read_arrivals("calls\n" + "1.5\n" * 96) == [[3.0] * 48] * 7
    week = np.array(read_arrivals("\tTuesday\tSat\n09:00-10:00\t1.200\t\n10:00-11:00\t2,5\t8"))
    assert (week[1, 18:23].tolist(), week[5, 20], week.sum()) == ([600, 600, 1.25, 1.25, 0], 4, 1210.5)


def test_a_forecast_as_a_spreadsheet_saves_it():
    assert read_arrivals('Time,Mon\r\n9:00,"1,200"\r\n,\r\n9:30,8\r\n')[0][18:21] == [1200, 8, 0]
    assert read_arrivals('"1,200"\n' * 48) == [[1200] * 48] * 7


@pytest.mark.parametrize(
    ("cells", "mark", "counts"),
    [
        (["1.200", "950"], ";", [1200, 950]),
        (["1.200", "950"], ",", [1200, 950]),
        (["1,200", "950"], "\t", [1200, 950]),
        (["1.200", "12,5"], ";", [1200, 12.5]),
        (["1,200", "0,750"], ";", [1.2, 0.75]),
        (["1.200", "0.750", "950"], ";", [1.2, 0.75, 950]),
        (["1.125", "2"], ",", [1.125, 2]),
        (["1.200,5", "1 200", "1'200"], ";", [1200.5, 1200, 1200]),
    ],
)
def test_the_whole_table_settles_the_decimal_mark(cells, mark, counts):
    assert read_arrivals(table(zip(TIMES, cells, strict=False), mark))[0][: len(cells)] == counts


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        (",,,", "arrivals"),
        ("1\n2\n3", "has 3 intervals"),
        ("1 2\n" * 24, "has 2 columns"),
        ("9:00 4\n9:30 -1", "'-1' is not a number of arrivals"),
        ("9:00;1.200\n9:30;1.350", "'1.200' could be 1200 or 1.2"),
        ("9:00\t1,125\n9:30\t2", "'1,125' could be 1125 or 1.125"),
        ("9:00;1.200\n9:30;1,5\n10:00;1.5", "could be"),
        ("9:00;1.200\n9:30;1,200\n10:00;950", "could be"),
        ("9:00 4\nTotal 4", "'Total' is not a time"),
        ("Next week\nTime,Mon\n9:00,4", "leave out titles"),
        ("9:00 4\n9:00 4", "a time twice"),
        ("9:00\n9:30", "arrivals"),
        ("1 " * 30_000, "too long"),
    ],
)
def test_a_bad_paste_is_explained(text, message):
    with pytest.raises(ScenarioError, match=message):
        read_arrivals(text)
