"""The page for each model, in the order of the menus."""

from layouts.explorer.environment_page import EnvironmentPage
from layouts.explorer.rush_hour_page import RushHourPage
from layouts.page import Page
from layouts.textbook.breakdowns import BreakdownsPage

PAGES: dict[str, Page] = {page.model: page for page in (RushHourPage(), EnvironmentPage(), BreakdownsPage())}

FIRST_PRESET = "cafe-lunch"
