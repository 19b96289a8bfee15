"""Policies against each other."""

import numpy as np
import pandas as pd

from arcsweep.errors import require_known
from arcsweep.store import OPTIMUM, Store
from arcsweep.tables.common import (
    CASE,
    best_of,
    finished,
    in_every_case,
    in_same_case,
    mean_of_traces,
    with_change,
)


def by_size(
    store: Store, trace: str | None = None, metric: str = "hit_ratio", settings: str = "default"
) -> pd.DataFrame:
    """One value of any numeric column for each trace, size and policy, at its "default" or "best" setting."""
    require_known("choice of settings", settings, ["default", "best"])
    numeric = (str(name) for name, kind in store.points.dtypes.items() if kind.kind in "if")
    require_known("numeric column", metric, numeric)
    rows = store.narrow(store.reference_with(metric) if settings == "default" else store.scores, trace=trace)
    rows = store.attach(rows, metric).dropna(subset=metric)
    is_cost = not metric.endswith(("hit_ratio", "hits"))
    return finished(
        best_of(rows, ["case", "policy"], metric, lowest=is_cost), [*CASE, "policy", "setting", metric]
    )


def changes(store: Store, baseline: str | None = None) -> pd.DataFrame:
    """Each policy's hit ratio beside the baseline's, case by case, both at their default settings."""
    rows = with_change(store.reference, store.narrow(store.reference, policy=store.baseline(baseline)))
    return finished(rows, [*CASE, "policy", "setting", "hit_ratio", "base_hit_ratio", "change_points"])


def ranking(store: Store, baseline: str | None = None) -> pd.DataFrame:
    """The policies by mean change against the baseline, with its spread over traces and over cases."""
    rows = changes(store, baseline)
    change = rows["change_points"]
    of_traces = change.groupby([rows["policy"], rows["trace"]]).mean()
    table = mean_of_traces(rows, ["policy"], ["hit_ratio", "change_points"]).assign(
        deviation=of_traces.groupby("policy").std(),
        worst_case_points=change.groupby(rows["policy"]).min(),
        best_case_points=change.groupby(rows["policy"]).max(),
        cases_ahead=(change > 0).groupby(rows["policy"]).sum(),
        cases_behind=(change < 0).groupby(rows["policy"]).sum(),
        cases=change.groupby(rows["policy"]).size(),
    )
    table.insert(0, "setting", table.index.map(store.reference_settings))
    return table.sort_values("change_points", ascending=False, kind="stable").reset_index()


def winners(store: Store) -> pd.DataFrame:
    """For each case, the best policy at default settings, the best point of all, and MIN."""
    cases = store.scores.drop_duplicates("case")
    plain = store.reference[store.reference["policy"] != OPTIMUM]
    first = best_of(plain, ["case"])
    leaders = plain[plain["hit_ratio"] == in_same_case(plain, first, "hit_ratio")]
    tuned = best_of(
        store.scores[store.scores["policy"] != OPTIMUM].sort_values("changes", kind="stable"), ["case"]
    )
    names: dict[int, list[str]] = {}
    for case, policy in zip(leaders["case"].tolist(), leaders["policy"].tolist(), strict=True):
        names.setdefault(case, []).append(store.label(policy))
    tuned_names = (tuned["policy"].astype(object) + " " + tuned["setting"].astype(object)).str.strip()
    hit_ratio = in_same_case(cases, first, "hit_ratio")
    second = best_of(plain.drop(first.index), ["case"])
    added = {
        "best_at_defaults": cases["case"].map({case: ", ".join(tied) for case, tied in names.items()}),
        "hit_ratio": hit_ratio,
        "lead_points": 100 * (hit_ratio - in_same_case(cases, second, "hit_ratio")),
        "best_when_tuned": in_same_case(cases, tuned.assign(name=tuned_names), "name"),
        "tuned_hit_ratio": in_same_case(cases, tuned, "hit_ratio"),
        "min_hit_ratio": in_same_case(
            cases, store.reference[store.reference["policy"] == OPTIMUM], "hit_ratio"
        ),
    }
    return finished(cases.assign(**added), [*CASE, *added])


def write_baseline(store: Store) -> str:
    """The policy whose cache writes count as 100%: ARC, if the store has it."""
    return store.baseline("arc" if "arc" in store.policies else None)


def write_tradeoff(store: Store, trace: str | None = None, size: int | str | None = None) -> pd.DataFrame:
    """Each setting's mean hit ratio and its mean cache writes as a share of ARC's in the same case.

    `pareto` marks those that no other beats on both. Settings that lack one of the cases are left out.
    """
    rows = store.narrow(store.scores, trace=trace, size=size)
    base = store.narrow(store.reference, policy=write_baseline(store))
    rows = with_change(rows[rows["policy"] != OPTIMUM], base[base["cache_writes"] > 0])
    rows = in_every_case(
        rows.assign(writes_share=rows["cache_writes"] / in_same_case(rows, base, "cache_writes"))
    )
    means = ["writes_share", "hit_ratio", "change_points"]
    table = mean_of_traces(rows, ["policy", "setting"], means).reset_index()
    table = table.sort_values(["writes_share", "hit_ratio"], ascending=[True, False], kind="stable")
    record = table["hit_ratio"] > table["hit_ratio"].cummax().shift(fill_value=-np.inf)
    table["pareto"] = record.groupby([table["writes_share"], table["hit_ratio"]]).transform("max")
    return finished(table, ["policy", "setting", *means, "pareto"])
