"""What the figures share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from arcsweep.drawing.axes import along
from arcsweep.drawing.chart import Series, numbers
from arcsweep.drawing.style import Style

MOST_MARKERS = 30


def line(
    name: str, x: ArrayLike, y: ArrayLike, style: Style, notes: list[str] | None = None, *, log: bool = False
) -> Series:
    """A line along rising `x` that stays legible: no markers if it has many points, a dot if it has one."""
    xs, ys = numbers(x), numbers(y)
    if len(xs) == 1:
        return Series(name, xs, ys, style, "dots", notes, marker_size=11)
    kept = along(np.log(xs) if log else xs)
    style = style if len(xs) <= MOST_MARKERS else replace(style, marker=None)
    return Series(name, xs[kept], ys[kept], style, "line", [notes[at] for at in kept] if notes else None)


def groups(table: pd.DataFrame, column: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """The table's rows by this column's value, in the order of first appearance."""
    return ((str(name), rows) for name, rows in table.groupby(column, sort=False))


def highest_first(table: pd.DataFrame, column: str) -> list[tuple[str, pd.DataFrame]]:
    """The rows of each policy, in the order of their lines from the top, so that the legend matches."""
    return sorted(groups(table, "policy"), key=lambda group: -group[1][column].mean())


def named(rows: pd.DataFrame) -> str:
    """The policy and the setting of the first row."""
    return f"{rows['policy'].iloc[0]} {rows['setting'].iloc[0]}".strip()


def setting_notes(rows: pd.DataFrame) -> list[str]:
    return [setting or "defaults" for setting in rows["setting"].tolist()]


def scope(trace: str | None, size: int | str | None = None) -> str:
    """For titles: "P3, size 5%"."""
    where = "all traces" if trace is None else trace
    return where if size is None else f"{where}, size {size if isinstance(size, str) else format(size, ',')}"
