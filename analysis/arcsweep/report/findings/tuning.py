"""What tuning gains, led by the measure that oversells it least."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.report.findings.evidence import Evidence, weigh
from arcsweep.report.findings.wording import Finding, listed, points
from arcsweep.store import Store
from arcsweep.tables.matched import followers_of
from arcsweep.tables.parameters import dragged, swings
from arcsweep.tables.tuning import gains, screened

_NEGLIGIBLE_POINTS = 0.1


def tuning_gains(store: Store) -> Iterator[Finding]:
    table = tables.tuning_gains(store).sort_values("hindsight_points", ascending=False, kind="stable")
    for row in table[table["hindsight_points"] >= _NEGLIGIBLE_POINTS].head(3).to_dict("records"):
        yield _tuning_of(store, row)
    if flat := table["policy"][table["hindsight_points"] < _NEGLIGIBLE_POINTS].tolist():
        yield Finding(
            f"The settings tried do little for the {store.measure.noun} of {listed(flat)}.",
            f"Even the best of each case, in hindsight, gains under {_NEGLIGIBLE_POINTS} points on average.",
        )


def _tuning_of(store: Store, row: Any) -> Finding:
    policy, noun = row["policy"], store.measure.noun
    default = store.reference_settings[policy] or "the defaults"
    hindsight = points(row["hindsight_points"])
    sentences = [f"No setting that was run in every case beats {default} on average."]
    if row["overall_points"] > 0:
        sentences = [
            f"The best of {row['settings_tried']:,} settings overall is {row['best_setting']}"
            f"{_moves_too(store, policy, row['best_setting'])}, "
            f"{points(row['overall_points'])} {store.measure.words[0]} {default}."
        ]
    if screened(store, policy) or pd.isna(row["held_out_points"]):
        headline = f"Tuning {policy} for each case gains {hindsight} of {noun}, in hindsight."
        sentences.append(
            "These are finalists, chosen on samples of every trace: --estimates shows what carries over."
            if screened(store, policy)
            else "Whether that carries over is untested: it takes the same sweep on two traces."
        )
    else:
        folds = tables.held_out(store, policy)
        evidence = weigh(store, _held_out_rows(store, policy, folds))
        headline = _carries_over(policy, noun, evidence, folds["gain_here_points"])
        sentences = [*evidence.warnings, *sentences]
        if row["hindsight_points"] - row["overall_points"] >= 0.005:
            sentences.append(f"Choosing anew for each case, in hindsight, gains {hindsight}.")
    return Finding(headline, " ".join([*sentences, *_what_matters(store, policy)]))


def _held_out_rows(store: Store, policy: str, folds: pd.DataFrame) -> pd.DataFrame:
    rows = gains(store, policy)
    chosen = rows["source"].astype(object).map(folds.set_index("trace")["chosen_setting"])
    return rows[rows["setting"].astype(object) == chosen]


def _carries_over(policy: str, noun: str, evidence: Evidence, folds: "pd.Series[float]") -> str:
    count = f"({(folds > 0).sum():,} of {len(folds):,} gain)"
    if evidence.undecided:
        verb = "gains" if evidence.mean >= 0 else "loses"
        return f"Tuning {policy} is undecided: on traces left out of the choice it {verb} {evidence} {count}."
    if evidence.mean > 0:
        return f"Tuning {policy} gains {evidence} of {noun} on traces left out of the choice {count}."
    result = f"loses {evidence} on average" if evidence.mean < 0 else "gains nothing"
    return f"Tuning {policy} does not carry over: a setting chosen on the other traces {result}."


def _moves_too(store: Store, policy: str, setting: str) -> str:
    named = store.spelled[str(store.settings(policy).at[setting, "settings"])]
    moved = [name for leader in named for name in followers_of(store, policy, leader) if name not in named]
    return f" (which moves {listed(moved)} too)" if moved else ""


def _what_matters(store: Store, policy: str) -> Iterator[str]:
    names = tables.importance(store, policy)["parameter"].tolist()
    if len(names) > 1:
        first, second = (
            swings(store, policy, name).groupby("source", observed=True)["swing"].mean() for name in names[:2]
        )
        lead = Evidence.of((first - second).dropna())
        along = dragged(store, policy, names[0])
        subject = f"What matters most is {listed([names[0], *along])} together" if along else ""
        doubt = f", though the lead over {names[1]} is undecided" if lead.undecided else ""
        yield f"{subject or f'The parameter that matters most is {names[0]}'}{doubt}."
    for name in names:
        if along := dragged(store, policy, name):
            yield (
                f"{listed(along)} follows {name} by default, so the effect of {name} here is that of both: "
                f"set {listed(along)} in the grid to tell them apart."
            )
