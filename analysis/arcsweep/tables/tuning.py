"""What choosing a policy's setting gains. "Default" is the policy's reference setting in the Store."""

from typing import Any

import numpy as np
import pandas as pd

from arcsweep.intervals import margin
from arcsweep.store import Store, remembered
from arcsweep.tables.common import (
    CASE,
    best_of,
    contending,
    finished,
    in_every_case,
    in_same_case,
    mean_of_traces,
    shown_ratios,
    with_change,
)
from arcsweep.tables.marks import marked, pooled


@remembered
def tuned_policies(store: Store) -> list[str]:
    """The policies that were run with several settings in some case, those with the most first."""
    tried = contending(store.scores).groupby(["policy", "case"], observed=True).size()
    most = tried.groupby("policy", observed=True).max()
    return list(most[most > 1].sort_values(ascending=False, kind="stable").index)


@remembered
def swept(store: Store, policy: str) -> pd.DataFrame:
    """The policy's scores in the cases where it has several."""
    rows = store.narrow(store.scores, policy=policy)
    return rows[rows.duplicated("case", keep=False)]


@remembered
def gains(store: Store, policy: str) -> pd.DataFrame:
    return with_change(swept(store, policy), store.narrow(store.reference, policy=policy))


@remembered
def screened(store: Store, policy: str) -> bool:
    """Whether these are just the finalists of more settings that ran on samples."""
    others = store.contents.other_rows
    on_samples = others["settings"][others["policy"] == policy].nunique()
    fewest = store.narrow(store.scores, policy=policy).groupby("case").size().min()
    return not store.contents.estimates and bool(on_samples > fewest > 1)


@marked
def best_settings(store: Store, policy: str) -> pd.DataFrame:
    """For each case, the best setting in hindsight beside the default."""
    rows, default = swept(store, policy), store.narrow(store.reference, policy=policy)
    best = best_of(rows, ["case"])
    added: dict[str, pd.Series[Any]] = {}
    for name in shown_ratios(store):
        added |= {f"default_{name}": in_same_case(best, default, name), f"best_{name}": best[name]}
    added |= {
        "gain_points": 100 * (best["score"] - in_same_case(best, default, "score")),
        "best_setting": best["setting"],
        "settings_tried": best["case"].map(rows["case"].value_counts()),
    }
    return finished(best.assign(**added), [*CASE, *added])


@remembered
def _gain_matrix(store: Store, policy: str) -> pd.DataFrame:
    """Mean gains, traces down and settings across, the plainest setting first so that it wins ties."""
    rows = in_every_case(gains(store, policy))
    matrix = rows.groupby(["source", "setting"], observed=True)["change_points"].mean().unstack()
    return matrix.rename(columns=str)[list(rows["setting"].unique())]


@pooled
def held_out(store: Store, policy: str) -> pd.DataFrame:
    """For each trace, the setting that is best on all the others, and what it gains on this one.

    Empty unless two traces share two settings.
    """
    matrix = _gain_matrix(store, policy)
    here, table = matrix.to_numpy(), []
    total = here.sum(axis=0)
    for left_out, trace in enumerate(matrix.index if min(matrix.shape) > 1 else []):
        # Rounded, so that what the trace left out adds to the total's error breaks no tie.
        elsewhere = np.round((total - here[left_out]) / (len(here) - 1), 11)
        choice = int(elsewhere.argmax())
        table.append((trace, matrix.columns[choice], elsewhere[choice], here[left_out, choice]))
    return pd.DataFrame(
        table, columns=["trace", "chosen_setting", "gain_elsewhere_points", "gain_here_points"]
    )


@pooled
def tuning_gains(store: Store) -> pd.DataFrame:
    """What tuning each policy gains over its default, from the most hopeful measure to the fairest.

    `hindsight_points`: every case gets its own best setting. `overall_points`: all get `best_setting`, the
    best over all traces. `held_out_points`: each trace gets the setting that is best on the others, and
    `margin_points` is the 95% margin of that over traces.
    """
    table = []
    for policy in tuned_policies(store):
        rows = gains(store, policy)
        if rows.empty:
            continue
        overall = _gain_matrix(store, policy).mean()
        hindsight = mean_of_traces(best_of(rows, ["case"]), ["policy"], ["change_points"]).iat[0, 0]
        fair = held_out(store, policy)["gain_here_points"].astype(float)
        tried, error = rows.groupby("case").size().max(), margin(fair.std(), len(fair))
        table.append((policy, tried, overall.idxmax(), hindsight, overall.max(), fair.mean(), error))
    names = [
        "policy",
        "settings_tried",
        "best_setting",
        "hindsight_points",
        "overall_points",
        "held_out_points",
        "margin_points",
    ]
    return pd.DataFrame(table, columns=names)
