"""Findings on cache writes, penalties and the L2ARC."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.measures import OFFLINE
from arcsweep.report.findings.evidence import weigh
from arcsweep.report.findings.wording import MOST_LISTED, Finding, case_name, listed, points
from arcsweep.store import Store
from arcsweep.tables.common import in_every_case, in_same_case, mean_of_traces
from arcsweep.tables.compare import against_write_baseline, write_baseline
from arcsweep.tables.costs import priced


def writes(store: Store) -> Iterator[Finding]:
    """Only where a policy filters: otherwise writes just follow misses."""
    filtering = set(store.attach(store.reference, "bypasses").query("bypasses > 0")["policy"])
    rows = in_every_case(against_write_baseline(store, store.reference))
    shares = mean_of_traces(rows, ["policy"], ["writes_share"])["writes_share"].sort_values()
    base, sentences = store.label(write_baseline(store)), []
    for policy in shares.index[shares.index.isin(filtering) & (shares < 0.995)][:MOST_LISTED]:
        own = store.narrow(rows, policy=policy)
        saving = weigh(store, own.assign(change_points=100 * (1 - own["writes_share"])), unit="%")
        hits = weigh(store, own)
        sentences.append(
            f"{store.label(policy)} writes {saving} less to the cache than {base}{saving.verdict}, "
            f"with a hit ratio {hits} {'higher' if hits.mean >= 0 else 'lower'}{hits.verdict}."
        )
        sentences += saving.warnings if len(sentences) == 1 else []
    if sentences:
        yield Finding(f"On average, {sentences[0]}", " ".join(sentences[1:]))


def penalty(store: Store) -> Iterator[Finding]:
    table = tables.penalties(store) if store.has("penalty") else pd.DataFrame()
    ranked = [row for row in table.to_dict("records") if row["policy"] not in OFFLINE]
    if len(ranked) < 2 or ranked[0]["penalty_share"] == ranked[-1]["penalty_share"]:
        return
    best, rows = ranked[0], priced(store)

    def name(row: Any) -> str:
        return f"{row['policy']} {row['setting']}".strip()

    savings, warnings = [], []
    for row in ranked[1:2] + ranked[2:][-1:]:
        if row["penalty_share"] > best["penalty_share"]:
            other, own = (store.narrow(rows, policy=one["policy"]) for one in (row, best))
            saved = other["penalty_share"] - in_same_case(other, own, "penalty_share")
            saving = weigh(store, other.assign(change_points=100 * saved / row["penalty_share"]), unit="%")
            savings.append(f"{saving} less than {name(row)}{' (undecided)' if saving.undecided else ''}")
            warnings.append(" ".join(saving.warnings))
    ratios = [key for key in best if str(key).startswith("priority") and pd.notna(best[key])]
    detail = ""
    if len(ratios) > 1:
        high, low = ratios[0], ratios[-1]
        detail = (
            f"It hits {best[high]:.1%} of the highest priority's accesses and {best[low]:.1%} of the "
            f"lowest's; {name(ranked[1])} hits {ranked[1][high]:.1%} and {ranked[1][low]:.1%}."
        )
    if unpriced := [policy for policy in store.policies if policy not in {*table["policy"], *OFFLINE}]:
        detail += f" Not priced, since the grid has no [cost] table for them: {listed(unpriced)}."
    yield Finding(
        f"{name(best)} pays the least penalty on average: {listed(savings)}.",
        f"{detail} {warnings[0]}".strip(),
    )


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
        f"That is {best['setting']} on {case_name(best)}, where it serves {best['reads_spared_share']:.0%} "
        f"of the reads that miss the ARC, for {best['written_mib']:,.0f} MiB of writes."
    ]
    if table["trace"].nunique() > 1:
        means = mean_of_traces(table.assign(name=table["trace"]), ["name"], ["net_gain_points"])[
            "net_gain_points"
        ]
        gains = [f"{gain:+.2f} on {trace}" for trace, gain in means.sort_values(ascending=False).items()]
        mean = weigh(store, table.assign(change_points=table["net_gain_points"]))
        sentences.append(
            f"On average the L2ARCs tried {'add' if mean.mean >= 0 else 'lose'} {mean}{mean.verdict}: "
            f"{listed(gains)}."
        )
    if losses := int((table["net_gain_points"] < 0).sum()):
        sentences.append(
            f"With {losses:,} of the {len(table):,}, the RAM that its headers take costs more hits than it "
            f"serves, by up to {points(worst['net_gain_points'])}."
        )
    if store.by == "misses":
        sentences.append("Policies and settings are ranked by what RAM and the L2ARC serve together.")
    yield Finding(f"An L2ARC adds up to {points(best['net_gain_points'])} of hits.", " ".join(sentences))
