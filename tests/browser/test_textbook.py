import numpy as np
from numpy.testing import assert_allclose

from solvers import solve


def step_up(dashboard, label):
    """Moves a slider one step to the right."""
    dashboard.page.get_by_role("slider", name=f"{label} slider", exact=True).press("ArrowRight")
    dashboard.settle()


def test_m_ph_1_with_memoryless_services_loses_as_m_m_1_does(visit):
    dashboard = visit("#preset=drive-through")
    dashboard.choose("service-family", "exponential")
    step_up(dashboard, "Room for")
    weights = (0.45 * 1.88) ** np.arange(8)
    assert_allclose(dashboard.drawn("marginal")[0], weights / weights.sum())
    assert_allclose(dashboard.drawn("viewpoints")[1], [*weights[:-1] / weights[:-1].sum(), 0])
    dashboard.show("Turned away")
    rooms = dashboard.drawn("loss", "x")[0]
    assert_allclose(dashboard.drawn("loss")[0], [1 / np.sum((0.45 * 1.88) ** -np.arange(room + 1.0)) for room in rooms])


def test_ph_m_c_shows_what_arrivals_find_and_recovers_from_overload(visit):
    dashboard = visit("#preset=booked-clinic")
    dashboard.type("servers", "2")
    assert "Overloaded: the load is 125%" in dashboard.text("#summary")
    dashboard.press("Use 3 servers")
    step_up(dashboard, "Servers")
    queue, levels = solve(dashboard.scenario()), dashboard.drawn("viewpoints", "x")[0]
    at_random, found = np.array(dashboard.drawn("viewpoints"))
    assert queue.servers == 4
    assert_allclose(found, queue.number(seen_by="customer").pmf(levels))
    # The queue steps up past each level as often as it steps down.
    assert_allclose(10 * found[:-1], 4 * np.minimum(levels[1:], 4) * at_random[1:])


def test_switch_over_applies_the_cheapest_levels(visit):
    dashboard = visit("#preset=checkout-packer&view=costs")
    dashboard.type("option-switching-cost", "90")
    found = solve(dashboard.scenario()).cost_map(holding=1, fast=30, switching=90, up_to=20)
    assert_allclose(dashboard.drawn("cost-valley")[0], np.nanmin(found.cost, axis=1))
    dashboard.press("Use these levels")
    up, down = found.best
    assert (dashboard.value("switch_up_above"), dashboard.value("switch_down_at")) == (str(up), str(down))
    normal, fast = dashboard.drawn("hysteresis", "x")
    assert (normal[1], fast[0]) == (up + 1, down)
    dashboard.show("Queue length")
    assert_allclose(np.sum(dashboard.drawn("by-speed"), axis=0)[1:], dashboard.drawn("marginal")[0][1:])


def test_cyclic_types_carry_their_waits_round_and_one_type_is_m_g_1(visit):
    dashboard = visit("#preset=paint-booth")
    first, second, third, shuffled = dashboard.drawn("mean-wait-by-type")[0]
    dashboard.press("Move Type 1 later")
    assert_allclose(dashboard.drawn("mean-wait-by-type")[0], [third, first, second, shuffled])
    dashboard.press("Remove Type 3")
    dashboard.press("Remove Type 1")
    dashboard.choose("services-0-family", "deterministic")
    dashboard.type("services-0-mean", "3")
    assert_allclose(dashboard.drawn("mean-wait-by-type")[0], [0.25 * 3**2 / (2 * (1 - 0.75))] * 2)
    dashboard.show("Busy periods")
    assert_allclose(dashboard.drawn("busy-served")[0], [1 / (1 - 0.75)])


def test_bulk_roots_solve_their_equation_and_the_page_fits_a_phone(visit):
    dashboard = visit("#preset=lab-centrifuge&view=roots")
    step_up(dashboard, "Batch size")
    roots = np.array(dashboard.drawn("roots", "x")[0]) + 1j * np.array(dashboard.drawn("roots")[0])
    assert len(set(roots.round(6))) == 25
    assert_allclose(roots**25, np.exp(-1.4 * 15 * (1 - roots)))
    assert_allclose(dashboard.drawn("stages")[0][::2], [24 / (2 * 1.4), 15])
    dashboard.page.set_viewport_size({"width": 390, "height": 844})
    dashboard.show("From empty")
    assert dashboard.drawn("idle")[0][0] == 1
    assert_allclose(dashboard.drawn("idle")[1], 1 - 1.4 * 15 / 25)
    assert not dashboard.scrolls_sideways()


def test_breakdowns_leave_a_binomial_number_of_servers_up(visit):
    dashboard = visit("#preset=ticket-machines")
    dashboard.type("failure_rate", "1")
    assert_allclose(dashboard.drawn("servers-up")[0], 100 * np.array([1, 8, 24, 32, 16]) / 81)
    levels = dashboard.drawn("marginal", "x")[0]
    assert_allclose(dashboard.drawn("marginal")[0], solve(dashboard.scenario()).number().pmf(levels))
