import csv
import json

from numpy.testing import assert_allclose

from tests.browser.driver import link_to
from tests.examples import lunch, lunch_document

FIELD = "periods-0-arrival_rate"


def test_the_link_holds_the_scenario_and_the_view(visit):
    first = visit()
    first.type(FIELD, "12.34")
    first.show("Waiting")
    second = visit(first.page.evaluate("location.hash"))
    assert second.value(FIELD) == "12.34"
    assert second.drawn("wait") == first.drawn("wait")
    first.page.reload()
    assert first.settle().drawn("wait") == second.drawn("wait")


def test_back_and_forward_step_through_the_changes(visit):
    dashboard = visit()
    dashboard.type(FIELD, "12")
    dashboard.choose("example", "toll-plaza")
    assert dashboard.value(FIELD) == "520"
    dashboard.back()
    assert dashboard.value(FIELD) == "12"
    dashboard.back()
    assert dashboard.tile("Mean wait") == "47.6 min"
    dashboard.page.go_forward()
    assert dashboard.settle().value(FIELD) == "12"


def test_a_broken_link_keeps_the_work(visit):
    cut = link_to(lunch_document())[:-9]
    dashboard = visit(cut)
    assert "cut short" in dashboard.text("#notice")
    dashboard.type(FIELD, "12")
    dashboard.open(link_to(lunch_document(service_rate=-3)))
    assert "periods[0].service_rate: must be 0 or more" in dashboard.text("#notice")
    assert dashboard.value(FIELD) == "12"
    assert dashboard.scenario()["periods"][0]["arrival_rate"] == 12


def test_a_saved_file_opens_again_and_again(visit):
    dashboard = visit()
    name, data = dashboard.download("text=Save")
    assert (name, json.loads(data)) == ("café-lunch.json", lunch_document())
    for _ in range(2):
        dashboard.type(FIELD, "5")
        dashboard.upload(name, data)
        assert dashboard.value(FIELD) == "14"
    dashboard.type(FIELD, "5")
    dashboard.upload("torn.json", data[:60])
    assert "“torn.json” could not be opened. The scenario is not valid JSON" in dashboard.text("#notice")
    assert dashboard.value(FIELD) == "5"


def test_a_chart_downloads_as_a_picture_and_as_numbers(visit):
    dashboard = visit()
    card = "[data-chart=conditional] >> text="
    assert dashboard.download(card + "PNG")[1].startswith(b"\x89PNG")
    assert b"Queue length in each state" in dashboard.download(card + "SVG")[1]
    name, data = dashboard.download(card + "CSV")
    header, *rows = csv.reader(data.decode("utf-8-sig").splitlines())
    assert (name, header[1]) == ("café-lunch-conditional.csv", "Rush · 1")
    assert_allclose([float(row[1]) for row in rows], lunch().conditional_pmf(len(rows))[0], rtol=1e-11)
