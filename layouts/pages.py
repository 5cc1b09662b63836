"""The page for each model, in the order of the menus."""

from layouts.explorer.environment_page import EnvironmentPage
from layouts.explorer.rush_hour_page import RushHourPage
from layouts.page import Page
from layouts.textbook.breakdowns import BreakdownsPage
from layouts.textbook.bulk import BulkPage
from layouts.textbook.cyclic import CyclicPage
from layouts.textbook.m_ph_1 import MPH1Page
from layouts.textbook.ph_m_c import PHMcPage
from layouts.textbook.switch_over import SwitchOverPage

PAGES: dict[str, Page] = {
    page.model: page
    for page in (
        RushHourPage(),
        EnvironmentPage(),
        MPH1Page(),
        PHMcPage(),
        SwitchOverPage(),
        CyclicPage(),
        BulkPage(),
        BreakdownsPage(),
    )
}

FIRST_PRESET = "cafe-lunch"
