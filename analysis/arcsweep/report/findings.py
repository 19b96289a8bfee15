"""The report's opening: what the store shows, in sentences that say what they rest on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.store import OPTIMUM, Store
from arcsweep.tables.common import mean_of_traces
from arcsweep.tables.compare import write_baseline

_MOST_LISTED = 4
_NEGLIGIBLE_POINTS = 0.1


@dataclass(frozen=True)
class Finding:
    headline: str
    detail: str

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}".strip()


def findings(store: Store, baseline: str | None = None) -> list[Finding]:
    """Which policy and settings win, where, and by how much."""
    if store.points.empty:
        return []
    baseline = store.baseline(baseline)
    return [
        *_leader(store, baseline),
        *_leaders_by_trace(store),
        *_penalty(store),
        *_l2arc(store),
        *_writes(store),
        *_tuning(store),
    ]


def caveats(store: Store) -> list[str]:
    """What is missing from the numbers."""
    failed, superseded = len(tables.failures(store)), int(store.contents.rows["superseded"].sum())
    notes = []
    if failed:
        notes.append(f"Left out because they failed: {counted(failed, 'point')}, listed under Provenance.")
    for grid in tables.grids(store).query("missing > 0").to_dict("records"):
        notes.append(
            f"Grid {grid['grid']} lacks {grid['missing']:,} of its {counted(grid['points'], 'point')}."
        )
    if superseded:
        notes.append(
            f"Left out because their trace or policy has since changed: {counted(superseded, 'point')}."
        )
    return notes


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else noun.replace('policy', 'policie') + 's'}"


def _listed(items: Sequence[str]) -> str:
    shown = list(items if len(items) <= _MOST_LISTED else items[: _MOST_LISTED - 1])
    if len(shown) < len(items):
        shown.append(f"{len(items) - len(shown):,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def _points(change: float) -> str:
    return "less than 0.01 points" if 0 < abs(change) < 0.005 else f"{abs(change):.2f} points"


def _more_or_less(change: float, more: str = "more", less: str = "less") -> str:
    return f"{_points(change)} {more if change >= 0 else less}"


def _case(row: Any) -> str:
    return f"{row['trace']} at size {row['size_spec']}"


def _rivals(store: Store) -> pd.DataFrame:
    return store.reference[store.reference["policy"] != OPTIMUM]


def _leader(store: Store, baseline: str) -> Iterator[Finding]:
    ranking = tables.ranking(store, baseline)
    everywhere = ranking["cases"] == ranking["cases"].max()
    ranked = ranking[everywhere & (ranking["policy"] != OPTIMUM)].to_dict("records")
    partial = [store.label(policy) for policy in ranking["policy"][~everywhere] if policy != OPTIMUM]
    partial += [
        store.label(policy) for policy in store.policies if policy not in {*ranking["policy"], OPTIMUM}
    ]
    aside = f"Not ranked, for lack of the same cases as {baseline}: {_listed(partial)}." if partial else ""
    if len(ranked) < 2:
        policy = ranked[0]["policy"] if ranked else baseline
        yield Finding(_alone(store, policy), " ".join(filter(None, [_ceiling(store, policy), aside])))
        return
    best = ranked[0]
    tied = [store.label(row["policy"]) for row in ranked if row["change_points"] == best["change_points"]]
    headline = f"Untuned, {_listed(tied)} {'has' if len(tied) == 1 else 'share'} the highest "
    headline += f"{'mean ' if best['cases'] > 1 else ''}hit ratio, {best['hit_ratio']:.2%}"
    lead = best["change_points"]
    headline += f": {_points(lead)} above {store.label(baseline)}." if lead > 0 else "."
    sentences = [_record(store, best, baseline)] if lead > 0 and best["cases"] > 1 and len(tied) == 1 else []
    if len(tied) < len(ranked) and (second := ranked[len(tied)])["policy"] != baseline:
        sentences.append(
            f"Next is {store.label(second['policy'])}, {_points(lead - second['change_points'])} lower."
        )
    sentences.append(_most_often_best(store, tied))
    yield Finding(headline, " ".join(filter(None, [*sentences, _ceiling(store, best["policy"]), aside])))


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
        return f"{store.label(policy)} hits {high['hit_ratio']:.2%} of the accesses of {_case(high)}."
    return (
        f"The hit ratio of {store.label(policy)} ranges from {low['hit_ratio']:.2%} ({_case(low)}) "
        f"to {high['hit_ratio']:.2%} ({_case(high)})."
    )


def _record(store: Store, ranked: Any, baseline: str) -> str:
    rows = tables.changes(store, baseline)
    rows = rows[rows["policy"] == ranked["policy"]].sort_values("change_points")
    worst, best = rows.iloc[0], rows.iloc[-1]
    sentence = f"It is ahead of {baseline} in {ranked['cases_ahead']:,} of {ranked['cases']:,} cases, "
    sentence += f"by up to {_points(best['change_points'])} ({_case(best)})"
    if behind := ranked["cases_behind"]:
        sentence += f", and behind in {behind:,}, by up to {_points(worst['change_points'])} ({_case(worst)})"
    return sentence + "."


def _ceiling(store: Store, policy: str) -> str:
    if OPTIMUM not in store.policies or policy == OPTIMUM:
        return ""
    for gap in tables.ranking(store, policy).query("policy == @OPTIMUM")["change_points"]:
        above = _more_or_less(gap, "above", "below")
        return f"The offline optimum, min, is {above} {policy}" + (", which bypasses." if gap < 0 else ".")
    return ""


def _leaders_by_trace(store: Store) -> Iterator[Finding]:
    """Each trace's leader among the policies that have all of its sizes."""
    rows = _rivals(store)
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
            led.setdefault(name, []).append(f"{trace} (by {_points(lead)})" if name else str(trace))
    sentences = [
        f"{name} leads on {_listed(traces)}." if name else f"First place is shared on {_listed(traces)}."
        for name, traces in sorted(led.items(), key=lambda item: -len(item[1]))
    ]
    leaders = [name for name in led if name]
    if len(leaders) > 1:
        yield Finding("Which policy leads depends on the trace.", " ".join(sentences[: _MOST_LISTED + 2]))
    elif leaders and sum(map(len, led.values())) > 1:
        yield Finding(
            f"On no trace does another policy beat {leaders[0]}, averaged over the sizes.",
            " ".join(sentences),
        )


