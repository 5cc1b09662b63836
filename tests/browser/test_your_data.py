import csv

import numpy as np
from numpy.testing import assert_allclose

from solvers import solve
from tests.examples import lunch_document
from tests.solvers.logs.examples import FILES

# Twelve days whose dates could be day first or month first. Six come each hour from 9 to 17, and 24 at noon.
LOG = "Calls\n\nwhen;talk;<b>note</b>\n" + "".join(
    f"{day:02}/03/2025 {hour}:{minute:02};{minute % 7 + 1},5;x\n"
    for day in range(1, 13)
    for hour in range(9, 17)
    for minute in (range(0, 48, 2) if hour == 12 else range(0, 60, 10))
)


def test_from_an_upload_to_a_staffing_plan(visit):
    dashboard = visit("#page=data")
    dashboard.upload("empty.csv", b"", "Choose a file")
    assert "could not be read" in dashboard.text("#summary")
    for _ in range(2):
        dashboard.upload("calls.csv", LOG.encode("utf-16"), "Choose a file")
        assert "Which way round are the dates?" in dashboard.text("#summary")
        assert "<b>note</b>" in dashboard.text("#view")
        dashboard.press("day first (2025-03-01)")
    dashboard.press("Yes, minutes")
    assert dashboard.text(".understood") == "792 rows: one arrival each, over 12 days."
    assert "The rush runs from 12:00 to" in dashboard.text(".verdict")
    assert dashboard.serious_faults() == []
    dashboard.type("option-periods", "4")
    for index, hour in enumerate(("9:00", "12", "13:00", "17")):
        dashboard.type(f"boundary-{index}", hour)
    assert sorted(set(np.round(dashboard.drawn("profile")[-1], 9))) == [0, 6, 24]
    dashboard.show("Replay")
    assert dashboard.charts() == ["replay-wait", "replay-number"]

    dashboard.press("Staff the day", "link")
    dashboard.type("option-within", "20 s")
    header, *rows = csv.reader(dashboard.download("text=Download CSV")[1].decode("utf-8-sig").splitlines())
    assert [row[0] for row in rows] == ["09:00–12:00", "12:00–13:00", "13:00–17:00", "17:00–09:00"]
    dashboard.press("Apply")
    queue = solve(dashboard.scenario())
    assert (header[1], queue.servers_by_state.tolist()) == ("Servers in the plan", [int(row[1]) for row in rows])
    assert max(queue.wait(period=period).tail(20 / 3600) for period in range(3)) <= 0.2
    dashboard.press("Your data", "link")
    assert dashboard.value("boundary-2") == "13:00"


def test_the_sample_fits_a_phone(visit):
    dashboard = visit("#page=data", size=(390, 844))
    dashboard.press("Try the synthetic sample")
    assert (dashboard.charts(), dashboard.scrolls_sideways()) == (["profile", "week"], False)


def test_a_logs_warnings_leave_a_small_phone_its_chart(visit):
    rows = [f"2026-01-{day} {hour}:15,{hour % 4 + 1}" for day in range(10, 14) for hour in [*range(10, 18)] * 3]
    dashboard = visit("#page=data", size=(360, 640))
    dashboard.upload("gate.csv", "\n".join(["time,passengers", *rows, "soon,1"]).encode(), "Choose a file")
    assert "passengers" in dashboard.text("#summary")
    assert dashboard.page.locator("[data-slide=shown] .plot").bounding_box()["height"] >= 200


def test_rows_are_chosen_without_choosing_the_file_again(visit):
    dashboard = visit("#page=data")
    dashboard.upload("gates.csv", (FILES / "three-gates.csv").read_bytes(), "Choose a file")
    dashboard.press("Personas")
    dashboard.choose("log-where-4", "4=East")
    dashboard.type("log-from_date", "2025-03-19")
    understood = "48 rows with Gate 'East': hourly counts, over 2 days."
    assert dashboard.text(".understood") == understood
    dashboard.type("log-to_date", "2025-03-18")
    assert "before the first day" in dashboard.fault("log-to_date")
    assert (dashboard.text(".understood"), dashboard.charts()) == (understood, ["profile", "week"])
    assert dashboard.serious_faults() == []


def test_periods_switch_to_the_clock_and_back(visit):
    dashboard = visit("#preset=cafe-lunch&view=course")
    assert_allclose(dashboard.drawn("transient")[2], solve(lunch_document()).transient(np.linspace(0, 24, 181)).mean)
    dashboard.press("On the clock")
    dashboard.type("clock_start", "11:30")
    assert "The queue peaks at 13:30" in dashboard.text(".finding")
    dashboard.press("Versus random")
    random, clock = dashboard.drawn("erlang")
    assert clock[0] == solve(dashboard.scenario()).number().mean
    assert (np.diff([*random, clock[0]]) < 0).all()
    dashboard.press("Random length")
    assert dashboard.scenario()["periods"] == lunch_document()["periods"]
