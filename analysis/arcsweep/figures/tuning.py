"""One policy's settings against each other."""

from dataclasses import replace

import numpy as np

from arcsweep.drawing.axes import category_axis, evenly, rows_height, thinning_note
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Axis, HeatMap, Series, numbers
from arcsweep.drawing.style import INK, Style, grey_style, policy_style
from arcsweep.figures.common import change_title, groups, line, scope, side_by_side, stamped
from arcsweep.store import Store
from arcsweep.tables import parameters
from arcsweep.tables.common import mean_of_traces

_MOST_GREY_LINES = 10
_MOST_CELLS_ACROSS = 100


def _name(store: Store, policy: str, parameter: str) -> str:
    others = parameters.dragged(store, policy, parameter)
    return f"{parameter}, with {' and '.join(others)} following" if others else parameter


@stamped
def effect(store: Store, policy: str, parameter: str, trace: str | None = None) -> Chart:
    """The change when only this parameter moves: the mean, and in grey each trace, or each size of one."""
    table = parameters.effect(store, policy, parameter, trace)
    present = set(table["value"])
    values = [
        value for value in parameters.levels(store, policy)[parameter].cat.categories if value in present
    ]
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
    for rank, (name, rows, style) in enumerate(curves):
        means = mean_of_traces(rows, ["position"], ["change_points"]).sort_index()
        notes = [f"{parameter}={values[at]}" for at in means.index]
        drawn = line(name, means.index, means["change_points"], style, notes)
        if not store.is_number(policy, parameter):  # Nothing lies between two choices, so no line joins them.
            size, aside = 13 if rank == len(curves) - 1 else 8, side_by_side(rank, len(curves)) / 2
            drawn = replace(drawn, kind="dots", x=drawn.x + aside, marker_size=size)
        series.append(drawn)
    cut = f"Those in grey are {_MOST_GREY_LINES} of {len(parts):,}; the mean is of all. "
    base = f"{parameter}={table['base_value'].iloc[0]}" if len(table) else "the default"
    return Chart(
        f"{policy}: effect of {parameter} on {scope(trace)}",
        category_axis(_name(store, policy, parameter), values),
        Axis(change_title(store, base), zero_line=True),
        series,
        note=((cut if len(parts) > _MOST_GREY_LINES else "") + thinning_note(len(values))).strip(),
    )


@stamped
def importance(store: Store, policy: str, trace: str | None = None) -> Chart:
    """Which parameters matter: the gap between each one's best and worst value, all else being equal."""
    table = parameters.importance(store, policy, trace)
    rows, names = numbers(range(len(table))), [_name(store, policy, name) for name in table["parameter"]]
    return Chart(
        f"{policy}: which parameters matter on {scope(trace)}",
        Axis(f"{store.measure.noun.capitalize()}: the best value against the worst (points)", from_zero=True),
        category_axis("", names, downwards=True),
        [
            Series("mean", numbers(table["mean_swing_points"]), rows, policy_style(policy), "bars", names),
            Series("largest", numbers(table["largest_swing_points"]), rows, Style(INK), "dots", names),
        ],
        height=rows_height(len(table)),
    )


@stamped
def heat_map(store: Store, policy: str, across: str, down: str, trace: str | None = None) -> Chart:
    """For each pair of values, the mean change against the default, as in `tables.pair`."""
    table = parameters.pair(store, policy, across, down, trace)
    every = [parameters.levels(store, policy)[name].cat.categories for name in (across, down)]
    run = [values[values.isin(table[name])] for values, name in zip(every, (across, down), strict=True)]
    columns, rows = (list(values[evenly(len(values), _MOST_CELLS_ACROSS)]) for values in run)
    table = table[table[across].isin(columns) & table[down].isin(rows)]
    cells = np.full((len(rows), len(columns)), np.nan)
    notes = [[""] * len(columns) for _ in rows]
    for x, y, setting, change in table[[across, down, "setting", "change_points"]].itertuples(index=False):
        cells[rows.index(y), columns.index(x)] = change
        notes[rows.index(y)][columns.index(x)] = setting or "defaults"
    thinned = max(map(len, run)) > _MOST_CELLS_ACROSS
    return Chart(
        f"{policy}: {across} and {down} on {scope(trace)}",
        category_axis(_name(store, policy, across), columns),
        category_axis(_name(store, policy, down), rows),
        heat_map=HeatMap(
            change_title(store, store.reference_settings[policy] or "the default"), cells, notes
        ),
        note=f"At most {_MOST_CELLS_ACROSS} evenly spaced values of each are shown." if thinned else "",
    )
