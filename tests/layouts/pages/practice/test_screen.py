import base64
import json

import pytest

from layouts.exchange.request import answer
from layouts.pages.practice import setting, shelf
from layouts.pages.practice.marking import mark
from layouts.pages.practice.work import next_seed
from layouts.shell.model_pages import PAGES
from layouts.state import links
from solvers.homework.assignment import assign
from solvers.homework.exercise import read_exercise, shipped, shipped_files
from solvers.homework.exports import FORMATS
from solvers.homework.variant import variant
from tests.layouts.user import User
from tests.solvers.homework.samples import SAMPLE, kiosk, source


def at(options=""):
    user = User()
    user.send(do="link", value=f"#page=practice{options}")
    return user


def box(user, label):
    return next(props for props in user.parts("view") if props.get("label") == label)


def enter(user, label, text):
    user.send(**box(user, label)["edit"], value=text)


def press(user, name, *arguments):
    user.send(do="act", name=name, arguments=arguments)


def upload(user, data):
    user.send(do="file", name="Mine.TOML", value=base64.b64encode(data).decode())


def downloaded(user):
    return base64.b64decode(user.reply["download"]["text"])


@pytest.mark.parametrize(
    ("unit", "answer", "typed", "verdict", "reply"),
    [
        ("min", 92.345, "92,3", "right", "92.345"),
        ("min", 92.345, "1 h 32 min", "right", ""),
        ("min", 92.345, "1,539 hours", "right", ""),
        ("min", 2.345, "2,345", "right", ""),
        ("jobs", 2345, "2,345 jobs", "right", ""),
        ("%", 100 / 3, "1/3", "right", "33.33%"),
        ("", 0.25, "25 %", "right", ""),
        ("/h", 30, "0,5 per minute", "right", ""),
        ("min", 100, "101", "right", ""),
        ("min", 100, "101.01", "wrong", "You are close"),
        ("min", 90, "1.5", "wrong", "Check the unit"),
        ("%", 25, "0.25", "wrong", "takes a percentage"),
        ("", 0.25, "25", "wrong", "% sign"),
        ("min", 90, "7 min", "wrong", "It is not 7\u00a0min. Seven is a trap."),
        ("min", 90, "1e300", "wrong", "It is not 1e+300"),
        ("min", 90, "", "unreadable", "The answer is empty"),
        ("min", 90, "3 kg", "unreadable", "The unit “kg”"),
    ],
)
def test_an_answer_is_understood_and_a_wrong_one_explained(unit, answer, typed, verdict, reply):
    more = f'unit = "{unit}"\nmistakes = [{{ answer = "7", reply = "Seven is a trap." }}]'
    marked = mark(variant(kiosk("mean_number", str(answer), then=more), "1").tasks[0], typed)
    assert (marked.verdict, reply in marked.reply) == (verdict, True), marked


@pytest.mark.parametrize("name", shipped())
def test_each_exercise_can_be_answered_and_its_solutions_open_their_queues(name):
    user, made = at(f"&exercise={name}&seed=Ada"), variant(shipped()[name], "ada")
    for task in made.tasks:
        enter(user, f"Answer to ({task.letter})", f"{task.answer:.3g} {task.unit}".replace(".", ","))
        press(user, "check", task.letter)
    assert user.text("view").count("✓ Right.") == len(made.tasks)
    assert made.tasks[0].solution.split("\n")[0] not in user.text("view")
    for edit in [json.loads(edit) for edit in user.values("data-edit", "view") if "solution" in edit]:
        user.send(**edit)
    opened = [link for link in user.values("href", "view") if "page=" not in link]
    for link, task in zip(opened, made.tasks, strict=True):
        scenario, options, _ = links.read(link)
        assert scenario == task.scenario
        assert options.get("view", "queue") in [view.key for view in PAGES[scenario["model"]].views]
    user.send(do="link", value=opened[-1])
    assert (user.text("notice"), user.scenario["name"]) == ("", made.title)


def test_work_is_marked_only_when_asked_and_is_kept_for_its_own_numbers():
    user, right = at("&exercise=bursts"), str(variant(shipped()["bursts"], "1").tasks[0].answer)
    enter(user, "Answer to (a)", right)
    assert "Right" not in user.text("view")
    press(user, "check", "a")
    press(user, "other")
    assert (box(user, "Answer to (a)")["text"], "Right" in user.text("view")) == ("", False)
    enter(user, "Numbers for", "")
    user.send(do="link", value="#page=practice")
    assert "✓ 1 of 3 right" in user.text("view")
    user.send(do="link", value="#preset=cafe-lunch")
    user.send(do="link", value=next(link for link in user.values("href", "navigation") if "practice" in link))
    assert "✓ 1 of 3 right" in user.text("view")

    elsewhere = User()
    elsewhere.send(do="link", value=user.reply["link"])
    assert "✓ 1 of 3 right" in elsewhere.text("view")


