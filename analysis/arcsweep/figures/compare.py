"""Policies against each other."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arcsweep.drawing.axes import category_axis, distinct_dots, rows_height, thinning_note
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Axis, Series, numbers
from arcsweep.drawing.style import GREY, INK, TICK, Style, policy_style
from arcsweep.figures.boxes import BOX_NOTE, boxes
from arcsweep.figures.common import (
    MOST_MARKERS,
    change_title,
    groups,
    highest_first,
    line,
    scope,
    setting_notes,
    side_by_side,
    stamped,
)
from arcsweep.store import Store
from arcsweep.tables import compare
from arcsweep.tables.common import contending, margins_over_traces, sizes_in_order, spread
from arcsweep.text import spelled_size

_MOST_DOTS = 2000


def _rivals(store: Store, baseline: str) -> pd.DataFrame:
    rows = contending(compare.changed(store, baseline))
    return rows[rows["policy"] != baseline].astype({"policy": object})


@stamped
def change_by_trace(store: Store, baseline: str | None = None) -> Chart:
    """For each policy, the mean change against the baseline as a bar, and each trace's own as a dot.

    Where the dots would be too many, boxes stand for them.
    """
    baseline = store.baseline(baseline)
    rows = _rivals(store, baseline)
    means = rows.groupby(["policy", "trace"], observed=True)["change_points"].mean().reset_index()
    ranked = highest_first(means, "change_points")
    policies = [policy for policy, _ in ranked]
    chart = Chart(
        f"Change against {store.label(baseline)}, mean over sizes",
        Axis(change_title(store, baseline), from_zero=True, zero_line=True),
        category_axis("", [store.label(policy) for policy in policies], downwards=True),
        height=rows_height(len(ranked)),
    )
    if len(means) > _MOST_DOTS:
        table = spread(rows, ["policy"], "change_points").set_index("policy").loc[policies]
        return replace(chart, series=boxes(table), note=BOX_NOTE)
    middle = numbers([of_policy["change_points"].mean() for _, of_policy in ranked])
    places = numbers(range(len(ranked)))
    series = [
        Series(policy, middle[[at]], places[[at]], policy_style(policy), "bars", ["mean"], in_legend=False)
        for at, policy in enumerate(policies)
    ]
    # Spread over the bar's lower half by the golden ratio, so that equal values do not hide each other.
    jitter = 0.1 + 0.25 * (0.618034 * means.groupby("policy").cumcount() % 1)
    x, y = numbers(means["change_points"]), numbers(means["policy"].map(policies.index) + jitter)
    size = 6 if len(means) < 30 * len(ranked) else 4
    dots = Series(
        "one trace", x, y, Style(INK), "dots", means["trace"].tolist(), marker_size=size, opacity=0.6
    )
    error = numbers(margins_over_traces(rows, "policy", "change_points").loc[policies])
    bars = Series("mean, 95% interval", middle, places - 0.14, Style(INK, TICK), "dots", policies)
    intervals = [replace(bars, x_range=(middle - error, middle + error))] if np.isfinite(error).any() else []
    return replace(chart, series=[*series, dots, *intervals])


@stamped
def change_by_size(store: Store, baseline: str | None = None) -> Chart:
    """At each size, the mean change against the baseline, with whiskers from the worst trace to the best."""
    baseline = store.baseline(baseline)
    table = _rivals(store, baseline)
    sizes = sizes_in_order(table)
    places = {size: at for at, size in enumerate(sizes)}
    ranked = highest_first(table.assign(place=table["size_spec"].astype(object).map(places)), "change_points")
    series = []
    for rank, (policy, rows) in enumerate(ranked):
        found = rows.groupby("place")["change_points"].agg(["mean", "min", "max", "size"])
        notes = [
            f"size {sizes[at]}, traces: {count}" for at, count in zip(found.index, found["size"], strict=True)
        ]
        x = found.index + side_by_side(rank, len(ranked))
        dots = replace(line(store.label(policy), x, found["mean"], policy_style(policy), notes), kind="dots")
        if len(found) <= MOST_MARKERS:
            dots = replace(dots, y_range=(numbers(found["min"]), numbers(found["max"])), marker_size=9)
        series.append(dots)
    ranges = " and range" if len(sizes) <= MOST_MARKERS else ""
    return Chart(
        f"Change against {store.label(baseline)}, mean{ranges} over traces",
        category_axis("Cache size, as in the grid", list(map(spelled_size, sizes))),
        Axis(change_title(store, baseline), from_zero=True, zero_line=True),
        series,
        note=thinning_note(len(sizes)),
    )


@stamped
def write_tradeoff(store: Store, trace: str | None = None, size: int | str | None = None) -> Chart:
    """Every setting's hit ratio against its cache writes as a share of ARC's, with the Pareto front."""
    table = compare.write_tradeoff(store, trace, size)
    table = table.assign(x=100 * table["writes_share"], y=100 * table["hit_ratio"])
    table["default"] = table["setting"] == table["policy"].map(store.reference_settings)
    front = table[table["pareto"]].drop_duplicates(["x", "y"])
    notes = (front["policy"] + " " + front["setting"]).tolist()
    series = [line("Pareto front", front["x"], front["y"], Style(GREY, None, "solid", 1.5), notes)]
    if len(front) == 1:
        series = [replace(series[0], marker_size=24, opacity=0.3)]
    shown = table["default"] | table.index.isin(front.index[:1000])
    shown.iloc[distinct_dots(numbers(table["x"]), numbers(table["y"]))] = True
    for is_default in (False, True):  # Defaults last, so that they lie on top.
        for policy, rows in groups(table[shown & (table["default"] == is_default)], "policy"):
            dots = Series(policy, numbers(rows["x"]), numbers(rows["y"]), policy_style(policy), "dots")
            dots = replace(dots, notes=setting_notes(rows), in_legend=is_default)
            series.append(replace(dots, marker_size=13) if is_default else replace(dots, opacity=0.45))
    hidden = int(np.count_nonzero(~shown))
    return Chart(
        f"Hits against writes on {scope(trace, size)}",
        Axis(f"Cache writes (%, where {store.label(compare.write_baseline(store))} is 100)"),
        Axis("Hit ratio (%)"),
        series,
        note=f"{hidden:,} settings that lie under or next to those drawn are left out." if hidden else "",
    )
