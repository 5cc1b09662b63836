import base64
import csv
import io
import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from layouts.exchange.request import answer
from layouts.state import links
from solvers import presets
from solvers.logs import read_log, sample_log
from solvers.planning import Target, WeekInputs, forecast_week, plan_week
from tests.layouts.user import User

SAMPLES = Path(__file__).parents[3] / "samples/plans"
MORNING = {"source": "typed", "arrivals": "9:00 40\n10:00 90\n11:00 60", "patience": "3"}
ARRIVALS_ONLY = b"\n".join(line.split(b",")[0] for line in sample_log().splitlines()[1:])


class Planner(User):
    """Has the page open, and sends a log along as the browser does."""

    log = None

    def __init__(self, **options):
        super().__init__(presets()["cafe-lunch"], page="plan", **options)

    def send(self, **edit):
        workspace = self.reply["workspace"]
        edit = {"revision": workspace["revision"] if workspace else 0, **edit}
        request = {"serial": 1, "workspace": workspace, "edits": [edit], "log": self.log}
        self.reply, changed = answer(json.loads(json.dumps(request)))
        self.regions = {name: json.loads(text) for name, text in changed.items()}
        assert "failure" not in self.reply

    def link(self, words):
        return next(props["href"] for props in self.parts() if props.get("children") == words and "href" in props)

    def follow(self, words):
        self.send(do="link", value=self.link(words))

    def read(self, data, name="calls.csv", onward="Plan the week", **options):
        self.follow("Your data")
        reading = read_log(data, **options)
        self.log = {"name": name, "choices": {}, "faults": {}, "summary": reading.summary().document()}
        self.log["preview"] = asdict(reading.preview)
        self.send(do="continue")
        if onward:
            self.follow(onward)

    def type(self, option, text):
        self.send(do="option", name=option, value=text)

    def field(self, option):
        return next(props for props in self.parts("controls") if props.get("id") == f"option-{option}")

    def staff(self):
        return {cell["at"]: cell["text"] for cell in self.values("cells")[0] if cell["text"] != "0"}

    def saved(self):
        self.send(do="save")
        return WeekInputs.from_document(json.loads(self.reply["download"]["text"]))

    def open(self, text):
        self.send(do="file", name="plan.json", value=base64.b64encode(text.encode()).decode())
        self.wait()


def staff_of(plan):
    return {at: str(count) for at, count in enumerate(plan.servers.ravel()) if count}


def test_the_example_is_solved_tested_and_shown_in_every_view():
    user = Planner()
    assert "are answered" in user.text("summary")
    user.wait()
    assert "held on weeks it had not seen" in user.text("summary")
    for view, words in {
        "days": "Monday’s demand",
        "shifts": "cheapest mix",
        "cost": "One more point",
        "test": "Erlang C promised",
        "notes": "day types",
    }.items():
        user.type("view", view)
        assert words in user.text("view")
        assert not user.reply["unfinished"]


def test_from_a_log_to_a_link_that_needs_no_log():
    user = Planner(**MORNING, share="90")
    user.read(sample_log())
    forecast = forecast_week(read_log(sample_log()).summary(), patience_seconds=180)
    plan = plan_week(WeekInputs(forecast=forecast, target=Target(share=0.9, within_seconds=20)))
    assert user.staff() == staff_of(plan)
    assert f"{plan.promised_share:.1%}" in user.text("summary")
    link = user.reply["link"]
    assert json.loads(links.unpacked(links.read(link).options["week"])) == forecast.document()

    other = Planner(**MORNING)
    other.send(do="link", value=link)
    assert other.staff() == user.staff()
    assert "Untested" in other.text("summary")
    # A link's week is not replaced by a log that happens to be open.
    user.read(b"\n".join(sample_log().splitlines()[:600]))
    user.wait()
    summary = user.text("summary")
    assert summary.index("untested") < summary.index("too short") < summary.index("are answered")
    user.send(do="link", value=link)
    assert user.staff() == other.staff()


