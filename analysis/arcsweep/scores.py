"""Sorts a store's points into cases, within which they may be compared."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from arcsweep.estimates import sampling_text
from arcsweep.measures import Measure
from arcsweep.settings import Spelled, split_settings
from arcsweep.text import natural


def scores_of(
    points: pd.DataFrame, spelled: Mapping[str, Spelled], defaults: Mapping[str, Spelled], measure: Measure
) -> pd.DataFrame:
    """See `Store.scores`."""
    keys = list(zip(points["policy"].tolist(), points["settings"].tolist(), strict=True))
    split = {key: split_settings(spelled[key[1]], defaults.get(key[0], {})) for key in dict.fromkeys(keys)}
    scores = pd.DataFrame(
        [split[key] for key in keys], points.index, ["setting", "changes", "distance", "pricing"]
    )
    priced = points["penalty"].notna() if "penalty" in points else pd.Series(False, points.index)
    traces = _qualified_traces(points, scores.pop("pricing").where(priced))
    scores = scores.assign(
        trace=pd.Categorical(traces, categories=sorted(traces.unique(), key=natural)),
        source=points["trace"],
        setting=pd.Categorical(scores["setting"], categories=scores["setting"].unique()),
        cache_writes=points["cache_writes"].astype(float),
        unpriced=~priced,
        **{name: points[name] for name in ("size", "size_spec", "policy", "hit_ratio")},
    ).sort_values(["trace", "size", "policy", "changes", "unpriced"], kind="stable")
    # A point run both with and without the cost model has the same counts twice.
    scores = scores.drop_duplicates(["trace", "size", "policy", "setting"]).drop(columns="unpriced")
    cases = scores.groupby(["trace", "size"], observed=True)
    scores = scores.assign(case=cases.ngroup(), size_spec=cases["size_spec"].transform("first"))
    if measure.column == "penalty_share":
        penalty = points["penalty"].loc[scores.index]
        value = (penalty / penalty.groupby(scores["case"]).transform("max")).fillna(1)
    else:
        value = points[measure.column].loc[scores.index]
    return scores.assign(**{measure.column: value, "score": measure.sign * value})


def plainest(scores: pd.DataFrame) -> pd.DataFrame:
    """The rows of one setting a policy: fewest changes first, then most cases, then least distance."""
    settings = scores.groupby(["policy", "setting"], observed=True)["changes"]
    ranks = scores.assign(number=settings.ngroup(), cases=-settings.transform("size"))
    chosen = ranks.sort_values(["changes", "cases", "distance"]).drop_duplicates("policy")["number"]
    return scores[ranks["number"].isin(chosen)]


def _qualified_traces(points: pd.DataFrame, pricing: "pd.Series[Any]") -> "pd.Series[str]":
    conditions: list[tuple[pd.Series[Any], str]] = [
        (points["warmup"], " (warm-up {:,})"),
        (points["size_unit"].astype(object), " (in {})"),
        (points["rate"].where(points["rate"] > 0), " (rate {:g})"),
        (pricing.mask(pricing == "", "default costs"), " ({})"),
    ]
    if "sampling" in points:
        conditions.append((sampling_text(points["sampling"]), " ({})"))
    names = points["trace"].astype(object)
    for values, form in conditions:
        mixed = (values.groupby(points["trace"], observed=True).transform("nunique") > 1) & values.notna()
        if mixed.any():
            names = names.mask(mixed, names[mixed] + values[mixed].map(form.format).astype(object))
    return names
