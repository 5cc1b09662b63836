"""The Dash application and the HTTP settings around it."""

from pathlib import Path

from dash import Dash
from flask import Response, request
from flask_compress import Compress

from layouts import shell
from layouts.data.upload import upload

# Room for the largest scenario three times over: as a draft, as a scenario, and as a file being opened.
MAX_REQUEST_BYTES = 20_000_000

_HERE = Path(__file__).resolve().parent


def _assets_folder() -> Path:
    """Inside this package once installed, and beside it in a checkout."""
    return _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"


def dashboard() -> Dash:
    app = Dash(
        "layouts",
        title="Rush Hour",
        update_title="",
        assets_folder=str(_assets_folder()),
        index_string=shell.INDEX,
        meta_tags=[
            {"name": "viewport", "content": "width=device-width, initial-scale=1"},
            {"name": "description", "content": "Explore queues that swing between rushes and lulls, exactly."},
        ],
        hooks={"callback_resolved": "(callback, result) => window.rushHour.resolved(result)"},
        health_endpoint="healthz",
        add_log_handler=False,
    )
    app.layout = shell.layout()
    shell.register(app)
    app.server.add_url_rule(f"{app.config.routes_pathname_prefix}_log", view_func=upload, methods=["POST"])
    app.server.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, COMPRESS_LEVEL=3)
    Compress(app.server)
    app.server.after_request(_with_headers)
    return app


def _with_headers(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "no-referrer"
    if "m" in request.args and "/assets/" in request.path:
        # Dash puts the file's time of change in the address, so a new version has a new address.
        response.headers["Cache-Control"] = "public, max-age=31536000"
    return response
