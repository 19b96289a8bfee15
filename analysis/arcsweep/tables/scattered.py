"""The effects of parameters where settings were drawn, so that no two differ in one parameter alone.

Each parameter's values are cut into a few ranges. In each case the score is then fitted, by least squares, as
a sum of one term for each parameter's range. Fitting all at once keeps one parameter out of another's effect.
"""

import numpy as np
import pandas as pd

from arcsweep.store import Store, remembered
from arcsweep.tables.common import CASE
from arcsweep.tables.matched import followers_of, left_to_follow
from arcsweep.tables.tuning import screened, swept

_MOST_RANGES = 8
_SETTINGS_A_TERM = 3  # With fewer, a fit mostly follows chance.
_FEWEST_LONE_SETTINGS = 12  # A few are odd blocks of a grid.


@remembered
def is_scattered(store: Store, policy: str) -> bool:
    """Whether the settings were drawn, as far as can be told from them, and are enough for a fit."""
    return _look_drawn(store, policy) and (screened(store, policy) or not terms(store, policy).empty)


def _look_drawn(store: Store, policy: str) -> bool:
    """In a grid values recur and settings have neighbours, which differ in one parameter."""
    axes = store.axes(policy)
    lone = pd.DataFrame(False, axes.index, axes.columns)
    for name in axes.columns:
        tied = (name, *followers_of(store, policy, name))
        if others := [other for other in axes.columns if other not in tied]:
            lone[name] = ~axes.duplicated(others, keep=False)
    named = pd.DataFrame({name: ~left_to_follow(store, policy, name) for name in axes.columns})
    lacking = (lone & named).sum()
    unmatched = ((lacking >= _FEWEST_LONE_SETTINGS) & (2 * lacking > named.sum())).any()
    return bool(unmatched and (2 * axes.nunique().max() > len(axes) or lone.all(axis=1).mean() > 0.5))


def dragged_in_draws(store: Store, policy: str, parameter: str) -> list[str]:
    following = followers_of(store, policy, parameter)
    return [name for name in following if left_to_follow(store, policy, name).mean() > 0.5]


@remembered
def ranges(store: Store, policy: str) -> pd.DataFrame:
    """Like `Store.axes`, with many values of a parameter cut into ranges of equally many settings."""
    axes = store.axes(policy)
    for name in {name for leader in axes.columns for name in dragged_in_draws(store, policy, leader)}:
        axes = axes[left_to_follow(store, policy, name).loc[axes.index]].drop(columns=name, errors="ignore")
    count = int(np.clip(len(axes) // (2 * _SETTINGS_A_TERM * len(axes.columns)), 2, _MOST_RANGES))
    many = [
        name for name in axes.columns if store.is_number(policy, name) and axes[name].nunique() > _MOST_RANGES
    ]
    table = pd.DataFrame(
        {name: _cut(values, count) if name in many else values for name, values in axes.items()}
    )
    # A value that only the defaults have cannot be told from their other values.
    for name in table.columns:
        table = table[table.groupby(name, observed=True)[name].transform("size") >= _SETTINGS_A_TERM]
    varied = (name for name in table.columns if table[name].nunique() > 1)
    return pd.DataFrame({name: table[name].cat.remove_unused_categories() for name in varied})


def _cut(values: "pd.Series[str]", count: int) -> "pd.Series[str]":
    part = ((values.cat.codes.rank(method="min") - 1) * count // len(values)).astype(int)
    ends = values.groupby(part).agg(["min", "max"])
    names = {at: low if low == high else f"{low} to {high}" for at, low, high in ends.itertuples()}
    return pd.Series(pd.Categorical(part.map(names), list(names.values()), ordered=True), values.index)


@remembered
def terms(store: Store, policy: str) -> pd.DataFrame:
    """For each case that has enough settings, the `score` that each `value` of each `parameter` adds."""
    table = ranges(store, policy)
    labels = [(name, value) for name in table.columns for value in table[name].cat.categories]
    rows = swept(store, policy)
    rows = rows[rows["setting"].isin(table.index)]
    fitted = {}
    if labels and not screened(store, policy):  # Finalists are all good, which hides what makes them so.
        design = pd.get_dummies(table).to_numpy(float)[table.index.get_indexer(pd.Index(rows["setting"]))]
        free, scores = len(labels) - len(table.columns) + 1, rows["score"].to_numpy()
        for case, at in rows.groupby("case").indices.items():
            if len(at) >= _SETTINGS_A_TERM * free:
                weights, _, rank, _ = np.linalg.lstsq(design[at], scores[at] - scores[at].mean(), rcond=1e-9)
                if rank == free:
                    fitted[case] = weights
    cases = rows.drop_duplicates("case")
    cases = cases.loc[cases["case"].isin(list(fitted)), ["case", "source", *CASE]]
    found = cases.merge(pd.DataFrame(labels, columns=["parameter", "value"]), how="cross")
    return found.assign(score=np.concatenate([np.empty(0), *(fitted[case] for case in cases["case"])]))
