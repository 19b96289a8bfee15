"""One policy's settings against each other. "Default" is the policy's reference setting in the Store."""

import numpy as np
import pandas as pd

from arcsweep.errors import require_known
from arcsweep.store import Store
from arcsweep.tables.common import CASE, best_of, finished, in_every_case, mean_of_traces, with_change


def tuned_policies(store: Store) -> list[str]:
    """The policies that were run with several settings in some case, those with the most first."""
    most = (
        store.scores.groupby(["policy", "case"], observed=True).size().groupby("policy", observed=True).max()
    )
    return list(most[most > 1].sort_values(ascending=False, kind="stable").index)


def _swept(store: Store, policy: str, trace: str | None = None) -> pd.DataFrame:
    rows = store.narrow(store.scores, policy=policy, trace=trace)
    return rows[rows.duplicated("case", keep=False)]


def _gains(store: Store, policy: str, trace: str | None = None) -> pd.DataFrame:
    return with_change(_swept(store, policy, trace), store.narrow(store.reference, policy=policy))


def _matched(store: Store, policy: str, parameter: str, trace: str | None) -> pd.DataFrame:
    """The points in `group`s that differ in nothing but the parameter's `value`.

    Comparing only within groups keeps other parameters out of an effect, whatever the grid's shape.
    """
    axes = store.axes(policy)
    require_known(f"swept parameter of {policy}", parameter, axes.columns)
    rows = _swept(store, policy, trace)
    values = axes.loc[rows["setting"].tolist()].set_axis(rows.index)
    others = [values[name] for name in axes.columns if name != parameter]
    rows = rows.assign(
        value=values[parameter], group=rows.groupby([rows["case"], *others], observed=True).ngroup()
    )
    return rows[rows.duplicated("group", keep=False)]


def effect(store: Store, policy: str, parameter: str, trace: str | None = None) -> pd.DataFrame:
    """For each case and value, the mean change when only this parameter moves there from `base_value`."""
    rows = _matched(store, policy, parameter, trace)
    anchor = str(store.axes(policy).at[store.reference_settings[policy], parameter])
    if not rows.empty and not (rows["value"] == anchor).any():
        anchor = rows["value"].mode()[0]
    base = rows["group"].map(rows[rows["value"] == anchor].set_index("group")["hit_ratio"])
    rows = rows.assign(change_points=100 * (rows["hit_ratio"] - base)).dropna(subset="change_points")
    table = rows.groupby([*CASE, "value"], observed=True)["change_points"].mean().reset_index()
    return finished(table.assign(base_value=anchor), [*CASE, "value", "base_value", "change_points"])


def importance(store: Store, policy: str, trace: str | None = None) -> pd.DataFrame:
    """Which parameters matter: the points between each one's best and worst value, all else being equal."""
    table = []
    for parameter in store.axes(policy).columns:
        groups = _matched(store, policy, parameter, trace).groupby(["trace", "group"], observed=True)[
            "hit_ratio"
        ]
        swings = 100 * (groups.max() - groups.min())
        if not swings.empty:
            table.append((parameter, swings.groupby("trace", observed=True).mean().mean(), swings.max()))
    frame = pd.DataFrame(table, columns=["parameter", "mean_swing_points", "largest_swing_points"])
    return frame.sort_values("mean_swing_points", ascending=False, kind="stable", ignore_index=True)


def crossed(store: Store, policy: str, first: str, second: str) -> bool:
    """Whether two parameters were varied together, and not just one at a time."""
    values = store.axes(policy)[[first, second]].drop_duplicates()
    return len(values) >= values[first].nunique() + values[second].nunique()


def pair(store: Store, policy: str, across: str, down: str, trace: str | None = None) -> pd.DataFrame:
    """For each pair of values, the mean change against the default of the best setting that has both."""
    axes = store.axes(policy)
    for parameter in (across, down):
        require_known(f"swept parameter of {policy}", parameter, axes.columns)
    means = mean_of_traces(in_every_case(_gains(store, policy, trace)), ["setting"], ["change_points"])
    table = means.reset_index().astype({"setting": object}).join(axes[[across, down]], on="setting")
    return finished(
        best_of(table, [across, down], "change_points"), [across, down, "setting", "change_points"]
    )


def best_settings(store: Store, policy: str) -> pd.DataFrame:
    """For each case, the best setting in hindsight beside the default."""
    rows = _swept(store, policy)
    best = best_of(rows, ["case"])
    default = best["case"].map(store.narrow(store.reference, policy=policy).set_index("case")["hit_ratio"])
    added = {
        "default_hit_ratio": default,
        "best_hit_ratio": best["hit_ratio"],
        "gain_points": 100 * (best["hit_ratio"] - default),
        "best_setting": best["setting"],
        "settings_tried": best["case"].map(rows["case"].value_counts()),
    }
    return finished(best.assign(**added), [*CASE, *added])


def _gain_matrix(store: Store, policy: str) -> pd.DataFrame:
    """Mean gains, traces down and settings across, the plainest setting first so that it wins ties."""
    rows = in_every_case(_gains(store, policy)).astype({"setting": object, "source": object})
    matrix = rows.groupby(["source", "setting"])["change_points"].mean().unstack()
    return matrix[rows["setting"].unique()]


def held_out(store: Store, policy: str) -> pd.DataFrame:
    """For each trace, the setting that is best on all the others, and what it gains on this one.

    Empty unless two traces share two settings.
    """
    matrix = _gain_matrix(store, policy)
    gains, table = matrix.to_numpy(), []
    for left_out, trace in enumerate(matrix.index if min(matrix.shape) > 1 else []):
        elsewhere = np.delete(gains, left_out, axis=0).mean(axis=0)
        choice = int(elsewhere.argmax())
        table.append((trace, matrix.columns[choice], elsewhere[choice], gains[left_out, choice]))
    return pd.DataFrame(
        table, columns=["trace", "chosen_setting", "gain_elsewhere_points", "gain_here_points"]
    )


def tuning_gains(store: Store) -> pd.DataFrame:
    """What tuning each policy gains over its default, from the most hopeful measure to the fairest.

    `hindsight_points`: every case gets its own best setting. `overall_points`: all get `best_setting`, the
    best over all traces. `held_out_points`: each trace gets the setting that is best on the others.
    """
    table = []
    for policy in tuned_policies(store):
        gains = _gains(store, policy)
        if gains.empty:
            continue
        overall = _gain_matrix(store, policy).mean()
        hindsight = mean_of_traces(best_of(gains, ["case"]), ["policy"], ["change_points"]).iat[0, 0]
        fair = held_out(store, policy)["gain_here_points"].astype(float).mean()
        tried = gains["setting"].nunique()
        table.append((policy, tried, overall.idxmax(), hindsight, overall.max(), fair))
    names = [
        "policy",
        "settings_tried",
        "best_setting",
        "hindsight_points",
        "overall_points",
        "held_out_points",
    ]
    return pd.DataFrame(table, columns=names)
