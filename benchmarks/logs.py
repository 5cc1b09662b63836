"""Reading a log, which should grow in proportion to its rows, and refitting its summary, which should not grow."""

from collections.abc import Callable
from functools import partial

from benchmarks.measure import Work
from solvers.logs import LogSummary, fit_log, read_log
from solvers.logs.synthetic import generate

_DAYS = 364
_ROWS_AT_UNIT_VOLUME = 78_500


def log_of(rows: int) -> bytes:
    """A year of calls, with about this many rows."""
    return generate(days=_DAYS, volume=rows / _ROWS_AT_UNIT_VOLUME)


def read(rows: int) -> Work:
    data = log_of(rows)
    return lambda: read_log(data).summary()


def refit(rows: int) -> Work:
    """What one move of a slider costs a server that keeps nothing."""
    document = read_log(log_of(rows)).summary().document()
    return lambda: fit_log(LogSummary.from_document(document), periods=6)


GROUPS: dict[str, dict[str, Callable[[], Work]]] = {
    "Reading a log": {"100,000 rows": partial(read, 100_000), "1,000,000 rows": partial(read, 1_000_000)},
    "Refitting a log's summary": {"100,000 rows": partial(refit, 100_000), "1,000,000 rows": partial(refit, 1_000_000)},
}
