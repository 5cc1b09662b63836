"""The options and the result of `python -m solvers plan`."""

import argparse
import json
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from solvers.errors import Problem, ScenarioError, refusal
from solvers.planning.forecasting import forecast_week
from solvers.planning.history import DEFAULT_WEEKS
from solvers.planning.self_test import self_test
from solvers.scenarios.base import Document
from solvers.staffing.week.inputs import Forecast, Target, WeekInputs
from solvers.staffing.week.pasted import read_arrivals
from solvers.staffing.week.plan import plan_week

if TYPE_CHECKING:
    from solvers.logs import Reading

_MOST_BYTES = 200_000
_USUAL_TARGET = {"share": 0.8, "within_seconds": 20.0}
_UNITS = {"s|sec|secs|seconds?": 1, "m|min|mins|minutes?": 60, "h|hr|hrs|hours?": 3600}
# The fields whose option has another name.
_OPTIONS = {
    "within_seconds": "within",
    "service_seconds": "service_time",
    "patience_seconds": "patience",
    "opening_hours": "open",
    "shifts": "shift",
}


def _seconds(text: str) -> float:
    for unit, seconds in _UNITS.items():
        if found := re.fullmatch(rf"(\d+\.?\d*|\.\d+) *(?:{unit})", text.strip().lower()):
            return float(found[1]) * seconds
    if text.strip() == "0":
        return 0.0
    raise argparse.ArgumentTypeError(f"must be a time with its unit, such as 20s, 5min or 1h, not {text[:40]!r}")


def _share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a share such as 0.8 or 80%, not {text[:40]!r}") from None


def _shift(text: str) -> dict[str, object]:
    name, _, rest = text.rpartition("=")
    hours, _, cost = rest.partition("@")
    try:
        return {"name": name, "hours": hours, "cost": float(cost) if cost else None}
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must have a number after @, as in Night=21-6@12, not {text[:40]!r}"
        ) from None


def add_plan_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("demand", "A TIME has its unit: 20s, 5min, 1h.").add_argument
    add(
        "--file-is",
        choices=("log", "forecast", "plan"),
        default="log",
        help="a log, a table of arrivals, or saved inputs",
    )
    add("--service-time", dest="service_seconds", type=_seconds, metavar="TIME", help="the mean, in place of the log's")
    add("--patience", dest="patience_seconds", type=_seconds, metavar="TIME", help="the mean, in place of the log's")
    add("--day-cv", type=_share, metavar="X", help="how much whole days vary, such as 0.1")
    add("--interval-cv", type=_share, metavar="X", help="how much half hours vary besides")
    add("--weeks", type=int, default=DEFAULT_WEEKS, metavar="N", help="learn from the latest N weeks (%(default)s)")
    add("--scale", type=float, metavar="X", help="the weeks to be planned bring X times the work")
    add = command.add_argument_group("target").add_argument
    add("--share", type=_share, metavar="X", help="this share of all arrivals is answered in time (0.8)")
    add("--within", dest="within_seconds", type=_seconds, metavar="TIME", help="what counts as in time (20s)")
    add("--over", choices=("week", "day", "interval"), help="the span over which the share must hold (week)")
    add("--max-abandonment", type=_share, metavar="X", help="at most this share gives up, over the same span")
    add("--max-occupancy", type=_share, metavar="X", help="servers are busy at most this share of any half hour")
    add = command.add_argument_group("people", 'HOURS are such as 9-17, 21:30-6 or "mon-fri 8-18".').add_argument
    add("--open", dest="opening_hours", action="append", metavar="HOURS", help="opening hours; may be repeated")
    add("--least", type=int, metavar="N", help="the fewest who serve while open")
    add("--most", type=int, metavar="N", help="the most who can serve at once")
    add("--shrinkage", type=_share, metavar="X", help="the share of paid time that is not spent at the post")
    add("--shift", dest="shifts", type=_shift, action="append", metavar="[NAME=]HOURS[@COST]", help="may be repeated")
    add = command.add_argument_group("method").add_argument
    add("--no-backlog", dest="backlog", action="store_const", const=False, help="take each half hour as a steady queue")
    add("--no-self-test", action="store_true", help="do not replay the log's weeks")


