"""Where the week's forecast comes from: the example, a log or a saved file, or a typed table.

A forecast that was learnt from a log is packed into the option `week`, so the link opens without the log.
"""

from contextlib import suppress
from functools import cache
from urllib.parse import parse_qsl

from layouts.pages.plan import entries
from layouts.state import links
from layouts.state.sliced_search import digest
from layouts.state.workspace import Workspace
from solvers.errors import ScenarioError, inside, refusal
from solvers.logs import LogSummary, read_log
from solvers.logs.synthetic import generate
from solvers.planning import Forecast, forecast_week, read_arrivals
from solvers.planning.history import DEFAULT_WEEKS
from solvers.scenarios import files

SOURCES = ("example", "log", "typed")
TYPED_EXAMPLE = """\
      Mon Tue Wed Thu Fri
08:00  30  25  25  25  20
09:00  90  70  70  65  60
10:00 120 100  95  95  85
11:00 105  90  90  85  80
12:00  70  60  60  60  55
13:00  75  65  65  60  50
14:00  95  85  80  80  60
15:00  85  75  75  70  45
16:00  50  45  45  40  25"""
_TYPED_DEFAULTS = {"service_seconds": 300.0, "day_cv": 0.1, "interval_cv": 0.1}
_EXAMPLE_PATIENCE = 240.0
# The key and the name of the log that this tab last planned from, kept where a change of page does not lose them.
_LAST_KEY, _LAST_NAME = "plan-log", "plan-file"
_OF_ONE_FILE = ("cell-", *(entry.option for entry in entries.OF_FORECAST))


def source_of(workspace: Workspace) -> str:
    return workspace.choice("source", SOURCES)


def open_log_key(workspace: Workspace) -> str:
    """Tells one log from another, and is empty until one has been read."""
    log = workspace.log
    return digest(log.summary) if log and log.summary else ""


def has_own_log(workspace: Workspace) -> bool:
    """Whether the week is that of the log which the browser holds."""
    return source_of(workspace) == "log" and workspace.options.get("log") == (open_log_key(workspace) or False)


def use_log(workspace: Workspace) -> None:
    if key := open_log_key(workspace):
        if key != workspace.options.get("log"):
            workspace.options.pop("week", None)
        workspace.options |= {"source": "log", "log": key}


def _carried_over(workspace: Workspace, options: dict[str, str]) -> dict[str, str]:
    """Without their source, and without what was typed over the week of another file."""
    name = workspace.log.name if workspace.log else ""
    gone = ("source", *_OF_ONE_FILE * (workspace.elsewhere.get(_LAST_NAME, name) != name))
    return {option: text for option, text in options.items() if not option.startswith(gone)}


def follow_log(workspace: Workspace) -> None:
    """Brings the options up to date with the log, before the link is written."""
    if workspace.options.pop("from", None):
        # The way on from the page for data keeps the targets of an earlier visit.
        earlier = dict(parse_qsl(workspace.elsewhere.get("plan", "")[1:]))
        workspace.options = _carried_over(workspace, earlier) | workspace.options
    was_own = source_of(workspace) == "log" and workspace.options.get("log", "") == workspace.elsewhere.get(_LAST_KEY)
    if was_own and open_log_key(workspace):
        workspace.options = _carried_over(workspace, workspace.options)
    if "source" not in workspace.options:
        use_log(workspace)
    if workspace.log and has_own_log(workspace):
        workspace.elsewhere |= {_LAST_KEY: workspace.options["log"], _LAST_NAME: workspace.log.name}
    # The page shows the fault when it meets it again.
    with suppress(ScenarioError):
        _learn(workspace)


def weeks_of(workspace: Workspace) -> int:
    return int(entries.typed(workspace.options, [entries.WEEKS]).get("weeks") or DEFAULT_WEEKS)


def summary_of(workspace: Workspace) -> LogSummary | None:
    """The log behind the week, if it is at hand."""
    if source_of(workspace) == "example":
        return _example_log()
    return LogSummary.from_document(workspace.log.summary) if workspace.log and has_own_log(workspace) else None


def usual_week(workspace: Workspace) -> Forecast:
    """The forecast, which typed entries may yet change. Raises `ScenarioError`."""
    options, source = workspace.options, source_of(workspace)
    if source == "example":
        return _example_week()
    if source == "typed":
        arrivals = read_arrivals(options.get("arrivals", TYPED_EXAMPLE))
        return Forecast.from_document({"arrivals": arrivals, **_TYPED_DEFAULTS})
    _learn(workspace)
    if "week" not in options:
        raise refusal("week", "there is no log to learn from yet; open one under Your data, or type a forecast")
    with inside("week"):
        return Forecast.from_document(files.decode(links.unpacked(options["week"])))


def _learn(workspace: Workspace) -> None:
    if not has_own_log(workspace):
        return
    means, weeks = entries.typed(workspace.options, [entries.SERVICE, entries.PATIENCE]), weeks_of(workspace)
    key = digest([workspace.options["log"], means, weeks])
    if (key != workspace.planning.learnt or "week" not in workspace.options) and (summary := summary_of(workspace)):
        forecast = forecast_week(
            summary,
            weeks=weeks,
            service_seconds=means.get("service_seconds"),
            patience_seconds=means.get("patience_seconds"),
        )
        workspace.options["week"], workspace.planning.learnt = links.packed(forecast.document()), key


@cache
def _example_log() -> LogSummary:
    """The sample's help desk, but busier, and closed at night."""
    _, header, *calls = generate(days=21, volume=3).splitlines()
    by_day = [call for call in calls if b"07" <= call.split()[1] < b"21"]
    return read_log(b"\n".join([header, *by_day])).summary()


@cache
def _example_week() -> Forecast:
    return forecast_week(_example_log(), patience_seconds=_EXAMPLE_PATIENCE)
