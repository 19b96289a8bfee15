"""Axes with legible ticks, and thinning for series too dense to read."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arcsweep.drawing.chart import Axis, Numbers, numbers

MOST_LINE_POINTS = 1000


def shortened(text: str, most: int = 44) -> str:
    """Cuts out the middle, since long names mostly differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def evenly(count: int, most: int) -> NDArray[np.intp]:
    """Up to `most` evenly spaced indices below `count`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.intp))


def along(places: Numbers) -> NDArray[np.intp]:
    """The indices of as many of these rising places as a line can show, spread evenly along the axis."""
    if len(places) <= MOST_LINE_POINTS:
        return np.arange(len(places))
    return np.unique(np.searchsorted(places, np.linspace(places[0], places[-1], MOST_LINE_POINTS)))


def thinning_note(count: int) -> str:
    return (
        f"Lines show at most {MOST_LINE_POINTS:,} of their {count:,} points."
        if count > MOST_LINE_POINTS
        else ""
    )


def distinct_dots(x: Numbers, y: Numbers, cells: int = 60) -> NDArray[np.intp]:
    """The indices of one dot in each cell of a fine grid, so that a cloud keeps its shape and outliers."""
    if len(x) <= 500:
        return np.arange(len(x))
    column, row = (np.round(cells * (values - values.min()) / (np.ptp(values) or 1)) for values in (x, y))
    return np.sort(np.unique(column * (cells + 1) + row, return_index=True)[1])


def category_axis(title: str, labels: Sequence[str], *, downwards: bool = False) -> Axis:
    """Labels at 0, 1, 2 and on; only some of them if all would not fit."""
    longest = max(map(len, labels), default=1)
    room = 60 if downwards else max(2, 100 // (min(longest, 24) + 3))
    step = math.ceil(len(labels) / room) or 1
    ticks = {float(at): shortened(labels[at], 44 if downwards else 24) for at in range(0, len(labels), step)}
    ends = (-0.5, len(labels) - 0.5)
    return Axis(title, ticks, limits=(ends[1], ends[0]) if downwards else ends, grid=False)


def rows_height(rows: int, pixels_each: int = 28) -> int:
    return min(130 + pixels_each * max(rows, 3), 1400)


def size_axis(unit: str, sizes: ArrayLike, spellings: Sequence[str]) -> Axis:
    """Ticks at the sizes that were run, with the grid's spelling below where it says more."""
    labels = {}
    for size, spelling in sorted(set(zip(numbers(sizes).tolist(), spellings, strict=True))):
        plain = spelling.replace("_", "").isdigit() or len(spelling) > 8
        labels[size] = _count(size) + ("" if plain else f"\n{spelling}")
    log = bool(labels) and max(labels) >= 8 * min(labels)
    if len(labels) > 30:  # Too many to name, so round numbers serve better.
        low, high = min(labels), max(labels)
        labels = {mark: _count(mark) for mark in _round_numbers(low, high, log) if low <= mark <= high}
    place = math.log if log else float
    gap = (place(max(labels)) - place(min(labels))) / 12 if labels else 0
    ticks: dict[float, str] = {}
    for size, label in labels.items():
        if not ticks or place(size) - place(max(ticks)) >= gap:
            ticks[size] = label
    return Axis(f"Cache size ({unit}{', log scale' if log else ''})", ticks, log)


def _round_numbers(low: float, high: float, log: bool) -> list[float]:
    digits = (1,) if log and high > 1000 * low else (1, 2, 5)
    ladder = [float(digit * 10**power) for power in range(19) for digit in digits]
    if log:
        return ladder
    step = next(step for step in ladder if step >= (high - low) / 8)
    return [step * multiple for multiple in range(int(low // step), int(high // step) + 1)]


def _count(value: float) -> str:
    for scale, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if value >= scale:
            return f"{value / scale:.3g}{suffix}"
    return f"{value:,.0f}"
