"""What hits are worth and what they cost."""

from dataclasses import replace

from arcsweep.drawing.axes import category_axis, distinct_dots, rows_height
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Axis, Series, numbers
from arcsweep.drawing.style import INK, MARKERS, Style, lighter, policy_style
from arcsweep.figures.common import groups, scope, stamped
from arcsweep.store import Store
from arcsweep.tables import costs


@stamped
def hits_by_tier(store: Store, trace: str, size: int | str) -> Chart:
    """For each priority and policy, the hit ratio as a bar, split by the tier that served the hit."""
    table = costs.hits_by_tier(store, trace, size).fillna({"hit_ratio": 0})
    table["label"] = "priority " + table["priority"].astype(str) + ": " + table["policy"]
    table["end"] = 100 * table.groupby("label")["hit_ratio"].cumsum()
    ranked = table.assign(total=table.groupby("label")["end"].transform("max"))
    labels = ranked.sort_values(["priority", "total"], ascending=[True, False])["label"].unique().tolist()
    tiers = int(table["tier"].max()) + 1
    series = []
    for tier, rows in groups(table, "tier"):
        shade = Style(lighter(INK, 0.1 + 0.65 * int(tier) / max(tiers - 1, 1)))
        notes = [
            f"{label}\n{ratio:.2%} of its accesses"
            for label, ratio in zip(rows["label"], rows["hit_ratio"], strict=True)
        ]
        name = f"tier {tier}" + (" (fastest)" if tier == "0" else "")
        bars = Series(
            name, numbers(rows["end"]), numbers(rows["label"].map(labels.index)), shade, "bars", notes
        )
        series.append(replace(bars, start=numbers(rows["end"] - 100 * rows["hit_ratio"])))
    return Chart(
        f"Hits by priority and tier on {scope(trace, size)}",
        Axis("Hits (% of the priority's accesses)", from_zero=True),
        category_axis("", labels, downwards=True),
        series,
        height=rows_height(len(labels), 24),
    )


@stamped
def l2arc(store: Store, trace: str, size: int | str | None = None) -> Chart:
    """The hits that each L2ARC served against the bytes written to it, a kind of dot for each L2ARC size."""
    table = costs.l2arc(store, trace, size)
    shown = table.iloc[distinct_dots(numbers(table["written_mib"]), numbers(table["l2_hit_ratio"]))]
    by_size = list(groups(shown.sort_values("capacity_mib", kind="stable"), "capacity_mib"))
    series = []
    for index, (mib, rows) in enumerate(by_size):
        colour = lighter(policy_style("zfs-arc").colour, 0.6 * (1 - (index + 1) / len(by_size)))
        style = Style(colour, MARKERS[index % len(MARKERS)])
        x, y = numbers(rows["written_mib"]), numbers(100 * rows["l2_hit_ratio"])
        notes = ("ARC of " + rows["size_spec"] + "\n" + rows["setting"]).tolist()
        dots = Series(f"{float(mib):,.6g} MiB of flash", x, y, style, "dots", notes, marker_size=12)
        series.append(replace(dots, in_legend=len(by_size) <= 20))
    hidden = len(table) - len(shown)
    return Chart(
        f"The L2ARC's hits against its writes on {scope(trace, size)}",
        Axis("Written to the L2ARC (MiB)", from_zero=True),
        Axis("L2ARC hits (% of all accesses)", from_zero=True),
        series,
        note=f"{hidden:,} results that lie under or next to those drawn are left out." if hidden else "",
    )
