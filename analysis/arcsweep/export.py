"""CSV that a spreadsheet will not run."""

from pathlib import Path

import pandas as pd

from arcsweep.replace import replacing

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: object) -> object:
    return "'" + cell if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def to_csv(table: pd.DataFrame, path: str | Path | None = None) -> str:
    """The table as CSV, also written to `path` if given. Text such as `=1+1` gets a leading apostrophe."""
    guarded = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        guarded[name] = table[name].astype(object).map(_as_text)
    text = guarded.to_csv(index=False, lineterminator="\r\n")
    if path is not None:
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8", newline="")
    return text
