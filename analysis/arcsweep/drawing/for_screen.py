"""A Drawing as Plotly's JSON."""

import html
import math
from functools import lru_cache
from typing import Any

from arcsweep.drawing.axes import shortened
from arcsweep.drawing.shapes import Axis, Drawing, HeatMap, Numbers, Series
from arcsweep.drawing.style import DIVERGING, GREY, INK, RULE, TICK

Json = dict[str, Any]


def plotly_json(chart: Drawing, digits: int = 10) -> Json:
    """`digits` is how many of each y to keep."""
    data = [_series(series, chart, digits) for series in chart.series]
    title = _text(shortened(chart.title, 100)) + (f"<br><b>{_text(chart.stamp)}</b>" if chart.stamp else "")
    if chart.heat_map:
        data.append(_heat_map(chart.heat_map))
    layout = {
        "title": {"text": title, "x": 0, "xref": "paper", "font": {"size": 14}},
        "xaxis": _axis(chart.x),
        "yaxis": _axis(chart.y),
        "height": max(chart.height, 110 + 20 * len(chart.legend)),
        "margin": {"l": 80, "r": 20 if chart.heat_map else 190, "t": 62 if chart.stamp else 44, "b": 56},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "showlegend": bool(chart.legend),
        "legend": {"font": {"size": 12}, "traceorder": "normal"},
        "barmode": "overlay",
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
    }
    return {"data": data, "layout": layout}


@lru_cache(maxsize=1000)
def _text(text: str) -> str:
    """Plotly reads tags such as <a> in all text, and %{...} in hover templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("\n", "<br>")


def _list(values: Numbers, digits: int = 10) -> list[float | None]:
    plain: list[Any] = values.tolist()
    if all(map(float.is_integer, plain)):
        return list(map(int, plain))
    return [float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in plain]


def _axis(axis: Axis) -> Json:
    described: Json = {
        "title": {"text": _text(axis.title), "standoff": 10, "font": {"size": 13}},
        "type": "log" if axis.log else "linear",
        "automargin": True,
        "showgrid": axis.grid,
        "gridcolor": RULE,
        "zeroline": axis.zero_line,
        "zerolinecolor": GREY,
        "showline": True,
        "linecolor": GREY,
        "ticks": "outside",
        "tickcolor": GREY,
        "exponentformat": "SI",
        "rangemode": "tozero" if axis.from_zero else "normal",
    }
    if axis.ticks is not None:
        described.update(tickvals=list(axis.ticks), ticktext=[_text(text) for text in axis.ticks.values()])
    if axis.limits:
        described["range"] = list(axis.limits)
    return described


def _series(series: Series, chart: Drawing, digits: int) -> Json:
    style = series.style
    hover = [f"<b>{_text(series.name)}</b>", *(["%{hovertext}"] if series.notes else [])]
    for letter, axis in (("x", chart.x), ("y", chart.y)):
        if axis.grid and series.start is None:  # Categories and stacked bars are told in the notes.
            hover.append(f"{_text(axis.title.replace(', log scale', ''))}: %{{{letter}:,.4~f}}")
    described: Json = {
        "name": _text(shortened(series.name)),
        "x": _list(series.x),
        "y": _list(series.y, digits),
        "showlegend": series.in_legend,
        "opacity": series.opacity,
        "hovertext": [_text(note) for note in series.notes or []],
        "hovertemplate": "<br>".join(hover) + "<extra></extra>",
        "marker": {"color": style.colour},
    }
    if series.kind == "bars":
        described.update(type="bar", orientation="h", width=series.thickness)
        described["marker"]["line"] = {"width": 0}
        if series.start is not None:
            described.update(base=_list(series.start), x=_list(series.x - series.start))
        return described
    described["marker"].update(symbol=style.marker or "circle", size=series.marker_size)
    described.update(
        type="scatter",
        mode="markers" if series.kind == "dots" else "lines+markers" if style.marker else "lines",
        line={"color": style.colour, "dash": style.dash, "width": style.width},
        cliponaxis=False,
    )
    if style.marker == TICK:
        described["marker"]["line"] = {"color": style.colour, "width": 2}
    elif series.kind == "dots":
        described["marker"]["line"] = {"color": "white", "width": 0.7}
    for letter, middle, ends in (("x", series.x, series.x_range), ("y", series.y, series.y_range)):
        if ends:
            below, above = _list(middle - ends[0], digits), _list(ends[1] - middle, digits)
            whisker = {"thickness": 1.2, "width": 3, "color": style.colour}
            described[f"error_{letter}"] = {"array": above, "arrayminus": below, **whisker}
    return described


def _heat_map(heat_map: HeatMap) -> Json:
    return {
        "type": "heatmap",
        "z": [_list(row) for row in heat_map.values],
        "zmin": -heat_map.reach,
        "zmax": heat_map.reach,
        "colorscale": [[at / (len(DIVERGING) - 1), colour] for at, colour in enumerate(DIVERGING)],
        "colorbar": {"title": {"text": _text(heat_map.title), "side": "right"}, "thickness": 14},
        "hovertext": [[_text(note) for note in row] for row in heat_map.notes or []],
        "hovertemplate": ("%{hovertext}<br>" if heat_map.notes else "") + "%{z:+.3f} points<extra></extra>",
        "hoverongaps": False,
        **({"texttemplate": "%{z:+.2f}", "xgap": 2, "ygap": 2} if heat_map.labelled else {}),
    }
