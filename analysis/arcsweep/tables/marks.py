"""What holds for every table: estimates say so, and no mean spans caches of different units."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, Concatenate, ParamSpec

import pandas as pd

from arcsweep.store import Store

Arguments = ParamSpec("Arguments")
Table = Callable[Concatenate[Store, Arguments], pd.DataFrame]


def marked(make: Table[Arguments]) -> Table[Arguments]:
    """Gives a table of estimates the column `estimate`, which names the sample."""

    @wraps(make)
    def table(store: Store, *arguments: Arguments.args, **named: Arguments.kwargs) -> pd.DataFrame:
        rows = make(store, *arguments, **named)
        if store.sampling:
            rows.insert(0, "estimate", store.sampling)
        return rows

    return table  # type: ignore[return-value]  # Concatenate cannot say that `store` may be named.


def pooled(make: Table[Arguments]) -> Table[Arguments]:
    """For a table of means over traces: where units mix, it has rows for each, and the column `size_unit`."""

    @wraps(make)
    def table(store: Store, *arguments: Arguments.args, **named: Arguments.kwargs) -> pd.DataFrame:
        parts = parts_for(make, store, *arguments, **named)
        if parts == [store]:
            return make(store, *arguments, **named)
        made = [make(part, *arguments, **named).assign(size_unit=part.unit) for part in parts]
        return pd.concat([one for one in made if len(one)] or made[:1], ignore_index=True)

    return marked(table)  # type: ignore[arg-type]


def parts_for(function: Callable[..., object], store: Store, *arguments: Any, **named: Any) -> list[Store]:
    """The parts of `store.by_unit` that have what this call asks about. One trace is of one unit already."""
    if len(store.by_unit) == 1:
        return [store]
    asked = signature(function).bind(store, *arguments, **named).arguments
    if asked.get("trace") is not None:
        return [store]
    policy, parameters = asked.get("policy") or asked.get("baseline"), ("parameter", "across", "down")

    def has_all(part: Store) -> bool:
        size = asked.get("size")
        return (
            (policy is None or bool({policy, policy.lower()} & {*part.policies}))
            and (
                size is None
                or bool(part.scores["size_spec" if isinstance(size, str) else "size"].eq(size).any())
            )
            and all(asked[name] in part.axes(asked["policy"]) for name in parameters if name in asked)
        )

    return [part for part in store.by_unit if has_all(part)] or store.by_unit[:1]
