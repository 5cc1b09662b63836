"""From a scenario to the engine that runs it and the fields that it can estimate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

import numpy as np

from solvers.arrays import Array
from solvers.errors import UnstableQueueError
from solvers.scenarios.document import AnyScenario
from solvers.scenarios.durations import GeneralDuration
from solvers.scenarios.models.breakdowns import BreakdownsScenario
from solvers.scenarios.models.environment import EnvironmentScenario, StaffedScenario
from solvers.scenarios.models.m_ph_1 import MPH1Scenario
from solvers.scenarios.models.ph_m_c import PHMcScenario
from solvers.scenarios.models.rush_hour import RushHourScenario
from solvers.scenarios.models.switch_over import SwitchOverScenario
from solvers.simulation.engines.exponential_servers import ExponentialServers
from solvers.simulation.engines.level_dependent_server import LevelDependentServer
from solvers.simulation.engines.lindley import InTurn, Modulated
from solvers.simulation.engines.sample_path import Engine
from solvers.simulation.engines.sampling import phase_moves, sampler
from solvers.simulation.engines.working_server import WorkingServer

_COMMON = (
    *("pmf", "mean_number", "arrival_pmf", "mean_arrival_number"),
    *("mean_wait", "wait_tail", "mean_sojourn", "sojourn_tail"),
)
_VIRTUAL = ("mean_virtual_wait", "virtual_wait_tail")
_BY_STATE = ("conditional_mean", "conditional_pmf")


@dataclass(frozen=True)
class Model:
    engine: Engine
    extra_fields: tuple[str, ...]
    # What a run must see enough of before it is trusted: the environment's moves and arrival rates, and the durations.
    environment: tuple[Array, Array] | None = None
    durations: Sequence[GeneralDuration] = ()
    # With breakdowns a wait is no count of departures, but Poisson arrivals meet just what an observer would.
    observed_by_customers: bool = False
    # The length of the cycle, if its periods are on the clock.
    cycle: float | None = None
    # The longest that the number present can be expected to stay as it is, as it does through a closed night.
    standstill: float = 0.0

    @property
    def fields(self) -> tuple[str, ...]:
        return _COMMON + self.extra_fields


def model_of(scenario: AnyScenario) -> Model:
    """The solver is built only to check the scenario's values and to give its verdict on stability."""
    queue = scenario.build()
    if not queue.stable:
        raise UnstableQueueError(f"The load is {queue.load:g}, so there is no steady state to simulate.")
    match scenario.model:
        case "rush-hour":
            return _rush_hour(scenario)
        case "environment":
            return _environment(scenario)
        case "breakdowns":
            return _breakdowns(scenario)
        case "m-ph-1":
            return _m_ph_1(scenario)
        case "ph-m-c":
            return _ph_m_c(scenario)
        case "switch-over":
            return _switch_over(scenario)
        case "cyclic":
            services = [sampler(service, ("services", index)) for index, service in enumerate(scenario.services)]
            return Model(InTurn(scenario.arrival_rate, services), _VIRTUAL, durations=scenario.services)
        case "bulk":
            engine = InTurn(scenario.arrival_rate, [sampler(scenario.service, ("service",))], scenario.batch_size)
            return Model(engine, _VIRTUAL, durations=[scenario.service])
    assert_never(scenario)


def _in_environment(
    scenario: StaffedScenario,
    moves: Array,
    arrivals: Array,
    services: Array,
    servers: Array,
    *,
    first: int = 0,
    lengths: Sequence[float] = (),
) -> Model:
    engine: Engine
    unlimited = not scenario.capacity and not scenario.abandonment_rate
    # The solver lets work through with other than one server only if it is the default, written out.
    work = scenario.work if (servers == 1).all() and not scenario.abandonment_rate and not lengths else None
    if work:
        amounts = sampler(work, ("work",))
        engine = WorkingServer(moves, arrivals, services, amounts, first=first, capacity=scenario.capacity)
    elif (servers == 1).all() and unlimited and len(moves) > 1 and moves[first].any() and not lengths:
        engine = Modulated(moves, arrivals, services, first)
    else:
        engine = ExponentialServers(
            moves=moves,
            arrivals=np.diag(arrivals),
            service_rates=services,
            working=servers,
            first=first,
            capacity=scenario.capacity,
            abandonment_rate=scenario.abandonment_rate,
            lengths=lengths,
        )
    virtual = () if scenario.abandonment_rate else _VIRTUAL
    fields = (*virtual, "loss_probability", "abandonment_probability", *_BY_STATE)
    turns = np.roll(np.eye(len(lengths)), 1, axis=1) / np.array(lengths)[:, None] if lengths else moves
    changes = arrivals + np.where(servers > 0, services, scenario.abandonment_rate)
    standstill = np.linalg.lstsq(np.diag(changes + turns.sum(axis=1)) - turns, np.ones(len(turns)))[0].max()
    return Model(
        engine, fields, (moves, arrivals), [work] if work else [], cycle=sum(lengths) or None, standstill=standstill
    )


