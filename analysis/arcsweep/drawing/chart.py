"""A Drawing that can show and save itself."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from arcsweep.drawing.for_screen import plotly_json
from arcsweep.drawing.shapes import Axis, Drawing, HeatMap, Series
from arcsweep.errors import InputError, require_known
from arcsweep.replace import replacing

if TYPE_CHECKING:
    import matplotlib.figure

__all__ = ["FILE_FORMATS", "Axis", "Chart", "HeatMap", "Series", "inches"]

FILE_FORMATS = ("pdf", "svg", "png")
_WIDTHS = {"column": 3.33, "page": 7.0}  # Of the two-column pages of ACM and USENIX.


def inches(width: str | float) -> float:
    try:
        if 2 <= (number := float(_WIDTHS.get(str(width), width))) <= 40:
            return number
    except ValueError:
        pass
    raise InputError(f"{width!r} is no width of a figure. Give column, page, or inches from 2 to 40.")


@dataclass(frozen=True)
class Chart(Drawing):
    """A figure. A notebook shows it; `save` writes it; `plotly` and `matplotlib` hand it over for editing.

    Each library is imported on first use, since that takes a second.
    """

    def plotly(self) -> Any:
        """As a `plotly.graph_objects.Figure`."""
        from plotly.graph_objects import Figure

        return Figure(plotly_json(self)).update_layout(template="none")

    def matplotlib(self, *, width: str | float = "page", title: bool = True) -> "matplotlib.figure.Figure":
        from arcsweep.drawing.for_paper import draw

        return draw(self, inches(width), title)

    def save(self, path: str | Path, *, width: str | float = "page", title: bool = True) -> None:
        """Writes a PDF, SVG or PNG file, by the path's extension. `width` is "column", "page" or inches."""
        from arcsweep.drawing.for_paper import save

        require_known("figure format", Path(path).suffix[1:].lower(), FILE_FORMATS)
        with replacing(path) as draft:
            save(self, draft, inches(width), title)

    def _ipython_display_(self) -> None:
        self.plotly().show()
