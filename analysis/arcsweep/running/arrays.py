"""A trace in memory as an HDF5 file that `sweep` imports."""

import hashlib
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from arcsweep.errors import InputError
from arcsweep.replace import replacing

_COLUMNS = ("key", "write", "time", "size", "priority")


def as_file(data: Any, folder: Path) -> dict[str, Any]:
    """The keys of its `[[trace]]` block. The file is named by its content, so it is imported only once."""
    frame = _frame(data)
    columns = {name: _column(name, frame[name]) for name in _COLUMNS if name in frame}
    digest = hashlib.blake2b(digest_size=16)
    for name, values in columns.items():
        digest.update(f"{name} {values.dtype} {len(values)}".encode())
        digest.update(values.data)
    path = folder / f"{digest.hexdigest()}.h5"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft, h5py.File(draft, "w") as file:
            for name, values in columns.items():
                file[name] = values
    in_ns = "time" in frame and frame["time"].dtype.kind in "Mm"
    return {"path": path, "format": "hdf5", "time_unit": "ns" if in_ns else None}


def _frame(data: Any) -> pd.DataFrame:
    if isinstance(data, np.ndarray) and data.dtype.names:
        data = pd.DataFrame(data)
    if not isinstance(data, pd.DataFrame):
        if np.ndim(data) != 1:
            raise InputError(
                f"an array of keys has one dimension, not {np.ndim(data)}. Give a DataFrame instead."
            )
        data = pd.DataFrame({"key": data})
    # A column passed over could be the sizes or the operations, and leaving those out changes the result.
    if "key" not in data or not data.columns.is_unique or not data.columns.isin(_COLUMNS).all():
        raise InputError(
            f"a trace has the column key, and perhaps write, time, size and priority, but this one has "
            f"{', '.join(map(str, data.columns))}. Rename those that it needs, and drop the others."
        )
    if data.empty:
        raise InputError("the trace has no rows.")
    return pd.DataFrame(data)


def _column(name: str, values: "pd.Series[Any]") -> NDArray[Any]:
    if values.isna().any():
        row = int(values.isna().to_numpy().argmax())
        raise InputError(
            f"the trace's {name} is missing in row {row}, counted from 0. Drop or fill such rows."
        )
    if name == "time" and values.dtype.kind in "Mm":
        values = (values - values.min()).dt.as_unit("ns").astype("int64")
    array = values.to_numpy(getattr(values.dtype, "numpy_dtype", None))
    if array.dtype.kind == "f" and name != "time":
        exact = 2 ** (np.finfo(array.dtype).nmant + 1)
        if (array != np.round(array)).any() or np.abs(array).max() >= exact:
            raise InputError(
                f"the trace's {name} has fractions, or floats too large to be exact. Give integers"
                f"{' or text' if name == 'key' else ''}."
            )
        array = array.astype(np.int64)
    if name == "key" and array.dtype.kind not in "iu":
        codes, keys = pd.factorize(array)
        if all(isinstance(key, str) and "\0" not in key for key in keys):  # They hash as in a file of text.
            return np.array([key.encode(errors="surrogatepass") for key in keys])[codes]
        array = codes
    if array.dtype.kind not in "biuf":
        hint = ', as in frame["op"] == "write"' if name == "write" else ""
        raise InputError(f"the trace's {name} is of type {values.dtype}. Give numbers or booleans{hint}.")
    return np.ascontiguousarray(array.astype(np.uint8) if array.dtype.kind == "b" else array)