@pytest.mark.parametrize("onward", ["Plan the week", "Plan"])
def test_the_plan_follows_another_reading_and_another_file(onward):
    user = Planner(**MORNING, share="90")
    user.read(sample_log())
    user.type("cell-20", "9")
    user.read(sample_log(), onward=onward, service="none")
    assert "the log has no service times" in user.field("service")["fault"]
    assert (user.field("patience")["text"], user.reply["workspace"]["options"]["cell-20"]) == ("3", "9")

    user.read(sample_log(), "other.csv", onward)
    forecast = forecast_week(read_log(sample_log()).summary())
    assert user.saved() == WeekInputs(forecast=forecast, target=Target(share=0.9, within_seconds=20))


def test_a_choice_that_cannot_be_used_leaves_the_last_reading_to_plan_from():
    user = Planner(**MORNING)
    user.read(sample_log(), onward=None)
    user.log["faults"] = {"to_date": "no row lies in that range"}
    user.follow("Plan the week")
    assert "Learnt from calls.csv" in user.text("controls")


def test_what_was_typed_under_your_data_is_not_lost():
    user = Planner(**MORNING)
    user.read(ARRIVALS_ONLY, onward=None)
    user.type("service_rate", "40")
    user.follow("Plan the week")
    assert user.saved().forecast.service_seconds == 90
    user.type("patience", "")
    user.follow("Name the columns of waits and outcomes")
    assert user.field("service_rate")["text"] == "40"


def test_a_log_with_no_dates_is_named_as_the_cause():
    user = Planner(**MORNING)
    user.read(b"arrived\n" + b"\n".join(b"%d:15" % hour for hour in range(8, 18)), onward=None)
    user.type("view", "profile")
    user.follow("Plan the week")
    assert "Your log: has no dates" in user.text("summary")


def test_the_workbook_says_that_edits_were_not_tested():
    user = Planner(**{"cell-20": "1"})
    user.wait()
    user.send(do="act", name="xlsx")
    book = openpyxl.load_workbook(io.BytesIO(base64.b64decode(user.reply["download"]["text"])))
    assert book["Summary"]["A2"].value == "Self-test, before the edits"


def test_going_back_takes_the_first_entry_away():
    user = Planner()
    first = user.reply["link"]
    user.type("share", "90")
    user.send(do="link", value=first)
    assert user.field("share")["text"] == "80"


def test_a_bad_number_of_weeks_can_be_corrected_without_the_log():
    assert Planner(**MORNING, weeks="0").field("weeks")["fault"]


def test_what_a_log_lacks_is_asked_for():
    user = Planner(**MORNING)
    user.read(ARRIVALS_ONLY)
    assert "the log has no service times" in user.field("service")["fault"]
    user.type("service", "90 s")
    assert user.saved().forecast.service_seconds == 90


@pytest.mark.parametrize(
    ("option", "text", "marked", "cause"),
    [
        ("share", "100", "share", "from 1 to 99.9%"),
        ("within", "soon", "within", "“soon” is not a number"),
        ("growth", "-100", "growth", "from −99.9"),
        ("least", "1.5", "least", "whole number"),
        ("most", "2", "most", "even with 2 serving, only"),
        ("open", "mon-fri 9:10-17", "open", "on the hour or half hour"),
        ("open", "20-22", "open", "every half hour in which anyone arrives"),
        ("arrivals", "9:00 4\n10:00 x1", "arrivals", "is not a number of arrivals"),
        ("shift-0-hours", "9 to 5", "shift-0-hours", "such as 9-17"),
        ("shift-0-cost", "dear", "shift-0-cost", "not a number"),
        ("shift-0-hours", "9-10", None, "none covers Monday 10:00"),
    ],
)
def test_a_bad_entry_is_named_and_kept_beside_the_last_plan(option, text, marked, cause):
    user = Planner(**MORNING)
    before = user.staff()
    user.type(option, text)
    user.wait()
    assert cause in user.text("summary")
    assert not marked or cause in user.field(marked)["fault"]
    assert (user.field(option)["text"], user.staff()) == (text, before)


def test_a_damaged_week_is_named():
    assert "cut short" in Planner(source="log", week="abc").text("summary")


