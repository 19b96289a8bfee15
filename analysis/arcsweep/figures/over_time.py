"""What happens along a trace."""

from dataclasses import replace

import pandas as pd

from arcsweep.drawing.axes import category_axis, rows_height, thinning_note
from arcsweep.drawing.chart import Axis, Chart, Series, numbers
from arcsweep.drawing.style import GREY, INK, Style, policy_style
from arcsweep.figures.common import groups, highest_first, line, named, scope
from arcsweep.reader import MARC_STATES
from arcsweep.store import Store
from arcsweep.tables import over_time


def _position_axis(store: Store, trace: str) -> Axis:
    return Axis("Position in the trace (accesses)", limits=(0, store.trace_record(trace).summary["accesses"]))


def _lines(table: pd.DataFrame, column: str, title: str, x: Axis, y: Axis) -> Chart:
    by_policy = highest_first(table.dropna(subset=column), column)
    series = [
        line(named(rows), rows["end"], 100 * rows[column], replace(policy_style(policy), width=1.6))
        for policy, rows in by_policy
    ]
    return Chart(
        title, x, y, series, note=thinning_note(max((len(rows) for _, rows in by_policy), default=0))
    )


def hit_ratio_over_time(store: Store, trace: str, size: int | str) -> Chart:
    """The hit ratio within each sample's stretch of the trace."""
    table, title = over_time.timeline(store, trace, size), f"Hit ratio along {scope(trace, size)}"
    return _lines(
        table, "hit_ratio", title, _position_axis(store, trace), Axis("Hit ratio (%)", from_zero=True)
    )


def p_over_time(store: Store, trace: str, size: int | str) -> Chart:
    """ARC's target for the list of pages seen once, at the end of each sample."""
    table, title = over_time.timeline(store, trace, size), f"The target p along {scope(trace, size)}"
    y = Axis("p (% of the cache size)", from_zero=True)
    return replace(_lines(table, "p_share", title, _position_axis(store, trace), y), height=340)


def marc_states(store: Store, trace: str, size: int | str) -> Chart:
    """The state that mARC was in at the end of each sample."""
    table = over_time.timeline(store, trace, size).dropna(subset="state")
    table["stay"] = (table["state"] != table["state"].shift()).cumsum()
    table["start"] = table["end"] - table["accesses"]
    stays = table.groupby("stay").agg(state=("state", "first"), start=("start", "first"), end=("end", "last"))
    series = []
    for state, rows in groups(stays, "state"):
        row = MARC_STATES.index(state)
        style = policy_style("marc")
        notes = [f"{start:,} to {end:,}" for start, end in zip(rows["start"], rows["end"], strict=True)]
        bars = Series(state, numbers(rows["end"]), numbers([row] * len(rows)), style, "bars", notes)
        series.append(replace(bars, start=numbers(rows["start"]), in_legend=False))
    return Chart(
        f"States of {named(table) if len(table) else 'marc'} along {scope(trace, size)}",
        _position_axis(store, trace),
        category_axis("", MARC_STATES, downwards=True),
        series,
        height=rows_height(len(MARC_STATES)),
    )


def active_pages(store: Store, trace: str) -> Chart:
    """The A-U plot of the mARC paper: pages seen so far, and those of them that will be seen again."""
    table = over_time.active_pages(store, trace)
    unit = "pages" if store.trace_record(trace).summary["page_bytes"] else "objects"
    return Chart(
        f"Active and unique {unit} of {trace}",
        _position_axis(store, trace),
        Axis(f"{unit.capitalize()} (count)", from_zero=True),
        [
            line("unique (seen so far)", table["position"], table["unique"], Style(GREY, None, "dash")),
            line("active (to be reused)", table["position"], table["active"], Style(INK, None)),
        ],
        height=340,
    )
