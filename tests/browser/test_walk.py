"""Every page, view and slide, at the sizes of phones and projectors."""

import pytest

from layouts.overlays import panels
from layouts.shell.model_pages import PAGES
from tests.browser import walk
from tests.browser.driver import link_to
from tests.examples import lunch_document


@pytest.mark.parametrize("sizes", [walk.PHONES, walk.PROJECTORS], ids=["phone", "projector"])
def test_nothing_is_clipped_overlapped_or_hidden(visit, sizes):
    dashboard = visit(size=sizes[0], reduced_motion="reduce")
    if sizes == walk.PROJECTORS:
        dashboard.press("Present")
    found = {place: walk.faults(dashboard) for place in walk.places(dashboard, sizes)}
    assert not any(found.values()), "\n".join(f"{place}: {faults[:5]}" for place, faults in found.items() if faults)
    views = {(model, view) for model, page in PAGES.items() for view in panels.views(page)}
    assert set(found) >= {(*view, sizes[0], 1) for view in views}
    for size in sizes:
        assert {name for page, view, at, _ in found if at == size for name in (page, view)} >= set().union(*views)
    assert {page for page, *_ in found} >= {"Learn", "Practice", "Your data, with its sample", "Plan", "Theory"}
    assert ("rush-hour", "queue", sizes[0], 2) in found


def test_each_page_opens_on_a_laptop_with_a_whole_chart_in_sight(visit):
    dashboard = visit(size=walk.LAPTOP)
    for page in walk.pages(dashboard):
        assert walk.faults(dashboard) == [], page
        if page in PAGES:
            box = dashboard.page.locator("#view .plot").first.bounding_box()
            assert box["y"] + box["height"] <= walk.LAPTOP[1], page
    # The model with the most tiles.
    walk.resize(dashboard, walk.NARROWEST_DESK)
    assert walk.faults(dashboard.open("#preset=checkout-packer")) == []


@pytest.mark.parametrize("size", [walk.PHONES[0], walk.PROJECTORS[0]], ids=["phone", "projector"])
def test_a_crowded_screen_holds_too(visit, size):
    lunch = lunch_document()
    periods = [lunch["periods"][1] | {"name": f"Half hour number {place}"} for place in range(48)]
    dashboard = visit(link_to(lunch | {"periods": periods}), size=size)
    if size in walk.PROJECTORS:
        dashboard.press("Present")
    assert walk.faults(dashboard) == []
    dashboard.open("#preset=cafe-lunch")
    for name in ("Pin to compare", "Check by simulation", "Options of this view"):
        dashboard.press(name)
    for rate in ("11", "90", "x"):
        dashboard.type("periods-0-arrival_rate", rate)
        assert walk.faults(dashboard) == [], rate


def test_labels_keep_apart_where_points_crowd_or_reach_the_top(visit):
    dashboard = visit("#preset=toll-plaza&view=matrix", size=walk.PHONES[0])
    assert walk.faults(dashboard) == []
    walk.resize(dashboard, walk.LAPTOP)
    for link in ("erlang-a&view=staffing", "erlang-a&view=matrix", "erlang-b&view=loss"):
        assert walk.faults(dashboard.open(f"#preset={link}")) == [], link


def awkward(*lengths, family="exponential", arrivals=0.0899):
    """Long names, and rates of many digits."""
    names = ["Morning peak", "Maintenance window", "Weekend evenings", "Night", "Early", "Lunch"]
    rates = {"arrival_rate": arrivals, "service_rate": 0.0473}
    periods = [
        {"name": name, "duration": {"family": family, "mean": mean}, **rates}
        for name, mean in zip(names, lengths, strict=False)
    ]
    return {"version": 1, "model": "rush-hour", "time_unit": "minute", "servers": 2, "periods": periods}


@pytest.mark.parametrize("size", [walk.PHONES[0], walk.PROJECTORS[0], walk.LAPTOP], ids=["phone", "projector", "desk"])
def test_long_names_and_numbers_stay_legible(visit, size):
    dashboard = visit(size=size)
    if size in walk.PROJECTORS:
        dashboard.press("Present")
    on_clock = awkward(0.375, 0.125, 0.375, 0.125, 0.375, 0.125, family="deterministic")
    for scenario in (awkward(15, 30, 80), awkward(15, 30, 80, arrivals=0.102), on_clock):
        dashboard.open(link_to(scenario, view="matrix"))
        for place in walk.screens(dashboard, [size], set()):
            assert walk.faults(dashboard) == [], (scenario, place)


PLANTED = [
    ("clipped", ".chart h2 { width: 60px; overflow: hidden; white-space: nowrap }"),
    ("clipped", ".chart .hint { height: 8px; overflow: hidden }"),
    ("clipped", ".xtitle { translate: 200px }"),
    ("broken", ".tile strong { width: 20px; overflow-wrap: anywhere !important; white-space: normal !important }"),
    ("overlap", ".chart .hint { translate: 0 -16px }"),
    ("overlap", ".xtitle { translate: 0 -18px }"),
    ("sideways scroll", "header { width: 120vw }"),
    ("hidden", "aside { translate: 0 -120px }"),
    ("hidden", "#controls { translate: 0 200px }"),
    ("hidden", "#summary strong { visibility: hidden }"),
    ("small chart", ".plot { max-height: 150px }"),
    ("small target", "#pager button { scale: 0.5 }"),
]


def test_the_walk_finds_a_planted_fault_of_each_kind(visit):
    dashboard = visit(size=walk.PHONES[0])
    assert walk.faults(dashboard) == []
    for kind, rule in PLANTED:
        style = dashboard.page.add_style_tag(content=rule)
        assert kind in {fault.partition(":")[0] for fault in walk.faults(dashboard)}, rule
        style.evaluate("(style) => style.remove()")
        assert walk.faults(dashboard.settle()) == []
