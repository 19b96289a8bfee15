"""The rules that keep comparisons fair."""

from typing import Any

import pandas as pd

CASE = ["trace", "size", "size_spec"]


def mean_of_traces(rows: pd.DataFrame, by: list[str], columns: list[str]) -> pd.DataFrame:
    """Means in which each trace counts once, however long it is and however many sizes it has."""
    of_each_trace = rows.groupby([*by, "trace"], observed=True, sort=False)[columns].mean()
    return of_each_trace.groupby(by, observed=True, sort=False).mean()


def in_same_case(rows: pd.DataFrame, others: pd.DataFrame, column: str) -> "pd.Series[Any]":
    """For each row, the value in the row of `others` that shares its case, or NaN."""
    return rows["case"].map(others.set_index("case")[column])


def with_change(rows: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """The rows whose case `base` has, with its hit ratio and their change from it."""
    rows = rows.assign(base_hit_ratio=in_same_case(rows, base, "hit_ratio")).dropna(subset="base_hit_ratio")
    return rows.assign(change_points=100 * (rows["hit_ratio"] - rows["base_hit_ratio"]))


def in_every_case(rows: pd.DataFrame) -> pd.DataFrame:
    """The settings that were run in all of these cases: a mean over just the easy ones would flatter."""
    cases = rows.groupby(["policy", "setting"], observed=True)["case"].transform("size")
    return rows[cases == rows["case"].nunique()]


def best_of(
    rows: pd.DataFrame, by: list[str], column: str = "hit_ratio", *, lowest: bool = False
) -> pd.DataFrame:
    """The best row of each group. Ties go to the first, which in scores is the plainest setting."""
    groups = rows.groupby(by, observed=True)[column]
    return rows.loc[(groups.idxmin() if lowest else groups.idxmax()).to_numpy()]


def finished(rows: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """These columns, numbered from 0, with plain text in place of categories."""
    table = rows[columns].reset_index(drop=True)
    return table.astype(dict.fromkeys(table.select_dtypes("category").columns, object))
