"""The frame that every page shares, and the callbacks that fill its regions."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from layouts.exchange import answer
from layouts.regions import REGIONS
from layouts.widgets.buttons import browser_button, button
from layouts.widgets.cards import attributes
from solvers.limits import MAX_DOCUMENT_BYTES

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}</head>
<body>
<noscript>Rush Hour needs JavaScript.</noscript>
{%app_entry%}
<div id="toast" role="status"></div>
<label id="reading" hidden><span></span><progress></progress></label>
<dialog id="share" aria-labelledby="share-title"><form method="dialog">
<h2 id="share-title">Share this scenario</h2><button>Close</button>
<img id="share-code" alt="A QR code of the link">
<p id="share-note" class="hint" role="status"></p>
<input id="share-link" aria-label="The link" readonly>
<button type="button" class="primary" data-command="copy">Copy link</button>
<button type="button" data-edit='{"do": "handout"}' title="One HTML file with the charts and numbers">Handout</button>
</form></dialog>
{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def layout() -> Component:
    actions = [
        button("Share", {"do": "share"}, title="A link, a QR code or a handout"),
        button("Save", {"do": "save"}, title="Save this scenario as a file", style="desk"),
        browser_button("Open", "open", title="Open a scenario file", detail=str(MAX_DOCUMENT_BYTES), className="desk"),
        browser_button(
            "Present", "present", title="Large type and few controls", **attributes({"aria-pressed": "false"})
        ),
        browser_button("◐", "theme", title="Light or dark", **attributes({"aria-label": "Light or dark"})),
    ]
    header = [
        html.H1("Rush Hour"),
        html.Nav(id="navigation", **attributes({"aria-label": "Pages"})),
        html.Div(actions, className="actions"),
    ]
    controls = [browser_button("Controls", "sheet"), html.Div(id="controls")]
    results = [
        html.Div(id="notice", role="alert"),
        html.Section(html.P("Solving…", className="headline"), id="summary", **attributes({"aria-label": "Summary"})),
        html.Div(id="tabs"),
        html.Section(id="view", **attributes({"aria-label": "Charts"})),
        html.Div(id="method"),
    ]
    return html.Div(
        [
            html.Header([browser_button("Skip to the results", "skip"), *header]),
            html.Aside(controls, **attributes({"aria-label": "Scenario"})),
            html.Main(results, tabIndex=-1),
            dcc.Store(id="request"),
            dcc.Store(id="reply"),
        ],
        className="shell",
    )


def register(app: Dash) -> None:
    @app.callback(
        Output("reply", "data"),
        *(Output(region, "children") for region in REGIONS),
        Input("request", "data"),
        prevent_initial_call=True,
    )
    def respond(request: Any) -> list[Any]:
        reply, changed = answer(request)
        return [reply, *(changed.get(region, no_update) for region in REGIONS)]

    # Its first call, with no reply yet, sends the address bar's link.
    app.clientside_callback(ClientsideFunction("rushHour", "receive"), Input("reply", "data"))
