"""A row's settings as the grid spelled them, and the axes that they form."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from arcsweep.text import natural

Spelled = Mapping[str, str]  # By parameter.


def parse_settings(texts: Sequence[str], parameters: Sequence[str]) -> Mapping[str, Spelled]:
    """Splits at the parameters' names, since a value may hold spaces: "delta=min(d, 10) p_max=c/3"."""
    starts = re.compile(rf"(?:^| )({'|'.join(map(re.escape, parameters))})=(?!=)")
    parts = ((text, starts.split(text)) for text in texts)
    return {text: dict(zip(part[1::2], part[2::2], strict=True)) for text, part in parts}


def split_settings(spelled: Spelled, defaults: Spelled) -> tuple[str, int, float, str]:
    """The policy's own settings, their number and their distance from the defaults; and the cost model's."""
    own = [name for name in spelled if name in defaults]
    return (
        " ".join(f"{name}={spelled[name]}" for name in own),
        len(own),
        sum(_distance(spelled[name], defaults[name]) for name in own),
        " ".join(f"{name}={value}" for name, value in spelled.items() if name not in defaults),
    )


def _distance(spelling: str, default: str) -> float:
    """How far a value is from its default: relatively for plain numbers, and otherwise 1."""
    try:
        return abs(float(spelling) - float(default)) / (abs(float(default)) or 1)
    except ValueError:
        return 1


def followers(leader: str, defaults: Spelled, rows: pd.DataFrame) -> list[str]:
    """The parameters whose default is worked out from this one, as ARC's l1_max is from p_max."""
    return [
        name
        for name, default in defaults.items()
        if name != leader
        and leader in re.findall(r"[A-Za-z_]\w*", default)
        and name in rows
        and pd.api.types.is_numeric_dtype(rows[name])  # The default of a choice is just a word.
    ]


def axes_of(spelled: Sequence[Spelled], defaults: Spelled, resolved: pd.DataFrame) -> pd.DataFrame:
    """Each parameter that these settings vary, as ordered categories. `resolved` has a row for each."""
    axes = {}
    for name in (name for name in resolved.columns if name in defaults):
        if not any(name in one for one in spelled):
            continue
        numeric = pd.api.types.is_numeric_dtype(resolved[name])
        default = defaults[name]
        if numeric and default in defaults:  # It takes another's value, and so that one's spelling.
            values = [one.get(name, one.get(default, defaults[default])) for one in spelled]
        else:
            values = [one.get(name, default) for one in spelled]
        if len(set(values)) > 1:
            order = _by_value(values, resolved[name]) if numeric else sorted(set(values), key=natural)
            axes[name] = pd.Categorical(values, order, ordered=True)
    return pd.DataFrame(axes, index=resolved.index)


def _by_value(spellings: list[str], values: "pd.Series[float]") -> list[str]:
    return list(values.astype(float).groupby(spellings).median().sort_values(kind="stable").index)
