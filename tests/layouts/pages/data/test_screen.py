import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app import server
from layouts.exchange.request import answer
from layouts.state import links
from solvers import report, solve
from solvers.logs import read_log, sample_log, weekly_profile
from tests.layouts.user import User
from tests.solvers.logs.examples import EVENTS, FILES, HEADER, counts_table, text, workbook


class Analyst(User):
    """Holds a file, and sends it again with each choice, as the browser does."""

    def __init__(self, data):
        self.data, self.log = data, {"name": "log", "choices": {}}
        self.reply, self.regions = {"workspace": None, "shown": {}}, {}
        self._upload()
        self.send(do="link", value="#page=data")

    def _upload(self):
        response = server.test_client().post("/_log", data=self.data, query_string=self.log["choices"])
        self.log |= json.loads(response.text.splitlines()[-1])

    def send(self, **edit):
        if edit["do"] == "read":
            self.log["choices"] |= {**edit["also"], edit["name"]: edit["value"]}
            self._upload()
            edit = {"do": "continue"}
        held = {name: self.reply[name] for name in ("workspace", "shown")}
        self.reply, changed = answer(json.loads(json.dumps({**held, "edits": [edit], "log": self.log})))
        assert "failure" not in self.reply, edit
        self.regions |= {name: json.loads(region) for name, region in changed.items()}

    def part(self, **wanted):
        return next(props for props in self.parts() if wanted.items() <= props.items())

    def press(self, words):
        key = next(props for props in self.parts() if props.get("children") == words and "data-edit" in props)
        self.send(**json.loads(key["data-edit"]))

    def choose(self, field, words):
        menu = self.part(id=f"log-{field}")
        self.send(**{**menu["edit"], "value": next(value for value, label in menu["choices"] if label == words)})

    def follow(self, words):
        return links.read(self.part(children=words)["href"])[0]

    @property
    def understood(self):
        return self.part(className="understood")["children"]


def opened(name):
    return Analyst((FILES / name).read_bytes())


def test_a_doubt_is_a_question_and_its_answer_can_be_changed():
    user = opened("three-gates.csv")
    assert "Does a column count the arrivals?" in user.text("summary")
    user.press("Personas")
    assert user.understood == "288 rows: hourly counts for 3 values of 'Gate', added up, over 4 days."
    user.choose("repeats", "Copies: count once")
    assert user.text("summary").startswith("Check this before you trust the profile")
    user.press("Forget my choices")
    assert "Does a column count the arrivals?" in user.text("summary")


def test_a_warning_comes_first_and_is_not_among_the_notes():
    user = Analyst(text(counts_table(count=lambda moment: 7)).encode())
    warning = "Nearly every interval has the same count"
    assert user.text("summary").index(warning) < user.text("summary").index(user.understood)
    assert warning not in user.text("view")


def test_likely_service_times_are_offered_with_their_unit():
    user = Analyst(text([[*HEADER[:3], "talk"], *EVENTS]).encode())
    assert "Service times may be in column 'talk', in seconds" in user.text("summary")
    user.press("Yes, seconds")
    rate = user.follow("Explore the day")["periods"][0]["service_rate"]
    assert rate == pytest.approx(3600 / np.mean([row[3] for row in EVENTS]))
    assert "may be in" not in user.text("summary")
    user.choose("service_unit", "minutes")
    assert user.follow("Explore the day")["periods"][0]["service_rate"] == pytest.approx(rate / 60)


def test_any_weekdays_can_be_chosen_and_the_week_stays_whole():
    user, summary = Analyst(sample_log()), read_log(sample_log()).summary()
    for day in ("Mon", "Sat", "Thu", "Mon"):
        user.press(day)
    periods = user.follow("Explore the day")["periods"]
    daily = sum(period["arrival_rate"] * period["duration"]["mean"] for period in periods)
    assert daily == pytest.approx(summary.counts[np.isin(summary.days_of_week, (3, 5))].sum() / 4)
    assert_allclose(user.figure("week")["data"][0]["z"], weekly_profile(summary).hourly_rates)


def test_waits_and_who_gave_up_reach_the_summary():
    rows = [[moment, 30, "left" if at % 3 == 0 else "served"] for at, moment, *_ in EVENTS]
    user = Analyst(text([["arrived", "wait_s", "result"], *rows]).encode())
    user.press("Waits, and who gave up")
    user.choose("wait", "wait_s")
    user.choose("gave_up", "result is left")
    assert (user.log["summary"]["gave_up"], user.log["summary"]["wait_hours"]) == (14, pytest.approx(42 / 120))


def test_another_sheet_forgets_the_columns_of_the_last():
    user = Analyst(workbook(Calls=[HEADER, *EVENTS], Hours=counts_table()))
    user.choose("id", "ticket")
    user.choose("sheet", "Hours")
    assert user.understood == "48 rows: hourly counts, over 2 days."


def test_a_stopwatch_sheet_opens_on_its_laws_and_as_a_textbook_queue():
    user = opened("stopwatch.csv")
    for chart in ("gaps", "services"):
        _, histogram, *laws = user.figure(chart)["data"]
        assert np.trapezoid(histogram["y"], histogram["x"]) == pytest.approx(1)
        assert laws[0]["name"] == "Exponential"
    user.send(do="option", name="servers", value="3")
    queue = solve(user.follow("Open as a textbook queue"))
    assert queue.load == pytest.approx(5.93 / 5.61 / 3, rel=0.01)


def test_the_shape_of_service_is_offered_with_one_server():
    user = Analyst(sample_log())
    plain, shaped = user.follow("Explore the day"), user.follow("Open with this shape")
    assert shaped["work"]["cv"] == pytest.approx(user.log["summary"]["service"]["cv"], abs=0.005)
    assert (shaped["servers"], report(shaped)["load"]) == (1, pytest.approx(report(plain)["load"]))


@pytest.mark.parametrize("name", ["gaps.csv", "start-and-end.csv", "empty-counts.csv"])
def test_every_entry_of_every_menu_gives_a_page_that_shows_it(name):
    user = opened(name)
    menus = [props for props in user.parts("controls") if props.get("kind") == "select"]
    for menu, value in ((each, entry) for each in menus for entry, _ in each["choices"][:3]):
        user.log["choices"] = {}
        user.send(**{**menu["edit"], "value": value})
        shown = (props for props in user.parts("controls") if props.get("kind") == "select")
        assert all(each["text"] in dict(each["choices"]) for each in shown), (menu["id"], value)


def test_a_made_up_service_rate_is_named_wherever_it_is_used():
    user = opened("hour-ranges.csv")
    user.send(do="option", name="view", value="replay")
    assert "made up" in user.text("view")
    assert "made up" in user.follow("Staff the day")["description"]
    user.send(do="option", name="service_rate", value="120")
    assert "made up" not in user.text("view") + user.follow("Staff the day").get("description", "")
