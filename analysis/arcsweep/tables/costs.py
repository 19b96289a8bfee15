"""What hits are worth and what they cost: penalties, tiers and the L2ARC."""

import re

import pandas as pd

from arcsweep.store import Store
from arcsweep.tables.common import CASE, finished, in_every_case, mean_of_traces
from arcsweep.tables.marks import marked, pooled

# The parameters of zfs-arc that do nothing without an L2ARC.
_L2_PARAMETERS = {
    "l2_size",
    "write_max",
    "write_boost",
    "headroom",
    "headroom_boost",
    "feed_interval",
    "feed_min_interval",
    "mfu_only",
    "header_bytes",
}


def priced(store: Store) -> pd.DataFrame:
    """The priced policies in the cases that all of them have, with `penalty_share` of the case's highest."""
    rows = store.reference_with("penalty")
    rows = in_every_case(rows[rows.groupby("case")["policy"].transform("size") == rows["policy"].nunique()])
    highest = rows.groupby("case")["penalty"].transform("max")
    return rows.assign(penalty_share=(rows["penalty"] / highest).fillna(1))


@pooled
def penalties(store: Store) -> pd.DataFrame:
    """The priced policies, least penalty first, as means over the cases that all of them have.

    `penalty_share` is against the highest penalty in the same case.
    """
    ratios = [name for name in store.points.columns if re.fullmatch(r"priority\d+_hit_ratio", name)]
    rows = store.attach(priced(store), "mean_latency", *ratios)
    rows["latency_ms"] = 1000 * rows["mean_latency"]
    means = ["penalty_share", "latency_ms", "hit_ratio", *ratios]
    table = mean_of_traces(rows, ["policy", "setting"], means).reset_index()
    return finished(table.sort_values("penalty_share", kind="stable"), ["policy", "setting", *means])


@marked
def hits_by_tier(store: Store, trace: str, size: int | str) -> pd.DataFrame:
    """In one case, the hits of each priority in each tier, also as a ratio of that priority's accesses."""
    rows = store.narrow(store.reference_with("penalty"), trace=trace, size=size)
    points = store.points.loc[rows.index]
    table = []
    for name in points.columns:
        if found := re.fullmatch(r"tier(\d+)_priority(\d+)_hits", name):
            tier, priority = map(int, found.groups())
            ratios = points[name].astype(float) / points[f"priority{priority}_accesses"].astype(float)
            part = rows.assign(priority=priority, tier=tier, hits=points[name], hit_ratio=ratios)
            table.append(part.dropna(subset="hits"))
    ordered = pd.concat(table).sort_values(["policy", "priority", "tier"])
    return finished(ordered, ["policy", "setting", "priority", "tier", "hits", "hit_ratio"])


@marked
def l2arc(store: Store, trace: str | None = None, size: int | str | None = None) -> pd.DataFrame:
    """Each point with an L2ARC: its hits and writes, and the net gain over the same ARC without one.

    The gain is net because the L2ARC's headers take RAM from the ARC.
    """
    rows = store.narrow(store.scores, trace=trace, size=size)
    rows = store.attach(rows, "l2_size", "l2_hits", "l2_hit_ratio", "l2_bytes_written", "backing_reads")
    rows = rows.dropna(subset="l2_size")
    others = [name for name in store.contents.defaults.get("zfs-arc", {}) if name not in _L2_PARAMETERS]
    same_arc = [
        rows["case"],
        *(store.points[name].loc[rows.index] for name in others if name in store.points),
    ]
    without = rows["hit_ratio"].where(rows["l2_size"] == 0).groupby(same_arc, dropna=False).transform("first")
    added = {
        "capacity_mib": rows["l2_size"] / 2**20,
        "arc_hit_ratio": rows["hit_ratio"],
        "l2_hit_ratio": rows["l2_hit_ratio"],
        "net_gain_points": 100 * (rows["hit_ratio"] + rows["l2_hit_ratio"] - without),
        "reads_spared_share": rows["l2_hits"] / (rows["l2_hits"] + rows["backing_reads"]),
        "written_mib": rows["l2_bytes_written"] / 2**20,
        "written_per_hit_kib": rows["l2_bytes_written"] / 2**10 / rows["l2_hits"].where(rows["l2_hits"] > 0),
    }
    rows = rows.assign(**added)[rows["l2_size"] > 0].sort_values(["case", "l2_size"], kind="stable")
    return finished(rows, [*CASE, "setting", *added])
