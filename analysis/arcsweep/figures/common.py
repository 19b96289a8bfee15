"""What the figures share."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import wraps
from typing import Concatenate

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from arcsweep.drawing.axes import along
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Series, numbers
from arcsweep.drawing.style import Style
from arcsweep.store import Store
from arcsweep.tables.marks import Arguments, parts_for
from arcsweep.text import spelled_size

MOST_MARKERS = 30
Figure = Callable[Concatenate[Store, Arguments], Chart]


def stamped(draw: Figure[Arguments]) -> Figure[Arguments]:
    """For every figure: estimates say so, and where units mix it shows one of them, and says which."""

    @wraps(draw)
    def figure(store: Store, *arguments: Arguments.args, **named: Arguments.kwargs) -> Chart:
        store = parts_for(draw, store, *arguments, **named)[0]
        stamps = [
            f"Estimates from a {store.sampling}." if store.sampling else "",
            f"Caches sized in {store.unit}." if store.unit else "",
        ]
        chart = draw(store, *arguments, **named)
        return replace(chart, stamp=" ".join(filter(None, stamps))) if any(stamps) else chart

    return figure  # type: ignore[return-value]  # Concatenate cannot say that `store` may be named.


def change_title(store: Store, since: str = "") -> str:
    """For an axis of `change_points`, on which more is always better."""
    verb = "Change" if store.measure.sign > 0 else "Fall"
    return f"{verb} in {store.measure.noun}{since and f' from {since}'} (points)"


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    style: Style,
    notes: list[str] | None = None,
    *,
    log: bool = False,
    margins: ArrayLike | None = None,
) -> Series:
    """A line along rising `x` that stays legible: no markers if it has many points, a dot if it has one."""
    xs, ys = numbers(x), numbers(y)
    if len(xs) > MOST_MARKERS:
        kept = along(np.log(xs) if log else xs)
        xs, ys, style = xs[kept], ys[kept], replace(style, marker=None)
        notes = [notes[at] for at in kept] if notes else None
        margins = None if margins is None else numbers(margins)[kept]
    bars = None if margins is None else (ys - numbers(margins), ys + numbers(margins))
    if len(xs) == 1:
        return Series(name, xs, ys, style, "dots", notes, marker_size=11, y_range=bars)
    return Series(name, xs, ys, style, "line", notes, y_range=bars)


def side_by_side(rank: int, count: int) -> float:
    """How far to move a series along an axis of categories, so that its marks cover no other's."""
    return min(0.12 * count, 0.7) * (rank - (count - 1) / 2) / count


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
    return (
        where
        if size is None
        else f"{where}, size {spelled_size(size) if isinstance(size, str) else format(size, ',')}"
    )
