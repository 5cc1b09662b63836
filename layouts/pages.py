"""The page for each model."""

from layouts.explorer.rush_hour_page import RushHourPage
from layouts.page import Page

PAGES: dict[str, Page] = {page.model: page for page in (RushHourPage(),)}

FIRST_PRESET = "cafe-lunch"
