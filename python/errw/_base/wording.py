"""Numbers, lists and windows as they are written for a reader."""

import math
from collections.abc import Iterable, Sequence

MISSING = "–"
_MOST_LISTED = 8


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count and its noun: "1 paper", "1,200 papers"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """The words as "a, b and c"."""
    *rest, last = words
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def value_text(value: object) -> str:
    """A setting, with the digits that were given: thousands separated, and a lattice's sides as "3 × 4"."""
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, list | tuple) and value and all(isinstance(one, float) for one in value):
        return f"[{', '.join(map(value_text, value[:_MOST_LISTED]))}{', …' * (len(value) > _MOST_LISTED)}]"
    if isinstance(value, list | tuple):
        return " × ".join(map(str, value))
    return str(value)


def cell_text(value: object) -> str:
    """A measurement: like `value_text`, but a float has three significant digits, or all its whole ones."""
    if not isinstance(value, float):
        return value_text(value)
    if math.isnan(value):
        return MISSING
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def bits_text(bits: float) -> str:
    """A number of bits, to two decimals, or to three where that would show too little."""
    return f"{bits:z.{3 if 0 < abs(bits) < 0.1 else 2}f}".replace("-", "−")


def interval_text(interval: Sequence[float | None] | None, style: str | None = None) -> str:
    """An interval as "1.2 to 3.4", in a format `style` or else as `cell_text` writes its ends."""
    if interval is None or interval[0] is None:
        return MISSING
    return " to ".join(cell_text(end) if style is None else format(end, style) for end in interval)


def window_text(window: Sequence[float]) -> str:
    """A fit's window, as it is shown beside β."""
    return "t = {:,.0f} to {:,.0f}".format(*window)


def parameter_text(name: str) -> str:
    """A parameter's name in prose and on axes, where dw is the paper's δw."""
    return "δw" if name == "dw" else name.replace("_", " ")


def readable(text: str) -> str:
    """`text` with the bytes of a file name that are not UTF-8 spelled out, so that a table can hold it."""
    return text.encode(errors="backslashreplace").decode()
