"""The arguments of `run` as the text of a grid."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from arcsweep.errors import InputError
from arcsweep.running.arrays import as_file

_ARRAYS = (np.ndarray, pd.DataFrame, pd.Series)


def grid_text(traces: Any, policies: Any, sizes: Any, keys: Mapping[str, Any]) -> str:
    """Its paths are relative to the working folder."""
    lines = _assignments({"sizes": sizes, **keys})
    folder = Path(keys.get("import_folder") or ".arcsweep").expanduser()
    trace_list = _listed(traces)
    for number, trace in enumerate(trace_list, start=1):
        block = _trace_block(trace)
        if "data" in block:
            name = "trace" if len(trace_list) == 1 else f"trace{number}"
            block = {"name": name, **as_file(block.pop("data"), folder / "arrays"), **block}
        lines += ["[[trace]]", *_assignments(block)]
    for policy in _listed(policies):
        is_source = not isinstance(policy, Mapping) and str(policy).endswith(".cpp")
        block = dict(policy) if isinstance(policy, Mapping) else {"source" if is_source else "name": policy}
        lines += ["[[policy]]", *_assignments(block)]
    return "\n".join(lines) + "\n"


def _listed(value: Any) -> list[Any]:
    single = isinstance(value, (str, bytes, Mapping, *_ARRAYS)) or not isinstance(value, Iterable)
    return [value] if single else list(value)


def _trace_block(trace: Any) -> dict[str, Any]:
    if isinstance(trace, Mapping):
        return dict(trace)
    if isinstance(trace, _ARRAYS):
        return {"data": trace}
    if isinstance(trace, str | os.PathLike):
        return {"path": trace}
    raise InputError(
        f"a trace cannot be of type {type(trace).__name__}. Give a path, a dict, a DataFrame, or keys as "
        "numpy.array([...])."
    )


def _assignments(table: Mapping[str, Any]) -> list[str]:
    return [f"{_key(name)} = {_toml(value)}" for name, value in table.items() if value is not None]


def _key(name: str) -> str:
    return name if str(name).isascii() and str(name).isidentifier() else _toml(str(name))


def _toml(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):  # JSON's escapes are TOML's, but for this one character.
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_assignments(value))} }}"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return f"[{', '.join(map(_toml, value))}]"
    raise InputError(f"a grid cannot hold {value!r}. Give text, a number, True or False, a list or a dict.")