def _rush_hour(scenario: RushHourScenario) -> Model:
    servers = np.array([scenario.servers if period.servers is None else period.servers for period in scenario.periods])
    durations = [period.duration for period in scenario.periods]
    # The lengths are all fixed or all random.
    laws = [duration.law() for duration in durations if duration.family != "deterministic"]
    if not laws:
        # A rate may be given as a list with one entry, for the single phase.
        arrivals = np.hstack([period.arrival_rate for period in scenario.periods])
        services = np.hstack([period.service_rate for period in scenario.periods])
        no_moves, lengths = np.zeros((len(servers), len(servers))), [duration.law().mean for duration in durations]
        return _in_environment(scenario, no_moves, arrivals, services, servers, lengths=lengths)
    count = sum(law.phases for law in laws)
    moves, arrivals, services, offset = np.zeros((count, count)), np.zeros(count), np.zeros(count), 0
    for period, law, following in zip(scenario.periods, laws, laws[1:] + laws[:1], strict=True):
        own = slice(offset, offset + law.phases)
        offset = own.stop % count
        moves[own, own], exits = phase_moves(law)
        moves[own, offset : offset + following.phases] += exits[:, None] * following.alpha
        arrivals[own], services[own] = period.arrival_rate, period.service_rate
    # A single period follows itself, and a move to the same phase is no move.
    np.fill_diagonal(moves, 0.0)
    servers = servers.repeat([law.phases for law in laws])
    return _in_environment(scenario, moves, arrivals, services, servers, first=int(laws[0].alpha.argmax()))


def _environment(scenario: EnvironmentScenario) -> Model:
    moves = np.maximum(scenario.generator, 0.0)
    arrivals, services = np.array(scenario.arrival_rates), np.array(scenario.service_rates)
    return _in_environment(scenario, moves, arrivals, services, np.full(len(moves), scenario.servers))


def _breakdowns(scenario: BreakdownsScenario) -> Model:
    up = np.arange(scenario.servers + 1)
    moves, arrivals = np.zeros((len(up), len(up))), np.full(len(up), scenario.arrival_rate)
    for working in up[1:]:
        moves[working, working - 1] = working * scenario.failure_rate
        moves[working - 1, working] = (scenario.servers - working + 1) * scenario.repair_rate
    speeds = np.full(len(up), scenario.service_rate)
    engine = ExponentialServers(
        moves=moves, arrivals=np.diag(arrivals), service_rates=speeds, working=up, first=scenario.servers
    )
    return Model(engine, _VIRTUAL + _BY_STATE, (moves, arrivals), observed_by_customers=True)


def _ph_m_c(scenario: PHMcScenario) -> Model:
    law = scenario.interarrival.law()
    moves, exits = phase_moves(law)
    engine = ExponentialServers(
        moves=moves,
        arrivals=exits[:, None] * law.alpha,
        service_rates=np.full(law.phases, scenario.service_rate),
        working=np.full(law.phases, scenario.servers),
        first=int(law.alpha.argmax()),
        capacity=scenario.capacity,
    )
    return Model(engine, (*_VIRTUAL, "loss_probability"), durations=[scenario.interarrival])


def _m_ph_1(scenario: MPH1Scenario) -> Model:
    rate, service, capacity = scenario.arrival_rate, sampler(scenario.service, ("service",)), scenario.capacity
    engine = LevelDependentServer(rate, service, service, capacity=capacity) if capacity else InTurn(rate, [service])
    return Model(engine, (*_VIRTUAL, "loss_probability"), durations=[scenario.service])


def _switch_over(scenario: SwitchOverScenario) -> Model:
    engine = LevelDependentServer(
        scenario.arrival_rate,
        sampler(scenario.normal_service, ("normal_service",)),
        sampler(scenario.fast_service, ("fast_service",)),
        up_above=scenario.switch_up_above,
        down_at=scenario.switch_down_at,
    )
    return Model(engine, ("fast_fraction",), durations=[scenario.normal_service, scenario.fast_service])
