"""The command line: `python -m solvers solve FILE` and `python -m solvers fit FILE`."""

import argparse
import json
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from solvers.errors import AccuracyError, Problem, ScenarioError
from solvers.scenarios.base import Document
from solvers.scenarios.document import DEFAULT_LEVELS, report
from solvers.scenarios.files import read_scenario, read_stream


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",") if part.strip()]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be numbers with commas between, such as 0,0.5,2, not {text!r}"
        ) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m solvers", description="Exact answers for a queueing scenario.")
    commands = parser.add_subparsers(dest="command", required=True)
    solve = commands.add_parser("solve", help="print a scenario's steady state as one JSON object")
    solve.add_argument("file", metavar="FILE", help="a scenario file, or - for standard input")
    solve.add_argument(
        "--levels", type=int, default=DEFAULT_LEVELS, metavar="N", help="list queue lengths 0 to N-1 (%(default)s)"
    )
    solve.add_argument("--times", type=_numbers, default=[], metavar="T1,T2,...", help="times for the waiting curves")
    _add_fit_options(commands.add_parser("fit", help="fit a scenario to a log of arrivals, and print one JSON object"))
    return parser


def _add_fit_options(fit: argparse.ArgumentParser) -> None:
    fit.add_argument("file", metavar="FILE", help="a CSV, TSV or xlsx file, or - for standard input")
    add = fit.add_argument_group(
        "reading", "COL is a name, a position from 1, or none. What is left out is detected."
    ).add_argument
    add("--time", metavar="COL[,COL]", help="the arrival time, or a date and a time of day")
    add("--count", metavar="COL", help="the arrivals in the interval that starts then")
    add("--id", metavar="COL", help="rows with one id count once")
    add("--service", metavar="COL", help="the service time")
    add("--service-unit", metavar="UNIT", help="millisecond, second, minute, hour or day")
    add("--date-order", metavar="ORDER", help="dmy (day first), mdy (month first) or ymd")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--time-zone", metavar="ZONE", help="convert UTC times and offsets to this clock, such as Europe/Paris")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add = fit.add_argument_group("fitting", "What is left out is suggested.").add_argument
    add("--days", default="all", metavar="KIND", help="all, weekdays or weekends (%(default)s)")
    add("--periods", type=int, metavar="N", help="the number of periods in the day")
    add("--boundaries", type=_numbers, metavar="H1,H2,...", help="the hours at which periods start")
    add("--service-rate", type=float, metavar="RATE", help="services an hour by one server")
    add("--servers", type=int, metavar="N", help="the number of servers")
    add("--on-the-clock", action="store_true", help="periods of fixed length, in place of Erlang ones")


def _solve(options: argparse.Namespace) -> Document:
    scenario = read_stream(sys.stdin.buffer) if options.file == "-" else read_scenario(options.file)
    return report(scenario, levels=options.levels, times=options.times)


def _fit(options: argparse.Namespace) -> Document:
    # Imported here so that `solve` does not wait for pandas.
    from solvers.logs.command import fit_report

    given = {name: value for name, value in vars(options).items() if name not in ("command", "file")}
    try:
        with nullcontext(sys.stdin.buffer) if options.file == "-" else open(options.file, "rb") as stream:
            return fit_report(stream, **given)
    except ScenarioError as error:
        raise ScenarioError(
            Problem(tuple(f"--{name}".replace("_", "-") for name in problem.path[:1]), problem.message)
            for problem in error.problems
        ) from None


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        result = _fit(options) if options.command == "fit" else _solve(options)
    except (ScenarioError, AccuracyError) as error:
        print(error, file=sys.stderr)
        return 2
    except OSError as error:
        print(f"Cannot read {options.file}: {error.strerror}", file=sys.stderr)
        return 2
    print(json.dumps(result, allow_nan=False))
    return 0


if __name__ == "__main__":
    sys.exit(main())