def test_other_numbers_count_on_from_the_name():
    seeds = ["", "#2", "Ada", "Ada #9", "1041", "x" * 80]
    assert [next_seed({"seed": each}) for each in seeds] == [
        "#2",
        "#3",
        "Ada #2",
        "Ada #10",
        "1041 #2",
        "x" * 70 + " #2",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("&exercise=nothing", "no exercise called “nothing”"),
        ("&exercise=own&own=abc", "damaged"),
        ("&exercise=bursts&seed=" + "x" * 81, "too long"),
        ("&exercise=bursts&seed=%00", "control character"),
    ],
)
def test_a_bad_link_says_what_is_wrong(options, message):
    assert message in at(options).text("view")


def test_a_lecturers_own_exercise_travels_in_the_link_and_can_be_set():
    lecturer, student = User(), User()
    upload(lecturer, SAMPLE.read_bytes())
    student.send(do="link", value=lecturer.reply["link"])
    assert "Tôll <plaza> & co" in student.text("view")
    assert "The set {1, 2} is text." in student.text("view")

    lecturer = at("&view=set&variants=2")
    upload(lecturer, SAMPLE.read_bytes())
    press(lecturer, "export", "moodle")
    assert downloaded(lecturer) == FORMATS["moodle"].write(assign([read_exercise(SAMPLE.read_bytes())], 2))
    press(lecturer, "file", "bursts")
    assert (lecturer.reply["download"]["name"], downloaded(lecturer)) == ("bursts.toml", shipped_files()["bursts"])


def test_a_faulty_file_is_refused_and_the_work_stays():
    user = at("&view=set&title=Week+3")
    upload(user, source("mean_number", "mean_numbr"))
    assert "“Mine.TOML” could not be opened. questions[0].answer" in user.text("notice")
    assert box(user, "Title")["text"] == "Week 3"


@pytest.mark.parametrize("key", FORMATS)
def test_the_page_gives_the_commands_file(key):
    user = at("&view=set")
    for name in ("bursts", "one-counter", "hanging-up"):
        press(user, "choose", name)
    for label, text in {"Title": "Week 3", "Variants": "2", "Seed": "Spring", "Links to": "http://q.test/#x"}.items():
        enter(user, label, text)
    press(user, "export", key)
    chosen = [shipped()["hanging-up"], shipped()["bursts"]]
    assert user.reply["download"]["name"] == f"week-3-{key}.{FORMATS[key].extension}"
    assert downloaded(user) == FORMATS[key].write(
        assign(chosen, 2, seed="spring", title="Week 3", address="http://q.test/")
    )


@pytest.mark.parametrize(("address", "linked"), [("http://127.0.0.1:8050/", False), ("https://q.test/rush/", True)])
def test_solutions_link_to_this_server_only_if_others_can_reach_it(address, linked):
    workspace = at("&view=set&variants=1").reply["workspace"]
    edit = {"do": "act", "name": "export", "arguments": ["sheet"], "revision": workspace["revision"]}
    reply, _ = answer({"serial": 1, "workspace": workspace, "edits": [edit], "address": address})
    assert (address.encode() in base64.b64decode(reply["download"]["text"])) == linked


@pytest.mark.parametrize(
    ("options", "label", "message"),
    [
        ("&variants=1e9", "Variants", "from 1 to 500"),
        ("&variants=many", "Variants", "from 1 to 500"),
        ("&variants=400&chosen=bursts+hanging-up+reading-r", "Variants", "at most 333 variants of 3 exercises"),
        ("&address=javascript:x", "Links to", "web address"),
    ],
)
def test_a_bad_entry_is_marked_and_nothing_is_drawn(options, label, message, monkeypatch):
    monkeypatch.delattr("solvers.homework.assignment.assign")
    user = at(f"&view=set{options}")
    assert message in box(user, label)["fault"]
    press(user, "export", "qti")
    assert (user.reply["download"], message in user.text("notice")) == (None, True)


def test_work_past_the_allowance_is_stopped(monkeypatch):
    monkeypatch.setattr(shelf, "_SECONDS_FOR_ONE", -1)
    monkeypatch.setattr(setting, "_SECONDS_FOR_ALL", -1)
    assert "needs more than" in at("&exercise=bursts").text("view")
    user = at("&view=set")
    press(user, "export", "sheet")
    assert "Ask for fewer variants" in user.text("notice")
