"""Where the numbers come from, and which are not there."""

import pandas as pd

from arcsweep.store import Store
from arcsweep.tables.common import finished
from arcsweep.tables.marks import marked
from arcsweep.text import natural


@marked
def traces(store: Store) -> pd.DataFrame:
    """Each trace's counts, source, import settings and content hash."""
    table = []
    named = store.points[["trace", "trace_hash"]].drop_duplicates().sort_values("trace", kind="stable")
    for name, content_hash in zip(named["trace"], named["trace_hash"], strict=True):
        record = store.contents.traces[content_hash]
        sources = record.summary.get("sources", "")
        table.append(
            {
                "trace": name,
                **{count: record.summary[count] for count in ("accesses", "footprint", "writes")},
                "source": ", ".join(sources.splitlines() if isinstance(sources, str) else sources),
                "import_settings": " ".join(f"{key}={value}" for key, value in record.settings.items()),
                "rows_skipped": ", ".join(f"{reason}: {rows:,}" for reason, rows in record.skipped.items()),
                "content_hash": content_hash,
            }
        )
    return pd.DataFrame(table)


def grids(store: Store) -> pd.DataFrame:
    """Each grid that was run into the store: its points, how many are stored and missing, and its text."""
    table = store.contents.grids.rename(columns={"done": "stored"})
    table = table.assign(grid=range(1, len(table) + 1), missing=table["points"] - table["stored"])
    return finished(table, ["grid", "points", "stored", "missing", "text"])


def left_out(store: Store) -> pd.DataFrame:
    """The traces that a run passed over, with the reasons. `size` is empty where that is at every size."""
    rows = store.contents.left_out
    order = sorted(rows.index, key=lambda at: natural(str(rows.at[at, "trace"])))
    return finished(rows.loc[order], ["trace", "size", "reason"])


@marked
def failures(store: Store) -> pd.DataFrame:
    """The points that failed, with the reasons. No other table includes them."""
    rows = store.contents.rows
    failed = rows[(rows["status"] != "ok") & ~rows["superseded"]].rename(columns={"settings": "setting"})
    return finished(failed, ["trace", "size", "policy", "setting", "error"])
