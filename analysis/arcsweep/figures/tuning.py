"""One policy's settings against each other."""

from dataclasses import replace

import numpy as np

from arcsweep.drawing.axes import category_axis, evenly, rows_height, thinning_note
from arcsweep.drawing.chart import Axis, Chart, HeatMap, Series, numbers
from arcsweep.drawing.style import INK, Style, grey_style, policy_style
from arcsweep.figures.common import groups, line, scope
from arcsweep.store import Store
from arcsweep.tables import tuning
from arcsweep.tables.common import mean_of_traces

_MOST_GREY_LINES = 10
_MOST_CELLS_ACROSS = 100


def effect(store: Store, policy: str, parameter: str, trace: str | None = None) -> Chart:
    """The change when only this parameter moves: the mean, and in grey each trace, or each size of one."""
    table = tuning.effect(store, policy, parameter, trace)
    present = set(table["value"])
    values = [value for value in store.axes(policy)[parameter].cat.categories if value in present]
    table["position"] = table["value"].map({value: at for at, value in enumerate(values)})
    by_trace = table["trace"].nunique() > 1
    parts = list(groups(table, "trace" if by_trace else "size_spec"))
    curves = [
        (name if by_trace else f"size {name}", rows, grey_style(index))
        for index, (name, rows) in enumerate(parts[at] for at in evenly(len(parts), _MOST_GREY_LINES))
        if len(parts) > 1
    ]
    curves.append(("mean" if curves else policy, table, replace(policy_style(policy), width=3, dash="solid")))
    series = []
    for name, rows, style in curves:
        means = mean_of_traces(rows, ["position"], ["change_points"]).sort_index()
        notes = [f"{parameter}={values[at]}" for at in means.index]
        series.append(line(name, means.index, means["change_points"], style, notes))
    cut = f"Grey lines show {_MOST_GREY_LINES} of {len(parts):,}; the mean is of all. "
    base = f"{parameter}={table['base_value'].iloc[0]}" if len(table) else "the default"
    return Chart(
        f"{policy}: effect of {parameter} on {scope(trace)}",
        category_axis(parameter, values),
        Axis(f"Change from {base} (points)", zero_line=True),
        series,
        note=((cut if len(parts) > _MOST_GREY_LINES else "") + thinning_note(len(values))).strip(),
    )


def importance(store: Store, policy: str, trace: str | None = None) -> Chart:
    """Which parameters matter: the gap between each one's best and worst value, all else being equal."""
    table = tuning.importance(store, policy, trace)
    rows, names = numbers(range(len(table))), table["parameter"].tolist()
    return Chart(
        f"{policy}: which parameters matter on {scope(trace)}",
        Axis("Hit ratio of the best value minus the worst (points)", from_zero=True),
        category_axis("", names, downwards=True),
        [
            Series("mean", numbers(table["mean_swing_points"]), rows, policy_style(policy), "bars", names),
            Series("largest", numbers(table["largest_swing_points"]), rows, Style(INK), "dots", names),
        ],
        height=rows_height(len(table)),
    )


def heat_map(store: Store, policy: str, across: str, down: str, trace: str | None = None) -> Chart:
    """For each pair of values, the mean change against the default of the best setting that has both."""
    table = tuning.pair(store, policy, across, down, trace)
    every = [store.axes(policy)[name].cat.categories for name in (across, down)]
    run = [values[values.isin(table[name])] for values, name in zip(every, (across, down), strict=True)]
    columns, rows = (list(values[evenly(len(values), _MOST_CELLS_ACROSS)]) for values in run)
    table = table[table[across].isin(columns) & table[down].isin(rows)]
    cells = np.full((len(rows), len(columns)), np.nan)
    notes = [[""] * len(columns) for _ in rows]
    for x, y, setting, change in table.itertuples(index=False):
        cells[rows.index(y), columns.index(x)] = change
        notes[rows.index(y)][columns.index(x)] = setting or "defaults"
    thinned = max(map(len, run)) > _MOST_CELLS_ACROSS
    return Chart(
        f"{policy}: {across} and {down} on {scope(trace)}",
        category_axis(across, columns),
        category_axis(down, rows),
        heat_map=HeatMap(
            f"Change from {store.reference_settings[policy] or 'the default'} (points)", cells, notes
        ),
        note=f"At most {_MOST_CELLS_ACROSS} evenly spaced values of each are shown." if thinned else "",
    )
