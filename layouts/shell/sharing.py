"""The link that others open, and its QR code."""

from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files

import segno

from layouts.pages.practice.shelf import for_a_class
from layouts.shell import addresses
from layouts.state.workspace import Workspace

DIALOG = (files("layouts.shell") / "share_dialog.html").read_text(encoding="utf-8")

# A longer link makes a code too dense for a phone to read from across a room.
_LONGEST_CODE = 1600


@dataclass(frozen=True)
class SharedLink:
    workspace: Workspace

    @cached_property
    def page(self) -> str:
        return addresses.for_others(self.workspace.address)

    @cached_property
    def address(self) -> str:
        return self.page + self.workspace.model_copy(update={"options": for_a_class(self.workspace.options)}).link

    @property
    def why_no_code(self) -> str:
        if addresses.is_local(self.page):
            return (
                "There is no QR code: this address works only on the computer that runs Rush Hour. "
                "Start it with rush-hour --classroom for phones to join."
            )
        return "There is no QR code: the link is too long for one." if len(self.address) > _LONGEST_CODE else ""

    @cached_property
    def code(self) -> segno.QRCode | None:
        return None if self.why_no_code else segno.make_qr(self.address, error="l")

    @property
    def picture(self) -> str:
        """The code as a data address, with the white margin that a scanner needs."""
        return self.code.svg_data_uri(light="#fff", omitsize=True) if self.code else ""

    def dialog(self) -> dict[str, object]:
        """What `assets/scripts/shell/sharing.js` shows."""
        offered = addresses.offered()
        choices = [*offered.items()] if len(offered) > 1 and self.page in offered else []
        has_scenario = not self.workspace.on_side_page
        usual = f"The link holds {'the whole scenario and the open view' if has_scenario else 'this page’s settings'}."
        advice = " If phones cannot open it, choose the address on their network." if choices else ""
        note = self.why_no_code or usual + advice
        return {
            "address": self.address,
            "code": self.picture,
            "note": note,
            "page": self.page,
            "choices": choices,
            "handout": has_scenario,
        }
