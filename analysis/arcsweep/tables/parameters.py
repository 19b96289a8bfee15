"""Which parameters matter, and how: from matched points in a grid, or from a fit to drawn settings."""

import pandas as pd

from arcsweep.errors import require_known
from arcsweep.store import Store, remembered
from arcsweep.tables.common import CASE, best_of, finished, in_every_case, mean_of_traces
from arcsweep.tables.marks import marked, pooled
from arcsweep.tables.matched import dragged_in_grid, matched
from arcsweep.tables.scattered import dragged_in_draws, is_scattered, ranges, terms
from arcsweep.tables.tuning import gains, swept


def levels(store: Store, policy: str) -> pd.DataFrame:
    """By setting, each varied parameter's value, or its range where settings are scattered."""
    return ranges(store, policy) if is_scattered(store, policy) else store.axes(policy)


def dragged(store: Store, policy: str, parameter: str) -> list[str]:
    """The parameters that move with this one in its effect and importance, as they follow it by default."""
    return (dragged_in_draws if is_scattered(store, policy) else dragged_in_grid)(store, policy, parameter)


@remembered
def _comparable(store: Store, policy: str, parameter: str) -> pd.DataFrame:
    """Scores in `group`s, within which only the parameter's `value` differs."""
    if not is_scattered(store, policy):
        return matched(store, swept(store, policy), policy, parameter)
    values, rows = levels(store, policy), terms(store, policy)
    require_known(f"swept parameter of {policy}", parameter, values.columns)
    rows = rows[rows["parameter"] == parameter]
    return rows.assign(group=rows["case"], value=rows["value"].astype(values[parameter].dtype))


@marked
def effect(store: Store, policy: str, parameter: str, trace: str | None = None) -> pd.DataFrame:
    """For each case and value, the mean change when only this parameter moves there from `base_value`."""
    rows = store.narrow(_comparable(store, policy, parameter), trace=trace)
    anchor = str(levels(store, policy)[parameter].get(store.reference_settings[policy]))
    if not rows.empty and not (rows["value"] == anchor).any():
        anchor = rows["value"].mode()[0]
    base = rows["group"].map(rows[rows["value"] == anchor].groupby("group")["score"].first())
    rows = rows.assign(change_points=100 * (rows["score"] - base)).dropna(subset="change_points")
    table = rows.groupby([*CASE, "value"], observed=True)["change_points"].mean().reset_index()
    return finished(table.assign(base_value=anchor), [*CASE, "value", "base_value", "change_points"])


@remembered
def swings(store: Store, policy: str, parameter: str) -> pd.DataFrame:
    """For each group of like points, the `swing` in points between the parameter's best and worst value."""
    rows = _comparable(store, policy, parameter)
    scores = rows.groupby("group")["score"]
    return rows.assign(swing=100 * (scores.transform("max") - scores.transform("min"))).drop_duplicates(
        "group"
    )


@pooled
def importance(store: Store, policy: str, trace: str | None = None) -> pd.DataFrame:
    """Which parameters matter: the points between each one's best and worst value, all else being equal."""
    table = []
    for parameter in levels(store, policy).columns:
        rows = store.narrow(swings(store, policy, parameter), trace=trace)
        if not rows.empty:
            mean = rows.groupby("trace", observed=True)["swing"].mean().mean()
            table.append((parameter, mean, rows["swing"].max()))
    frame = pd.DataFrame(table, columns=["parameter", "mean_swing_points", "largest_swing_points"])
    return frame.sort_values("mean_swing_points", ascending=False, kind="stable", ignore_index=True)


def crossed(store: Store, policy: str, first: str, second: str) -> bool:
    """Whether two parameters were varied together, and not just one at a time."""
    values = levels(store, policy)[[first, second]].drop_duplicates()
    return len(values) >= values[first].nunique() + values[second].nunique()


@remembered
def _mean_gains(store: Store, policy: str, trace: str | None) -> pd.DataFrame:
    rows = in_every_case(store.narrow(gains(store, policy), trace=trace))
    return mean_of_traces(rows, ["setting"], ["change_points"]).reset_index().astype({"setting": object})


@pooled
def pair(store: Store, policy: str, across: str, down: str, trace: str | None = None) -> pd.DataFrame:
    """For each pair of values, the mean change against the default of the best setting that has both.

    Where settings are scattered, it is that of all the settings in each pair of ranges.
    """
    values = levels(store, policy)
    for parameter in (across, down):
        require_known(f"swept parameter of {policy}", parameter, values.columns)
    table = _mean_gains(store, policy, trace).join(values[[across, down]], on="setting", how="inner")
    if is_scattered(store, policy):
        cells = table.groupby([across, down], observed=True)["change_points"]
        names = cells.size().map("mean of {:,} settings".format)
        table = pd.DataFrame({"setting": names, "change_points": cells.mean()}).reset_index()
    else:
        table = best_of(table, [across, down], "change_points")
    return finished(table, [across, down, "setting", "change_points"])
