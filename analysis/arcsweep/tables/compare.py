"""Policies against each other."""

import numpy as np
import pandas as pd

from arcsweep.errors import require_known
from arcsweep.measures import OFFLINE, OPTIMUM, SIZED_BOUND
from arcsweep.store import Store, remembered
from arcsweep.tables.common import (
    CASE,
    best_of,
    contending,
    finished,
    in_every_case,
    in_same_case,
    margins_over_traces,
    mean_of_traces,
    shown_ratios,
    with_change,
)
from arcsweep.tables.marks import marked, pooled


@marked
def by_size(
    store: Store, trace: str | None = None, metric: str = "hit_ratio", settings: str = "default"
) -> pd.DataFrame:
    """One value of any numeric column for each trace, size and policy, at its "default" or "best" setting.

    An estimated ratio comes with its `*_margin`: half the width of its 95% interval over seeds.
    """
    require_known("choice of settings", settings, ["default", "best"])
    numeric = [str(name) for name, kind in store.points.dtypes.items() if kind.kind in "if"]
    require_known("numeric column", metric, numeric)
    rows = store.reference_with(metric) if settings == "default" else store.scores_with(metric)
    is_cost = not metric.endswith(("hit_ratio", "served_ratio", "hits", "hit_bytes"))
    best = best_of(store.narrow(rows, trace=trace), ["case", "policy"], metric, lowest=is_cost)
    errors = [f"{metric}_margin"] if store.has(f"{metric}_margin") else []
    return finished(store.attach(best, *errors), [*CASE, "policy", "setting", metric, *errors])


def changed(store: Store, baseline: str | None) -> pd.DataFrame:
    """The reference scores, with their change against the baseline's."""
    return with_change(store.reference, store.narrow(store.reference, policy=store.baseline(baseline)))


@marked
def changes(store: Store, baseline: str | None = None) -> pd.DataFrame:
    """Each policy's hit ratio beside the baseline's, case by case, both at their default settings."""
    rows, base = changed(store, baseline), store.narrow(store.reference, policy=store.baseline(baseline))
    ratios = shown_ratios(store)
    bases = {f"base_{name}": in_same_case(rows, base, name) for name in ratios}
    return finished(rows.assign(**bases), [*CASE, "policy", "setting", *ratios, *bases, "change_points"])


@pooled
def ranking(store: Store, baseline: str | None = None) -> pd.DataFrame:
    """The policies by mean change against the baseline, with its 95% margin over traces and its spread."""
    rows = changed(store, baseline).astype({"policy": object})
    change = rows["change_points"]
    of_traces = change.groupby([rows["policy"], rows["trace"]], observed=True).mean()
    table = mean_of_traces(rows, ["policy"], [*shown_ratios(store), "change_points"])
    margin = margins_over_traces(rows, "policy", "change_points").reindex(table.index)
    verdict = table["change_points"].gt(0).map({True: "ahead", False: "behind"})
    verdict = verdict.where(table["change_points"].abs() > margin, "undecided")
    verdict = verdict.mask(margin.isna() | (change == 0).groupby(rows["policy"]).all(), "")
    table = table.assign(
        margin_points=margin,
        verdict=verdict.mask(table.index.isin(OFFLINE), "offline"),
        deviation=of_traces.groupby("policy").std(),
        worst_case_points=change.groupby(rows["policy"]).min(),
        best_case_points=change.groupby(rows["policy"]).max(),
        cases_ahead=(change > 0).groupby(rows["policy"]).sum(),
        cases_behind=(change < 0).groupby(rows["policy"]).sum(),
        cases=change.groupby(rows["policy"]).size(),
    )
    table.insert(0, "setting", table.index.map(store.reference_settings))
    return table.sort_values("change_points", ascending=False, kind="stable").reset_index()


@remembered
def best_at_defaults(store: Store) -> pd.DataFrame:
    """Each case's leader, with the `names` of all that tie with it and its `lead_points` over the next."""
    plain = contending(store.reference)
    first = best_of(plain, ["case"])
    leaders = plain[plain["score"] == in_same_case(plain, first, "score")]
    names: dict[int, list[str]] = {}
    for case, policy in zip(leaders["case"].tolist(), leaders["policy"].tolist(), strict=True):
        names.setdefault(case, []).append(store.label(policy))
    second = best_of(plain.drop(first.index), ["case"])
    return first.assign(
        names=first["case"].map({case: ", ".join(tied) for case, tied in names.items()}),
        lead_points=100 * (first["score"] - in_same_case(first, second, "score")),
    )


@marked
def winners(store: Store) -> pd.DataFrame:
    """For each case, the best policy at default settings, the best point of all, and the offline ones."""
    cases, first, ratios = store.scores.drop_duplicates("case"), best_at_defaults(store), shown_ratios(store)
    tuned = best_of(contending(store.scores).sort_values("changes", kind="stable"), ["case"])
    tuned_names = (tuned["policy"].astype(object) + " " + tuned["setting"].astype(object)).str.strip()
    errors = [name for name in (f"{ratios[-1]}_margin",) if store.has(name)]
    added = {
        "best_at_defaults": in_same_case(cases, first, "names"),
        **{name: in_same_case(cases, store.attach(first, *errors), name) for name in (*ratios, *errors)},
        "lead_points": in_same_case(cases, first, "lead_points"),
        "best_when_tuned": in_same_case(cases, tuned.assign(name=tuned_names), "name"),
        **{f"tuned_{name}": in_same_case(cases, tuned, name) for name in ratios},
    }
    of_min, bound = (store.reference[store.reference["policy"] == name] for name in (OPTIMUM, SIZED_BOUND))
    added["min_hit_ratio"] = in_same_case(cases, of_min, "hit_ratio")
    if len(bound):
        added[f"bound_{ratios[-1]}"] = in_same_case(cases, bound, ratios[-1])
    return finished(cases.assign(**added), [*CASE, *added])


def write_baseline(store: Store) -> str:
    """The policy whose cache writes count as 100%: ARC, if the store has it."""
    return store.baseline("arc" if "arc" in store.policies else None)


def against_write_baseline(store: Store, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with their `writes_share` of the write baseline's, and their change in hit ratio from it."""
    base = store.narrow(store.reference, policy=write_baseline(store))
    base = base[base["cache_writes"] > 0]
    rows = contending(rows)
    return rows.assign(
        writes_share=rows["cache_writes"] / in_same_case(rows, base, "cache_writes"),
        change_points=100 * (rows["hit_ratio"] - in_same_case(rows, base, "hit_ratio")),
    ).dropna(subset="writes_share")


@pooled
def write_tradeoff(store: Store, trace: str | None = None, size: int | str | None = None) -> pd.DataFrame:
    """Each setting's mean hit ratio and its mean cache writes as a share of ARC's in the same case.

    `pareto` marks those that no other beats on both. Settings that lack one of the cases are left out.
    """
    rows = in_every_case(against_write_baseline(store, store.narrow(store.scores, trace=trace, size=size)))
    means = ["writes_share", "hit_ratio", "change_points"]
    table = mean_of_traces(rows, ["policy", "setting"], means).reset_index()
    table = table.sort_values(["writes_share", "hit_ratio"], ascending=[True, False], kind="stable")
    record = table["hit_ratio"] > table["hit_ratio"].cummax().shift(fill_value=-np.inf)
    table["pareto"] = record.groupby([table["writes_share"], table["hit_ratio"]]).transform("max")
    return finished(table, ["policy", "setting", *means, "pareto"])
