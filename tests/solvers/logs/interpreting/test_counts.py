"""Counts in parts, broken spacing, interval reports, and the guard against a misreading."""

from datetime import timedelta

import numpy as np
import pytest

from solvers.logs import daily_profile
from tests.solvers.logs.examples import EVENTS, HEADER, MOMENTS, counts_table, problem, reading, summary, told

HOURLY = 10 + np.arange(24)
HOURS = counts_table()[1:]


def hourly(content, **options):
    return daily_profile(summary(content, **options)).hourly_rates


def in_parts(names=("Sales", "Help", "Bills")):
    return [[at, name, size * count] for at, count in HOURS for size, name in enumerate(names, 1)]


PARTS = [["start", "queue", "calls"], *in_parts()]


@pytest.mark.parametrize(
    "rows",
    [
        PARTS,
        [PARTS[0], *sorted(PARTS[1:], key=lambda row: row[1])],
        [["start", "sensor", "calls"], *in_parts((17, 4, 250))],
        [*PARTS, *PARTS[1:]],
        [*PARTS, *([at, "Total", 6 * count] for at, count in HOURS)],
        [
            ["row", "sky", *PARTS[0]],
            *([at, "rain" if at % 7 else "sun", *row] for at, row in enumerate(in_parts() * 2)),
        ],
        [
            ["start", "street", "way", "calls"],
            *(
                [at, street, way, size * n]
                for at, n in HOURS
                for street, way, size in zip("AABB", "NSNS", (1, 1, 1, 3), strict=True)
            ),
        ],
    ],
    ids=["by time", "by part", "numbered", "exported twice", "with totals", "with other labels", "two labels"],
)
def test_the_parts_of_an_interval_are_added_once_each(rows):
    assert hourly(rows) == pytest.approx(6 * HOURLY)
    assert summary(rows).counts[0] == pytest.approx(6 * HOURLY)
    assert summary(rows).warnings == []


def test_the_sentence_and_the_guesses_say_what_was_done():
    found = reading(PARTS)
    assert found.summary().description == "144 rows: hourly counts for 3 values of 'queue', added up, over 2 days"
    assert {guess.option: guess.answer for guess in found.preview.guesses} == {
        "time": "1",
        "count": "3",
        "repeats": "sum",
    }
    for guess in found.preview.guesses:
        assert guess.answer in [choice.value for choice in guess.choices]
        assert hourly(PARTS, **{guess.option: guess.answer}) == pytest.approx(6 * HOURLY)


def test_parts_can_be_chosen():
    assert hourly(PARTS, where="queue=help") == pytest.approx(2 * HOURLY)
    assert hourly(PARTS, where=["queue=Help", "2=Bills"]) == pytest.approx(5 * HOURLY)
    assert hourly(PARTS, repeats="once") == pytest.approx(HOURLY)
    assert "kept the first" in summary(PARTS, repeats="once").warnings[0]
    assert reading(PARTS, where="queue=Help").preview.labels[0].values == ("Sales", "Help", "Bills")
    assert "it holds 'Sales', 'Help', 'Bills'" in problem(PARTS, where="queue=Returns").message
    assert problem(PARTS, where="queue").path == problem(PARTS, where=["2=Help", "3=10"]).path == ("where",)


def test_differing_counts_with_no_label_are_asked_about():
    rows = [[at, count] for at, _, count in PARTS]
    (asked,) = reading(rows, count="calls").preview.questions
    assert (asked.option, [choice.value for choice in asked.choices]) == ("repeats", ["once", "sum"])
    assert hourly(rows, count="calls", repeats="sum") == pytest.approx(6 * HOURLY)


def test_a_count_of_one_on_every_row_is_not_taken_for_a_repeat():
    rows = [["start", "n"], *([at, 1] for at, count in HOURS for _ in range(count))]
    assert problem(rows, count="n").path == ("repeats",)
    assert hourly(rows, count="n", repeats="sum") == pytest.approx(HOURLY)


def test_many_places_at_midnight_do_not_hide_the_times():
    rows = [[at, f"P{place}", place % 5 + count] for at, count in HOURS[:4] for place in range(320)]
    assert hourly([PARTS[0], *rows])[:4] == pytest.approx(320 * (HOURLY[:4] + 2))


def test_a_day_of_longer_intervals_is_told_from_a_day_with_gaps():
    quarters = counts_table(15, 3)
    gaps, longer = (counts_table(60, 4, lambda at, size=size: size * (10 + at.hour))[73:] for size in (1, 4))
    assert hourly(quarters + gaps) == pytest.approx(4 * HOURLY)
    assert hourly(quarters + longer) == pytest.approx(4 * HOURLY)
    assert (summary(quarters + gaps).warnings, len(summary(quarters + longer).warnings)) == ([], 1)


def test_a_day_of_shorter_intervals_is_left_out_with_a_warning():
    rows = counts_table(60, 9) + counts_table(15, 10, lambda at: 3)[1 + 9 * 96 :]
    assert hourly(rows) == pytest.approx(HOURLY)
    assert "2024-03-19" in summary(rows).warnings[0]


def test_a_date_may_be_written_once_for_its_day():
    rows = [["" if at.hour else at.date(), at.time(), count] for at, count in HOURS]
    assert hourly([["date", "time", "calls"], *rows]) == pytest.approx(HOURLY)


