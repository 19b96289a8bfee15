"""What tuning gains, led by the measure that oversells it least."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from arcsweep import tables
from arcsweep.report.findings.wording import Finding, listed, points
from arcsweep.store import Store

_NEGLIGIBLE_POINTS = 0.1


def tuning_gains(store: Store) -> Iterator[Finding]:
    gains = tables.tuning_gains(store).sort_values("hindsight_points", ascending=False, kind="stable")
    for row in gains[gains["hindsight_points"] >= _NEGLIGIBLE_POINTS].head(3).to_dict("records"):
        yield _tuning_of(store, row)
    if flat := gains["policy"][gains["hindsight_points"] < _NEGLIGIBLE_POINTS].tolist():
        yield Finding(
            f"The settings tried do little for the hit ratio of {listed(flat)}.",
            f"Even the best of each case, in hindsight, gains under {_NEGLIGIBLE_POINTS} points on average.",
        )


def _tuning_of(store: Store, row: Any) -> Finding:
    policy, fair = row["policy"], row["held_out_points"]
    default = store.reference_settings[policy] or "the defaults"
    hindsight = points(row["hindsight_points"])
    sentences = [f"No setting that was run in every case beats {default} on average."]
    if row["overall_points"] > 0:
        sentences = [
            f"The best of {row['settings_tried']:,} settings overall is {row['best_setting']}, "
            f"{points(row['overall_points'])} above {default}."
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
            f"Tuning {policy} gains {points(mean)} of hit ratio on traces left out of the choice "
            f"({(gains > 0).sum()} of {len(gains)} gain)."
        )
    result = f"loses {points(mean)} on average" if mean < 0 else "gains nothing"
    return f"Tuning {policy} does not carry over: a setting chosen on the other traces {result}."
