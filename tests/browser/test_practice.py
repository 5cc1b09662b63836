import io
import re
import zipfile

from layouts.pages.practice.shelf import FIRST_SEED
from solvers.homework.exercise import shipped
from solvers.homework.variant import variant
from tests.browser.driver import Dashboard
from tests.solvers.homework.samples import SAMPLE

COUNT_IN_XML = """([text, tag]) => {
    const parsed = new DOMParser().parseFromString(text, "application/xml");
    return parsed.querySelector("parsererror")?.textContent ?? parsed.getElementsByTagName(tag).length;
}"""


def test_a_student_on_a_phone_guesses_wrong_and_then_right(visit):
    dashboard = visit("#page=practice", size=(360, 640), color_scheme="dark")
    page, task = dashboard.page, variant(shipped()["one-counter"], "ada").tasks[2]
    # The link is followed before the name has reached the server.
    page.fill("#option-seed", "Ada")
    page.click("a:has-text('One counter')")
    dashboard.settle()
    box = page.get_by_label("Answer to (c)")
    box.fill(f"{task.mistakes[0][0]:.3f}".replace(".", ","))
    box.press("Enter")
    assert "includes the customer’s own service" in dashboard.settle().text("#task-c")
    box.fill(f"{60 * task.answer:.0f} s")
    dashboard.press("Check (c)")
    assert "✓ Right." in dashboard.text("#task-c")
    dashboard.press("Worked solution to (c)")
    assert (dashboard.serious_faults(), dashboard.scrolls_sideways()) == ([], False)
    with page.expect_popup() as opened:
        page.click("text=See this queue")
    explorer = Dashboard(opened.value, dashboard.address).settle()
    assert explorer.tile("Mean wait") == f"{task.answer:.3g} min"
    explorer.page.close()
    dashboard.press("Next exercise", "link")
    assert (dashboard.text(".story h2"), page.evaluate("scrollY")) == ("Uneven jobs", 0)


def test_back_leaves_an_exercise_in_one_step_and_the_answers_stay(visit):
    dashboard = visit("#page=practice")
    page, task = dashboard.page, variant(shipped()["one-counter"], FIRST_SEED).tasks[0]
    page.click("a:has-text('One counter')")
    for answer in ("12345", f"{task.answer:.6g}"):
        dashboard.settle().page.get_by_label("Answer to (a)").fill(answer)
        dashboard.press("Check (a)")
    dashboard.press("Worked solution to (a)")
    page.wait_for_function("() => location.hash.includes('solution-')")
    dashboard.back()
    assert "✓ 1 of" in dashboard.text(".exercises")


def test_a_lecturer_sets_an_exercise_of_their_own_and_prints_it(visit):
    dashboard = visit("#page=practice&view=set")
    page = dashboard.page
    dashboard.upload("plaza.toml", SAMPLE.read_bytes(), "Open your own exercise")
    page.get_by_role("checkbox", name="Bursts").click()
    dashboard.type("option-variants", "3")
    assert dashboard.serious_faults() == []
    _, moodle = dashboard.download("text=Moodle XML")
    assert page.evaluate(COUNT_IN_XML, [moodle.decode(), "questiontext"]) == 6
    archive = zipfile.ZipFile(io.BytesIO(dashboard.download("text=QTI for Canvas")[1]))
    assert [page.evaluate(COUNT_IN_XML, [archive.read(name).decode(), "item"]) for name in archive.namelist()] == [
        0,
        18,
        0,
    ]

    _, sheet = dashboard.download("text=Sheets and key")
    page.goto("about:blank")
    page.set_content(sheet.decode())
    assert page.inner_text(".sheet h2").startswith("1. Tôll <plaza> & co")
    page.uncheck("#with-key")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 3
