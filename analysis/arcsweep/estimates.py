"""Estimates from several samples of a trace, as one row with an error bar."""

import pandas as pd

from arcsweep.intervals import margins

_CASE = ["trace", "size_spec", "size_unit", "warmup", "sampling"]


def pooled_over_seeds(rows: pd.DataFrame, parameters: list[str]) -> pd.DataFrame:
    """Means over `sampling_seed`, with their number as `seeds` and a `*_margin` beside each `*_ratio`."""
    keys = [*_CASE, "rate", "policy", "settings"]
    # Each seed has its own estimate of the footprint, and so of a size such as "10%".
    size = rows.groupby(_CASE, observed=True)["size"].transform("mean").round().astype("int64")
    samples = rows.groupby(keys, observed=True, dropna=False, sort=False)
    first = rows.assign(size=size).drop_duplicates(keys)
    unpooled = [*keys, *parameters, "size", "revision", "sampling_seed"]
    counters = [name for name in rows.select_dtypes("number").columns if name not in unpooled]
    added = {name: samples[name].mean().astype(float).to_numpy() for name in counters}
    for name in (name for name in counters if name.endswith("_ratio")):
        added[f"{name}_margin"] = margins(samples[name].std(), samples[name].count()).to_numpy()
    pooled = pd.DataFrame({**added, "seeds": samples.size().to_numpy()}, first.index)
    return pd.concat([first.drop(columns=[*counters, "sampling_seed"]), pooled], axis="columns")


def sampling_text(shares: "pd.Series[float]") -> "pd.Series[str]":
    return shares.map({share: f"{100 * share:g}% sample" for share in shares.unique()})