@pytest.mark.parametrize("hours", [range(24), range(8, 18)])
def test_hours_beside_dates_need_no_header(hours):
    rows = [[at.date(), 3, at.hour, count] for at, count in HOURS if at.hour in hours]
    assert hourly(rows, count=4)[hours].tolist() == HOURLY[hours].tolist()


def test_the_numbers_of_a_days_tickets_are_not_taken_for_hours():
    rows = [[at.date(), at.hour + 1] for at, _ in HOURS if at.hour < 15]
    assert "no times of day" in problem(rows).message


def test_counts_that_start_late_are_used_with_a_warning():
    header, *rows = counts_table(days=20)
    rows = [header, *([at, ""] for at, _ in rows[:360]), *rows[360:]]
    assert hourly(rows) == pytest.approx(HOURLY)
    assert "no usable count" in summary(rows).warnings[0]


def test_an_interval_report_weighs_each_mean_by_its_customers():
    header = ["Date", "Interval", "Skill", "Calls Offered", "Calls Abandoned", "ASA", "AHT"]
    rows = [
        [f"{at:%m/%d/%Y}", f"{at:%I:%M %p} - {at + timedelta(hours=1):%I:%M %p}", *rest]
        for at, _ in counts_table(days=4)[1:]
        for rest in (["A", 10, 2, ":30", "0:05:00"], ["B", 2, 0, "0:01:30", "0:10:00"], ["C", 0, 0, "", ""])
    ]
    plain = summary([header, *rows])
    assert (plain.arrivals, plain.service.mean_hours * 60) == (96 * 12, pytest.approx(70 / 12))
    log = summary([header, *rows], gave_up="Calls Abandoned", wait="ASA", service_unit="second")
    assert (log.gave_up, log.wait_hours * 60, log.service.mean_hours * 60) == pytest.approx((192, 96 * 8, 6))
    assert (log.service.sizes_by_hour, log.patience) == ([40] * 24, None)
    assert problem([header, *rows], count=5, gave_up=4).path == ("gave_up",)


@pytest.mark.parametrize(
    ("rows", "options", "sign"),
    [
        ([[at, name] for at, name, _ in PARTS], {}, "nearly every 60-minute interval has 3 rows"),
        (counts_table(), {"count": "none"}, "has 1 row"),
        ([["hour ending", "calls"], *HOURS], {}, "one interval late"),
        ([["time"], *([20_000 + 37.3 * at] for at in range(30))], {}, "may be elapsed times"),
        (counts_table(count=lambda at: 7), {}, "the same count"),
        (counts_table(count=lambda at: at.day * 24 + at.hour), {}, "running total"),
        ([HEADER, *EVENTS, *[[1, "soon", "", 5]] * 20], {}, "32% of all"),
        ([HEADER, *([at % 5, *row[1:]] for at, row in enumerate(EVENTS))], {"id": 1}, "not reused"),
        ([["when"], *([at if at.minute % 2 else at.date()] for at in MOMENTS)], {}, "Took midnight"),
        ([HEADER, *EVENTS, [0, MOMENTS[0], "", 1e7]], {}, "longer than all the others"),
    ],
)
def test_a_sign_of_a_misreading_is_a_warning_and_no_note(rows, options, sign):
    log = summary(rows, **options)
    assert sign in log.warnings[0]
    assert sign not in told(log)


@pytest.mark.parametrize(
    "rows",
    [
        [["start", "flow"], *([at, count + 0.5] for at, count in HOURS)],
        [["start", "calls"], *([at + timedelta(minutes=5 * (n * n % 11)), n] for at, n in HOURS)],
        [["start", "age"], *([at, count] for at, _, count in PARTS[1:])],
        [["start", "amount"], *([at, count + 0.5] for at, _, count in PARTS[1:])],
        [["start", "passengers"], *([at, count] for at, _, count in PARTS[1:])],
        [["start", "desk", "orders"], *([at, f"D{row % 2}", ""] for row, (at, *_) in enumerate(PARTS[1:]))],
    ],
    ids=["fractions", "round but uneven times", "three an hour", "three fractions", "a loose name", "an empty column"],
)
def test_rows_that_may_hold_counts_are_arrivals_with_one_warning_that_offers_the_column(rows):
    found = reading(rows)
    (offer,) = (each for each in found.preview.questions if each.option == "count")
    assert (found.summary().arrivals, offer.choices[0].label) == (len(rows) - 1, rows[0][-1])
    assert found.summary().warnings == [offer.text]


def test_numbers_that_a_label_tells_apart_are_asked_about():
    rows = [["start", "street", "personas"], *(row for at, row in enumerate(in_parts()) if at * at % 7 > 1)]
    assert problem(rows).path == ("count",)
    assert reading(rows).preview.questions[0].choices[0].label == "personas"
    assert summary(rows, count="none").arrivals == len(rows) - 1


def test_a_busy_event_log_kept_to_the_minute_raises_no_alarm():
    sizes = np.random.default_rng(1).poisson(8, 300)
    rows = [[HOURS[0][0] + timedelta(minutes=at), 20 + at * copy % 9] for at in range(300) for copy in range(sizes[at])]
    log = summary([["when", "age"], *rows])
    assert (log.arrivals, log.warnings) == (sizes.sum(), [])
