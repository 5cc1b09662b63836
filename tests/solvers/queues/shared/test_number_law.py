import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import NumberLaw, presets, solve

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
