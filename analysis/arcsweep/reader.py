"""Reads the HDF5 results store into pandas. Nothing else in the package knows the file's layout."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from arcsweep.errors import InputError
from arcsweep.text import natural

FORMAT_VERSION = 1
MARC_STATES = ("unstable", "stable", "unique")
_CATEGORIES = ("policy", "size_spec", "size_unit", "status")


@dataclass(frozen=True)
class TraceRecord:
    """What the import found in a trace, and how it was told to read it."""

    summary: dict[str, Any]
    settings: dict[str, str]
    skipped: dict[str, int]
    curves: dict[str, NDArray[np.int64]]

    @property
    def active_pages(self) -> pd.DataFrame:
        return pd.DataFrame(self.curves)


@dataclass(frozen=True)
class Contents:
    """A whole store. `rows` is indexed by position in the file, which `timeline["row"]` refers to."""

    path: Path
    program_version: str
    rows: pd.DataFrame
    parameters: list[str]
    defaults: dict[str, dict[str, str]]  # By policy, then parameter, as a grid would spell them.
    traces: dict[str, TraceRecord]  # By content hash.
    grids: pd.DataFrame
    timeline: pd.DataFrame
    left_out: pd.DataFrame  # The traces, or sizes of them, that a run passed over.
    rank_by: str
    estimates: bool  # Whether `rows` are the estimates, in place of the exact results.
    other_rows: pd.DataFrame  # The policy and settings of each row of the other kind.


def load(path: str | Path, *, everything: bool = False, estimates: bool = False) -> pd.DataFrame:
    """The store's exact results, one a row, or with `estimates` those of sampled traces instead.

    Failed and superseded rows are left out unless `everything` is set.
    """
    with _opened(Path(path)) as file:
        rows = _read_rows(_rows_group(file, Path(path), estimates), file)
    return rows if everything else current(rows).reset_index(drop=True)


def current(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that succeeded and that no newer trace content or policy revision has replaced."""
    return without_unused_categories(rows[(rows["status"] == "ok") & ~rows["superseded"]])


def without_unused_categories(rows: pd.DataFrame) -> pd.DataFrame:
    names = rows.select_dtypes("category").columns
    return rows.assign(**{name: rows[name].cat.remove_unused_categories() for name in names})


def read_contents(path: Path, estimates: bool = False) -> Contents:
    with _opened(path) as file:
        root, results = _attributes(file), _rows_group(file, path, estimates)
        samples = None if estimates else file.get("timeline")
        return Contents(
            path=path,
            program_version=root["program_version"],
            rows=_read_rows(results, file),
            parameters=[name for name in _column_names(results) if _role(results[name]) == "parameter"],
            defaults={name: _attributes(group) for name, group in file.get("policies", {}).items()},
            traces=_read_traces(file),
            grids=_read_table(file.get("grids"), ["text", "points", "done"]),
            timeline=_read_table(samples, ["row", "end", "accesses", "hits", "p", "state"]),
            left_out=_read_table(file.get("left_out"), ["trace", "size", "reason"]),
            rank_by=root.get("rank_by", "misses"),
            estimates=estimates,
            other_rows=_read_table(file.get("results" if estimates else "estimates"), ["policy", "settings"]),
        )


def has_estimates(path: Path) -> bool:
    with _opened(path) as file:
        return "estimates" in file


def _rows_group(file: h5py.File, path: Path, estimates: bool) -> h5py.Group:
    if estimates and "estimates" not in file:
        raise InputError(f"{path}: it holds no estimates. They come from a grid with `sampling` or `screen`.")
    return file["estimates" if estimates else "results"]


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    remedy = "Give the file that `sweep --grid` wrote."
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. {remedy}")
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: it cannot be opened: {error.strerror}.") from error
    try:
        # Given a stream, HDF5 takes no lock, which some cluster file systems lack, and does not mind that
        # h5py has the file open elsewhere. A store is only ever replaced whole, so it needs no lock.
        with stream, h5py.File(stream, "r") as file:
            root = _attributes(file)
            if root.get("format") != "arcsweep-results":
                raise InputError(f"{path}: this HDF5 file is not a results store. {remedy}")
            if root["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path}: it has format {root['format_version']}. Upgrade this package.")
            yield file
    except InputError:
        raise
    except (OSError, KeyError, OverflowError, RuntimeError, TypeError, ValueError) as error:
        if "already open for write" in str(error):
            raise InputError(f"{path}: another program has it open for writing. Close it there.") from error
        raise InputError(f"{path}: it is damaged, or not a results store ({error}). {remedy}") from error


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, str):  # h5py keeps bytes that are not UTF-8 as surrogates, which no page can hold.
        value = value.encode(errors="surrogateescape")
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _attributes(node: h5py.HLObject | None) -> dict[str, Any]:
    return {} if node is None else {name: _plain(value) for name, value in node.attrs.items()}


