"""A panel's views as the page holds them: worked out here, so that its script only has to show them."""

import base64
import gzip
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from arcsweep.drawing.chart import Chart
from arcsweep.drawing.for_screen import Json, plotly_json
from arcsweep.export import to_csv
from arcsweep.report.panels import Content, Panel
from arcsweep.text import metric_name, spelled_size

MOST_ROWS = 20_000
_MOST_CHARACTERS = 200_000
_SHEET_CHARACTERS = 300_000
_KEY_BYTES = 8  # What a view adds to its panel's compressed list of them, at most but for long random names.

# By the end of a column's name: how its numbers are written, and its heading's unit.
_FORMATS = {
    "_ratio": (100, "{:.2f}", "%"),
    "_share": (100, "{:.1f}", "%"),
    "_points": (1, "{:+.2f}", "points"),
    "_margin": (100, "{:.2f}", "± points"),
    "_ms": (1, "{:,.2f}", "ms"),
    "_mib": (1, "{:,.1f}", "MiB"),
    "_kib": (1, "{:,.1f}", "KiB"),
}
_HEADINGS = {
    "size_spec": "Size as given",
    "margin_points": "± 95% (points)",
    "margin_share": "± 95% (%)",
    "deviation": "Deviation (points)",
    "penalty_share": "Penalty (% of the highest)",
    "min_hit_ratio": "min (%)",
    "arc_hit_ratio": "ARC hits (%)",
    "l2_hit_ratio": "L2ARC hits (%)",
}


def is_blank(content: Content) -> bool:
    if isinstance(content, Chart):
        drawn = (
            content.heat_map.values.size if content.heat_map else sum(len(one.x) for one in content.series)
        )
        return drawn == 0
    return len(content) == 0


def most_views(panel: Panel, traces: int) -> int:
    """A limit on time. Up to some hundreds of traces, there is a view for each."""
    return len(panel.views) if panel.quick else 200 + (traces if traces <= 500 else 0)


def compressed(text: str) -> str:
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


@dataclass
class Packed:
    """A panel's views in sheets, each compressed alone so that the browser unpacks only what it shows."""

    sheets: list[str] = field(default_factory=list)
    keys: list[list[tuple[str, ...]]] = field(default_factory=list)  # Of each sheet's views.
    tried: int = 0  # How many of the panel's views are in the sheets, or blank.
    spent_bytes: int = 0


def pack(panels: Sequence[Panel], traces: int, most_bytes: int) -> list[Packed]:
    """Gives the next sheet to the panel that has had least room, until all are done or the page is full."""
    packed = [Packed() for _ in panels]
    waiting = {at: _sheets(panel, most_views(panel, traces)) for at, panel in enumerate(panels)}
    weights = [12 if panel.name == "by-size" else 1 for panel in panels]
    while waiting:
        at = min(waiting, key=lambda at: packed[at].spent_bytes / weights[at])
        own, found = packed[at], next(waiting[at], None)
        size = len(found[0]) + _KEY_BYTES * len(found[1]) if found else 0
        if found is None or (own.sheets and size > most_bytes):
            del waiting[at]
            continue
        if found[1]:
            own.sheets.append(found[0])
            own.keys.append(found[1])
        own.tried, own.spent_bytes, most_bytes = found[2], own.spent_bytes + size, most_bytes - size
    return packed


def _sheets(panel: Panel, most: int) -> Iterator[tuple[str, list[tuple[str, ...]], int]]:
    """Each sheet, the keys of its views, and how many views have been tried by then."""
    views = panel.views[:most]
    digits = 10 if len(views) < 2000 else 5
    texts: dict[tuple[str, ...], str] = {}
    length = 0
    for tried, (key, make) in enumerate(views, start=1):
        if not is_blank(content := make()):
            texts[key] = json.dumps(_described(content, digits), separators=(",", ":"), allow_nan=False)
            length += len(texts[key])
        if length > _SHEET_CHARACTERS or tried == len(views):
            yield compressed(f"[{','.join(texts.values())}]"), list(texts), tried
            texts, length = {}, 0


def _described(content: Content, digits: int) -> Json:
    if isinstance(content, Chart):
        return {"chart": plotly_json(content, digits), "note": content.note}
    if isinstance(content, str):
        cut = "Only the start is shown." if len(content) > _MOST_CHARACTERS else ""
        return {"text": content[:_MOST_CHARACTERS], "note": cut}
    rows = content.head(MOST_ROWS)
    columns = [_column(name, rows[name]) for name in rows.columns if _says_something(name, rows)]
    note = ""
    if len(content) > MOST_ROWS:
        note = f"The page holds the first {MOST_ROWS:,} of {len(content):,} rows; --save writes them all."
    return {"columns": columns, "csv": to_csv(rows), "note": note}


def _says_something(name: str, rows: pd.DataFrame) -> bool:
    if name == "size_spec":
        return "size" not in rows or not rows[name].eq(rows["size"].astype(str)).all()
    if name == "best_when_tuned" or name.startswith("tuned_"):
        tuned = [column for column in rows.columns if column.startswith("tuned_")]
        return not all(rows[column].eq(rows[column.removeprefix("tuned_")]).all() for column in tuned)
    return name.endswith("_setting") or bool(rows[name].astype(object).fillna("").ne("").any())


def _column(name: str, values: "pd.Series[Any]") -> Json:
    numeric = pd.api.types.is_numeric_dtype(values)
    scale, form = 1, "{:,}" if pd.api.types.is_integer_dtype(values) else "{:,.2f}"
    heading = metric_name(name)
    for ending, (its_scale, its_form, unit) in _FORMATS.items():
        if name.endswith(ending):
            scale, form = its_scale, its_form
            heading = f"{metric_name(name if ending == '_ratio' else name.removesuffix(ending))} ({unit})"
    if name == "margin_points":
        form = "{:.2f}"
    elif name == "size_spec":
        values = values.map(spelled_size)
    elif name.endswith("_margin"):
        heading = "± 95% over seeds (points)"
    blank = "defaults" if name.endswith("setting") else ""
    cells = [
        "\N{EN DASH}" if pd.isna(value) else form.format(scale * value) if numeric else str(value) or blank
        for value in values.tolist()
    ]
    return {"heading": _HEADINGS.get(name, heading), "numeric": numeric, "cells": cells}
