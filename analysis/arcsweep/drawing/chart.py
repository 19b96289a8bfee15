"""The description of a figure. All text in it is plain text, whatever characters it holds."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arcsweep.drawing.style import Style
from arcsweep.errors import require_known

if TYPE_CHECKING:
    import matplotlib.figure

FILE_FORMATS = ("pdf", "svg", "png")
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
class Chart:
    """A figure. A notebook shows it; `save` writes it; `plotly` and `matplotlib` hand it over for editing."""

    title: str
    x: Axis
    y: Axis
    series: list[Series] = field(default_factory=list)
    heat_map: HeatMap | None = None
    note: str = ""  # What was left out to keep it legible.
    height: int = 420  # Pixels on a screen.

    @property
    def legend(self) -> list[Series]:
        return [series for series in self.series if series.in_legend]

    def plotly(self) -> Any:
        """As a `plotly.graph_objects.Figure`."""
        from plotly.graph_objects import Figure

        from arcsweep.drawing.for_screen import plotly_json

        return Figure(plotly_json(self)).update_layout(template="none")

    def matplotlib(self) -> "matplotlib.figure.Figure":
        from arcsweep.drawing.for_paper import draw

        return draw(self)

    def save(self, path: str | Path) -> None:
        """Writes a PDF, SVG or PNG file, by the path's extension."""
        from arcsweep.drawing.for_paper import save

        require_known("figure format", Path(path).suffix[1:].lower(), FILE_FORMATS)
        save(self, Path(path))

    def _ipython_display_(self) -> None:
        self.plotly().show()
