"""The figure that papers on eviction lead with."""

from arcsweep.drawing.axes import category_axis, rows_height
from arcsweep.drawing.chart import Chart
from arcsweep.drawing.shapes import Axis
from arcsweep.errors import require_known
from arcsweep.figures.boxes import boxes
from arcsweep.figures.common import stamped
from arcsweep.store import Store
from arcsweep.tables.common import spread
from arcsweep.tables.reduction import group_names, reduced, reduction_baseline
from arcsweep.text import counted, spelled_size


@stamped
def reduction(
    store: Store,
    baseline: str | None = None,
    of: str = "misses",
    size: int | str | None = None,
    group: str | None = None,
) -> Chart:
    """Each policy's reduction of "misses" or "byte_misses" from FIFO's, as a box over traces.

    The box holds the middle half of the traces, and its whiskers reach the 10th and 90th percentiles.
    """
    baseline = reduction_baseline(store, baseline)
    rows = store.narrow(reduced(store, baseline, of), size=size)
    if group is not None:
        require_known("group of traces", group, group_names(store))
        rows = rows[rows["group"] == group]
    table = spread(rows, ["policy"], "reduction_share").set_index("policy")
    table = table.sort_values("mean", ascending=False, kind="stable")
    most = rows["source"].nunique()
    labels = [
        store.label(str(policy)) + ("" if traces == most else f" ({traces:,} of {most:,} traces)")
        for policy, traces in table["traces"].items()
    ]
    what = f"Reduction of {of.replace('_', ' ')} from {store.label(baseline)}"
    where = counted(most, "trace") + (f" of {group}" if group else "")
    return Chart(
        f"{what}: {where}, {'mean over sizes' if size is None else f'size {spelled_size(str(size))}'}",
        Axis(f"{what} (%)", from_zero=True, zero_line=True),
        category_axis("", labels, downwards=True),
        boxes(table, 100),
        height=rows_height(len(table), 32),
    )
