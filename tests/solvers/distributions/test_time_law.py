import numpy as np
import pytest

from solvers import presets, solve


@pytest.mark.parametrize("name", ["cafe-lunch", "passport-office", "airport-shuttle", "m-d-1", "call-centre"])
def test_a_curve_that_was_drawn_changes_no_quantile(name):
    fresh, drawn = (solve(presets()[name]).wait() for _ in range(2))
    times = np.linspace(0, fresh.quantile(0.97), 121)
    # A caller may do what they like with both arrays.
    drawn.tail(times)[:], times[:] = 0, 0
    for level in (0, 0.3, 0.5, 0.95, 0.97, 0.999):
        assert drawn.quantile(level) == pytest.approx(fresh.quantile(level), rel=1e-7)
