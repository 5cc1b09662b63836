"""Scenario files, as editors on any system save them."""

import base64
import json
import os
import re
import zlib

import orjson

from solvers.errors import refusal
from solvers.limits import MAX_DOCUMENT_BYTES
from solvers.scenarios.base import Document
from solvers.scenarios.messages import shown


def read_scenario(path: str | os.PathLike[str]) -> Document:
    """The document in a JSON file of at most 5 MB, in UTF-8, 16 or 32. `solve` and `report` check what it says."""
    with open(path, "rb") as file:
        return decode(file.read(MAX_DOCUMENT_BYTES + 1))


def decode(data: bytes) -> Document:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(data) > MAX_DOCUMENT_BYTES:
        raise refusal((), f"The scenario is larger than the limit of {MAX_DOCUMENT_BYTES // 10**6} MB.")
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise refusal((), f"The scenario is not UTF-8 text (line {line}). Save it as JSON in UTF-8.") from None
    if not text.strip():
        raise refusal((), "The scenario is empty.")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise refusal((), f"The scenario is not valid JSON: {error.msg.lower()} ({where}).") from None
    except RecursionError:
        raise refusal((), "The scenario has brackets nested too deeply.") from None
    if not isinstance(document, dict):
        raise refusal((), f"A scenario must be an object in curly brackets, not {shown(document)}.")
    return document


def encode(document: Document) -> str:
    """JSON for people to read, with each list of numbers on one line."""
    text = json.dumps(document, indent=2, ensure_ascii=False)
    return re.sub(r"\[\n[-+\d.e,\s]*\]", lambda row: "[" + " ".join(row[0][1:-1].split()) + "]", text) + "\n"


def packed(content: Document | bytes) -> str:
    """As a link holds it: deflated, and in base64url."""
    data = content if isinstance(content, bytes) else orjson.dumps(content)
    return base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")


def _integer(digits: str) -> float:
    # Python refuses to read an integer of thousands of digits.
    return int(digits) if len(digits) < 19 else float(digits)


def _without_repeats(pairs: list[tuple[str, object]]) -> Document:
    document: Document = {}
    for key, value in pairs:
        if key in document:
            raise refusal(key[:40], "appears twice in one object; keep one")
        document[key] = value
    return document
