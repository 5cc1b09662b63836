import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm
from scipy.stats import poisson

from solvers import AccuracyError, NotApplicableError, ScenarioError, UnstableQueueError, report, solve
from solvers.markov import work_budget
from solvers.queues.clock import chebyshev, cycle, limits
from solvers.queues.clock.queue import ClockQueue
from solvers.queues.periods.staffed import station_of
from tests.examples import lunch_document
from tests.oracles import level_generator
from tests.solvers.queues.clock.oracles import WrittenOut, document, queue_of, simulate

CAFE = ([2, 6], [14, 3], [10, 8])
SHIFTS = ([0.5, 1, 0.75], [6, 1, 3], [2, 3, 1.5], [3, 1, 2])
CASES = {
    "unlimited": (([0.5, 1], [3, 0.5], [2, 4], [2, 1]), 32, {}),
    "capacity": (SHIFTS, 6, {"capacity": 6}),
    "abandonment": (SHIFTS, 26, {"abandonment_rate": 1.5}),
    "closed": (([1, 0.5, 0.5], [4, 2, 0], [3, 3, 0], [2, 0, 1]), 7, {"capacity": 7, "abandonment_rate": 0.5}),
}
close = {"rtol": 1e-9, "atol": 1e-12}


@pytest.fixture(params=CASES, scope="module")
def pair(request):
    parts, top, fields = CASES[request.param]
    return queue_of(*parts, **fields), WrittenOut(*parts, top, fields.get("abandonment_rate", 0))


def test_numbers_agree_with_the_chain_written_out(pair):
    queue, chain = pair
    laws = np.array([chain.over(j, chain.law) for j in range(len(chain.lengths))])
    shares = np.array(chain.lengths) / sum(chain.lengths)
    assert_allclose(queue.conditional_pmf(len(chain.n)), laws, **close)
    assert_allclose(queue.conditional_mean, laws @ chain.n, **close)
    assert_allclose(queue.number().variance, shares @ laws @ chain.n**2 - (shares @ laws @ chain.n) ** 2, **close)
    waiting = np.maximum(chain.n - np.array(chain.staff)[:, None], 0)
    assert_allclose(queue.mean_waiting, shares @ (laws * waiting).sum(axis=1), **close)
    met = np.average(laws, 0, shares * queue.environment.arrival_rates)
    assert_allclose(queue.loss_probability(), met[-1], **close)


@pytest.mark.parametrize(("kind", "seen_by"), [("wait", "customer"), ("sojourn", "customer"), ("wait", "observer")])
def test_delays_agree_with_a_newcomer_followed_through_the_periods(pair, kind, seen_by):
    queue, chain = pair
    full = bool(queue.capacity) and seen_by == "customer"
    how = {"sojourn": kind == "sojourn", "gives_up": seen_by == "customer", "full": full}
    law, let_in = getattr(queue, kind)(seen_by=seen_by, period=0), chain.over(0, lambda u: chain.found(u, full).sum())
    times = [0, 0.2, 1.3, 2.6]
    tails = [chain.over(0, lambda u, t=t: chain.lasting(u, t, **how), t) for t in times]
    assert_allclose(law.tail(0.2), tails[1] / let_in, **close)
    assert_allclose(law.tail(times), np.array(tails) / let_in, **close)
    assert_allclose(law.mean, chain.over(0, lambda u: chain.mean(u, **how)) / let_in, **close)


@pytest.mark.parametrize("seed", range(4))
def test_a_wait_does_not_depend_on_the_order_of_asking_and_agrees_with_a_newcomer(seed):
    random = np.random.default_rng(seed)
    # Equal lengths share their integration.
    lengths = random.uniform(0.3, 1, 4).tolist() if seed % 2 else [0.5] * 4
    parts = lengths, random.uniform(1, 9, 4).tolist(), random.uniform(1, 4, 4).tolist(), [2, 4, seed % 3, 1]
    chain, times = WrittenOut(*parts, 12), random.uniform(0, [0.15, 0.5, 1.5, 4])
    together, singly = (queue_of(*parts, capacity=12).wait(seen_by="observer") for _ in range(2))
    dense = together.tail(np.append(times, np.linspace(0, 5, 200)))[:4]
    assert_allclose([singly.tail(time) for time in times[::-1]], dense[::-1], **close)
    assert_allclose(together.tail(singly.quantile(0.9)), 0.1, **close)
    tails = [chain.over(j, lambda u: chain.lasting(u, times[seed]), times[seed]) for j in range(4)]
    assert_allclose(dense[seed], np.average(tails, weights=lengths), **close)


