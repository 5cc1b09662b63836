"""What the browser holds of a log, and sends along while **Your data** or **Plan** is open."""

from pydantic import BaseModel, Field

from solvers.logs import Preview
from solvers.scenarios.base import Document


class Log(BaseModel):
    name: str = Field(max_length=300)
    # What the user has said about the columns; the rest is detected.
    choices: dict[str, str] = Field(max_length=600)
    preview: Preview
    # By the choice that would settle each, or under "" if none would.
    faults: dict[str, str] = Field(max_length=20)
    # That of the last reading with no faults.
    summary: Document | None = None
