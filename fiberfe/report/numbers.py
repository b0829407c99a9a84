"""Numbers as a reader wants them."""

from collections.abc import Collection
from math import ceil, floor, isfinite, log10

DIGITS = 4
LARGEST_PERCENTAGE = 10.0
"""A load factor above this multiplies a unit load, not a design load, and reads badly as a percentage."""


def figure(value: float | None, scale: float | None = None) -> str:
    """Four significant digits, or as many decimals as `scale` needs for four, so that a column's noise reads 0."""
    if value is None or not isfinite(value):
        return "–"
    size = abs(value if scale is None or not isfinite(scale) else scale)
    if size == 0 or abs(value) < size * 1e-9:
        return "0"
    if not 1e-5 <= size < 1e9:
        return f"{value:.{DIGITS - 1}e}".replace("-", "−")
    text = f"{value:.{max(0, DIGITS - 1 - floor(log10(size)))}f}"
    return "0" if float(text) == 0 else text.replace("-", "−")


def short(value: float | None, digits: int = DIGITS) -> str:
    """With no zeros after the point that say nothing, as an input is written."""
    if value is None or not isfinite(value) or not 1e-5 <= abs(value) < 1e9:
        return figure(value)
    text = f"{value:.{max(0, digits - 1 - floor(log10(abs(value))))}f}".replace("-", "−")
    return text.rstrip("0").rstrip(".") if "." in text else text


def seconds(time: float) -> str:
    return f"{short(time)}\N{NO-BREAK SPACE}s"


def round_step(least: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that reaches `least`."""
    decade = 10.0 ** floor(log10(least))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= least * (1 - 1e-12))


def usage(ratio: float | None) -> str:
    """Rounded up, so that a member just over its resistance never reads 1.00. It has a twin in members.js."""
    if ratio is None:
        return "–"
    return "over 99" if ratio > 99 else f"{max(0, ceil(100 * ratio - 1e-7)) / 100:.2f}"


def load(factor: float) -> str:
    """A load factor in words, such as "load factor 0.9312 (93.1 %)"."""
    share = f" ({percent(factor)})" if 0.01 <= factor <= LARGEST_PERCENTAGE else ""
    return f"load factor {figure(factor)}{share}"


def hold_titles(factors: Collection[float]) -> list[str]:
    """Percentages, unless the factors multiply a unit load."""
    return [percent(at) if max(factors) <= LARGEST_PERCENTAGE else f"× {at:g}" for at in factors]


def percent(factor: float) -> str:
    """A structure that fails just short of its load never reads 100 %."""
    rounded = round(100 * factor, 1)
    return f"{min(rounded, 99.9) if factor < 1 - 1e-9 else rounded:g}\N{NO-BREAK SPACE}%"
