"""Wiring: `create_app()`, `server` for gunicorn, and `main()` for the `rush-hour` command."""

import argparse
import logging
import os
import sys
import webbrowser
from collections.abc import Sequence

from dash import Dash
from threadpoolctl import threadpool_limits

from layouts.pages.lessons.library import FOLDER_SETTING, check_folder
from layouts.serving import classroom, garbage, servers
from layouts.serving.application import dashboard
from solvers import __main__ as commands

DEFAULT_PORT = 8050


def create_app() -> Dash:
    """A new instance of the dashboard."""
    # Requests already run side by side; threads inside the linear algebra would only compete with them.
    threadpool_limits(limits=1)
    # NumPy gives up the interpreter at each call, and by default a busy neighbour may then keep it for 5 ms.
    sys.setswitchinterval(0.0005)
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    check_folder()
    return dashboard()


_app = create_app()
server = _app.server
garbage.keep_what_is_loaded()


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 to 65535, not {text!r}")
    return int(text)


def _folder(text: str) -> str:
    if not os.path.isdir(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a folder")
    return os.path.abspath(text)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] in commands.COMMANDS:
        return commands.main(arguments, "rush-hour")
    others = f"Without a browser: rush-hour {{{','.join(commands.COMMANDS)}}} --help"
    parser = argparse.ArgumentParser(prog="rush-hour", description="Serve the Rush Hour dashboard.", epilog=others)
    reach = parser.add_mutually_exclusive_group()
    reach.add_argument("--host", default="127.0.0.1", help="the address to listen on (%(default)s: this machine only)")
    reach.add_argument("--classroom", action="store_true", help="serve the local network; print the address to join")
    parser.add_argument("--lessons", type=_folder, metavar="FOLDER", help="offer the lessons in this folder too")
    parser.add_argument("--port", type=_port, default=DEFAULT_PORT, help="the port (%(default)s; 0 picks a free one)")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page in a browser")
    options = parser.parse_args(arguments)
    workers = os.environ.get("WEB_CONCURRENCY", "1")
    if not (workers.strip().isdecimal() and int(workers)):
        parser.error(f"WEB_CONCURRENCY must be a whole number from 1, not {workers!r}")
    options.host = "0.0.0.0" if options.classroom else options.host
    if options.lessons:
        os.environ[FOLDER_SETTING] = options.lessons

    try:
        listeners = servers.listen(options.host, options.port)
    except (OSError, ValueError) as error:
        print(
            f"Cannot listen on {options.host}, port {options.port}: {error}. Try another --port or --host.",
            file=sys.stderr,
        )
        return 2
    port = listeners[0].getsockname()[1]
    host = {"0.0.0.0": "127.0.0.1", "*": "127.0.0.1", "::": "::1"}.get(options.host, options.host)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}{_app.config.routes_pathname_prefix}"
    print(f"Rush Hour is at {address} (Ctrl+C stops it)", flush=True)
    if options.classroom:
        # The teacher's own page opens at the address to join, so that its QR codes work on the students' phones.
        address = classroom.invite(f":{port}{_app.config.routes_pathname_prefix}") or address
    servers.serve(server, listeners, lambda: options.no_browser or webbrowser.open(address))
    return 0


if __name__ == "__main__":
    sys.exit(main())
