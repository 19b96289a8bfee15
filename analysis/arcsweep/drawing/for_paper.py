"""A Chart drawn by matplotlib, which writes PDF, SVG and PNG with no browser and no network."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from arcsweep.drawing.axes import shortened
from arcsweep.drawing.chart import Axis, Chart, HeatMap, Series
from arcsweep.drawing.style import DIVERGING, GREY, INK, MARKERS, RULE

_MARKERS = dict(zip(MARKERS, "osD^vXP*p", strict=True))
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SETTINGS: Any = {
    "font.size": 9,
    "text.parse_math": False,  # A name with dollar signs stays as it is.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "arcsweep",  # With no date either, the same figure is the same file.
}
_UNDATED: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}, ".png": {}}


def save(chart: Chart, path: Path) -> None:
    with matplotlib.rc_context(_SETTINGS):
        draw(chart).savefig(path, dpi=200, metadata=_UNDATED[path.suffix.lower()])


def draw(chart: Chart) -> Figure:
    with matplotlib.rc_context(_SETTINGS):
        height_inches = max(chart.height / 115, 0.8 + 0.18 * len(chart.legend))
        figure = Figure(figsize=(7, height_inches), layout="constrained")
        axes = figure.add_subplot()
        drawn = [(series, _draw_series(axes, series)) for series in chart.series]
        if chart.heat_map:
            _draw_heat_map(figure, axes, chart.heat_map)
        _set_axis(axes, "x", chart.x)
        _set_axis(axes, "y", chart.y)
        axes.set_title(shortened(chart.title, 80), loc="left", fontsize=10)
        if chart.legend:
            handles = [handle for series, handle in drawn if series.in_legend]
            legend = axes.legend(
                handles, ["?"] * len(handles), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False
            )
            # Set afterwards, since matplotlib drops a label that starts with an underscore.
            for text, series in zip(legend.get_texts(), chart.legend, strict=True):
                text.set_text(shortened(series.name, 32))
        if chart.note:
            figure.supxlabel(chart.note, fontsize=7, color=GREY)
        return figure


def _draw_series(axes: Axes, series: Series) -> Any:
    style = series.style
    if series.kind == "bars":
        start = 0 if series.start is None else series.start
        return axes.barh(series.y, series.x - start, series.thickness, left=start, color=style.colour)
    if series.y_range:
        axes.vlines(series.x, *series.y_range, color=style.colour, linewidth=0.7)
    return axes.plot(
        series.x,
        series.y,
        color=style.colour,
        alpha=series.opacity,
        linestyle="none" if series.kind == "dots" else _DASHES[style.dash],
        linewidth=0.75 * style.width,
        marker=_MARKERS.get(style.marker or "", "o" if series.kind == "dots" else "none"),
        markersize=0.6 * series.marker_size,
    )[0]


def _draw_heat_map(figure: Figure, axes: Axes, heat_map: HeatMap) -> None:
    colours = LinearSegmentedColormap.from_list("change", DIVERGING)
    reach = heat_map.reach
    image = axes.imshow(
        heat_map.values, colours, aspect="auto", interpolation="none", vmin=-reach, vmax=reach
    )
    figure.colorbar(image, ax=axes, label=heat_map.title)
    for (row, column), value in np.ndenumerate(heat_map.values if heat_map.labelled else np.empty((0, 0))):
        if np.isfinite(value):
            colour = "white" if abs(value) > 0.75 * reach else INK
            axes.text(column, row, f"{value:+.2f}", ha="center", va="center", color=colour)


def _set_axis(axes: Axes, letter: str, axis: Axis) -> None:
    ruler = axes.xaxis if letter == "x" else axes.yaxis
    axes.set(**{f"{letter}label": axis.title, f"{letter}scale": "log" if axis.log else "linear"})
    low, high = ruler.get_view_interval()
    if axis.ticks is not None:
        ruler.set_ticks(list(axis.ticks), list(axis.ticks.values()))
        ruler.set_ticks([], minor=True)
    elif high >= 10_000:
        ruler.set_major_formatter(EngFormatter(sep=""))
    if axis.limits or axis.from_zero:
        axes.set(**{f"{letter}lim": axis.limits or (min(low, 0), high)})
    if axis.grid:
        ruler.grid(color=RULE)
    if axis.zero_line:
        (axes.axvline if letter == "x" else axes.axhline)(0, color=GREY, linewidth=0.8, zorder=1)
