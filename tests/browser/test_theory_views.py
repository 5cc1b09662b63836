from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import ServiceControl, solve
from tests.browser.driver import link_to
from tests.browser.walk import faults
from tests.examples import lunch, lunch_document


def test_busy_periods_spill_over_and_service_times(visit):
    dashboard, queue = visit("#preset=cafe-lunch&view=busy"), lunch()
    dashboard.type("option-backlog", "7")
    dashboard.type("option-z", "0.5")
    dashboard.type("option-s", "0")
    busy = queue.busy_period(7)
    assert_allclose(dashboard.drawn("busy-served")[0], busy.mean_served)
    assert_allclose(dashboard.drawn("busy-law")[:5], busy.tails(dashboard.drawn("busy-law", "x")[0]), atol=1e-12)
    assert sorted(dashboard.cells("busy-transform")) == sorted(f"{x:.3f}" for x in busy.transform(0.5).ravel())

    dashboard.show("Spill-over")
    assert "Of those who arrive in Rush, 35% start their service in another period" in dashboard.text(".finding")
    assert sorted(dashboard.cells("spill-leave")) == sorted(f"{x:.1%}" for x in queue.spill_over().exit_period.ravel())
    dashboard.press("An observer")
    times = np.array(dashboard.drawn("spill-entry", "x")[0]) / 60
    assert_allclose(dashboard.drawn("spill-entry"), queue.spill_over(seen_by="observer").entry_cdf(times))

    dashboard.show("Service times")
    assert "takes 7.06 min on average, with 0.676 arrivals" in dashboard.text(".finding")
    dashboard.press("Between arrivals")
    counts = np.array(dashboard.drawn("effective-count", "x")[0])
    assert_allclose(dashboard.drawn("effective-count")[:5], queue.effective_interarrival.count_pmf(counts))


def test_methods_and_accuracy(visit):
    dashboard = visit("#preset=three-shifts&view=methods")
    assert_allclose(sum(dashboard.drawn("method-roots")[0]), 0, atol=1e-12)
    assert max(dashboard.drawn("method-roots")[0]) > 0.01
    dashboard.press("Under strain")
    substitution, reduction, roots = dashboard.drawn("method-load")
    assert max(*reduction, *roots) < 1e-8 < 0.1 < substitution[-1]
    dashboard.show("Accuracy")
    assert len(dashboard.drawn("accuracy")[0]) == 6
    assert min(dashboard.drawn("accuracy")[0]) >= 12


def test_matching_service_to_demand_puts_every_curve_on_one(visit):
    dashboard = visit()
    dashboard.press("Match service to demand")
    levels, load = np.array(dashboard.drawn("conditional", "x")[0]), lunch().load
    assert_allclose(dashboard.drawn("conditional"), np.tile((1 - load) * load**levels, (6, 1)), rtol=1e-7)
    assert "The curves coincide" in dashboard.text("#view")


def test_a_staffing_plan_is_found_refused_and_applied(visit):
    dashboard = visit("#preset=cafe-lunch&view=staffing")
    assert_allclose(dashboard.drawn("plan-rates")[1], ServiceControl(lunch()).minimise_wait().rates)
    assert (np.diff(dashboard.drawn("frontier")[0]) < 0).all()
    dashboard.type("option-budget", "5")
    assert "keeping up with the arrivals at all costs more than 5.75" in dashboard.fault("option-budget")
    dashboard.press("Meet a target")
    dashboard.type("option-within", "0.25")
    dashboard.press("Apply")
    assert 0.19999 < solve(dashboard.scenario()).wait().tail(0.25) <= 0.2


def test_servers_room_and_patience(visit):
    dashboard = visit(link_to(lunch_document(arrival_rate=90), view="waiting"))
    dashboard.press("1 server, unlimited room, nobody gives up")
    for field, text in (("servers", "3"), ("capacity", "2")):
        dashboard.type(field, text)
    assert "at least 3" in dashboard.fault("capacity")
    for field, text in (("capacity", "20"), ("abandonment_rate", "2")):
        dashboard.type(field, text)
    queue = replace(lunch(90), servers=3, capacity=20, abandonment_rate=2)
    assert dashboard.tile("Turned away") == f"{queue.loss_probability():.0%}"
    assert_allclose(dashboard.drawn("unserved")[1], [100 * queue.abandonment_probability(period=p) for p in (0, 1)])
    dashboard.show("Spill-over")
    assert "A capacity cuts the line short" in dashboard.text("#view")


def test_the_matrix_editor_and_its_diagram(visit):
    dashboard = visit()
    dashboard.type("periods-0-arrival_rate", "12")
    dashboard.choose("model", "environment")
    dashboard.type("generator-0-2", "0.05")
    assert dashboard.scenario()["generator"][0] == [-0.15, 0.1, 0.05]
    dashboard.type("generator", "0 1\n0 0")
    assert "no way from state 2 to state 1" in dashboard.fault("generator")
    dashboard.type("generator", "\t1\t\t\n\t\t2\t\n\t\t\t3\n4\t\t\t")
    assert "diagonal was filled in" in dashboard.fault("generator")
    assert dashboard.page.locator("#chart-states .annotation").all_text_contents() == [
        "Fair48%",
        "Windy24%",
        "Storm16%",
        "State 412%",
    ]
    dashboard.choose("model", "rush-hour")
    assert dashboard.value("periods-0-arrival_rate") == "12"


def test_a_busy_period_of_fifteen_decades_keeps_its_labels_apart(visit):
    document = lunch_document(arrival_rate=290) | {"servers": 30}
    document["periods"][1]["arrival_rate"] = 230
    dashboard = visit(link_to(document, view="busy"))
    dashboard.page.locator("#chart-busy-law").scroll_into_view_if_needed()
    times = dashboard.settle().drawn("busy-law", "x")[0]
    assert (times[-1] > 1e12 * times[0], faults(dashboard)) == (True, [])


@pytest.mark.parametrize("servers", [30, 173])
def test_a_wait_that_almost_nobody_has_is_drawn_with_ticks_that_differ(visit, servers):
    period = {"duration": {"family": "exponential", "mean": 1}, "arrival_rate": 1.05, "service_rate": 1}
    document = {"version": 1, "model": "rush-hour", "servers": servers, "periods": [period]}
    dashboard = visit(link_to(document, view="waiting"))
    assert 0 < dashboard.drawn("wait")[0][0] < (1e-20 if servers == 30 else 1e-307)
    ticks = dashboard.page.locator("#chart-wait .ytick").all_text_contents()
    assert len(set(ticks)) == len(ticks) > 1
    assert dashboard.page.get_attribute("#periods-0-name", "placeholder") == "Period 1"
