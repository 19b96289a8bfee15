"""Policies against each other."""

import re
from dataclasses import replace

import numpy as np

from arcsweep.drawing.axes import (
    category_axis,
    distinct_dots,
    rows_height,
    size_axis,
    thinning_note,
)
from arcsweep.drawing.chart import Axis, Chart, Series, numbers
from arcsweep.drawing.style import GREY, INK, Style, policy_style
from arcsweep.figures.common import MOST_MARKERS, groups, highest_first, line, named, scope, setting_notes
from arcsweep.store import OPTIMUM, Store
from arcsweep.tables import compare

_CHANGE_AXIS = Axis("Change in hit ratio (points)", from_zero=True, zero_line=True)


def metric_name(metric: str) -> str:
    """ "Priority 0 hit ratio" for `priority0_hit_ratio`."""
    return re.sub(r"(?<=[a-z]{2})(\d)", r" \1", metric).replace("_", " ").capitalize()


def _unit(metric: str) -> tuple[str, float]:
    if metric.endswith("_ratio"):
        return "%", 100
    if metric.endswith("penalty"):
        return "dollars", 1e-8
    return ("ms", 1000) if metric == "mean_latency" else ("bytes" if "bytes" in metric else "count", 1)


def by_size(
    store: Store, trace: str, metric: str = "hit_ratio", settings: str = "default", minus: str | None = None
) -> Chart:
    """Any numeric column against cache size, a line for each policy, at its "default" or "best" settings.

    `minus` names a policy whose value at its defaults is taken off, which spreads lines that lie close.
    """
    table = compare.by_size(store, trace, metric, settings)
    (unit, scale), what = _unit(metric), metric_name(metric)
    if minus is not None:
        base = store.narrow(store.reference_with(metric), trace=trace, policy=minus).set_index("size")
        table = table.assign(**{metric: table[metric] - table["size"].map(base[metric])}).dropna()
        unit, what = unit.replace("%", "points"), f"{what} minus {minus}'s"
    x = size_axis(store.size_unit(trace), table["size"], table["size_spec"].tolist())
    tried = store.narrow(store.scores, trace=trace).groupby("policy", observed=True)["setting"].nunique()
    series = []
    for policy, rows in highest_first(table, metric):
        name = "min (offline optimum)" if policy == OPTIMUM else named(rows)
        if settings == "best" and tried[policy] > 1:
            name = f"{policy}, best of {tried[policy]:,}"
        values = scale * rows[metric]
        series.append(line(name, rows["size"], values, policy_style(policy), setting_notes(rows), log=x.log))
    note = thinning_note(table["size"].nunique())
    return Chart(f"{what} on {trace}", x, Axis(f"{what} ({unit})"), series, note=note)


def change_by_trace(store: Store, baseline: str | None = None) -> Chart:
    """For each policy, the mean change against the baseline as a bar, and each trace's own as a dot."""
    baseline = store.baseline(baseline)
    table = compare.changes(store, baseline)
    table = table[~table["policy"].isin([baseline, OPTIMUM])]
    means = table.groupby(["policy", "trace"], sort=False)["change_points"].mean().reset_index()
    ranked = highest_first(means, "change_points")
    series = []
    for position, (policy, rows) in enumerate(ranked):
        mean, style = numbers([rows["change_points"].mean()]), policy_style(policy)
        series.append(Series(policy, mean, numbers([position]), style, "bars", ["mean"], in_legend=False))
    positions = means["policy"].map({policy: position for position, (policy, _) in enumerate(ranked)})
    x, y = numbers(means["change_points"]), numbers(positions)
    kept = distinct_dots(x, y)
    notes = means["trace"].iloc[kept].tolist()
    series.append(
        Series("one trace", x[kept], y[kept], Style(INK), "dots", notes, marker_size=6, opacity=0.75)
    )
    return Chart(
        f"Change against {store.label(baseline)}, mean over sizes",
        _CHANGE_AXIS,
        category_axis("", [store.label(policy) for policy, _ in ranked], downwards=True),
        series,
        height=rows_height(len(ranked)),
    )


def change_by_size(store: Store, baseline: str | None = None) -> Chart:
    """At each size, the mean change against the baseline, with whiskers from the worst trace to the best."""
    baseline = store.baseline(baseline)
    table = compare.changes(store, baseline)
    table = table[~table["policy"].isin([baseline, OPTIMUM])]
    sizes = list(table.groupby("size_spec")["size"].median().sort_values().index)
    table = table.assign(position=table["size_spec"].map({size: at for at, size in enumerate(sizes)}))
    ranked = highest_first(table, "change_points")
    series = []
    for rank, (policy, rows) in enumerate(ranked):
        spread = rows.groupby("position")["change_points"].agg(["mean", "min", "max", "size"])
        aside = (
            0.3 * (rank - (len(ranked) - 1) / 2) / len(ranked)
        )  # So that whiskers do not cover each other.
        notes = [
            f"size {sizes[at]}, traces: {count}"
            for at, count in zip(spread.index, spread["size"], strict=True)
        ]
        drawn = line(store.label(policy), spread.index + aside, spread["mean"], policy_style(policy), notes)
        whiskers = (numbers(spread["min"]), numbers(spread["max"]))
        series.append(replace(drawn, y_range=whiskers) if len(spread) <= MOST_MARKERS else drawn)
    return Chart(
        f"Change against {store.label(baseline)}, mean and range over traces",
        category_axis("Cache size, as in the grid (a bare number is pages or objects)", sizes),
        _CHANGE_AXIS,
        series,
        note=thinning_note(len(sizes)),
    )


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
