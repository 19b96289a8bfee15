"""Axes with legible ticks, and thinning for series too dense to read."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arcsweep.drawing.shapes import Axis, Numbers, numbers
from arcsweep.text import bytes_text, count_text, spelled_size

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
        f"Lines show at most {MOST_LINE_POINTS:,} of their {count:,} values."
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
    return _size_axis(unit, tuple(sorted(set(zip(numbers(sizes).tolist(), spellings, strict=True)))))


@lru_cache(maxsize=10_000)
def _size_axis(unit: str, sizes: tuple[tuple[float, str], ...]) -> Axis:
    if not sizes:
        return Axis(f"Cache size ({unit})")
    low, high = sizes[0][0], sizes[-1][0]
    log, write = high >= 8 * low, bytes_text if unit == "bytes" else count_text
    labels = {}
    for size, spelling in sizes:
        if spelling.replace("_", "").isdigit() or len(spelling) > 8:
            labels[size] = write(size)
        elif unit == "bytes" and not spelling.endswith("%"):
            labels[size] = spelled_size(spelling)
        else:
            labels[size] = f"{write(size)}\n{spelled_size(spelling)}"
    round_ticks = {mark: write(mark) for mark in _round_numbers(low, high, log)}
    if len(labels) <= 5 and all(spelling.endswith("B") for _, spelling in sizes) and unit == "bytes":
        round_ticks = labels
    place = math.log if log else float
    gap = (place(high) - place(low)) / 12
    ticks: dict[float, str] = {}
    for size, label in (labels if len(labels) <= 30 else round_ticks).items():
        if not ticks or place(size) - place(max(ticks)) >= gap:
            ticks[size] = label
    title = f"Cache size ({unit}{', log scale' if log else ''})"
    return Axis(title, ticks, log, round_ticks=round_ticks if len(round_ticks) > 1 else None)


def _round_numbers(low: float, high: float, log: bool) -> list[float]:
    """From two to six of them between `low` and `high`, or as near to that as there are."""
    ladder = [float(digit * 10**power) for power in range(20) for digit in (1, 2, 5)]
    if log:
        choices = ([mark for mark in ladder[::step] if low <= mark <= high] for step in (1, 3, 6, 12))
        return next(marks for marks in choices if len(marks) <= 6)
    step = next(step for step in ladder if step >= (high - low) / 5)
    return [step * multiple for multiple in range(math.ceil(low / step), int(high // step) + 1)]
