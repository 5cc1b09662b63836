"""Numbers and times in words. Every digit shown is a correctly rounded digit of the value."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context

from solvers.lazy import cached_property

_SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "days": 86400.0}
_SHOWN_FROM = (("days", 3 * 86400), ("h", 2 * 3600), ("min", 2 * 60), ("s", 0.5))
_SYMBOLS = {"millisecond": "ms", "second": "s", "minute": "min", "hour": "h", "day": "days"}
_SPELLINGS = {
    "ms": "millisecond",
    "s": "second",
    "sec": "second",
    "min": "minute",
    "h": "hour",
    "hr": "hour",
    "d": "day",
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

COMMON_UNITS = ("second", "minute", "hour", "day", "week")


def figures(value: float, digits: int = 3) -> str:
    """To so many significant figures, though never dropping a digit before the point."""
    # A screen has a hundred numbers, and most need only this.
    if digits > 1 and 1e-4 <= value < (99 if digits > 2 else 9):
        return f"{float(value):#.{digits}g}"
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "∞" if value > 0 else "–"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if not -5 < int(exponent) < 7:
        return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}".replace("-", "−")
    return f"{value:,.{max(0, digits - 1 - int(exponent))}f}".replace("-", "−")


def plain(value: float, digits: int = 4) -> str:
    """Like `figures`, without trailing zeros: for values that someone chose."""
    text = figures(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "×" not in text else text


def rounded(value: float, digits: int) -> float:
    """To so many significant figures."""
    return float(f"{value:.{digits}g}")


def rounded_up(value: float, digits: int = 3) -> float:
    return float(Context(prec=digits, rounding=ROUND_CEILING).create_decimal(f"{value:.12g}"))


def percent(share: float) -> str:
    """Whole percent, with more digits where rounding would wrongly say 0% or 100%."""
    if not math.isfinite(share):
        return "–"
    if 1e-12 < abs(1 - share) < 0.01:
        return f"{100 * share:.{-math.floor(math.log10(abs(1 - share)) + 1e-6) - 2}f}%"
    if share < 1e-12:
        return "0%"
    return f"{plain(100 * share, 2)}%"


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def complex_text(value: complex, places: int) -> str:
    real, imaginary = (f"{round(part, places) + 0.0:.{places}f}" for part in (value.real, abs(value.imag)))
    return (f"{real} {'+' if value.imag > 0 else '-'} {imaginary}i" if float(imaginary) else real).replace("-", "−")


def conversion(source: str, target: str) -> float | None:
    """The factor from one unit to another, by their symbols, if they are the same or both are known times."""
    if source in _SECONDS and target in _SECONDS:
        return _SECONDS[source] / _SECONDS[target]
    return 1.0 if source == target else None


@dataclass(frozen=True)
class Title:
    """The words on an axis whose unit depends on the scenario. Two such axes are compared by `unit` alone."""

    text: str
    unit: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Scale:
    """A unit for showing times: multiply the scenario's times by `factor`."""

    factor: float
    symbol: str

    def title(self, quantity: str) -> Title:
        return Title(f"{quantity} ({self.symbol})" if self.symbol else quantity, self.symbol)


@dataclass(frozen=True)
class Units:
    """The scenario's time unit. A known one lets 0.8 hours be shown as 48 min; any other is only a label."""

    label: str

    @cached_property
    def name(self) -> str:
        word = self.label.strip().lower()
        word = _SPELLINGS.get(word) or _SPELLINGS.get(word.removesuffix("s"), word.removesuffix("s"))
        return word if word in _SYMBOLS or word in COMMON_UNITS else self.label.strip() or "time unit"

    @cached_property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.name) or {"time unit": "units", "week": "weeks"}.get(self.name, self.name)

    @cached_property
    def per(self) -> str:
        """As in "14 /h"."""
        return "/" + {"days": "day", "weeks": "week", "units": "unit"}.get(self.symbol, self.symbol)

    def scale(self, time: float) -> Scale:
        """The unit in which this time reads best."""
        if self.name not in _SYMBOLS or time == 0:
            return Scale(1.0, self.symbol)
        own = _SECONDS[self.symbol]
        symbol = next((unit for unit, least in _SHOWN_FROM if time * own >= least), "ms")
        return Scale(own / _SECONDS[symbol], symbol)

    def time(self, time: float) -> str:
        scale = self.scale(time)
        return f"{figures(time * scale.factor)}\u00a0{scale.symbol}" if time else "0"

    def rounded(self, time: float) -> str:
        """To one figure, in a form that `read_time` takes back."""
        scale = self.scale(time)
        return f"{rounded(time * scale.factor, 1):g} {scale.symbol}"

    def rate(self, rate: float) -> str:
        return f"{plain(rate)} per {self.name}"

    def rate_title(self, quantity: str) -> Title:
        return Title(f"{quantity} per {self.name}", self.per)
