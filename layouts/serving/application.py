"""The Dash application and its routes."""

import base64
import hashlib
import os
import re
from functools import partial

from dash import ClientsideFunction, Dash, Input
from flask import abort, request

from layouts.exchange.request import MAX_REQUEST_BYTES, RULES
from layouts.pages.data.upload import upload
from layouts.serving import bundles, exchange_route, garbage, responses
from layouts.shell import frame

_LOADING_SCRIPT = bundles.LOADING_SCRIPT.read_text(encoding="utf-8")


class _LeanDash(Dash):
    """Leaves out the scripts that the first screen does without, and watches that the others arrive."""

    def interpolate_index(self, *, metas: str = "", scripts: str = "", **parts: str) -> str:  # type: ignore[override]
        # Only prose needs these, so `markup.js` loads them then. The polyfill also slows string methods, and Plotly.
        scripts = re.sub(r'<script src=("[^"]*/(deps/polyfill@|dcc/)[^"]*")>', r"<script data-for-prose=\1>", scripts)
        scripts = re.sub(r'<script src="[^"]*/dash_table/[^"]*"></script>', "", scripts)
        metas += f"<script>{_LOADING_SCRIPT}</script>"
        return super().interpolate_index(metas=metas, scripts=scripts, **parts)


def dashboard() -> Dash:
    responses.set_file_types()
    plotly, scripts, styles = bundles.plotly(), bundles.scripts(), bundles.styles()
    icon = (bundles.ASSETS / "logo.svg").read_text(encoding="utf-8").strip()
    # Dash would stop with a traceback at a path that lacks a slash at either end.
    path = os.environ.get("DASH_URL_BASE_PATHNAME")
    app = _LeanDash(
        "layouts",
        url_base_pathname=None if path is None else re.sub("/+", "/", f"/{path}/"),
        title="Rush Hour",
        update_title="",
        assets_folder=str(bundles.ASSETS),
        include_assets_files=False,
        external_stylesheets=[styles.path],
        index_string=frame.index(plotly.path, icon, RULES | exchange_route.PACING).replace(
            "{%scripts%}", f'{{%scripts%}}<script src="{scripts.path}"></script>'
        ),
        meta_tags=[
            {"name": "viewport", "content": "width=device-width, initial-scale=1"},
            {"name": "description", "content": "Explore queues that swing between rushes and lulls, exactly."},
        ],
        health_endpoint="healthz",
        add_log_handler=False,
    )
    app.layout = frame.layout()
    # An id never changes, so this runs once, when the page has loaded. It sends the address bar's link.
    app.clientside_callback(ClientsideFunction("rushHour", "start"), Input("view", "id"))

    server, prefix = app.server, app.config.routes_pathname_prefix
    server.add_url_rule(prefix + exchange_route.PATH, view_func=exchange_route.exchange, methods=["POST"])
    server.add_url_rule(f"{prefix}_log", view_func=upload, methods=["POST"])
    for bundle in (plotly, scripts, styles):
        server.add_url_rule(prefix + bundle.path, bundle.path, bundle.response)
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    server.before_request(_refuse_other_bodies)
    policy = responses.content_policy([*app.csp_hashes(), _hash(_LOADING_SCRIPT)])
    server.after_request(partial(responses.finished, policy))
    server.teardown_request(garbage.sweep_if_due)
    return app


def _hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _refuse_other_bodies() -> None:
    """The page packs no request, and Dash's own route would unpack one far past the limit on size."""
    if request.content_encoding:
        abort(415)
    if request.path.endswith("/_dash-update-component"):
        abort(404)