@pytest.mark.parametrize("kind", ["wait", "sojourn"])
def test_a_chart_of_early_times_and_later_ones_both_agree_with_a_newcomer(kind):
    # The short period keeps the others' delays from being short, and the long ones reach far past the chart.
    parts = [6, 0.2, 5], [3, 8, 2], [2, 2, 1.5], [2, 1, 2]
    law, chain = getattr(queue_of(*parts, capacity=9), kind)(seen_by="observer", period=0), WrittenOut(*parts, 9)
    for time in 0.7, 3.0:
        expected = chain.over(0, lambda u, t=time: chain.lasting(u, t, sojourn=kind == "sojourn"), time)
        assert_allclose(law.tail(np.linspace(0, time, 20))[-1], expected, **close)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
def test_periods_with_and_without_arrivals_share_a_chart_in_any_order(order):
    parts, times = ([4, 3, 3], [3, 0, 0], [2, 2, 2], [2, 1, 0]), np.linspace(0, 1.9, 20)
    queue, chain = queue_of(*parts, capacity=9), WrittenOut(*parts, 9)
    for period in order:
        expected = chain.over(period, lambda u: chain.lasting(u, times[-1]), times[-1])
        assert_allclose(queue.wait(seen_by="observer", period=period).tail(times)[-1], expected, **close)


def test_giving_up_counts_those_who_lost_their_server(pair):
    queue, chain = pair
    waited = chain.over(0, lambda u: chain.mean(u, sojourn=True, full=bool(queue.capacity), in_line=True))
    assert_allclose(queue.abandonment_probability(period=0), chain.patience * waited, **close)
    by_period = [queue.abandonment_probability(period=j) for j in range(len(chain.lengths))]
    weights = queue.lengths * queue.environment.arrival_rates
    assert_allclose(queue.abandonment_probability(), np.average(by_period, 0, weights), **close)


def test_the_course_of_a_cycle_and_the_transient(pair):
    queue, chain = pair
    times, full = [1.7, 0, 0.5, 0.31, 1.2, 5.4], bool(queue.capacity)
    course, laws = queue.by_time(times), np.array([chain.law(time) for time in times])
    let_in = np.array([chain.found(time, full).sum() for time in times])
    assert_allclose(course.mean, laws @ chain.n, **close)
    assert_array_equal(course.quantile(0.9), (laws.cumsum(axis=1) < 0.9).sum(axis=1))
    assert_allclose(course.mean_wait * let_in, [chain.mean(time, full=full) for time in times], **close)
    for longer in (0, 0.4, 5.1):
        assert_allclose(
            course.wait_tail(longer) * let_in, [chain.lasting(u, longer, full=full) for u in times], **close
        )
    laws = np.array([chain.law(time, start=5) for time in times])
    assert_allclose(queue.transient(times, start=5).mean, laws @ chain.n, **close)
    assert_array_equal(queue.transient(times, start=5).quantile(0.25), (laws.cumsum(axis=1) < 0.25).sum(axis=1))


def test_a_long_transient_starts_as_a_short_one_and_ends_in_the_cycle():
    queue, times = queue_of([1, 2], [90, 20], [100, 60]), np.array([0.4, 1, 2.5])
    means = queue.transient(np.append(times, 180 + times), start=9).mean
    assert_allclose(means, np.append(queue.transient(times, start=9).mean, queue.by_time(times).mean), **close)