def _counts(group: h5py.Group, name: str) -> NDArray[np.int64]:
    """By h5py's low-level calls, which are quicker, since traces may be thousands."""
    dataset = h5py.h5d.open(group.id, name.encode())
    values = np.empty(dataset.shape, np.int64)
    dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
    return values


def _role(dataset: h5py.Dataset) -> str:
    return str(_plain(dataset.attrs["role"]))


def _column_names(results: h5py.Group) -> list[str]:
    return str(_plain(results.attrs["columns"])).split(",")


def _values(dataset: h5py.Dataset) -> Any:
    if h5py.check_string_dtype(dataset.dtype) is None:
        return dataset[:]
    codes, texts = pd.factorize(dataset[:].astype(object))
    return np.array([_plain(text) for text in texts], dtype=object)[codes]


def _read_table(group: h5py.Group | None, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame({name: _values(group[name]) if group else np.empty(0, np.int64) for name in names})


def _read_traces(file: h5py.File) -> dict[str, TraceRecord]:
    return {
        content_hash: TraceRecord(
            summary=_attributes(group),
            settings=_attributes(group.get("settings")),
            skipped=_attributes(group.get("skipped")),
            curves={name: _counts(group, name) for name in ("position", "unique", "active")},
        )
        for content_hash, group in file.get("traces", {}).items()
    }


def _read_column(name: str, dataset: h5py.Dataset) -> "pd.Series[Any]":
    """Turns the file's missing values (-1, NaN and "") into pandas' own."""
    column = pd.Series(_values(dataset))
    if name == "superseded":
        return column == 1
    if dataset.dtype.kind == "f":
        return column
    if dataset.dtype.kind in "iu":
        missing = column == -1
        return column.astype("Int64").mask(missing) if missing.any() else column.astype("int64")
    if name == "trace":
        return pd.Series(pd.Categorical(column, categories=sorted(column.unique(), key=natural)))
    if name in _CATEGORIES:
        return pd.Series(pd.Categorical(column, categories=column.unique()))
    if name == "settings":
        return column.astype("string")
    if _role(dataset) == "parameter" and column.isin(["true", "false", ""]).all():
        return (column == "true").astype("boolean").mask(column == "")
    return column.astype("string").mask(column == "")


def _read_rows(results: h5py.Group, file: h5py.File) -> pd.DataFrame:
    names = _column_names(results)
    if len({results[name].shape for name in names}) > 1:
        raise ValueError("its columns differ in length")
    rows = pd.DataFrame({name: _read_column(name, results[name]) for name in names})
    derived = {**_of_every_level(rows), **_ratios(rows), "size_share": rows["size"] / _footprints(rows, file)}
    lacking = {name: column for name, column in derived.items() if name not in rows}
    return pd.concat([rows, pd.DataFrame(lacking)], axis="columns")


def _of_every_level(rows: pd.DataFrame) -> dict[str, "pd.Series[Any]"]:
    """The columns that stores of the first release lack."""
    l2_hits = rows["l2_hits"].fillna(0) if "l2_hits" in rows else 0
    return {
        "backing_reads": rows["reads"] - rows["read_hits"] - l2_hits,
        "served_ratio": (rows["hits"] + l2_hits).astype(float) / rows["accesses"].astype(float),
    }


def _ratios(rows: pd.DataFrame) -> dict[str, "pd.Series[float]"]:
    fractions = {
        "read_hit_ratio": ("read_hits", "reads"),
        "write_hit_ratio": ("write_hits", "writes"),
        "cache_write_ratio": ("cache_writes", "accesses"),
    }
    if "bytes_written" in rows and "bytes" in rows:
        fractions["byte_write_ratio"] = ("bytes_written", "bytes")
    for name in rows.columns:
        if re.fullmatch(r"priority\d+_hits", name):
            fractions[name[:-1] + "_ratio"] = (name, name.replace("hits", "accesses"))
        elif re.fullmatch(r"(tier\d+|l2)_hits", name):
            fractions[name[:-1] + "_ratio"] = (name, "accesses")
    ratios = {"miss_ratio": 1 - rows["hit_ratio"]}
    if "byte_hit_ratio" in rows:
        ratios["byte_miss_ratio"] = 1 - rows["byte_hit_ratio"]
    for name, (part, whole) in fractions.items():
        ratios[name] = rows[part].astype(float) / rows[whole].astype(float)
    return ratios


def _footprints(rows: pd.DataFrame, file: h5py.File) -> "pd.Series[float]":
    """Of each row's trace, in the unit of its size."""
    summaries = {content_hash: group.attrs for content_hash, group in file.get("traces", {}).items()}

    def of_trace(attribute: str) -> "pd.Series[float]":
        by_hash = {content_hash: summary[attribute] for content_hash, summary in summaries.items()}
        return rows["trace_hash"].map(by_hash).astype(float)

    footprints = of_trace("footprint").mask(rows["size_unit"] == "bytes", of_trace("footprint_bytes"))
    return footprints / rows["sampling"] if "sampling" in rows else footprints
