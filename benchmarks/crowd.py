"""A lecture hall: each user has a scenario of their own, and moves a slider once a second on average."""

import http.client
import itertools
import random
import threading
import time
import urllib.request
import zlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import orjson

from benchmarks.logs import log_of
from benchmarks.measure import table
from benchmarks.serving import classroom, gunicorn
from layouts import links
from layouts.regions import REGIONS
from solvers import presets

_SECONDS = 15
_CROWDS = (20, 40, 60, 70, 80, 90, 100, 120, 150)
_ALLOWED = 4

# No two users share a scenario, so none meets a cached answer.
_seeds = itertools.count()


class _User:
    """Sends what the page's script sends."""

    def __init__(self, address: str, seed: int) -> None:
        self._connection, self._rng = (
            http.client.HTTPConnection(urlsplit(address).netloc, timeout=60),
            random.Random(seed),
        )
        self._reply: dict[str, Any] = {"workspace": None, "shown": {}}
        scenario = presets()["cafe-lunch"]
        for period in scenario["periods"]:
            period["duration"] |= {"mean": self._rng.uniform(2, 6), "phases": self._rng.randint(2, 4)}
        self._send(do="link", value=links.write(scenario, {}))

    def _send(self, **edit: Any) -> None:
        data = {"serial": 1, "workspace": self._reply["workspace"], "shown": self._reply["shown"], "edits": [edit]}
        outputs = [("reply", "data"), *((region, "children") for region in REGIONS)]
        body = {
            "output": f"..{'...'.join(map('.'.join, outputs))}..",
            "outputs": [{"id": name, "property": part} for name, part in outputs],
            "inputs": [{"id": "request", "property": "data", "value": data}],
            "changedPropIds": ["request.data"],
        }
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        self._connection.request("POST", "/_dash-update-component", orjson.dumps(body), headers)
        reply = orjson.loads(zlib.decompress(self._connection.getresponse().read(), wbits=31))["response"]["reply"][
            "data"
        ]
        self._reply = {part: reply[part] for part in ("workspace", "shown", "unfinished")}

    def work_through(self, options: dict[str, str], stop: threading.Event) -> None:
        for name, value in options.items():
            self._send(do="option", name=name, value=value)
        while self._reply["unfinished"] and not stop.is_set():
            self._send(do="continue")

    def slide(self, start: float) -> list[float]:
        """The seconds from each move to its answer, NaN for an error. Each move falls at random within its second."""
        taken = []
        for second in range(_SECONDS):
            due = start + second + self._rng.random()
            time.sleep(max(0.0, due - time.monotonic()))
            sent = time.monotonic()
            try:
                self._send(
                    do="set", path=["periods", 0, "arrival_rate"], value=repr(self._rng.uniform(5, 11)), revision=1
                )
                taken.append(time.monotonic() - sent)
            except (OSError, http.client.HTTPException, KeyError, zlib.error):
                self._connection.close()
                taken.append(np.nan)
        return taken


def _latencies(address: str, count: int) -> Any:
    users = [_User(address, next(_seeds)) for _ in range(count)]
    start = time.monotonic() + 0.5
    with ThreadPoolExecutor(count) as pool:
        return np.ravel([*pool.map(lambda user: user.slide(start), users)])


def _hog(address: str, log: bytes, stop: threading.Event) -> None:
    """One user who reads a huge log, searches for a plan and runs a simulation, again and again."""
    user = _User(address, -1)
    while not stop.is_set():
        with urllib.request.urlopen(f"{address}_log", log) as answer:
            answer.read()
        user.work_through({"view": "staffing", "per": "state", "budget": repr(20 + random.random())}, stop)
        user.work_through({"view": "queue", "simulate": "1"}, stop)


def _beside_a_hog(address: str, count: int) -> Any:
    stop = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        hog = pool.submit(_hog, address, log_of(1_000_000), stop)
        taken = _latencies(address, count)
        stop.set()
        hog.result()
    return taken


def _measure(server: str, address: str) -> None:
    # A cold server would flatter the ratios, by slowing the lone user.
    _latencies(address, 10)
    alone = np.median([_latencies(address, 1) for _ in range(2)])
    row = table(
        [f"Users of {server} (a lone one's median is {1000 * alone:.0f} ms)", "Median", "95th percentile", "Errors"]
    )

    def report(name: str, taken: Any) -> float:
        median, slow = np.nanquantile(taken, [0.5, 0.95]) / alone
        row(name, f"{median:.1f}×", f"{slow:.1f}×", str(np.isnan(taken).sum()))
        return float(slow)

    report("20, and one who uploads a million rows, plans and simulates", _beside_a_hog(address, 20))
    for count in _CROWDS:
        if report(str(count), _latencies(address, count)) > 3 * _ALLOWED:
            break


def main() -> None:
    for name, server in (("the container", gunicorn), ("`--classroom`", classroom)):
        with server() as address:
            _measure(name, address)
