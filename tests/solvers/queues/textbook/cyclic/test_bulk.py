from collections import Counter

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from solvers import (
    BulkQueue,
    CyclicQueue,
    MPH1Queue,
    SwitchOverQueue,
    UnstableQueueError,
    deterministic,
    exponential,
    gamma,
    lognormal,
    uniform,
)
from solvers.markov.chains import stationary
from tests.solvers.queues.textbook.oracles import (
    LOOPING,
    Chain,
    assert_same_delay,
    assert_same_law,
    assert_within_noise,
    begin,
    lindley,
    time_to_finish,
    within,
)

RATE, SIZE, TIMES = 2.0, 3, [0, 0.01, 0.4, 2, 6]
QUEUE = BulkQueue(arrival_rate=RATE, batch_size=SIZE, service=LOOPING)


def moves(level, phase):
    def settle(level, rate):
        return begin(LOOPING, rate, (level,)) if level >= SIZE else [((level, 0), rate)]

    if level < SIZE:
        return settle(level + 1, RATE)
    leave = settle(level - SIZE, LOOPING.exit_rates[phase])
    return [((level + 1, phase), RATE * (level < 100)), *within(LOOPING, (level, phase)), *leave]


def waiting(ahead, missing, phase):
    """Batches ahead of a customer, and places still to fill in the customer's own."""
    done = LOOPING.exit_rates[phase] * (ahead > 0)
    served = begin(LOOPING, done, (ahead - 1, missing)) if ahead > 1 else [((0, missing, 0), done)]
    pairs = [((ahead, missing - 1, phase), RATE * (missing > 0)), *served]
    pairs += within(LOOPING, (ahead, missing, phase)) if ahead else []
    return [(state if any(state[:2]) else None, rate) for state, rate in pairs]


CHAIN = Chain((0, 0), moves)


def test_the_number_present_matches_the_full_chain():
    assert_same_law(QUEUE.number(), CHAIN.pmf())
    leaving = CHAIN.values(lambda level, phase: LOOPING.exit_rates[phase] * (level >= SIZE))
    assert_same_law(QUEUE.number(seen_by="departure"), CHAIN.pmf(leaving)[SIZE:])


