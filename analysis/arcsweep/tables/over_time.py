"""What happens along a trace."""

import numpy as np
import pandas as pd

from arcsweep.reader import MARC_STATES
from arcsweep.store import Store
from arcsweep.tables.common import finished


def sampled(store: Store) -> pd.DataFrame:
    """The scores of the points that have a timeline."""
    return store.scores[store.scores.index.isin(store.sampled_rows)]


def timeline(store: Store, trace: str, size: int | str, *, every_setting: bool = False) -> pd.DataFrame:
    """The samples of one case: of each policy's plainest setting that has any, or of every setting."""
    rows = store.narrow(sampled(store), trace=trace, size=size)
    if not every_setting:
        rows = rows.drop_duplicates("policy")
    samples = store.contents.timeline
    starts, ends = (
        np.searchsorted(samples["row"].to_numpy(), rows.index, side) for side in ("left", "right")
    )
    chosen = samples.iloc[np.concatenate([np.empty(0, int), *map(np.arange, starts, ends)])]
    table = chosen.join(rows[["policy", "setting", "size"]], on="row")
    table = table.assign(
        hit_ratio=table["hits"] / table["accesses"],
        p_share=table["p"] / table["size"],
        state=table["state"].map(dict(enumerate(MARC_STATES))),
    )
    return finished(
        table, ["policy", "setting", "end", "accesses", "hits", "hit_ratio", "p", "p_share", "state"]
    )


def active_pages(store: Store, trace: str) -> pd.DataFrame:
    """At positions in the trace, the pages seen so far (unique) and those of them to come again (active)."""
    return store.trace_record(trace).active_pages.copy()
