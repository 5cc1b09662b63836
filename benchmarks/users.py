"""Simulated users, who send what the page's script sends. They share the server's cores, so they do little else."""

import itertools
import math
import random
import socket
import threading
import time
import zlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

import orjson

from layouts.overlays import panels
from layouts.pages.lessons.lesson import Lesson
from layouts.pages.lessons.library import lessons
from layouts.serving.exchange_route import PACING, PATH
from layouts.shell.model_pages import PAGES
from layouts.state import links
from solvers import presets

# These answer in slices.
_NOT_FOR_SLIDING = ("staffing", "sweep")
_IN_LESSONS = 1 / 3
_RETRY_SECONDS = 2

# No two users share a scenario, so none meets a cached answer.
_seeds = itertools.count()


class User:
    def __init__(self, address: str, link: str) -> None:
        self._server, self._rng = ("127.0.0.1", urlsplit(address).port), random.Random(next(_seeds))
        self._reply: dict[str, Any] = {"workspace": None, "shown": {}}
        self.told_busy = False
        self.round_trips: list[float] = []
        regions = self._send(do="link", value=link)["regions"].values()
        self.slider = next((field for region in regions for field in _rate_sliders(region)), {})
        self.values = (0.9 * self.slider["slider"]["value"], self.slider["slider"]["value"]) if self.slider else (0, 0)

    def _send(self, **edit: object) -> dict[str, Any]:
        body = orjson.dumps({"workspace": self._reply["workspace"], "shown": self._reply["shown"], "edits": [edit]})
        head = f"POST /{PATH} HTTP/1.0\r\nContent-Type: application/json\r\nAccept-Encoding: gzip\r\nContent-Length: "
        while True:
            with socket.create_connection(self._server, timeout=60) as connection:
                connection.sendall(f"{head}{len(body)}\r\n\r\n".encode() + body)
                status, _, packed = b"".join(iter(lambda: connection.recv(2**16), b"")).partition(b"\r\n\r\n")
            if status[9:12] != b"503":
                break
            self.told_busy = True
            time.sleep(_RETRY_SECONDS * (0.5 + self._rng.random()))
        text = zlib.decompress(packed, wbits=31)
        # Reading the regions is a browser's work, which would not be done on the server's cores.
        answer: dict[str, Any] = orjson.loads(text if edit["do"] == "link" else text.split(b',"regions":')[0] + b"}")
        self._reply = {part: answer["reply"][part] for part in ("workspace", "shown", "unfinished")}
        return answer

    def work_through(self, options: dict[str, str], stop: threading.Event) -> None:
        for name, value in options.items():
            self._send(do="option", name=name, value=value)
        while self._reply["unfinished"] and not stop.is_set():
            self._send(do="continue")

    def move(self) -> bool:
        """Gives whether the server said that it is busy."""
        before, value = self._reply["workspace"], repr(self._rng.uniform(*self.values))
        busy: bool = self._send(**self.slider["edit"], value=value, revision=before["revision"])["busy"]
        if self._reply["workspace"]["scenario"] == before["scenario"]:
            raise RuntimeError(f"The slider {self.slider['id']} did not move at {before['options']}")
        return busy

    def slide(self, start: float, seconds: int) -> list[float]:
        """The seconds from each move to the answer that holds it, NaN for an error.

        Each move falls at random within its second. As on the page, moves that have to wait go in one request.
        """
        moves = [start + second + self._rng.random() for second in range(seconds)]
        taken: list[float] = []
        rested = 0.0
        while waiting := moves[len(taken) :]:
            time.sleep(max(0.0, max(waiting[0], rested) - time.monotonic()))
            sent = time.monotonic()
            try:
                busy, answered = self.move(), time.monotonic()
            except (OSError, KeyError, zlib.error):
                busy, answered = False, math.nan
            self.round_trips.append(answered - sent)
            taken += [answered - moved for moved in waiting if moved <= sent]
            if busy and answered - sent > PACING["SLOW_MS"] / 1000:
                self.told_busy = True
                rested = answered + min(PACING["REST_FACTOR"] * (answered - sent), PACING["LONGEST_REST_MS"] / 1000)
        return taken


def _rate_sliders(node: object) -> Iterator[dict[str, Any]]:
    """Those that are not for whole numbers, and do not stand at zero."""
    if isinstance(node, list):
        for child in node:
            yield from _rate_sliders(child)
    elif isinstance(node, dict):
        props = node["props"]
        name = str(props.get("edit", {}).get("path", [""])[-1])
        if props.get("slider", {}).get("value") and name.endswith(("rate", "mean")):
            yield props
        yield from _rate_sliders(props.get("children"))


def cafe_user(address: str) -> User:
    """On the first tab of a café of their own, with 4 to 8 states."""
    rng, scenario = random.Random(next(_seeds)), presets()["cafe-lunch"]
    for period in scenario["periods"]:
        period["duration"] |= {"mean": rng.uniform(2, 6), "phases": rng.randint(2, 4)}
    user = User(address, links.write(scenario, {}))
    user.values = (5, 11)
    return user


def any_user(address: str) -> User:
    """At any step of a lesson that has a slider, or on any view of any preset."""
    rng = random.Random(next(_seeds))
    in_lesson = rng.random() < _IN_LESSONS
    while True:
        if in_lesson:
            name, lesson = rng.choice([(name, each) for name, each in lessons().items() if isinstance(each, Lesson)])
            link = f"#lesson={name}&step={rng.choice([*lesson.steps])}"
        else:
            scenario = rng.choice([*presets().values()])
            views = [view for view in panels.views(PAGES[scenario["model"]]) if view not in _NOT_FOR_SLIDING]
            link = links.write(scenario, {"view": rng.choice(views)})
        if (user := User(address, link)).slider:
            return user
