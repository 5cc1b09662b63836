"""Queues and scenarios that many tests share."""

import numpy as np

from solvers import Environment, Period, PhaseType, RushHourQueue, erlang, presets


def lunch(rush_arrivals=14, phases=(3, 2), volume=1, stretch=1):
    rush, quiet = erlang(mean=2 * stretch, phases=phases[0]), erlang(mean=6 * stretch, phases=phases[1])
    periods = [
        Period(name="Rush", duration=rush, arrival_rate=rush_arrivals * volume, service_rate=10 * volume),
        Period(name="Quiet", duration=quiet, arrival_rate=3 * volume, service_rate=8 * volume),
    ]
    return RushHourQueue(Environment.cycle(periods))


def lunch_document(**changes_to_rush):
    document = presets()["cafe-lunch"]
    document["periods"][0].update(changes_to_rush)
    return document


def random_law(rng, most_phases=3):
    phases = rng.integers(1, most_phases + 1)
    moves = rng.uniform(0, 2, (phases, phases)) * (rng.random((phases, phases)) < 0.5) * (1 - np.eye(phases))
    return PhaseType(alpha=rng.dirichlet(np.ones(phases)), T=moves - np.diag(moves.sum(1) + rng.uniform(1, 3, phases)))


def random_environment(seed, load=0.6):
    """Two to four periods of general phase-type length, with some rates zero."""
    rng = np.random.default_rng(seed)
    laws = [random_law(rng) for _ in range(rng.integers(2, 5))]

    def rates():
        return [rng.uniform(1, 5, law.phases) * (index == 0 or rng.random() < 0.75) for index, law in enumerate(laws)]

    def cycle(scale):
        return Environment.cycle(
            [
                Period(duration=law, arrival_rate=arrival * scale, service_rate=service)
                for law, arrival, service in zip(laws, arrivals, services, strict=True)
            ]
        )

    arrivals, services = rates(), rates()
    return cycle(load / RushHourQueue(cycle(1)).load)