def test_a_simulation_agrees_on_what_happens_when_servers_leave():
    queue, seen = queue_of(*SHIFTS, abandonment_rate=1.5), simulate(*SHIFTS, 1.5, cycles=3000, seed=1)
    for j in range(3):
        _, wait, stay, gave_up = seen[seen[:, 0] == j].T
        exact = queue.wait(period=j), queue.sojourn(period=j).mean, queue.abandonment_probability(period=j)
        for sample, value in zip(
            (wait, wait > 0.2, stay, gave_up), (exact[0].mean, exact[0].tail(0.2), *exact[1:]), strict=True
        ):
            batches = [batch.mean() for batch in np.array_split(sample, 30)]
            assert abs(sample.mean() - value) < 4 * np.std(batches) / 30**0.5


@pytest.mark.parametrize(("load", "service"), [(0.5, 10), (0.9999, 10), (0.9, 0.01), (0.9, 3000)])
def test_equal_periods_are_the_plain_queue(load, service):
    queue, decay = queue_of([1, 3], [load * service] * 2, [service] * 2), service * (1 - load)
    assert_allclose(queue.number().pmf([0, 5, 3000]), (1 - load) * load ** np.array([0, 5, 3000]), **close)
    assert_allclose(queue.number().variance, load / (1 - load) ** 2, **close)
    assert_allclose(queue.wait().mean, load / decay, **close)
    assert_allclose(queue.wait().tail(np.array([0, 0.01, 3]) / decay), load * np.exp([0, -0.01, -3]), **close)
    assert_allclose(queue.by_time([0.3]).wait_tail(2 / decay), load * np.exp(-2), **close)
    assert queue.by_time([2]).quantile(0.99)[0] == math.ceil(math.log(0.01) / math.log(load)) - 1


def test_with_ample_servers_the_number_is_poisson_at_thousands_an_hour():
    queue = queue_of([2, 1], [4000, 0], [20, 20], servers=1000)
    times = np.array([0.01, 0.1, 2, 2.05])
    means = 200 * -np.expm1(-20 * np.minimum(times, 2)) * np.exp(-20 * np.maximum(times - 2, 0))
    assert_allclose(queue.transient(times).mean, means, **close)
    means += 200 * np.exp(-20 * (1 + times))
    assert_allclose(queue.by_time(times).mean, means, **close)
    assert_array_equal(queue.by_time(times).quantile(0.95), poisson.ppf(0.95, means))
    assert_allclose(queue.sojourn().tail(0.1), np.exp(-2), **close)


@pytest.mark.parametrize("patience", [0, 15])
def test_a_call_centres_day_has_every_field_and_obeys_the_laws_of_conservation(patience):
    arrivals = 120 + 2300 * np.sin(np.linspace(0, np.pi, 48)) ** 4
    staff = np.ceil(arrivals / 12 + np.sqrt(arrivals / 12)).astype(int).tolist()
    day = document([0.5] * 48, arrivals.tolist(), [12] * 48, staff, abandonment_rate=patience)
    result = report(day, 5, [0, 1 / 180])
    assert "null" not in json.dumps(result)
    assert_allclose(result["mean_sojourn"] * arrivals.mean(), result["mean_number"], rtol=1e-11)
    # Following single arrivals takes other methods than the report's average over a period.
    nodes, weights = np.polynomial.legendre.leggauss(40)
    edge = 0.5 - 1 / 180
    times = 15 + np.append(edge * (nodes + 1) / 2, edge + (nodes + 1) / 360)
    course, weights = solve(day).by_time(times), np.append(edge * weights, weights / 180)
    assert_allclose(weights @ course.wait_tail(1 / 180), result["periods"][30]["wait_tail"][1], **close)
    assert_allclose(weights @ course.mean_wait, result["periods"][30]["mean_wait"], rtol=1e-6)


def test_heavy_traffic_obeys_the_laws_of_conservation():
    queue = queue_of([2, 6], [14, 6.666], [10, 8])
    states = queue.environment
    assert_allclose(queue.joint_pmf(1)[:, 0] @ states.service_rates, 8.5 * (1 - queue.load), rtol=1e-9)
    assert_allclose(queue.wait().mean * states.mean_arrival_rate, queue.mean_waiting, rtol=1e-9)


