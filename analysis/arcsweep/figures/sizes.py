"""A measure against cache size. A report draws this for thousands of traces, so all are prepared at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcsweep.drawing.axes import size_axis, thinning_note
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Axis
from arcsweep.drawing.style import policy_style
from arcsweep.figures.common import line, stamped
from arcsweep.measures import OFFLINE, offline_role
from arcsweep.store import Store, remembered
from arcsweep.tables import compare
from arcsweep.text import metric_name


@dataclass(frozen=True)
class Curves:
    """The columns of `tables.by_size`, and by trace each policy's rows in them, the highest line first."""

    columns: dict[str, NDArray[Any]]
    rows: dict[str, list[tuple[str, NDArray[np.intp]]]]


@remembered
def curves(store: Store, metric: str, settings: str, minus: str | None) -> Curves:
    table = compare.by_size(store, None, metric, settings)
    table = table.assign(value=table[metric], margin=table.get(f"{metric}_margin", np.nan))
    if minus is not None:
        base = store.narrow(store.reference_with(metric), policy=minus)[["trace", "size", metric]]
        base = base.astype({"trace": object}).rename(columns={metric: "base"})
        table = table.merge(base, on=["trace", "size"])
        table = table.assign(value=table["value"] - table["base"], margin=np.nan)
    lines = table.groupby(["trace", "policy"], sort=False)
    places: dict[Any, Any] = dict(lines.indices)
    rows: dict[str, list[tuple[str, NDArray[np.intp]]]] = {trace: [] for trace in table["trace"].unique()}
    for trace, policy in lines["value"].mean().sort_values(ascending=False, kind="stable").index:
        rows[trace].append((policy, places[trace, policy]))
    names = ("size", "size_spec", "setting", "value", "margin")
    return Curves({name: table[name].to_numpy() for name in names}, rows)


@remembered
def _settings_tried(store: Store) -> dict[Any, int]:
    of_cases = store.scores.groupby(["trace", "policy", "case"], observed=True).size()
    return of_cases.groupby(["trace", "policy"], observed=True).max().to_dict()


def _unit(metric: str) -> tuple[str, float]:
    if metric.endswith("_ratio"):
        return "%", 100
    if metric.endswith("penalty"):
        return "dollars", 1e-8
    return ("ms", 1000) if metric == "mean_latency" else ("bytes" if "bytes" in metric else "count", 1)


@stamped
def by_size(
    store: Store, trace: str, metric: str = "hit_ratio", settings: str = "default", minus: str | None = None
) -> Chart:
    """Any numeric column against cache size, a line for each policy, at its "default" or "best" settings.

    `minus` names a policy whose value at its defaults is taken off, which spreads lines that lie close.
    """
    size_unit, found = store.size_unit(trace), curves(store, metric, settings, minus)
    (unit, scale), what = _unit(metric), metric_name(metric)
    if minus is not None:
        unit, what = unit.replace("%", "points"), f"{what} minus {minus}'s"
    column, lines = found.columns, found.rows.get(trace, [])
    every = np.concatenate([np.empty(0, np.intp), *(rows for _, rows in lines)])
    x = size_axis(size_unit, column["size"][every], column["size_spec"][every].tolist())
    has_bars = bool(np.isfinite(column["margin"][every]).any())
    series = []
    for policy, rows in lines:
        name = f"{policy} {column['setting'][rows[0]]}".strip()
        if policy in OFFLINE:
            name = f"{policy} ({offline_role(policy, metric, size_unit)})"
        elif settings == "best" and (tried := _settings_tried(store)[trace, policy]) > 1:
            name = f"{policy}, best of {tried:,}"
        notes = [setting or "defaults" for setting in column["setting"][rows]]
        sizes, values, style = column["size"][rows], scale * column["value"][rows], policy_style(policy)
        margins = scale * column["margin"][rows] if has_bars else None
        series.append(line(name, sizes, values, style, notes, log=x.log, margins=margins))
    note = thinning_note(max((len(rows) for _, rows in lines), default=0))
    note += " Bars are 95% intervals over the samples' seeds." if has_bars else ""
    return Chart(f"{what} on {trace}", x, Axis(f"{what} ({unit})"), series, note=note.strip())