def test_the_promise_follows_a_cell_and_the_file_keeps_it():
    user = Planner(**MORNING)
    plan = plan_week(user.saved())
    user.type("cell-20", "1")
    user.type("cell-21", "many")
    assert "Monday 10:30: “many” is not a number." in user.text("view")
    summary = user.text("summary")
    assert summary.index("misses the target") < summary.index("are answered")
    assert f"{plan.edited(0, 20, 1).promised_share:.1%}" in summary

    other = Planner(**MORNING)
    other.open(json.dumps(user.saved().document()))
    assert other.staff() == staff_of(plan) | {20: "1"}
    assert "Clear 1 edit" in other.text("view")
    other.send(do="act", name="clear-cells")
    assert other.staff() == staff_of(plan)


def test_saved_inputs_open_whole_from_any_page():
    text, user = (SAMPLES / "v1.json").read_text(), Planner(**MORNING)
    user.send(do="link", value="#preset=cafe-lunch")
    user.open(text)
    inputs, again = WeekInputs.from_document(json.loads(text)), user.saved()
    assert again.unfixed() == inputs.unfixed()
    assert user.staff() == staff_of(plan_week(inputs))


def test_the_link_of_an_opened_plan_holds_only_the_cells_that_were_set_by_hand():
    user = Planner(**MORNING, **{"cell-20": "1"})
    user.open(json.dumps(user.saved().document()))
    assert [name for name in links.read(user.reply["link"]).options if name.startswith("cell-")] == ["cell-20"]


@pytest.mark.parametrize(("patience", "with_log"), [("never", True), ("never", False), ("3", False)])
def test_a_typed_patience_ends_what_was_said_of_the_measured_one(patience, with_log):
    _, header, *calls = sample_log().splitlines()
    rows = (call + (b",9,yes" if at % 300 == 0 else b",9,no") for at, call in enumerate(calls))
    user = Planner(source="typed")
    user.read(b"\n".join([header + b",waited,left", *rows]), wait="waited", gave_up="left")
    user.log = user.log if with_log else None
    user.type("view", "notes")
    measured = ("Mean patience is", "Patience rests on only")
    assert all(words in user.text("view") for words in measured)
    user.type("patience", patience)
    user.wait()
    assert not any(words in user.text("view") for words in measured)
    assert "day types" in user.text("view")


def test_a_search_can_be_stopped_and_taken_up_again():
    user = Planner(**MORNING, shrinkage="25", open="mon-fri 8-13, sat,sun 9-12")
    user.send(do="act", name="usual-shifts")
    assert user.reply["unfinished"]
    user.send(do="act", name="stop")
    assert "Stopped" in user.text("summary")
    assert not user.reply["unfinished"]
    user.send(do="act", name="xlsx")
    assert "not for your latest entries" in user.text("notice")
    user.send(do="act", name="resume")
    assert user.wait()
    inputs = user.saved()
    assert not user.text("notice")
    assert [shift.name for shift in inputs.shifts] == ["Early", "Morning", "Day"]
    assert user.staff() == staff_of(plan_week(inputs))


def test_exports_hold_the_plan_and_keep_text_as_text():
    user = Planner(**MORNING, name="Desk/7", **{"shift-0-name": "=1+1", "shift-0-hours": "9-12"})
    user.wait()
    plan = plan_week(user.saved())
    user.send(do="act", name="xlsx")
    assert user.reply["download"]["name"] == "desk-7.xlsx"
    book = openpyxl.load_workbook(io.BytesIO(base64.b64decode(user.reply["download"]["text"])))
    assert book.sheetnames == ["Summary", "Servers", "Intervals", "Shifts"]
    assert (book["Shifts"]["A2"].value, book["Shifts"]["A2"].data_type) == ("=1+1", "s")
    assert np.array_equal([row[1:] for row in book["Servers"].values][1:], plan.servers.T)
    user.send(do="act", name="shifts")
    assert "'=1+1,9-12" in user.reply["download"]["text"]
    user.send(do="act", name="intervals")
    _, *rows = csv.reader(io.StringIO(user.reply["download"]["text"]))
    assert [int(row[2]) for row in rows] == plan.servers.ravel().tolist()
