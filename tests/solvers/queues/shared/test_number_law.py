import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import Environment, NumberLaw, RushHourQueue, presets, solve

ONE_OF_EACH = {type(queue).__name__: name for name, scenario in presets().items() if (queue := solve(scenario)).stable}


@pytest.mark.parametrize("model", ONE_OF_EACH)
def test_every_queue_gives_a_number_law_whose_members_agree(model):
    law = solve(presets()[ONE_OF_EACH[model]]).number()
    assert isinstance(law, NumberLaw)
    levels = np.arange(law.quantile(1 - 1e-9) + 1)
    chances, median = law.pmf(len(levels)), law.quantile(0.5)
    assert_allclose(law.tail(levels), 1 - chances.cumsum(), atol=1e-9)
    assert_allclose([levels @ chances, (levels - law.mean) ** 2 @ chances], [law.mean, law.variance], rtol=1e-5)
    assert chances[:median].sum() < 0.5 <= chances[: median + 1].sum()
    # A long list and a single far level take different ways through the powers of R.
    assert_allclose(law.pmf(levels[-1:]), chances[-1:], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(
    ("factor", "limits"),
    [(0, {}), (1e9, {"capacity": 1}), (1e9, {"capacity": 12, "abandonment_rate": 1e9})],
    ids=["empty", "full", "impatient"],
)
def test_no_share_is_rounded_above_one(factor, limits):
    scenario = presets()["traffic-light"] | limits
    scenario["periods"] = [each | {"arrival_rate": factor * each["arrival_rate"]} for each in scenario["periods"]]
    queue, shares = solve(scenario), []
    for period in (None, 0, 1):
        law = queue.number(period=period)
        shares += [queue.loss_probability(period=period), queue.abandonment_probability(period=period)]
        shares += [*law.pmf(13), *law.tail(13)]
    assert 1 - 1e-9 < max(shares) <= 1


@pytest.mark.parametrize("load", [0, 1e-8, 0.25, 0.5, 0.9, 1 - 1e-7])
def test_m_m_1_in_closed_form_is_two_states_with_the_same_rates(load):
    one, two = (
        RushHourQueue(Environment(generator=moves, arrival_rates=[load] * size, service_rates=[1] * size)).number()
        for size, moves in ((1, [[0]]), (2, [[-1, 1], [2, -2]]))
    )
    levels = [0, 1, 7, 30]
    assert_allclose([one.mean, one.variance], [two.mean, two.variance], rtol=1e-8)
    assert_allclose([one.pmf(levels), one.tail(levels)], [two.pmf(levels), two.tail(levels)], rtol=1e-8)
    assert [one.quantile(each) for each in (0, 0.5, 0.75, 0.95)] == [
        two.quantile(each) for each in (0, 0.5, 0.75, 0.95)
    ]
