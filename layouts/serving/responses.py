"""What every response gets: its type, compression, caching and the rules that keep the page to itself."""

import gzip
import mimetypes
import os
from collections.abc import Sequence
from functools import lru_cache

from flask import Response, request

try:
    # It packs an answer as tightly as zlib's quickest level, in under half the time.
    from isal.isal_zlib import compress
except ImportError:
    from zlib import compress

EMBED_SETTING = "RUSH_HOUR_EMBED_IN"

_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_COMPRESSED = {*_TYPES.values(), "application/javascript", "application/json", "text/html"}
_LEAST_COMPRESSED_BYTES = 500


def set_file_types() -> None:
    """Python takes them from the system, and some Windows machines call a script plain text."""
    for extension, kind in _TYPES.items():
        mimetypes.add_type(kind, extension)


def content_policy(script_hashes: Sequence[str]) -> str:
    """Nothing is loaded from another site, and no text is run as a script but those with these hashes."""
    rules = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *script_hashes]),
        # Plotly and MathJax write their own style sheets.
        "style-src": "'self' 'unsafe-inline'",
        "img-src": "'self' data: blob:",
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": " ".join(["'self'", *os.environ.get(EMBED_SETTING, "").split()]),
    }
    return "; ".join(f"{name} {sources}" for name, sources in rules.items())


def finished(policy: str, response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    kind = response.mimetype
    if kind in ("text/html", "image/svg+xml"):
        response.headers.update({"Content-Security-Policy": policy, "Referrer-Policy": "no-referrer"})
    if response.status_code != 200:
        return response
    if kind in _COMPRESSED:
        response.headers["Vary"] = "Accept-Encoding"
        if request.accept_encodings["gzip"] and not response.content_encoding:
            _compress(response)
    return response


def _compress(response: Response) -> None:
    response.direct_passthrough = False
    data = response.get_data()
    if len(data) >= _LEAST_COMPRESSED_BYTES:
        response.set_data(compress(data, 1, wbits=31) if request.method == "POST" else _packed_file(data))
        response.content_encoding = "gzip"


# A whole class asks for the same files in the same minute.
@lru_cache(maxsize=128)
def _packed_file(data: bytes) -> bytes:
    return gzip.compress(data, 6)
