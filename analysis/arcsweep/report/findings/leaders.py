"""Which policy wins, where, and by how much."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.report.findings.wording import (
    MOST_LISTED,
    Finding,
    case_name,
    listed,
    more_or_less,
    points,
)
from arcsweep.store import OPTIMUM, Store


def overall_leader(store: Store, baseline: str) -> Iterator[Finding]:
    ranking = tables.ranking(store, baseline)
    ranking = ranking[ranking["cases"] == ranking["cases"].max()]
    ranked = ranking[ranking["policy"] != OPTIMUM].to_dict("records")
    leader = ranked[0]["policy"] if ranked else baseline
    headline, sentences = _lead(store, ranked, baseline) if len(ranked) > 1 else (_alone(store, leader), [])
    sentences += [_ceiling(store, leader), *_coverage(store, ranking, baseline)]
    yield Finding(headline, " ".join(filter(None, sentences)))


def _lead(store: Store, ranked: Sequence[Any], baseline: str) -> tuple[str, list[str]]:
    best, lead = ranked[0], ranked[0]["change_points"]
    tied = [store.label(row["policy"]) for row in ranked if row["change_points"] == lead]
    headline = f"Untuned, {listed(tied)} {'has' if len(tied) == 1 else 'share'} the highest "
    headline += f"{'mean ' if best['cases'] > 1 else ''}hit ratio, {best['hit_ratio']:.2%}"
    headline += f": {points(lead)} above {store.label(baseline)}." if lead > 0 else "."
    sentences = [_record(store, best, baseline)] if lead > 0 and best["cases"] > 1 and len(tied) == 1 else []
    if len(tied) < len(ranked):
        second = ranked[len(tied)]
        if second["policy"] != baseline:
            gap = points(lead - second["change_points"])
            sentences.append(f"Next is {store.label(second['policy'])}, {gap} lower.")
    return headline, [*sentences, _most_often_best(store, tied)]


def _coverage(store: Store, ranking: pd.DataFrame, baseline: str) -> Iterator[str]:
    used, cases = ranking["cases"].max(), store.scores["case"].nunique()
    if used < cases:
        yield f"This rests on just the {used:,} of {cases:,} cases that {store.label(baseline)} has."
    if left := [policy for policy in store.policies if policy not in {*ranking["policy"], OPTIMUM}]:
        names = listed([store.label(policy) for policy in left])
        yield f"Not ranked, for lack of the same cases as {baseline}: {names}."


def _most_often_best(store: Store, leaders: list[str]) -> str:
    """A mean can be won by a few large leads, so say if another policy wins more often."""
    winners = tables.winners(store).dropna(subset="lead_points")
    wins = winners["best_at_defaults"][winners["lead_points"] > 0].value_counts()
    if wins.empty or any(wins.get(leader, 0) == wins.iloc[0] for leader in leaders):
        return ""
    return f"But {wins.index[0]} comes first most often, in {wins.iloc[0]:,} of {len(winners):,} cases."


def _alone(store: Store, policy: str) -> str:
    rows = store.narrow(store.reference, policy=policy).sort_values("hit_ratio")
    low, high = rows.iloc[0], rows.iloc[-1]
    if len(rows) == 1:
        return f"{store.label(policy)} hits {high['hit_ratio']:.2%} of the accesses of {case_name(high)}."
    return (
        f"The hit ratio of {store.label(policy)} ranges from {low['hit_ratio']:.2%} ({case_name(low)}) "
        f"to {high['hit_ratio']:.2%} ({case_name(high)})."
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
    optimum = tables.ranking(store, policy).query("policy == @OPTIMUM").to_dict("records")
    if not optimum or policy == OPTIMUM:
        return ""
    gap, mean = optimum[0]["change_points"], " on average" if optimum[0]["cases"] > 1 else ""
    why = ", as it has to insert every miss" if gap < 0 else ""
    return f"The offline optimum, min, is {more_or_less(gap, 'above', 'below')} {policy}{mean}{why}."


def leaders_by_trace(store: Store) -> Iterator[Finding]:
    """Each trace's leader among the policies that have all of its sizes."""
    rows = store.reference[store.reference["policy"] != OPTIMUM]
    means = rows.groupby(["trace", "policy"], observed=True)["hit_ratio"].agg(["mean", "size"]).reset_index()
    means = means[
        means["size"]
        == means["trace"].astype(object).map(rows.groupby("trace", observed=True)["case"].nunique())
    ]
    led: dict[str, list[str]] = {}
    for trace, of_trace in means.sort_values("mean", ascending=False).groupby("trace", observed=True):
        if len(of_trace) > 1:
            tied = of_trace["policy"][of_trace["mean"] == of_trace["mean"].iloc[0]]
            lead = 100 * (of_trace["mean"].iloc[0] - of_trace["mean"].iloc[1])
            name = store.label(tied.iloc[0]) if len(tied) == 1 else ""
            led.setdefault(name, []).append(f"{trace} (by {points(lead)})" if name else str(trace))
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
