"""The share of a baseline's misses that each policy spares, and how it is spread over traces."""

from fnmatch import fnmatchcase
from pathlib import PurePosixPath

import pandas as pd

from arcsweep.errors import InputError, require_known
from arcsweep.store import Store, remembered
from arcsweep.tables.common import CASE, contending, finished, in_same_case, sizes_in_order, spread
from arcsweep.tables.marks import marked, pooled
from arcsweep.text import natural

ALL_SIZES, ALL_TRACES = "All sizes", "All traces"
_RATIOS = {"misses": "served_ratio", "byte_misses": "byte_hit_ratio"}


def reduction_baseline(store: Store, wanted: str | None = None) -> str:
    return store.baseline(wanted or ("fifo" if "fifo" in store.policies else None))


@remembered
def trace_groups(store: Store) -> dict[str, str]:
    """Each trace's group: the first of `store.groups` that matches its name, or else its source's folder."""
    named = store.points[["trace", "trace_hash"]].drop_duplicates("trace")
    if store.groups:
        return {trace: _matching_group(store, trace) for trace in named["trace"]}
    folders = {}
    for trace, content_hash in named.itertuples(index=False):
        sources = store.contents.traces[content_hash].summary.get("sources", "")
        paths = sources.splitlines() if isinstance(sources, str) else sources
        folders[trace] = (PurePosixPath(paths[0]).parent.name if paths else "") or "other"
    # Folders of one trace each are no groups.
    return folders if len(set(folders.values())) < len(folders) else dict.fromkeys(folders, "other")


def _matching_group(store: Store, trace: str) -> str:
    for name, patterns in store.groups.items():
        if any(fnmatchcase(trace, pattern.strip()) for pattern in (patterns, *patterns.split(","))):
            return name
    return "other"


def group_names(store: Store) -> list[str]:
    return sorted(set(trace_groups(store).values()), key=natural)


@remembered
def reduced(store: Store, baseline: str, of: str) -> pd.DataFrame:
    require_known("kind of misses", of, _RATIOS)
    column = _RATIOS[of]
    if not store.has(column):
        raise InputError("no result has byte misses, which need a trace whose objects have sizes.")
    rows = store.reference_with(column)
    own, base = 1 - rows[column], 1 - in_same_case(rows, store.narrow(rows, policy=baseline), column)
    share = ((base - own) / base.clip(lower=own)).mask(base == own, 0)
    rows = rows.assign(reduction_share=share, group=rows["source"].astype(object).map(trace_groups(store)))
    return contending(rows[base.notna() & (rows["policy"] != baseline)])


@marked
def reductions(store: Store, baseline: str | None = None, of: str = "misses") -> pd.DataFrame:
    """For each case and policy at its defaults, the reduction of "misses" or "byte_misses" from FIFO's.

    It is the difference over the larger of the two, so a loss counts no more than a gain: from -1 to 1.
    """
    rows = reduced(store, reduction_baseline(store, baseline), of)
    return finished(rows, [*CASE, "group", "policy", "setting", "reduction_share"])


@pooled
def reduction_spread(store: Store, baseline: str | None = None, of: str = "misses") -> pd.DataFrame:
    """The mean and percentiles of `reductions` over traces: of all, and for each size and group of traces."""
    rows = reduced(store, reduction_baseline(store, baseline), of)
    sizes, groups = [ALL_SIZES, *sizes_in_order(rows)], [ALL_TRACES, *group_names(store)]
    parts = [rows.assign(size_spec=ALL_SIZES)] * (len(sizes) > 2) + [rows]
    parts = [part.assign(group=ALL_TRACES) for part in parts] + parts * (len(groups) > 2)
    keys = ["group", "size_spec", "policy"]
    table = pd.concat([spread(part, keys, "reduction_share") for part in parts], ignore_index=True)
    table = table.rename(columns=lambda name: name if name in (*keys, "traces") else f"{name}_share")
    table = table.astype({"group": pd.CategoricalDtype(list(dict.fromkeys(groups))), "size_spec": object})
    table["size_spec"] = pd.Categorical(table["size_spec"], sizes)
    table = table.sort_values(["group", "size_spec", "mean_share"], ascending=[True, True, False])
    return finished(table, list(table.columns))
