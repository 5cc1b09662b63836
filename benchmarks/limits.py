"""The largest scenario of each kind, opened on its waiting view in a process with caps on memory and time."""

import multiprocessing
import resource
import time
from multiprocessing.connection import Connection
from typing import Any

from benchmarks.cases import cycle
from benchmarks.measure import table
from layouts.exchange.request import answer
from layouts.state import links
from solvers import presets
from solvers.scenarios.base import Document

_MOST_BYTES = 3 * 2**30
_MOST_SECONDS = 60
_DRAGGED = 100


def _preset(name: str, **changes: object) -> Document:
    return presets()[name] | changes


def _on_the_clock(periods: int, volume: float) -> Document:
    rates = [volume * (1 + hour % 5) for hour in range(periods)]
    hours = [
        {"duration": {"family": "deterministic", "mean": 24 / periods}, "arrival_rate": rate, "service_rate": 12}
        for rate in rates
    ]
    return _preset("cafe-lunch", periods=hours, servers=int(0.4 * volume) + 1)


_LONG = {"family": "erlang", "mean": 1.6, "phases": 400}
CASES = {
    "The café, for scale": _preset("cafe-lunch"),
    "400 states, thousands an hour": cycle(states=400, volume=1000),
    "48 periods": _preset("cafe-lunch", periods=cycle(states=16)["periods"] * 24),
    "5,000 servers, 44 states": cycle(states=44, servers=5000, volume=1000),
    "Room for 50,000, 14 states, overloaded": cycle(states=14, capacity=50_000, load=1.2),
    "Room for 62, 400 states": cycle(states=400, capacity=62),
    "500 servers, room for 1,000, 100 states": cycle(states=100, servers=500, capacity=1000, volume=500),
    "48 periods on the clock, 1,000 an hour": _on_the_clock(48, 200),
    "200 servers that break down": _preset("render-farm", servers=200, arrival_rate=330),
    "A service of 400 phases, room for 1,000": _preset("espresso-bar", service=_LONG, capacity=1000),
    "Batches of 250": _preset("airport-shuttle", batch_size=250, arrival_rate=17),
    "48 customer types": _preset("paint-booth", services=presets()["paint-booth"]["services"] * 16),
    "Switch-over at 2,000": _preset("checkout-packer", switch_up_above=2000, switch_down_at=1000),
    "Past a limit: room for 50,000, 400 states": cycle(states=400, capacity=50_000),
}


def _open(scenario: Document, pipe: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    started = time.monotonic()
    reply, regions = answer({"edits": [{"do": "link", "value": links.write(scenario, {"view": "waiting"})}]})
    pipe.send((time.monotonic() - started, _peak_megabytes(), _outcome(reply, regions.get("view", ""))))


def _outcome(reply: dict[str, Any], view: str) -> str:
    outcome = "drawn" if '"Plot"' in view else "says that it is too much work"
    return "fails" if "failure" in reply else "refused" if reply["workspace"]["notice"] else outcome


def _drag(scenario: Document, pipe: Connection) -> None:
    """Through the whole application, which is what frees the solutions that a drag leaves behind."""
    from app import server

    started, client = time.monotonic(), server.test_client()
    for move in range(_DRAGGED):
        scenario["periods"][0]["arrival_rate"] *= 1 - move / 1e5
        sent = client.post("/_exchange", json={"edits": [{"do": "link", "value": links.write(scenario, {})}]})
    outcome = _outcome(sent.get_json()["reply"], sent.text)
    pipe.send(((time.monotonic() - started) / _DRAGGED, _peak_megabytes(), outcome))


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def main() -> None:
    row, usual = table(["Scenario", "Time", "Process memory", "Outcome"]), 0.0
    dragged = f"200 states, each of {_DRAGGED} changes on the first tab", _drag, cycle(states=200)
    for name, work, scenario in [*((name, _open, scenario) for name, scenario in CASES.items()), dragged]:
        ours, theirs = multiprocessing.Pipe()
        # A child of this process would inherit the address space, or the peak memory, of the benchmarks run before.
        worker = multiprocessing.get_context("forkserver").Process(target=work, args=(scenario, theirs))
        worker.start()
        seconds, megabytes, outcome = ours.recv() if ours.poll(_MOST_SECONDS) else (_MOST_SECONDS, 0, "stopped")
        worker.kill()
        usual = usual or seconds
        row(name, f"{seconds / usual:,.0f}× ({seconds:.1f} s)", f"{megabytes:,.0f} MB", outcome)