@contextmanager
def _by_option() -> Iterator[None]:
    """A field's problem is put down to the option that sets it."""
    try:
        yield
    except ScenarioError as error:
        paths = (
            [step for step in problem.path if step not in ("forecast", "target")][:1] for problem in error.problems
        )
        raise ScenarioError(
            Problem((), str(problem))
            if path == ["arrivals"]
            else Problem(tuple(_OPTIONS.get(str(step), step) for step in path), problem.message)
            for path, problem in zip(paths, error.problems, strict=True)
        ) from None


@contextmanager
def _output_aside() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, below Python's reach. Standard output is for the result alone."""
    kept = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _text(data: bytes) -> str:
    # The logs' `is_workbook` would load pandas, which a forecast does not need.
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise refusal("file_is", "only a log may be a workbook or an archive; save a forecast as CSV")
    if len(data) > _MOST_BYTES:
        raise refusal("file_is", f"a forecast or a plan has at most {_MOST_BYTES:,} bytes; is this a log?")
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")


def _saved_inputs(text: str) -> WeekInputs:
    try:
        document = json.loads(text)
        # The command's own output holds its inputs.
        return WeekInputs.from_document(document.get("inputs", document) if isinstance(document, dict) else document)
    except (ValueError, RecursionError) as error:
        raise refusal("file_is", f"this is no saved plan. {error}") from None


def plan_report(options: argparse.Namespace, data: Callable[[int], bytes], read: Callable[[], "Reading"]) -> Document:
    """`data` gives the file's first bytes, and `read` reads it as a log. The path of a problem names its option."""

    def given(part: type[Forecast | Target | WeekInputs]) -> dict[str, object]:
        return {name: value for name, value in vars(options).items() if name in part.model_fields and value is not None}

    with _by_option(), _output_aside():
        reading = read() if options.file_is == "log" else None
        summary, base = reading.summary() if reading else None, dict[str, object]()
        target = Target.from_document(_USUAL_TARGET)
        if summary:
            if not summary.dated:
                raise refusal("file_is", "this log has no dates, which a week's plan needs. Is the file a forecast?")
            typed = {"service_seconds": options.service_seconds, "patience_seconds": options.patience_seconds}
            forecast = forecast_week(summary, days=options.days, weeks=options.weeks, **typed)
        elif options.file_is == "forecast":
            if options.service_seconds is None:
                raise refusal("service_seconds", "is needed with a forecast; give the mean, such as 3min")
            forecast = Forecast.from_document(
                {"arrivals": read_arrivals(_text(data(_MOST_BYTES + 1))), **given(Forecast)}
            )
        else:
            saved = _saved_inputs(_text(data(_MOST_BYTES + 1)))
            forecast, target, base = saved.forecast, saved.target, dict(saved.unfixed() if options.shifts else saved)
        parts = {"forecast": forecast.changed(**given(Forecast)), "target": target.changed(**given(Target))}
        inputs = WeekInputs.from_document({**base, **given(WeekInputs), **parts})
        plan = plan_week(inputs)
        report = plan.report()

        if not base and None in (options.share, options.within_seconds):
            report["notes"].append(
                f"The target is {100 * inputs.target.share:g}% within {inputs.target.within_seconds:g} seconds."
            )
        report["self_test"] = None
        if reading and summary:
            if not options.no_self_test:
                test = self_test(summary, inputs, customers=reading.customers, days=options.days, weeks=options.weeks)
                report["self_test"] = test.report()
                report["notes"].insert(0 if test.holds is False else len(plan.doubts), test.verdict)
            report["notes"] += summary.notes
    return report