@pytest.mark.parametrize(("length", "share"), [(150, 0.01), (400, 0.016)])
def test_a_long_line_that_swings_sharply_and_forgets_slowly_takes_little_work(length, share):
    arrivals, ones = [1.8, 0.2], np.ones((701, 1))
    queue = queue_of([length] * 2, arrivals, [1, 1], capacity=700)
    with work_budget.bounded(share):
        course = queue.by_time(np.arange(4) * length / 2)
    rush, lull = (expm(level_generator([[0]], rate * ones, ones).toarray() * length / 2) for rate in arrivals)
    equations = (rush @ rush @ lull @ lull - np.eye(701)).T
    equations[0] = 1
    laws = [np.linalg.solve(equations, np.eye(701)[0])]
    for half in rush, rush, lull:
        laws.append(laws[-1] @ half)
    assert_allclose(course.mean, laws @ np.arange(701), rtol=1e-9)


def test_littles_law_holds_where_a_heavy_line_only_grows_for_a_period():
    queue = queue_of([0.21, 3.62, 1.52], [52.7, 47.77, 34.4], [19.3, 18.4, 0], [9, 3, 8])
    assert_allclose(queue.sojourn().mean * queue.environment.mean_arrival_rate, queue.number().mean, rtol=1e-12)


def test_neither_a_low_first_guess_nor_little_room_changes_the_answer(monkeypatch):
    usual = queue_of(*CAFE)
    expected = [usual.number().mean, usual.wait().mean, usual.wait().tail(1)]
    monkeypatch.setattr(limits, "ROOM", 40_000)
    queue = queue_of(*CAFE)
    assert_allclose([queue.number().mean, queue.wait().mean, queue.wait().tail(1)], expected, **close)
    assert_allclose(
        cycle.solved_cycle(station_of(queue), queue.lengths, 8).averages[:, :50], usual.conditional_pmf(50), **close
    )


def test_a_series_may_use_all_its_room_wherever_the_doubling_started(monkeypatch):
    def fitted(entries):
        monkeypatch.setattr(chebyshev, "_MOST_ENTRIES", entries)
        return chebyshev.fitted(lambda times: np.cos(times)[:, None], 60, lambda rows: np.abs(rows[:, 0]), 24)

    assert np.polynomial.chebyshev.chebval(0.5, fitted(80)) == pytest.approx([np.cos(45)], abs=1e-12)
    with pytest.raises(AccuracyError, match="too sharply"):
        fitted(55)


def test_erlang_periods_approach_the_clock():
    queue = queue_of(*SHIFTS, abandonment_rate=1.5, clock_start=7.5)
    gaps = [queue.with_erlang(phases).wait().mean - queue.wait().mean for phases in (8, 16, 32)]
    assert_allclose(np.divide(gaps[:-1], gaps[1:]), 2, rtol=0.1)
    assert queue.with_erlang(2).clock_start == 7.5


def test_related_queues_keep_the_load():
    queue = queue_of(*SHIFTS)
    assert isinstance(queue.matched, ClockQueue)
    assert_allclose([queue.load, queue.steady.load, queue.matched.load], 6.25 / 8.25)
    lengths, arrivals, _, staff = SHIFTS
    assert_allclose(queue_of(lengths, arrivals, [2, queue.service_rate_for(0.5, period=1), 1.5], staff).load, 0.5)
    assert_allclose(queue_of(*CAFE).matched.number().pmf(3), queue_of(*CAFE).steady.number().pmf(3), **close)


def test_an_overloaded_queue_has_only_a_transient():
    parts = ([1, 1], [60, 20], [10, 10], [1, 1])
    queue, chain = queue_of(*parts), WrittenOut(*parts, 240)
    assert report(document(*parts)) == {"stable": False, "load": 4}
    assert_allclose(queue.transient([2.5]).mean, chain.law(2.5, start=0) @ chain.n, **close)
    with pytest.raises(UnstableQueueError):
        queue.by_time([0])


