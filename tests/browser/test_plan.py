import io

import openpyxl

from solvers.logs import read_log, sample_log
from solvers.planning import Target, WeekInputs, forecast_week, plan_week, self_test

MONDAY_AT_TEN = 20


def test_from_a_log_to_a_week_that_is_edited_exported_and_shared(visit):
    forecast = forecast_week(read_log(sample_log()).summary(), patience_seconds=180)
    plan = plan_week(WeekInputs(forecast=forecast, target=Target(share=0.8, within_seconds=20)))
    edited = plan.edited(day=0, half_hour=MONDAY_AT_TEN, servers=1)
    cell = f"cell-{MONDAY_AT_TEN}"

    def promises(dashboard, expected):
        dashboard.page.locator("#summary", has_text=f"{expected.promised_share:.1%} are answered").wait_for()
        assert dashboard.settle().value(cell) == str(expected.servers[0, MONDAY_AT_TEN])

    dashboard = visit("#page=data")
    dashboard.upload("calls.csv", sample_log(), "Choose a file")
    dashboard.press("Plan the week", "link")
    dashboard.type("option-patience", "3")
    promises(dashboard, plan)
    assert dashboard.serious_faults() == []

    dashboard.type("option-share", "180")
    assert dashboard.fault("option-share") == "Must be a number from 1 to 99.9%."
    assert dashboard.value("option-share") == "180"
    dashboard.type("option-share", "80")

    dashboard.type(cell, "1")
    promises(dashboard, edited)
    book = openpyxl.load_workbook(io.BytesIO(dashboard.download("text=Excel")[1]))
    staff = [row[1:] for row in book["Servers"].iter_rows(min_row=2, values_only=True)]
    assert staff == [tuple(row) for row in edited.servers.T]
    promises(visit(dashboard.page.evaluate("location.hash")), edited)


def test_the_plan_is_tested_on_the_open_log_even_after_a_visit_elsewhere(visit):
    summary = read_log(sample_log()).summary()
    inputs = WeekInputs(forecast=forecast_week(summary), target=Target(share=0.8, within_seconds=20))
    dashboard = visit("#page=data")
    dashboard.upload("calls.csv", sample_log(), "Choose a file")
    dashboard.press("Explore", "link")
    dashboard.press("Plan", "link")
    dashboard.show("Self-test")
    assert f"{self_test(summary, inputs).overall.delivered:.1%}" in dashboard.text("#view table")
    dashboard.press("How much it varies")
    dashboard.type("option-weeks", "1")
    latest = plan_week(inputs.changed(forecast=forecast_week(summary, weeks=1)))
    assert f"With {latest.server_hours:.0f} serving hours" in dashboard.text("#summary")


def test_the_form_opens_at_its_top_and_back_brings_the_new_reading(visit):
    dashboard = visit("#page=data")
    dashboard.upload("calls.csv", sample_log(), "Choose a file")
    dashboard.type("option-servers", "5")
    dashboard.press("Plan the week", "link")
    assert dashboard.page.locator("#controls h2").first.bounding_box()["y"] > 0
    dashboard.press("Name the columns of waits and outcomes", "link")
    dashboard.choose("log-service", "none")
    dashboard.back()
    assert "the log has no service times" in dashboard.text("#summary")
