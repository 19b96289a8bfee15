"""What happens along a trace."""

import numpy as np
import pandas as pd

from arcsweep.reader import MARC_STATES
from arcsweep.store import Store, remembered
from arcsweep.tables.marks import marked
from arcsweep.tables.matched import matched


@remembered
def sampled(store: Store) -> pd.DataFrame:
    """The scores of the points that have a timeline."""
    return store.scores[store.scores.index.isin(store.sampled_rows)]


@remembered
def along_parameter(store: Store, policy: str, parameter: str) -> pd.DataFrame:
    """In each case, the plainest group of timelines that differs in just this parameter, by its value."""
    rows = matched(store, store.narrow(sampled(store), policy=policy), policy, parameter)
    return rows[rows["group"].isin(rows.drop_duplicates("case")["group"])].sort_values("value")


def timeline(
    store: Store,
    trace: str,
    size: int | str,
    *,
    every_setting: bool = False,
    swept: tuple[str, str] | None = None,
) -> pd.DataFrame:
    """The samples of one case: of each policy's plainest setting that has any, or of every setting.

    `swept=("arc", "p_init")` gives those of each value of that parameter instead, all else being equal.
    """
    rows = store.narrow(sampled(store), trace=trace, size=size)
    if swept:
        others = along_parameter(store, *swept)
        rows = others[others.index.isin(rows.index)]
    elif not every_setting:
        rows = rows.drop_duplicates("policy")
    samples = store.contents.timeline
    starts, ends = (
        np.searchsorted(samples["row"].to_numpy(), rows.index, side) for side in ("left", "right")
    )
    chosen = np.concatenate([np.empty(0, int), *map(np.arange, starts, ends)])
    of_row = {name: np.repeat(rows[name].to_numpy(), ends - starts) for name in ("policy", "setting", "size")}
    found = {name: samples[name].to_numpy()[chosen] for name in ("end", "accesses", "hits", "p", "state")}
    return pd.DataFrame(
        {
            **{name: pd.Series(of_row[name], dtype=object) for name in ("policy", "setting")},
            **{name: found[name] for name in ("end", "accesses", "hits")},
            "hit_ratio": found["hits"] / found["accesses"],
            "p": found["p"],
            "p_share": found["p"] / of_row["size"],
            "state": pd.Series(found["state"]).map(dict(enumerate(MARC_STATES))),
        }
    )


@marked
def active_pages(store: Store, trace: str) -> pd.DataFrame:
    """At positions in the trace, the pages seen so far (unique) and those of them to come again (active)."""
    return store.trace_record(trace).active_pages
