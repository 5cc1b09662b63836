import pytest

from tests.layouts.user import FIRST_OF_EACH_MODEL

PLACES = [
    *(f"#preset={name}" for name in FIRST_OF_EACH_MODEL.values()),
    *(f"#preset=cafe-lunch&view={view}" for view in ("live", "staffing", "sweep")),
    "#preset=passport-office&view=course",
    "#page=lessons",
    "#lesson=peak&guess=1",
    "#page=theory",
]


@pytest.mark.parametrize(("size", "scheme"), [((1366, 768), "light"), ((390, 844), "dark")], ids=["desk", "phone"])
def test_no_page_has_a_serious_fault_or_scrolls_sideways(visit, size, scheme):
    dashboard = visit(size=size, color_scheme=scheme, reduced_motion="reduce")
    for place in PLACES:
        dashboard.open(place)
        assert (place, dashboard.serious_faults(), dashboard.scrolls_sideways()) == (place, [], False)


def test_the_keyboard_reaches_sliders_and_tabs_and_charts_are_described(visit):
    dashboard = visit()
    page, press = dashboard.page, dashboard.page.keyboard.press
    for _ in range(30):
        press("Tab")
        if page.evaluate("document.activeElement.type") == "range":
            break
    press("ArrowRight")
    assert float(dashboard.settle().value("periods-0-arrival_rate")) > 14
    described = page.get_attribute("[data-chart=conditional-mean] .plot", "aria-label")
    assert f"Rush · 1 {dashboard.drawn('conditional-mean')[0][0]:.2f}" in described
    page.focus("[data-command=skip]")
    press("Enter")
    for _ in range(30):
        press("Tab")
        if page.evaluate("document.activeElement.role") == "tab":
            break
    press("ArrowRight")
    assert "wait" in dashboard.settle().charts()


@pytest.mark.parametrize(
    ("trace", "words"),
    [
        (
            {"name": "a &lt;b&gt;", "x": [0, 0.5, 1, 2], "y": [None, 1e-30, 1234.4, 2e-7]},
            "a <b>: from 0 at 0.500 to 2.00 × 10 to the power -7 at 2, with a peak of 1234 at 1.",
        ),
        ({"name": "Group", "meta": "Own", "x": [0, 1], "y": [0.5, 0.25]}, "Own: from 0.500 at 0 to 0.250 at 1."),
        ({"type": "bar", "name": "Wait", "x": ["A", "B"], "y": [None, 2]}, "Wait: B 2.00."),
        (
            {"type": "heatmap", "x": [0, 1], "y": ["A", "B"], "z": [[9, 9], [9, 9]], "customdata": [[None, 1], [3, 2]]},
            "The largest value is 3.00, in row B, column 0.",
        ),
        ({"type": "heatmap", "x": [0], "y": ["A"], "z": [[None]]}, ""),
    ],
)
def test_a_figure_in_words(visit, trace, words):
    said = visit().page.evaluate("(trace) => rushHour.described('Title', { data: [trace], layout: {} })", trace)
    assert said == f"Title. {words}".strip()


def test_a_planted_fault_is_found(visit):
    dashboard = visit()
    dashboard.page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert dashboard.serious_faults() == [["button-name", "<button></button>"]]
