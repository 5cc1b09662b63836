"""A made-up help desk's calls, to try the fit at once. `python -m solvers.logs.synthetic` prints a fresh copy."""

import sys
from datetime import datetime, timedelta

import numpy as np

_FIRST_MONDAY = datetime(2025, 3, 3)
_MEAN_SERVICE_SECONDS = 300
# Calls an hour, from midnight.
_WEEKDAY = [1] * 7 + [10] * 2 + [34] * 3 + [16] * 2 + [26] * 3 + [7] * 4 + [1] * 3
_WEEKEND = [1] * 9 + [8] * 8 + [1] * 7


def generate(days: int = 14, volume: float = 1, seed: int = 1) -> bytes:
    """Poisson calls with exponential service. `volume` multiplies the rates."""
    random = np.random.default_rng(seed)
    lines = ["Synthetic sample: calls to a made-up help desk", "arrived,service_seconds"]
    for day in range(days):
        calls = random.poisson(volume * np.array(_WEEKEND if day % 7 >= 5 else _WEEKDAY))
        seconds = np.sort(np.repeat(np.arange(24) * 3600, calls) + random.integers(3600, size=calls.sum()))
        services = np.ceil(random.exponential(_MEAN_SERVICE_SECONDS, len(seconds)))
        for second, service in zip(seconds.tolist(), services.tolist(), strict=True):
            lines.append(f"{_FIRST_MONDAY + timedelta(days=day, seconds=second)},{service:.0f}")
    return "\n".join([*lines, ""]).encode()


if __name__ == "__main__":
    sys.stdout.buffer.write(generate())
