import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvers import RushHourQueue, erlang
from solvers.queues.random_environment import transient
from solvers.queues.random_environment.fitted_course import FittedCourse
from tests.examples import lunch, random_environment

QUEUES = {
    "one server": lambda: RushHourQueue(lunch().environment),
    "overloaded": lambda: RushHourQueue(random_environment(0, 1.05)),
    "servers by period": lambda: RushHourQueue(lunch().environment, period_servers=[3, 0]),
    "abandonment": lambda: RushHourQueue(random_environment(1, 3.0), servers=2, abandonment_rate=0.4),
    "work": lambda: RushHourQueue(lunch().environment, work=erlang(mean=1, phases=3)),
    "work in a room": lambda: RushHourQueue(lunch().environment, work=erlang(mean=1, phases=3), capacity=12),
}


@pytest.mark.parametrize("start", [0, 9])
@pytest.mark.parametrize("kind", QUEUES)
def test_the_fitted_course_is_that_of_uniformization(monkeypatch, kind, start):
    queue, times = QUEUES[kind](), np.append(np.linspace(0, 24, 25), 1e-3)
    opening = queue._station.work.fresh(transient._opening(queue.environment))
    fitted = FittedCourse(queue._station, opening, start, queue._top).at(times, 5_000)
    monkeypatch.setattr(transient, "_FEW_EVENTS", np.inf)
    course = queue.transient(times, start=start)
    assert_allclose(fitted.mean, course.mean, atol=1e-8)
    assert_allclose(fitted._tails[:, :12], course._tails[:, :12], atol=1e-9)
    assert (fitted.quantile(0.9) == course.quantile(0.9)).all()


@pytest.mark.parametrize("start", [0, 40])
def test_rare_levels_count_in_the_mean_and_are_fitted_for_a_quantile_that_needs_them(monkeypatch, start):
    queue, times = lunch(volume=8), np.linspace(0, 24, 25)
    # A course can be sent to another process.
    fitted = pickle.loads(pickle.dumps(queue.transient(times, start=start)))
    monkeypatch.setattr(transient, "_FEW_EVENTS", np.inf)
    stepped = queue.transient(times, start=start)
    monkeypatch.undo()
    assert fitted.quantile(0.9).max() < fitted._tails.shape[1] < stepped.quantile(0.999999).max()
    assert_allclose(fitted.mean, stepped.mean, atol=1e-7)
    assert (fitted.quantile(0.9) == stepped.quantile(0.9)).all()
    assert (fitted.quantile(0.999999) == stepped.quantile(0.999999)).all()


@pytest.mark.parametrize("overloaded", [False, True])
def test_a_line_that_grows_long_is_fitted_at_the_first_try(monkeypatch, overloaded):
    queue = RushHourQueue(random_environment(0, 3.0)) if overloaded else lunch(volume=60)
    times, opening = np.linspace(0, 24 if overloaded else 2, 25), transient._opening(queue.environment)
    fitted = FittedCourse(queue._station, opening, 0, queue._top).at(times, 50_000, lambda: pytest.fail("refitted"))
    monkeypatch.setattr(transient, "_FEW_EVENTS", np.inf)
    stepped, levels = queue.transient(times), fitted._tails.shape[1]
    assert levels > 512
    assert_allclose(fitted.mean, stepped.mean, rtol=0, atol=2e-9 * stepped.mean.max())
    assert_allclose(fitted._tails, np.pad(stepped._tails, ((0, 0), (0, levels)))[:, :levels], rtol=0, atol=2e-9)
    assert (fitted.quantile(0.9) == stepped.quantile(0.9)).all()
