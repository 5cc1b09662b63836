import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from solvers import ScenarioError, presets, report, solve
from tests.examples import lunch_document


def test_the_report_of_the_lunch_rush():
    result = report(lunch_document(), levels=6, times=[0, 1])
    assert result["mean_wait"] == pytest.approx(0.793, abs=5e-4)
    assert result["mean_virtual_wait"] == pytest.approx(0.610, abs=5e-4)
    assert np.shape(result["conditional_pmf"]) == (5, 6)
    rush, quiet = result["periods"]
    assert_allclose(np.average([rush["wait_tail"], quiet["wait_tail"]], 0, [28, 18]), result["wait_tail"])
    assert_allclose(np.average([rush["pmf"], quiet["pmf"]], 0, [2, 6]), result["pmf"])


@pytest.mark.parametrize("name", presets())
def test_every_preset_is_stable_and_described(name):
    assert solve(presets()[name]).stable
    assert presets()[name]["description"]


def test_an_unstable_queue_is_an_answer():
    assert report(lunch_document(arrival_rate=42)) == {"stable": False, "load": pytest.approx(1.5)}
    idle = lunch_document(service_rate=0)
    idle["periods"][1]["service_rate"] = 0
    assert report(idle) == {"stable": False, "load": None}


def test_a_phase_that_is_never_entered_keeps_its_number():
    odd = {"family": "hyperexponential", "probabilities": [0, 1], "means": [9, 2]}
    result, plain = (
        report(lunch_document(duration=odd)),
        report(lunch_document(duration={"family": "exponential", "mean": 2})),
    )
    assert result["state_probabilities"] == [0, *plain["state_probabilities"]]
    assert result["conditional_mean"] == [None, *plain["conditional_mean"]]


def test_numpy_values_are_accepted():
    rates = {"arrival_rate": np.array([14, 14, 14]), "service_rate": np.float64(10)}
    assert report(lunch_document(**rates), levels=np.int64(3), times=np.arange(3)) == report(
        lunch_document(), 3, [0, 1, 2]
    )


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "must be an object"),
        ({"model": "rush-hour"}, "version: is missing"),
        ({**lunch_document(), "version": 2}, "version: 2 is newer"),
        ({**lunch_document(), "version": True}, "version: must be 1"),
        ({**lunch_document(), "model": "rush"}, "model: must be one of rush-hour"),
        ({**lunch_document(), "time_units": "h"}, "time_units: unknown field; did you mean time_unit?"),
        ({**lunch_document(), "periods": lunch_document()["periods"] * 25}, "periods: has too many entries"),
        (lunch_document(arrival_rate=-1), "periods[0].arrival_rate: must be 0 or more, not -1"),
        (lunch_document(arrival_rate="14"), "periods[0].arrival_rate: must be a number, not '14'"),
        (lunch_document(arrival_rate=True), "periods[0].arrival_rate: must be a number, not true"),
        (lunch_document(arrival_rate=[1, -2, 3]), "periods[0].arrival_rate[1]: must be 0 or more"),
        (lunch_document(arrival_rate=[1, 2]), "one for each of the 3 phases, not 2"),
        (lunch_document(service_rate=float("nan")), "service_rate: must be a finite number"),
        (lunch_document(service_rate=1e300), "service_rate: must be 0 or lie between"),
        (lunch_document(duration={"family": "erlang", "mean": 1}), "periods[0].duration.phases: is missing"),
        (lunch_document(duration={"family": "erlang", "mean": 1, "phases": 10**9}), "duration.phases: must lie"),
        (lunch_document(duration={"family": "weibull"}), "duration.family: must be one of"),
        (lunch_document(name="x" * 81), "name: is too long"),
    ],
)
def test_bad_input_names_the_field_and_the_fix(document, message):
    with pytest.raises(ScenarioError) as caught:
        report(document)
    assert message in str(caught.value)


@pytest.mark.parametrize("options", [{"levels": -1}, {"levels": 10**9}, {"times": [-1]}, {"times": [1] * 2001}])
def test_bad_options_are_named(options):
    with pytest.raises(ScenarioError, match=next(iter(options))):
        report(lunch_document(), **options)


any_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["family", "mean", "T"]), inner),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.sampled_from(["name", "duration", "arrival_rate", "service_rate"]), any_json)
def test_any_value_is_solved_or_refused(field, value):
    try:
        outcome = json.dumps(report(lunch_document(**{field: value}), 3, [1]), allow_nan=False)
        expected = '"stable"'
    except ScenarioError as error:
        outcome, expected = str(error), field
    assert expected in outcome


def test_importing_the_solvers_loads_no_front_end():
    code = "import sys, solvers; print({'dash', 'plotly', 'pandas', 'flask', 'layouts'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
