"""Points that differ in one parameter alone, which keeps the others out of its effect in any grid."""

import pandas as pd

from arcsweep.errors import require_known
from arcsweep.settings import followers
from arcsweep.store import Store, remembered


def followers_of(store: Store, policy: str, parameter: str) -> list[str]:
    return followers(parameter, store.contents.defaults[policy], store.points)


@remembered
def left_to_follow(store: Store, policy: str, follower: str) -> "pd.Series[bool]":
    """By setting, whether it leaves this parameter at its default."""
    return (
        store.settings(policy)["settings"].map(lambda text: follower not in store.spelled[text]).astype(bool)
    )


@remembered
def dragged_in_grid(store: Store, policy: str, parameter: str) -> list[str]:
    """The followers of this parameter that no two points hold still while it moves."""
    rows = store.narrow(store.scores, policy=policy)
    return [
        name
        for name in followers_of(store, policy, parameter)
        if left_to_follow(store, policy, name).all() or _groups(store, rows, policy, parameter, [name]).empty
    ]


def matched(store: Store, rows: pd.DataFrame, policy: str, parameter: str) -> pd.DataFrame:
    """Those of the policy's rows that fall into `group`s which differ in nothing but the parameter's `value`.

    A follower is held still too, unless the store has no such points: see `dragged_in_grid`.
    """
    require_known(f"swept parameter of {policy}", parameter, store.axes(policy).columns)
    dragged = dragged_in_grid(store, policy, parameter)
    held = [name for name in followers_of(store, policy, parameter) if name not in dragged]
    return _groups(store, rows, policy, parameter, held)


def _groups(store: Store, rows: pd.DataFrame, policy: str, parameter: str, held: list[str]) -> pd.DataFrame:
    settings = rows["setting"].tolist()
    values = store.axes(policy).loc[settings].set_axis(rows.index)
    following = followers_of(store, policy, parameter)
    same = [rows["case"], *(values[name] for name in values if name not in (parameter, *following))]
    for name in following:
        resolved = store.points[name].loc[rows.index].astype(float)
        follows = left_to_follow(store, policy, name).loc[settings].to_numpy()
        same.append(resolved if name in held else resolved.mask(follows))
    group = rows.groupby(same, observed=True, dropna=False).ngroup()
    rows = rows.assign(value=values[parameter], group=group)
    return rows[rows.duplicated("group", keep=False)]