def test_zero_rates():
    assert queue_of([1, 2], [0, 0], [1, 2]).number().mean == 0
    assert_allclose(queue_of([1, 2], [0, 0], [2, 2]).sojourn().mean, 0.5)
    assert_allclose(queue_of([1, 2], [1, 0], [0, 0], capacity=4).number().pmf([4]), 1)
    assert "mean_wait" not in report(document([1, 2], [1, 0], [0, 0], abandonment_rate=1))


def test_the_report_gives_the_number_present_even_if_delays_are_out_of_reach(monkeypatch):
    result = json.loads(json.dumps(report(document(*CAFE), 4, [0, 1]), allow_nan=False))
    assert_allclose(np.average([each["wait_tail"] for each in result["periods"]], 0, [28, 18]), result["wait_tail"])
    assert "R" not in result
    monkeypatch.setattr(work_budget, "MOST_WORK", 8e6)
    cut_short = report(document(*CAFE), 4, [0, 1])
    assert (cut_short["pmf"], cut_short["sojourn_tail"]) == (result["pmf"], None)
    with pytest.raises(AccuracyError, match="bound on work"):
        queue_of(*CAFE).transient([5000])


@pytest.mark.parametrize(
    "member", ["R", "G", "decay_rate", "busy_period", "spill_over", "by_roots", "effective_service"]
)
def test_the_random_environment_theory_does_not_apply(member):
    with pytest.raises(NotApplicableError, match="on the clock"):
        getattr(queue_of(*CAFE), member)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (lunch_document(duration={"family": "deterministic", "mean": 2}), "periods[0].duration.family: is determ"),
        (lunch_document(duration={"family": "gamma", "mean": 2, "cv": 1}), "not allowed in this model"),
        (document([0, 1], [1, 1], [2, 2]), "periods[0].duration.mean: must be above 0"),
        (document([1, 1], [[1, 2], 1], [2, 2]), "periods[0].arrival_rate: needs one number"),
        (document(*CAFE, [1, -1]), "periods[1].servers: must lie between 0 and 5,000"),
        (document(*CAFE, [0, 0]), "servers: must be 1 or more in some period"),
        (document(*CAFE, [1, 4], capacity=3), "capacity: counts those in service too"),
        (document(*CAFE, clock_start="9:00"), "clock_start: must be a number"),
        (document([1, 1], [1e5, 0], [0, 2e5]), "more than 20,000 may be present"),
        (document([10, 10], [1, 1], [1e9, 1e9]), "the limit is 1e+09"),
    ],
)
def test_bad_scenarios_are_refused(scenario, message):
    with pytest.raises(ScenarioError) as caught:
        solve(scenario)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("ask", "field"),
    [
        (lambda queue: queue.by_time([-1]), "times"),
        (lambda queue: queue.by_time(np.zeros(2001)), "times"),
        (lambda queue: queue.by_time([1]).wait_tail(-1), "longer_than"),
        (lambda queue: queue.transient([1e9]), "times"),
        (lambda queue: queue.transient([1], start=10**6), "start"),
        (lambda queue: queue.with_erlang(201), "phases"),
        (lambda queue: ClockQueue(queue.with_erlang(2).environment), "environment"),
    ],
)
def test_bad_requests_name_the_field(ask, field):
    with pytest.raises(ScenarioError, match=f"^{field}: "):
        ask(queue_of(*CAFE))


@pytest.mark.parametrize("filling", [3, 6])
def test_a_period_that_is_surely_full_has_the_observers_wait(filling):
    queue = queue_of([8, filling, 4], [4, 20, 2], [5, 5, 5], [2, 0, 0], capacity=5)
    wait = queue.wait(period=2)
    # Half the night, and then four departures from two servers.
    assert wait.mean == pytest.approx(2 + 4 / 10)
    assert wait.tail(wait.quantile(0.5)) == pytest.approx(0.5)
