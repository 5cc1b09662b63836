"""Arrays as short text, so that a summary can travel to a browser and back."""

import base64
import zlib

import numpy as np

from solvers.arrays import Array, frozen
from solvers.errors import refusal


def pack(values: Array) -> str:
    """Single-precision numbers, compressed, in base64."""
    return base64.b64encode(zlib.compress(values.astype("<f4").tobytes())).decode()


def unpack(text: str, size: int, field: str) -> Array:
    """Exactly `size` numbers, each NaN or finite and 0 or more. No more than that is ever inflated."""
    try:
        raw = zlib.decompressobj().decompress(base64.b64decode(text, validate=True), 4 * size + 1)
    except (ValueError, zlib.error):
        raise refusal(field, "is damaged; read the log again") from None
    if len(raw) != 4 * size:
        raise refusal(field, f"must hold {size:,} numbers; read the log again")
    with np.errstate(invalid="ignore"):
        values = frozen(np.frombuffer(raw, "<f4"))
    if ((values < 0) | np.isinf(values)).any():
        raise refusal(field, "holds a negative or infinite number; read the log again")
    return values
