"""Everything one browser tab holds. It travels with each request, so any worker can answer."""

from collections.abc import Collection

from pydantic import BaseModel, Field
from typing_extensions import TypedDict

from layouts.state import links
from layouts.state.drafts import Draft, at_most
from layouts.state.log import Log
from layouts.state.options import MAX_OPTIONS
from layouts.state.plan_progress import PlanProgress
from solvers.scenarios.base import Document

_MOST_TOGGLED = 2_000


class SimulationRun(TypedDict):
    """What "Check by simulation" has done so far. `key` is a digest of what was asked of it."""

    key: str
    snapshot: Document
    rounds: int


class Workspace(BaseModel):
    # The last scenario that could be solved: what the charts, the link and a saved file hold.
    scenario: Document
    draft: Draft
    # Choices of view, which the link carries too.
    options: dict[str, str] = Field(default_factory=dict, max_length=MAX_OPTIONS)
    # A scenario of the same model to compare with. The link carries it too.
    pin: Document | None = None
    # The page's address without its `#` part, which only the browser knows.
    address: str = Field(default="", exclude=True)
    # The browser keeps this apart, and sends it only to the pages that need it.
    log: Log | None = Field(default=None, exclude=True)
    simulation: SimulationRun | None = None
    planning: PlanProgress = Field(default_factory=PlanProgress)
    # Sections that are not in their default state, open or closed.
    toggled: list[str] = Field(default_factory=list, max_length=_MOST_TOGGLED)
    # Counts the changes that renumber the form, so that an edit meant for the old form can be told apart.
    revision: int = 0
    notice: str = ""
    # A link to the nearest cycle that can be solved, if the notice is about one that cannot.
    offer: str = ""
    # The trials of a search under way; see `layouts.state.sliced_search`.
    searches: dict[str, dict[str, float]] = Field(default_factory=dict, max_length=1)
    pinned_searches: dict[str, dict[str, float]] = Field(default_factory=dict, max_length=1)
    # The band that each short simulation gave; see `layouts.overlays.spot_checks`.
    spot_checks: dict[str, list[float]] = Field(default_factory=dict, max_length=100)
    # A link to the work left on each other model's page, and on those for data and plans, the latest last.
    elsewhere: dict[str, str] = Field(default_factory=dict, max_length=20)

    @property
    def on_side_page(self) -> bool:
        """Such a page has a scenario only in the background."""
        return "page" in self.options

    @property
    def away(self) -> bool:
        """Whether a lesson or a side page is showing, and not the user's own work."""
        return self.on_side_page or "lesson" in self.options

    @property
    def whole_view(self) -> bool:
        """Whether no chart may be left behind a switch: a lesson or a notebook picks its own by name."""
        return "lesson" in self.options or self.options.get("part") == "all"

    @property
    def name(self) -> str:
        """Of what is on screen, for the tab and for downloads."""
        page = self.options.get("page")
        if page == "plan":
            return self.options.get("name", "").strip() or "Week plan"
        if page == "data" and self.log:
            return self.log.name.rpartition(".")[0] or self.log.name
        return page.capitalize() if page else str(self.scenario.get("name", ""))

    @property
    def link(self) -> str:
        return links.write(self.scenario, self.options, self.pin)

    def is_open(self, section: str, *, default: bool = False) -> bool:
        return default != (section in self.toggled)

    def toggle(self, section: str) -> None:
        if section in self.toggled:
            self.toggled.remove(section)
        else:
            at_most(self.toggled, _MOST_TOGGLED, "sections opened or closed")
            self.toggled.append(section)

    def choice(self, option: str, allowed: Collection[str]) -> str:
        """The option's value if it is one of those allowed, and the first of them if not."""
        value = self.options.get(option, "")
        return value if value in allowed else next(iter(allowed))
