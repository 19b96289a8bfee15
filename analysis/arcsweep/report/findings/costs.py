"""Findings on cache writes, penalties and the L2ARC."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.report.findings.wording import MOST_LISTED, Finding, case_name, listed, more_or_less, points
from arcsweep.store import OPTIMUM, Store
from arcsweep.tables.common import mean_of_traces
from arcsweep.tables.compare import write_baseline


def writes(store: Store) -> Iterator[Finding]:
    """Only where a policy filters: otherwise writes just follow misses."""
    filtering = set(store.attach(store.reference, "bypasses").query("bypasses > 0")["policy"])
    table, base = tables.write_tradeoff(store), write_baseline(store)
    table = table[table["setting"] == table["policy"].map(store.reference_settings)]
    savers = table[table["policy"].isin(filtering) & (table["writes_share"] < 0.995)].to_dict("records")
    sentences = [
        f"{store.label(row['policy'])} writes {1 - row['writes_share']:.0%} less to the cache than "
        f"{store.label(base)}, with a hit ratio {more_or_less(row['change_points'], 'higher', 'lower')}."
        for row in savers[:MOST_LISTED]
    ]
    if sentences:
        yield Finding(f"On average, {sentences[0]}", " ".join(sentences[1:]))


def penalty(store: Store) -> Iterator[Finding]:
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
    if unpriced := [policy for policy in store.policies if policy not in {*table["policy"], OPTIMUM}]:
        detail += f" Not priced, since the grid has no [cost] table for them: {listed(unpriced)}."
    yield Finding(f"{name(best)} pays the least penalty on average: {listed(savings)}.", detail.strip())


def l2arc(store: Store) -> Iterator[Finding]:
    table = tables.l2arc(store).dropna(subset="net_gain_points") if store.has("l2_size") else pd.DataFrame()
    if table.empty:
        return
    worst = table.sort_values("net_gain_points").iloc[0]
    best = table.sort_values(["net_gain_points", "capacity_mib"], ascending=[False, True]).iloc[0]
    if best["net_gain_points"] <= 0:
        yield Finding(
            f"No L2ARC pays: none of the {len(table):,} tried adds a hit, net of its headers' cost in RAM.",
            "",
        )
        return
    sentences = [
        f"That is {best['setting']} on {case_name(best)}, for {best['written_mib']:,.0f} MiB of writes."
    ]
    if table["trace"].nunique() > 1:
        means = mean_of_traces(table.assign(name=table["trace"]), ["name"], ["net_gain_points"])[
            "net_gain_points"
        ]
        gains = [f"{gain:+.2f} on {trace}" for trace, gain in means.sort_values(ascending=False).items()]
        sentences.append(f"The mean over all L2ARCs tried is {listed(gains)}.")
    if losses := int((table["net_gain_points"] < 0).sum()):
        sentences.append(
            f"With {losses:,} of the {len(table):,}, the RAM that its headers take costs more hits than it "
            f"serves, by up to {points(worst['net_gain_points'])}."
        )
    sentences.append("The other findings count hits in RAM alone.")
    yield Finding(f"An L2ARC adds up to {points(best['net_gain_points'])} of hits.", " ".join(sentences))
