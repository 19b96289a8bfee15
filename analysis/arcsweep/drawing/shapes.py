"""The description of a figure. All text in it is plain text, whatever characters it holds."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arcsweep.drawing.style import Style

Numbers = NDArray[np.float64]


def numbers(values: ArrayLike) -> Numbers:
    return np.asarray(values, dtype=np.float64)


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: dict[float, str] | None = None  # Chosen by the library if None.
    log: bool = False
    limits: tuple[float, float] | None = None
    from_zero: bool = False
    zero_line: bool = False
    grid: bool = True
    round_ticks: dict[float, str] | None = None  # For paper, where `ticks` are not round.


@dataclass(frozen=True)
class Series:
    """A line, loose dots, or horizontal bars that reach from `start` to `x`."""

    name: str
    x: Numbers
    y: Numbers
    style: Style
    kind: Literal["line", "dots", "bars"] = "line"
    notes: list[str] | None = None  # One for each point, shown on hovering.
    in_legend: bool = True
    marker_size: float = 7
    opacity: float = 1
    y_range: tuple[Numbers, Numbers] | None = None  # Whiskers.
    x_range: tuple[Numbers, Numbers] | None = None
    start: Numbers | None = None
    thickness: float = 0.7


@dataclass(frozen=True)
class HeatMap:
    """Cells at whole-numbered positions, coloured around zero; NaN is a gap."""

    title: str
    values: Numbers
    notes: list[list[str]] | None = None

    @property
    def reach(self) -> float:
        return float(np.nanmax(np.abs(self.values), initial=0.01))

    @property
    def labelled(self) -> bool:
        return bool(max(self.values.shape) <= 12)


@dataclass(frozen=True)
class Drawing:
    """All that a figure shows."""

    title: str
    x: Axis
    y: Axis
    series: list[Series] = field(default_factory=list)
    heat_map: HeatMap | None = None
    note: str = ""  # What was left out to keep it legible.
    height: int = 420  # Pixels on a screen.
    stamp: str = (
        ""  # What must not be missed, such as that these are estimates. It stays when the title goes.
    )

    @property
    def legend(self) -> list[Series]:
        return [series for series in self.series if series.in_legend]