@pytest.mark.parametrize("seen_by", ["customer", "observer"])
def test_waits_match_the_full_chain(seen_by):
    met = Counter()
    for (level, phase), chance in zip(CHAIN.states, CHAIN.p, strict=True):
        met[level // SIZE, (SIZE - 1 - level % SIZE) * (seen_by == "customer"), phase] += chance
    del met[0, 0, 0]
    assert_same_delay(QUEUE.wait(seen_by=seen_by), TIMES, time_to_finish(met, waiting, TIMES))


@pytest.mark.parametrize("seen_by", ["customer", "observer"])
def test_sojourns_match_the_full_chain(seen_by):
    def staying(ahead, missing, phase):
        if not ahead and not missing:
            return [*within(LOOPING, (0, 0, phase)), (None, LOOPING.exit_rates[phase])]
        moves = waiting(ahead, missing, phase)
        return [move for to, rate in moves for move in ([(to, rate)] if to else begin(LOOPING, rate, (0, 0)))]

    met = Counter()
    for (level, phase), chance in zip(CHAIN.states, CHAIN.p, strict=True):
        met[level // SIZE, (SIZE - 1 - level % SIZE) * (seen_by == "customer"), phase] += chance
    met.update(dict(begin(LOOPING, met.pop((0, 0, 0)), (0, 0))))
    assert_same_delay(QUEUE.sojourn(seen_by=seen_by), TIMES, time_to_finish(met, staying, TIMES))


@pytest.mark.parametrize("size", [1, 8, 60])
def test_a_uniform_service_averages_the_waiting_curve(size):
    queue = BulkQueue(arrival_rate=0.4 * size, batch_size=size, service=uniform(low=1, high=3))
    nodes, weights = special.roots_legendre(24)
    # Each half of the range is smooth, since the corners of the wait lie at whole times.
    waits = queue.wait().tail(np.arange(5)[:, None] + (nodes + 1) / 2) @ weights / 2
    expected = np.convolve(np.append([1, 1], waits), [0.5, 0.5], "valid")
    assert_allclose(queue.sojourn().tail(np.arange(1, 7)), expected, atol=5e-9, rtol=0)


@pytest.mark.parametrize("seed", range(6))
def test_a_uniform_service_gives_the_same_time_in_the_system_by_its_transform(seed):
    rng = np.random.default_rng(seed)
    size, high, load = int(rng.integers(1, 12)), 10 ** rng.uniform(-4, 4), rng.choice([0.01, 0.6, 0.99])
    service = uniform(low=high * rng.choice([0, 0.5, rng.uniform(0.1, 0.9)]), high=high)
    queue = BulkQueue(arrival_rate=load * size / service.mean, batch_size=size, service=service)
    times = np.array([0, service.low, high, 2 * high, *queue.mean_sojourn * rng.uniform(0, 8, 6), 1e300])
    assert_allclose(queue.sojourn().tail(times), queue._batches.sojourn_tail(times), atol=5e-9, rtol=0)
    observed = queue._batches.virtual_sojourn_tail(times)
    assert_allclose(queue.sojourn(seen_by="observer").tail(times), observed, atol=5e-9, rtol=0)


def test_a_nearly_fixed_uniform_service_shifts_the_wait():
    queue = BulkQueue(arrival_rate=1, batch_size=2, service=uniform(low=1 - 1e-9, high=1 + 1e-9))
    assert_allclose(queue.sojourn().tail([1.5, 3.5]), queue.wait().tail([0.5, 2.5]), atol=5e-9, rtol=0)


def test_a_fixed_service_shifts_the_wait():
    queue = BulkQueue(arrival_rate=1, batch_size=2, service=deterministic(mean=1))
    assert_allclose(queue.sojourn().tail([0.99, 1, 1.5]), [1, *queue.wait().tail([0, 0.5])])
    assert queue.sojourn().quantile(0.1) == 1
    assert queue.sojourn().quantile(0.9) == 1 + queue.wait().quantile(0.9)


@pytest.mark.parametrize("load", [0.97, 0.999, 0.99999])
def test_quantiles_of_a_long_queue_follow_the_geometric_law_of_exponential_batches(load):
    # Beyond the first batch the tail falls by the root r of λ = r(1 − rᵐ)/(1 − r), and starts from the load.
    with mp.workdps(40):
        rate = mp.mpf(250 * load)
        root = mp.findroot(lambda r: r * (1 - r**250) / (1 - r) - rate, 1 - 2 * (1 - load) / 251)
        exact = [int(mp.ceil(249 + mp.log((1 - mp.mpf(p)) / load) / mp.log(root))) for p in (0.5, 0.9, 0.99)]
        chance = float(load * (1 - root) * root ** (exact[2] - 250))
    number = BulkQueue(arrival_rate=250 * load, batch_size=250, service=exponential(mean=1)).number()
    assert_allclose([number.quantile(p) for p in (0.5, 0.9, 0.99)], exact, atol=0, rtol=1e-7)
    assert_allclose(number.pmf([exact[2]]), chance, atol=1e-13, rtol=1e-6)


@pytest.mark.parametrize("law", [gamma(mean=1, cv=2), lognormal(mean=1, cv=2)])
def test_the_transform_and_the_table_agree_on_a_long_queue(law):
    number = BulkQueue(arrival_rate=48.2, batch_size=50, service=law).number()
    levels = np.array([0, 4100, 9000, 19_000])
    assert_allclose(number.tail([*levels, 10**6])[:-1], number.tail(levels), atol=1e-10, rtol=0)
    assert number.quantile(0.95) == np.argmax(number.tail(20_000) <= 0.05) > 4096


def test_busy_periods_match_the_full_chain():
    busy, idle = np.flatnonzero(CHAIN.level >= SIZE), [CHAIN.index[level, 0] for level in range(SIZE)]
    Q = CHAIN.Q.toarray()
    spent = np.linalg.solve(-Q[np.ix_(busy, busy)].T, Q[idle[-1], busy] / RATE)
    batches = spent @ CHAIN.values(lambda _, phase: LOOPING.exit_rates[phase])[busy]
    assert_allclose(QUEUE.G[-1], spent @ Q[np.ix_(busy, idle)], atol=1e-12)
    assert_allclose(QUEUE.busy_period_mean, [0, 0, spent.sum()], rtol=1e-10)
    assert_allclose(QUEUE.busy_period_served, [0, 0, SIZE * batches], rtol=1e-10)


def test_the_transform_is_that_of_the_papers_cycle():
    cycle = CyclicQueue(arrival_rate=RATE, services=[deterministic(mean=0)] * 2 + [LOOPING])
    assert_allclose(QUEUE.busy_period_transform(w=0.9, s=0.2), cycle.busy_period_transform(w=0.9, s=0.2), atol=1e-12)


@pytest.mark.parametrize(("w", "s"), [(1, 1e-5j), (1, 0.3j), (np.exp(0.01j), 0), (-1j, 2j), (0.99j, 0.1 + 1j)])
def test_a_large_batch_has_lamberts_roots_and_a_transform_that_fits_them(w, s):
    queue, turns = BulkQueue(arrival_rate=54, batch_size=60, service=deterministic(mean=1)), np.arange(60) / 60
    roots = -special.lambertw(-0.9 * w * np.exp(2j * np.pi * turns - s / 60 - 0.9)) / 0.9
    assert np.abs(queue.roots_at(w=w, s=s)[:, None] - roots).min(axis=0).max() < 1e-11
    # Equation (139)
    powers = (roots / w) ** np.arange(61)[:, None]
    assert_allclose(queue.busy_period_transform(w=w, s=s)[-1] @ powers[:-1], w * powers[-1], atol=1e-11)


def test_an_empty_start_matches_the_full_chain():
    states, start = CHAIN.from_start(TIMES), QUEUE.from_empty()
    left = np.linalg.solve(-LOOPING.T, np.ones(3))
    work = CHAIN.values(lambda level, phase: (level >= SIZE) * (left[phase] + (level // SIZE - 1) * LOOPING.mean))
    assert_allclose(start.idle(TIMES), states @ (CHAIN.level < SIZE), atol=1e-9)
    assert_allclose(start.mean_virtual_wait(TIMES), states @ work, atol=1e-9)


def test_a_batch_of_one_is_m_g_1():
    queue, plain = BulkQueue(arrival_rate=1, batch_size=1, service=LOOPING), MPH1Queue(arrival_rate=1, service=LOOPING)
    assert_same_law(queue.number(), plain.number().pmf(200))
    assert_same_delay(queue.wait(), TIMES, (plain.wait().tail(TIMES), plain.wait().mean))
    assert_allclose(queue.mean_sojourn, plain.sojourn().mean, rtol=1e-12)


@pytest.mark.parametrize("law", [lognormal(mean=1, cv=5), lognormal(mean=1, cv=0.1), uniform(low=0.2, high=1.8)])
def test_a_batch_of_one_agrees_with_the_recursion_for_m_g_1(law):
    plain = SwitchOverQueue(arrival_rate=0.8, normal_service=law, fast_service=law, switch_up_above=0, switch_down_at=0)
    number = BulkQueue(arrival_rate=0.8, batch_size=1, service=law).number()
    assert_allclose(number.pmf(300), plain.number().pmf(300), atol=1e-13)


class TestShuttle:
    """A batch of 100 and a fixed service time of 1. One time unit on, the batch under way has gone (Crommelin)."""

    queue = BulkQueue(arrival_rate=90, batch_size=100, service=deterministic(mean=1))
    levels = np.arange(480)
    after = stats.poisson.pmf(levels - np.where(levels < 100, levels, levels - 100)[:, None], 90)

    def test_the_number_present_and_the_virtual_wait(self):
        pmf = stationary(self.after)
        assert_same_law(self.queue.number(), pmf)
        # The work exceeds k services exactly when more than k whole batches are present.
        work = self.queue.wait(seen_by="observer")
        assert_allclose(work.tail([0, 1, 2]), [pmf[100 * k :].sum() for k in (1, 2, 3)], atol=2e-9, rtol=0)

    def test_the_customers_curve_encloses_the_mean_wait(self):
        nodes, weights = special.roots_legendre(40)
        area = sum(self.queue.wait().tail(start + (nodes + 1) / 2) @ weights / 2 for start in range(4))
        assert_allclose(area, stationary(self.after) @ self.levels / 90 - 1, rtol=1e-8)

    def test_an_empty_start_swings_with_the_batches(self):
        pmf, idle = stats.poisson.pmf(self.levels, 90 * 0.25), []
        for _ in range(40):
            idle.append(pmf[:100].sum())
            pmf = pmf @ self.after
        steps = np.array([0, 1, 2, 3, 11, 39])
        assert_allclose(self.queue.from_empty().idle(0.25 + steps), np.array(idle)[steps], atol=1e-7, rtol=0)

    def test_the_roots_are_values_of_lamberts_function(self):
        exact = -special.lambertw(-0.9 * np.exp(-0.9 + 2j * np.pi * np.arange(1, 101) / 100)) / 0.9
        assert_allclose(self.queue.roots, exact, atol=1e-12)
        assert self.queue.root_residual < 1e-11


def test_a_heavy_tail_matches_a_simulation():
    samplers = [lambda rng, size: np.zeros(size)] * 9 + [lambda rng, size: rng.lognormal(-0.5, 1, size)]
    queue = BulkQueue(arrival_rate=6, batch_size=10, service=lognormal(mean=1, cv=(np.e - 1) ** 0.5))
    work, times = lindley(6, samplers, 3_000_000, seed=2)[0], np.array([0, 0.5, 3])
    assert_within_noise(queue.wait(seen_by="observer").tail(times), work.reshape(-1, 1) > times)
    assert_within_noise(queue.wait().mean, work[:, -1] + 9 / 2 / 6)


def test_an_unstable_queue_has_no_measures():
    queue = BulkQueue(arrival_rate=4, batch_size=4, service=exponential(mean=1))
    for measure in (queue.number, queue.wait, queue.from_empty, lambda: queue.mean_sojourn):
        with pytest.raises(UnstableQueueError):
            measure()


def test_a_quantile_beside_a_corner_is_found_in_few_steps(monkeypatch):
    wait = BulkQueue(arrival_rate=1.372, batch_size=24, service=deterministic(mean=15)).wait(seen_by="observer")
    asked, tail = [], wait._tail
    monkeypatch.setattr(wait, "_tail", lambda times: asked.append(times) or tail(times))
    assert tail(np.array([wait.quantile(0.95)])) == pytest.approx(0.05, abs=1e-10)
    assert len(asked) < 20
