"""The panels on penalties, tiers and the L2ARC."""

import re
from collections.abc import Iterator
from functools import partial

from arcsweep import figures, tables
from arcsweep.report.panels.common import (
    CASE_CONTROLS,
    Panel,
    case_views,
    plain,
    size_panel,
)
from arcsweep.store import Store


def cost_panels(store: Store) -> Iterator[Panel]:
    if not store.has("penalty"):
        return
    by_priority = [name for name in store.points.columns if re.fullmatch(r"priority\d+_hit_ratio", name)]
    caption = "A late access pays a penalty, and more the higher its priority. Priority 0 is the highest."
    metrics: list[tuple[str, str | None]] = [
        (name, None) for name in ("penalty", *by_priority, "mean_latency")
    ]
    yield size_panel(store, "penalty", "Penalty against cache size", caption, metrics)
    caption = (
        "Means over the cases that all of these have. The penalty is relative to the highest of the case."
    )
    yield plain("penalties", "Penalty and priorities", caption, partial(tables.penalties, store))
    views = case_views(store, store.reference_with("penalty"), figures.hits_by_tier)
    caption = "A bar's length is the priority's hit ratio; its shades are the tiers that served the hits."
    yield Panel("tiers", "Hits by priority and tier", caption, CASE_CONTROLS, views)


def l2arc_panels(store: Store) -> Iterator[Panel]:
    rows = store.attach(store.scores, "l2_size").query("l2_size > 0")
    caption = (
        "For one size of ARC. Up and to the left is better; hover for a dot's setting. An L2ARC hit is a "
        "miss of the ARC: the served ratio counts it, and the hit ratio does not."
    )
    views = case_views(store, rows, figures.l2arc)
    yield Panel("l2arc", "The L2ARC's hits against its writes", caption, CASE_CONTROLS, views)
    caption = (
        "The net gain is the hits of ARC and L2ARC together, less those of the same ARC with no L2ARC. Reads "
        "spared are the L2ARC's share of the reads that miss the ARC."
    )
    views = [((trace,), partial(tables.l2arc, store, trace)) for trace in rows["trace"].unique()]
    yield Panel("l2arc-table", "Is an L2ARC worth it?", caption, ("Trace",), views)