def _writes(store: Store) -> Iterator[Finding]:
    """Only where a policy filters: otherwise writes just follow misses."""
    filtering = set(store.attach(store.reference, "bypasses").query("bypasses > 0")["policy"])
    table, base = tables.write_tradeoff(store), write_baseline(store)
    table = table[table["setting"] == table["policy"].map(store.reference_settings)]
    savers = table[table["policy"].isin(filtering) & (table["writes_share"] < 0.995)].to_dict("records")
    sentences = [
        f"{store.label(row['policy'])} writes {1 - row['writes_share']:.0%} less to the cache than "
        f"{store.label(base)}, with a hit ratio {_more_or_less(row['change_points'], 'higher', 'lower')}."
        for row in savers[:_MOST_LISTED]
    ]
    if sentences:
        yield Finding(sentences[0], " ".join(sentences[1:]))


def _tuning(store: Store) -> Iterator[Finding]:
    gains = tables.tuning_gains(store).sort_values("hindsight_points", ascending=False, kind="stable")
    for row in gains[gains["hindsight_points"] >= _NEGLIGIBLE_POINTS].head(3).to_dict("records"):
        yield _tuning_of(store, row)
    if flat := gains["policy"][gains["hindsight_points"] < _NEGLIGIBLE_POINTS].tolist():
        yield Finding(
            f"The settings tried do little for the hit ratio of {_listed(flat)}.",
            f"Even the best of each case, in hindsight, gains under {_NEGLIGIBLE_POINTS} points on average.",
        )


