"""The command line: `python -m solvers` with `solve FILE`, `fit FILE`, `plan FILE` or `homework`."""

import argparse
import errno
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING

from solvers.errors import AccuracyError, Problem, ScenarioError, refusal
from solvers.homework.command import add_homework_options, homework_report
from solvers.limits import MAX_DOCUMENT_BYTES
from solvers.planning.command import add_plan_options, plan_report
from solvers.planning.history import DEFAULT_WEEKS
from solvers.scenarios.base import Document
from solvers.scenarios.document import DEFAULT_LEVELS, report
from solvers.scenarios.files import decode

if TYPE_CHECKING:
    from solvers.logs import Reading


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",") if part.strip()]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be numbers with commas between, such as 0,0.5,2, not {text!r}"
        ) from None


def _parser(program: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=program, description="Exact answers for a queueing scenario.")
    commands = parser.add_subparsers(dest="command", required=True)
    solve = commands.add_parser("solve", help="print a scenario's steady state as one JSON object")
    solve.add_argument("file", metavar="FILE", help="a scenario file, or - for standard input")
    solve.add_argument(
        "--levels", type=int, default=DEFAULT_LEVELS, metavar="N", help="list queue lengths 0 to N-1 (%(default)s)"
    )
    solve.add_argument("--times", type=_numbers, default=[], metavar="T1,T2,...", help="times for the waiting curves")
    _add_fit_options(commands.add_parser("fit", help="fit a scenario to a log of arrivals, and print one JSON object"))
    plan = commands.add_parser("plan", help="plan a week's staff from a log or a forecast, and print one JSON object")
    _add_reading_options(plan)
    add_plan_options(plan)
    add_homework_options(commands.add_parser("homework", help="write seeded exercises for Moodle, Canvas or paper"))
    return parser


# The options of `read_log`, each with its flag, placeholder and help.
_READING = {
    "time": ("--time", "COL[,COL...]", "the arrival time: one column, a date and a time, or year, month, day, hour"),
    "time_is": ("--time-is", "KIND", "clock, or for plain numbers elapsed (since the start) or gap (since the last)"),
    "time_unit": ("--time-unit", "UNIT", "the unit of elapsed times or gaps"),
    "count": ("--count", "COL[,COL...]", "the arrivals in the interval that starts then; several are added up"),
    "repeats": ("--repeats", "RULE", "once or sum, for rows of counts that share an interval"),
    "id": ("--id", "COL", "rows with one id count once"),
    "service": ("--service", "COL|START,END", "the service time, or the times at which service starts and ends"),
    "service_unit": ("--service-unit", "UNIT", "millisecond, second, minute, hour or day"),
    "wait": ("--wait", "COL|START,END", "the time spent in line, in the unit of the service times"),
    "gave_up": ("--gave-up", "COL[=VALUE]", "marks those who left without service; with counts, their number"),
    "where": ("--where", "COL=VALUE", "only these rows; may be repeated"),
    "from_date": ("--from", "DATE", "the first day to read, such as 2025-03-17"),
    "to_date": ("--to", "DATE", "the last day to read"),
    "date_order": ("--date-order", "ORDER", "dmy (day first), mdy (month first) or ymd"),
    "decimal": ("--decimal", "MARK", "point or comma"),
    "time_zone": ("--time-zone", "ZONE", "convert UTC times and offsets to this clock, such as Europe/Paris or UTC+1"),
    "encoding": ("--encoding", "NAME", "such as cp1252"),
    "sheet": ("--sheet", "NAME", "the sheet of a workbook"),
}


def _add_reading_options(command: argparse.ArgumentParser) -> None:
    """The file and the options that every command on a log shares."""
    command.add_argument("file", metavar="FILE", help="a table, a workbook or a server's log, or - for standard input")
    add = command.add_argument_group(
        "reading", "COL is a name, a position from 1, or none. What is left out is detected."
    ).add_argument
    for name, (flag, placeholder, purpose) in _READING.items():
        add(flag, dest=name, metavar=placeholder, help=purpose, action="append" if name == "where" else "store")
    add("--days", default="all", metavar="DAYS", help="all, weekdays, weekends, or some such as mon,tue (%(default)s)")


