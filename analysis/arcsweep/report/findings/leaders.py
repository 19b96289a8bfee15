"""Which policy wins, where, and by how much."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.measures import OFFLINE, OPTIMUM, SIZED_BOUND, goal_of
from arcsweep.report.findings.evidence import Evidence, weigh
from arcsweep.report.findings.wording import MOST_LISTED, Finding, case_name, listed, more_or_less, points
from arcsweep.store import Store
from arcsweep.tables.common import contending, spread
from arcsweep.tables.compare import best_at_defaults, changed
from arcsweep.tables.reduction import reduced, reduction_baseline


def overall_leader(store: Store, baseline: str) -> Iterator[Finding]:
    ranking = tables.ranking(store, baseline)
    if ranking.empty:
        return
    ranking = ranking[ranking["cases"] == ranking["cases"].max()]
    ranked = contending(ranking).to_dict("records")
    leader = ranked[0]["policy"] if ranked else baseline
    headline, sentences = _lead(store, ranked, baseline) if len(ranked) > 1 else (_alone(store, leader), [])
    sentences += [_ceiling(store, leader), *_coverage(store, ranking, baseline)]
    yield Finding(headline, " ".join(filter(None, sentences)))


def _difference(store: Store, policy: str, other: str, baseline: str) -> Evidence:
    """In the cases that the baseline has, which are those of the ranking."""
    rows = store.narrow(changed(store, other), policy=policy)
    return weigh(store, rows[rows["case"].isin(store.narrow(store.reference, policy=baseline)["case"])])


def _lead(store: Store, ranked: Sequence[Any], baseline: str) -> tuple[str, list[str]]:
    best, lead, measure = ranked[0], ranked[0]["change_points"], store.measure
    tied = [store.label(row["policy"]) for row in ranked if row["change_points"] == lead]
    headline = f"Untuned, {listed(tied)} {'has' if len(tied) == 1 else 'share'} the "
    headline += f"{'highest' if measure.sign > 0 else 'lowest'} {'mean ' if best['cases'] > 1 else ''}"
    headline += f"{measure.noun}, {best[measure.column]:.2%}"
    second = ranked[len(tied)]["policy"] if len(tied) < len(ranked) else None
    other = baseline if lead > 0 else second
    if other is None:
        return f"{headline}.", []
    evidence = _difference(store, best["policy"], other, baseline)
    headline += f": {evidence} {measure.words[0]} {store.label(other)}{evidence.verdict}."
    sentences = [_record(store, best, baseline)] if lead > 0 and best["cases"] > 1 and len(tied) == 1 else []
    sentences += evidence.warnings
    if second not in (None, other):
        gap = _difference(store, best["policy"], str(second), baseline)
        sentences.append(f"Next is {store.label(str(second))}, {gap} behind{gap.verdict}.")
    return headline, [*sentences, _most_often_best(store, tied)]


def reduction(store: Store, wanted: str | None) -> Iterator[Finding]:
    """In the terms of recent papers, if the store has their baseline."""
    if "fifo" not in store.policies or store.by not in ("misses", "byte_misses"):
        return
    baseline = reduction_baseline(store, wanted)
    rows = reduced(store, baseline, store.by)
    rows = rows[rows.groupby("policy", observed=True)["case"].transform("size") == rows["case"].nunique()]
    if rows["source"].nunique() < 2:
        return
    best = spread(rows, ["policy"], "reduction_share").sort_values("mean", kind="stable").iloc[-1]
    rows = store.narrow(rows, policy=best["policy"])
    evidence = weigh(store, rows.assign(change_points=100 * rows["reduction_share"]), unit="%")
    if evidence.mean > 0:
        yield Finding(
            f"{store.label(best['policy'])} spares the largest share of {store.label(baseline)}'s "
            f"{store.by.replace('_', ' ')}: {evidence} on average{evidence.verdict}.",
            f"The median over {best['traces']:,} traces is {best['p50']:.1%}, and the 10th and 90th "
            f"percentiles are {best['p10']:.1%} and {best['p90']:.1%}. {' '.join(evidence.warnings)}".strip(),
        )


def _coverage(store: Store, ranking: pd.DataFrame, baseline: str) -> Iterator[str]:
    used, cases = ranking["cases"].max(), store.scores["case"].nunique()
    if used < cases:
        yield f"This rests on just the {used:,} of {cases:,} cases that {store.label(baseline)} has."
    if left := [policy for policy in store.policies if policy not in {*ranking["policy"], *OFFLINE}]:
        names = listed([store.label(policy) for policy in left])
        yield f"Not ranked, for lack of the same cases as {baseline}: {names}."


def _most_often_best(store: Store, leaders: list[str]) -> str:
    """A mean can be won by a few large leads, so say if another policy wins more often."""
    winners = best_at_defaults(store).dropna(subset="lead_points")
    wins = winners["names"][winners["lead_points"] > 0].value_counts()
    if wins.empty or any(wins.get(leader, 0) == wins.iloc[0] for leader in leaders):
        return ""
    return f"But {wins.index[0]} comes first most often, in {wins.iloc[0]:,} of {len(winners):,} cases."


def _alone(store: Store, policy: str) -> str:
    name, column, noun = store.label(policy), store.measure.column, store.measure.noun
    rows = store.narrow(store.reference, policy=policy).sort_values(column)
    low, high = rows.iloc[0], rows.iloc[-1]
    if len(rows) == 1 and column == "hit_ratio":
        return f"{name} hits {high[column]:.2%} of the accesses of {case_name(high)}."
    if len(rows) == 1:
        return f"The {noun} of {name} is {high[column]:.2%} on {case_name(high)}."
    return (
        f"The {noun} of {name} ranges from {low[column]:.2%} ({case_name(low)}) "
        f"to {high[column]:.2%} ({case_name(high)})."
    )


def _record(store: Store, ranked: Any, baseline: str) -> str:
    rows = tables.changes(store, baseline)
    rows = rows[rows["policy"] == ranked["policy"]].sort_values("change_points")
    worst, best = rows.iloc[0], rows.iloc[-1]
    sentence = f"It is ahead of {baseline} in {ranked['cases_ahead']:,} of {ranked['cases']:,} cases, "
    sentence += f"by up to {points(best['change_points'])} ({case_name(best)})"
    if behind := ranked["cases_behind"]:
        sentence += (
            f", and behind in {behind:,}, by up to {points(worst['change_points'])} ({case_name(worst)})"
        )
    return sentence + "."


def _ceiling(store: Store, policy: str) -> str:
    """min bounds the misses of one level that counts objects, and pfoo-l those of one sized in bytes."""
    in_bytes, goal = (store.points["size_unit"] == "bytes").all(), goal_of(store.measure.column)
    bound = SIZED_BOUND if in_bytes or goal == "bytes" else OPTIMUM
    rows = tables.ranking(store, policy).query("policy == @bound").to_dict("records")
    if not rows or policy in OFFLINE or goal is None:
        return ""
    gap, mean = rows[0]["change_points"], " on average" if rows[0]["cases"] > 1 else ""
    why = (
        ", as it has no L2ARC"
        if store.measure.column == "served_ratio"
        else ", as it has to insert every miss"
    )
    role = "optimum" if bound == OPTIMUM else "bound"
    return (
        f"The offline {role}, {bound}, is {more_or_less(gap, 'above', 'below')} {policy}{mean}"
        f"{why if gap < 0 else ''}."
    )


def leaders_by_trace(store: Store) -> Iterator[Finding]:
    """Each trace's leader among the policies that have all of its sizes."""
    rows = contending(store.reference)
    means = rows.groupby(["trace", "policy"], observed=True)["score"].agg(["mean", "size"]).reset_index()
    means = means[
        means["size"]
        == means["trace"].astype(object).map(rows.groupby("trace", observed=True)["case"].nunique())
    ]
    led: dict[str, list[str]] = {}
    ranked: dict[str, list[tuple[str, float]]] = {}
    means = means.sort_values(["trace", "mean"], ascending=[True, False], kind="stable")
    for trace, policy, mean in means[["trace", "policy", "mean"]].itertuples(index=False):
        ranked.setdefault(trace, []).append((policy, mean))
    for trace, ((first, best), *others) in ranked.items():
        if others:
            lead = 100 * (best - others[0][1])
            name = store.label(first) if lead > 0 else ""
            led.setdefault(name, []).append(f"{trace} (by {points(lead)})" if name else trace)
    sentences = [
        f"{name} leads on {listed(traces)}." if name else f"First place is shared on {listed(traces)}."
        for name, traces in sorted(led.items(), key=lambda item: -len(item[1]))
    ]
    leaders = [name for name in led if name]
    if len(leaders) > 1:
        yield Finding("Which policy leads depends on the trace.", " ".join(sentences[: MOST_LISTED + 2]))
    elif leaders and sum(map(len, led.values())) > 1:
        yield Finding(
            f"On no trace does another policy beat {leaders[0]}, averaged over the sizes.",
            " ".join(sentences),
        )
