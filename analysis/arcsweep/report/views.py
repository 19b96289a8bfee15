"""A panel's views as the page holds them: worked out here, so that its script only has to show them."""

import base64
import gzip
import json
from typing import Any

import pandas as pd

from arcsweep.drawing.chart import Chart
from arcsweep.drawing.for_screen import Json, plotly_json
from arcsweep.export import to_csv
from arcsweep.figures.compare import metric_name
from arcsweep.report.panels import Content, Panel

MOST_VIEWS = 200
MOST_ROWS = 1000
_ROWS_IN_SIGHT = 15
_MOST_CHARACTERS = 200_000

# By the end of a column's name: how its numbers are written, and its heading's unit.
_FORMATS = {
    "_ratio": (100, "{:.2f}", "%"),
    "_share": (100, "{:.1f}", "%"),
    "_points": (1, "{:+.2f}", "points"),
    "_ms": (1, "{:,.2f}", "ms"),
    "_mib": (1, "{:,.1f}", "MiB"),
    "_kib": (1, "{:,.1f}", "KiB"),
}
_HEADINGS = {
    "size_spec": "As given",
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


def pack(panel: Panel, most_bytes: int) -> tuple[list[Json], int]:
    """The views that fit, each compressed on its own so that the browser unpacks only what is looked at.

    Also returns how many did not fit.
    """
    packed: list[Json] = []
    spent_bytes = 0
    for tried, (key, make) in enumerate(panel.views):
        if tried == MOST_VIEWS or spent_bytes > most_bytes:
            return packed, len(panel.views) - tried
        if not is_blank(content := make()):
            text = json.dumps(_described(content), separators=(",", ":"), allow_nan=False)
            packed.append(
                {"key": key, "gzip": base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()}
            )
            spent_bytes += len(packed[-1]["gzip"])
    return packed, 0


def _described(content: Content) -> Json:
    if isinstance(content, Chart):
        return {"chart": plotly_json(content), "note": content.note}
    if isinstance(content, str):
        cut = "Only the start is shown." if len(content) > _MOST_CHARACTERS else ""
        return {"text": content[:_MOST_CHARACTERS], "note": cut}
    rows = content.head(MOST_ROWS)
    columns = [_column(name, rows[name]) for name in rows.columns if _says_something(name, rows)]
    note = f"{len(rows):,} rows: scroll for more." if len(rows) > _ROWS_IN_SIGHT else ""
    if len(content) > MOST_ROWS:
        note = f"The first {MOST_ROWS:,} of {len(content):,} rows; sweep-report --save writes them all."
    return {"columns": columns, "csv": to_csv(rows), "note": note}


def _says_something(name: str, rows: pd.DataFrame) -> bool:
    if name == "size_spec":
        return not rows[name].eq(rows["size"].astype(str)).all()
    if name in ("best_when_tuned", "tuned_hit_ratio"):
        return not rows["tuned_hit_ratio"].eq(rows["hit_ratio"]).all()
    return name.endswith("_setting") or bool(rows[name].astype(object).fillna("").ne("").any())


def _column(name: str, values: "pd.Series[Any]") -> Json:
    numeric = pd.api.types.is_numeric_dtype(values)
    scale, form = 1, "{:,}" if pd.api.types.is_integer_dtype(values) else "{:,.2f}"
    heading = metric_name(name)
    for ending, (its_scale, its_form, unit) in _FORMATS.items():
        if name.endswith(ending):
            scale, form = its_scale, its_form
            heading = f"{metric_name(name if ending == '_ratio' else name.removesuffix(ending))} ({unit})"
    blank = "defaults" if name.endswith("setting") else ""
    cells = [
        "\N{EN DASH}" if pd.isna(value) else form.format(scale * value) if numeric else str(value) or blank
        for value in values.tolist()
    ]
    return {"heading": _HEADINGS.get(name, heading), "numeric": numeric, "cells": cells}
