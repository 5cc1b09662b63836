"""A component that a script in `assets` draws."""

from typing import Any

from dash.development.base_component import Component


class BrowserComponent(Component):
    """The script registers a function of the subclass's name on `window.rush_hour`."""

    def __init__(self, **props: Any) -> None:
        # Dash's own constructor would search for a Python package of the namespace's name, once for every property.
        self._props = props

    def to_plotly_json(self) -> dict[str, Any]:
        return {"namespace": "rush_hour", "type": type(self).__name__, "props": self._props}