def _tuning_of(store: Store, row: Any) -> Finding:
    policy, fair = row["policy"], row["held_out_points"]
    default = store.reference_settings[policy] or "the defaults"
    hindsight = _points(row["hindsight_points"])
    sentences = [f"No setting that was run in every case beats {default} on average."]
    if row["overall_points"] > 0:
        sentences = [
            f"The best of {row['settings_tried']:,} settings overall is {row['best_setting']}, "
            f"{_points(row['overall_points'])} above {default}."
        ]
    if pd.isna(fair):
        headline = f"Tuning {policy} for each case gains {hindsight} of hit ratio, in hindsight."
        sentences.append("Whether that carries over is untested: it takes the same sweep on two traces.")
    else:
        headline = _carries_over(policy, tables.held_out(store, policy)["gain_here_points"])
        if row["hindsight_points"] - row["overall_points"] >= 0.005:
            sentences.append(f"Choosing anew for each case, in hindsight, gains {hindsight}.")
    if len(matters := tables.importance(store, policy)) > 1:
        sentences.append(f"The parameter that matters most is {matters['parameter'].iloc[0]}.")
    return Finding(headline, " ".join(sentences))


def _carries_over(policy: str, gains: "pd.Series[float]") -> str:
    if (mean := gains.mean()) > 0:
        return (
            f"Tuning {policy} on the other traces gains {_points(mean)} of hit ratio on one left out, "
            f"on average, and helps on {(gains > 0).sum()} of {len(gains)}."
        )
    result = f"loses {_points(mean)} on average" if mean < 0 else "gains nothing"
    return f"Tuning {policy} does not carry over: a setting chosen on the other traces {result}."


def _penalty(store: Store) -> Iterator[Finding]:
    table = tables.penalties(store) if store.has("penalty") else pd.DataFrame()
    ranked = [row for row in table.to_dict("records") if row["policy"] != OPTIMUM]
    if len(ranked) < 2 or ranked[0]["penalty_share"] == ranked[-1]["penalty_share"]:
        return
    best = ranked[0]

    def name(row: Any) -> str:
        return f"{row['policy']} {row['setting']}".strip()

    savings = [
        f"{1 - best['penalty_share'] / row['penalty_share']:.1%} less than {name(row)}"
        for row in ranked[1:2] + ranked[2:][-1:]
        if row["penalty_share"] > best["penalty_share"]
    ]
    ratios = [key for key in best if str(key).startswith("priority") and pd.notna(best[key])]
    detail = ""
    if len(ratios) > 1:
        high, low = ratios[0], ratios[-1]
        detail = (
            f"It hits {best[high]:.1%} of the highest priority's accesses and {best[low]:.1%} of the "
            f"lowest's; {name(ranked[1])} hits {ranked[1][high]:.1%} and {ranked[1][low]:.1%}."
        )
    yield Finding(f"{name(best)} pays the least penalty on average: {_listed(savings)}.", detail)


def _l2arc(store: Store) -> Iterator[Finding]:
    table = tables.l2arc(store).dropna(subset="net_gain_points") if store.has("l2_size") else pd.DataFrame()
    if table.empty:
        return
    table = table.sort_values("net_gain_points", kind="stable")
    worst, best = table.iloc[0], table.iloc[-1]
    if best["net_gain_points"] <= 0:
        yield Finding(
            f"No L2ARC pays: none of the {len(table):,} tried adds a hit, net of its headers' cost in RAM.",
            "",
        )
        return
    sentences = [
        f"That is {best['setting']} on {_case(best)}, for {best['written_mib']:,.0f} MiB written to flash."
    ]
    if table["trace"].nunique() > 1:
        means = mean_of_traces(table.assign(name=table["trace"]), ["name"], ["net_gain_points"])[
            "net_gain_points"
        ]
        gains = [f"{gain:+.2f} on {trace}" for trace, gain in means.sort_values(ascending=False).items()]
        sentences.append(f"The mean over all L2ARCs tried is {_listed(gains)}.")
    if losses := int((table["net_gain_points"] < 0).sum()):
        sentences.append(
            f"{losses:,} of the {len(table):,} lose hits, up to {_points(worst['net_gain_points'])}, "
            "because their headers take RAM from the ARC."
        )
    sentences.append("The other findings count hits in RAM alone.")
    yield Finding(f"An L2ARC adds up to {_points(best['net_gain_points'])} of hits.", " ".join(sentences))
