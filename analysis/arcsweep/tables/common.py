"""The rules that keep comparisons fair."""

from typing import Any

import pandas as pd

from arcsweep.intervals import margins
from arcsweep.measures import OFFLINE
from arcsweep.store import Store

CASE = ["trace", "size", "size_spec"]


def mean_of_traces(rows: pd.DataFrame, by: list[str], columns: list[str]) -> pd.DataFrame:
    """Means in which each trace counts once, however long it is and however many sizes it has."""
    of_each_trace = rows.groupby([*by, "trace"], observed=True, sort=False)[columns].mean()
    return of_each_trace.groupby(by, observed=True, sort=False).mean()


def in_same_case(rows: pd.DataFrame, others: pd.DataFrame, column: str) -> "pd.Series[Any]":
    """For each row, the value in the row of `others` that shares its case, or NaN."""
    return rows["case"].map(others.set_index("case")[column])


def with_change(rows: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """The rows whose case `base` has, with its score and their change from it: positive if better."""
    rows = rows.assign(base_score=in_same_case(rows, base, "score")).dropna(subset="base_score")
    return rows.assign(change_points=100 * (rows["score"] - rows["base_score"]))


def contending(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~rows["policy"].isin(OFFLINE)]


def shown_ratios(store: Store) -> list[str]:
    """The hit ratio, and what the store is ranked by if that is something else."""
    return list(dict.fromkeys(["hit_ratio", store.measure.column]))


def margins_over_traces(rows: pd.DataFrame, by: str, column: str) -> "pd.Series[float]":
    """The 95% margin of each mean. A trace counts once, under however many warm-ups or rates it was run."""
    of_traces = rows.groupby([by, "source"], observed=True)[column].mean().groupby(by, observed=True)
    return margins(of_traces.std(), of_traces.size())


def spread(rows: pd.DataFrame, by: list[str], column: str) -> pd.DataFrame:
    """The mean, its 95% margin, and percentiles over traces. Each counts once, with its mean over sizes."""
    values = rows.groupby([*by, "source"], observed=True)[column].mean().groupby(by, observed=True)
    return pd.DataFrame(
        {
            "traces": values.size(),
            "mean": values.mean(),
            "margin": margins(values.std(), values.size()),
            "least": values.min(),
            **{f"p{rank}": values.quantile(rank / 100) for rank in (10, 25, 50, 75, 90)},
            "most": values.max(),
        }
    ).reset_index()


def sizes_in_order(rows: pd.DataFrame) -> list[str]:
    """The spellings of these rows' sizes, smallest first."""
    return list(rows.groupby("size_spec", observed=True)["size"].median().sort_values(kind="stable").index)


def in_every_case(rows: pd.DataFrame) -> pd.DataFrame:
    """The settings that were run in all of these cases: a mean over just the easy ones would flatter."""
    cases = rows.groupby(["policy", "setting"], observed=True)["case"].transform("size")
    return rows[cases == rows["case"].nunique()]


def best_of(
    rows: pd.DataFrame, by: list[str], column: str = "score", *, lowest: bool = False
) -> pd.DataFrame:
    """The best row of each group. Ties go to the first, which in scores is the plainest setting."""
    groups = rows.groupby(by, observed=True)[column]
    return rows.loc[(groups.idxmin() if lowest else groups.idxmax()).to_numpy()]


def finished(rows: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """These columns, numbered from 0, with plain text in place of categories."""
    table = {name: rows[name].array for name in columns}
    texts = (name for name, values in table.items() if isinstance(values, pd.Categorical))
    return pd.DataFrame(table | {name: pd.Series(table[name].to_numpy(), dtype=object) for name in texts})
