"""A Drawing drawn by matplotlib, which writes PDF, SVG and PNG with no browser and no network."""

import math
from pathlib import Path
from textwrap import fill
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import EngFormatter, MaxNLocator

from arcsweep.drawing.axes import shortened
from arcsweep.drawing.shapes import Axis, Drawing, HeatMap, Series
from arcsweep.drawing.style import DIVERGING, GREY, INK, MARKERS, RULE, TICK

_MARKERS = dict(zip(MARKERS, "osD^vXP*p", strict=True)) | {TICK: "|"}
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
_NARROW_INCHES = 5  # Below this the legend goes under the plot.
_CHARACTERS_AN_INCH = 17


def save(chart: Drawing, path: Path, inches: float, titled: bool) -> None:
    with matplotlib.rc_context(_settings(inches)):
        figure = draw(chart, inches, titled)
        # Left to itself, savefig would draw everything twice in order to lay it out.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(path, dpi=200, metadata=_UNDATED[path.suffix.lower()])


def _settings(inches: float) -> Any:
    return _SETTINGS | {"font.size": 8} if inches < _NARROW_INCHES else _SETTINGS


def draw(chart: Drawing, inches: float, titled: bool) -> Figure:
    narrow, across = inches < _NARROW_INCHES, int(_CHARACTERS_AN_INCH * inches)
    names = [shortened(series.name, 32) for series in chart.legend]
    columns = max(1, across // (max(map(len, names), default=0) + 6)) if narrow else 1
    height = max(chart.height / 115, 0.8 + 0.18 * len(names))
    if narrow:
        rows = len(chart.y.ticks or ())
        height = max(chart.height / 185, 0.7 + 0.13 * rows) + 0.15 * math.ceil(len(names) / columns)
    with matplotlib.rc_context(_settings(inches)):
        figure = Figure(figsize=(inches, height), layout="constrained")
        axes = figure.add_subplot()
        drawn = [(series, _draw_series(axes, series, 0.7 if narrow else 1)) for series in chart.series]
        if chart.heat_map:
            _draw_heat_map(figure, axes, chart.heat_map, 5 if narrow else 12)
        _set_axis(axes, "x", chart.x, int(0.7 * across))
        _set_axis(axes, "y", chart.y, 32 if narrow else 60)
        heading = filter(None, [shortened(chart.title, 80) if titled else "", chart.stamp])
        if text := "\n".join(fill(line, int(0.72 * across)) for line in heading):
            axes.set_title(text, loc="left", y=1, fontsize="medium" if narrow else 10)
        if names:
            handles = [handle for series, handle in drawn if series.in_legend]
            _draw_legend(figure, axes, handles, names, columns if narrow else 0)
        if chart.note and narrow:  # The legend has its place.
            axes.set_xlabel(f"{axes.get_xlabel()}\n{fill(chart.note, int(0.7 * across))}")
        elif chart.note:
            figure.supxlabel(fill(chart.note, across), fontsize=7, color=GREY)
        return figure


def _draw_legend(figure: Figure, axes: Axes, handles: list[Any], names: list[str], columns: int) -> None:
    """Under the plot in so many columns, or with none beside it."""
    blanks = ["?"] * len(names)
    if columns:
        legend = figure.legend(
            handles,
            blanks,
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=7,
            columnspacing=1,
        )
    else:
        legend = axes.legend(handles, blanks, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    # Set afterwards, since matplotlib drops a label that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def _draw_series(axes: Axes, series: Series, scale: float) -> Any:
    style = series.style
    if series.kind == "bars":
        start = 0 if series.start is None else series.start
        return axes.barh(series.y, series.x - start, series.thickness, left=start, color=style.colour)
    if series.y_range:
        axes.vlines(series.x, *series.y_range, color=style.colour, linewidth=0.7)
    if series.x_range:
        axes.hlines(series.y, *series.x_range, color=style.colour, linewidth=0.7)
    return axes.plot(
        series.x,
        series.y,
        color=style.colour,
        alpha=series.opacity,
        linestyle="none" if series.kind == "dots" else _DASHES[style.dash],
        linewidth=0.75 * scale * style.width,
        marker=_MARKERS.get(style.marker or "", "o" if series.kind == "dots" else "none"),
        markersize=0.6 * scale * series.marker_size,
    )[0]


def _draw_heat_map(figure: Figure, axes: Axes, heat_map: HeatMap, most_labelled: int) -> None:
    colours = LinearSegmentedColormap.from_list("change", DIVERGING)
    reach = heat_map.reach
    image = axes.imshow(
        heat_map.values, colours, aspect="auto", interpolation="none", vmin=-reach, vmax=reach
    )
    figure.colorbar(image, ax=axes, label=fill(heat_map.title, 36))
    labelled = max(heat_map.values.shape) <= most_labelled
    for (row, column), value in np.ndenumerate(heat_map.values if labelled else np.empty((0, 0))):
        if np.isfinite(value):
            colour = "white" if abs(value) > 0.75 * reach else INK
            axes.text(column, row, f"{value:+.2f}", ha="center", va="center", color=colour, size="small")


def _set_axis(axes: Axes, letter: str, axis: Axis, room: int) -> None:
    """`room` is how many characters fit along it."""
    ruler = axes.xaxis if letter == "x" else axes.yaxis
    title = fill(axis.title, room)
    axes.set(**{f"{letter}label": title, f"{letter}scale": "log" if axis.log else "linear"})
    low, high = ruler.get_view_interval()
    ticks = axis.round_ticks or axis.ticks
    if ticks is not None:
        labels = [shortened(label, int(0.7 * room)) if letter == "y" else label for label in ticks.values()]
        crowded = letter == "x" and len(labels) * (max(map(len, labels), default=0) + 1) > 1.15 * room
        slant: Any = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        ruler.set_ticks(list(ticks), labels, **slant)
        ruler.set_ticks([], minor=True)
    else:
        ruler.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        if high >= 10_000:
            ruler.set_major_formatter(EngFormatter(sep=""))
    if axis.limits or axis.from_zero:
        axes.set(**{f"{letter}lim": axis.limits or (min(low, 0), high)})
    if axis.grid:
        ruler.grid(color=RULE)
    if axis.zero_line:
        (axes.axvline if letter == "x" else axes.axhline)(0, color=GREY, linewidth=0.8, zorder=1)
