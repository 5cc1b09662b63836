"""The command line: `python -m solvers solve FILE`."""

import argparse
import json
import sys
from collections.abc import Sequence

from solvers.errors import AccuracyError, ScenarioError
from solvers.scenarios.document import DEFAULT_LEVELS, report
from solvers.scenarios.files import read_scenario, read_stream


def _times(text: str) -> list[float]:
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
    solve.add_argument("--times", type=_times, default=[], metavar="T1,T2,...", help="times for the waiting curves")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        scenario = read_stream(sys.stdin.buffer) if options.file == "-" else read_scenario(options.file)
        result = report(scenario, levels=options.levels, times=options.times)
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