def _add_fit_options(fit: argparse.ArgumentParser) -> None:
    _add_reading_options(fit)
    add = fit.add_argument_group("fitting", "What is left out is suggested.").add_argument
    add("--periods", type=int, metavar="N", help="the number of periods in the day")
    add("--boundaries", type=_numbers, metavar="H1,H2,...", help="the hours at which periods start")
    add("--service-rate", type=float, metavar="RATE", help="services an hour by one server")
    add("--servers", type=int, metavar="N", help="the number of servers")
    add("--on-the-clock", action="store_true", help="periods of fixed length, in place of Erlang ones")
    add("--service-shape", action="store_true", help="one server, whose service varies as the log's does")


def _solve(options: argparse.Namespace) -> Document:
    scenario = decode(_first_bytes(options.file, MAX_DOCUMENT_BYTES + 1))
    return report(scenario, levels=options.levels, times=options.times)


@contextmanager
def _as_options() -> Iterator[None]:
    """Problems raised in this block name the flag that settles them."""
    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(
            Problem(tuple(_flag(str(name)) for name in problem.path[:1]), problem.message) for problem in error.problems
        ) from None


def _flag(name: str) -> str:
    return _READING[name][0] if name in _READING else f"--{name}".replace("_", "-")


def _first_bytes(file: str, size: int) -> bytes:
    if file == "-" and sys.stdin is None:
        raise OSError(errno.EBADF, "standard input is closed")
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
        return stream.read(size)


def _read(options: argparse.Namespace) -> "Reading":
    # Imported here so that `solve` does not wait for pandas.
    from solvers.logs import MAX_LOG_BYTES, read_log

    given = {name: value for name in _READING if (value := getattr(options, name)) is not None}
    return read_log(_first_bytes(options.file, MAX_LOG_BYTES + 1), **given)


def _fit(options: argparse.Namespace) -> Document:
    from solvers.logs import fit_log
    from solvers.logs.command import fit_report

    choices = ("days", "periods", "boundaries", "service_rate", "servers", "on_the_clock", "service_shape")
    with _as_options():
        summary = _read(options).summary()
        fit = fit_log(summary, **{name: getattr(options, name) for name in choices})
        return fit_report(summary, fit, options.servers, options.service_rate)


def _plan(options: argparse.Namespace) -> Document:
    with _as_options():
        for name, usual in (dict.fromkeys(_READING) | {"days": "all", "weeks": DEFAULT_WEEKS}).items():
            if options.file_is != "log" and getattr(options, name) != usual:
                advice = "choose the days with --open" if name == "days" else "leave it out"
                raise refusal(name, f"is for a log, and the file is a {options.file_is}; {advice}")
        return plan_report(options, partial(_first_bytes, options.file), partial(_read, options))


def _homework(options: argparse.Namespace) -> Document:
    with _as_options():
        return homework_report(options)


COMMANDS = {"solve": _solve, "fit": _fit, "plan": _plan, "homework": _homework}


def main(arguments: Sequence[str] | None = None, program: str = "python -m solvers") -> int:
    options = _parser(program).parse_args(arguments)
    try:
        result = COMMANDS[options.command](options)
    except (ScenarioError, AccuracyError) as error:
        print(error, file=sys.stderr)
        return 2
    except OSError as error:
        print(f"Cannot read {options.file}: {error.strerror}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    try:
        print(json.dumps(result, allow_nan=False), flush=True)
    except OSError as error:
        # A broken pipe is no fault: the reader, such as `head`, has had enough.
        if not isinstance(error, BrokenPipeError):
            print(f"Cannot write the result: {error.strerror}", file=sys.stderr)
        # Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
