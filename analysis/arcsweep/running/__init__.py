"""Runs a sweep from Python."""

import json
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from arcsweep.errors import InputError
from arcsweep.reader import has_estimates, load, without_unused_categories
from arcsweep.running.grid import grid_text
from arcsweep.running.program import find_program, run_program


def run(
    grid: str | Path | None = None,
    *,
    traces: Any = None,
    policies: Any = None,
    sizes: Any = None,
    output: str | Path | None = None,
    estimates: bool = False,
    threads: int | None = None,
    quiet: bool = False,
    program: str | Path | None = None,
    launcher: Sequence[str] = (),
    **keys: Any,
) -> pd.DataFrame:
    """Runs a grid file, or the grid that the arguments spell, and returns its rows as `load` would.

    A trace is a path, an array of keys, a DataFrame, or a dict of a `[[trace]]` block, in which `data` may
    stand for `path`. A policy is a name or a dict of a `[[policy]]` block. Both may be lists of these, and
    other `keys` are those at the top of a grid, such as `warmup`.

    With `output` the results are kept, and not run again; without it, only those of a grid file are.
    `launcher` goes before the program, as in `["mpirun", "-np", "4"]`. Bad input raises InputError and any
    other failure SweepError. Ctrl-C stops the sweep and keeps what has finished.
    """
    spelled = keys or any(value is not None for value in (traces, policies, sizes))
    if grid is not None and (spelled or not isinstance(grid, str | Path)):
        raise InputError("give the path of a grid file alone, or in its place traces=, policies= and sizes=.")
    if grid is None and (traces is None or policies is None):
        raise InputError("there is nothing to run. Give a grid file, or traces=, policies= and sizes=.")
    command = [*launcher, find_program(program), "--json"]
    command += ["--quiet"] * quiet + ([] if threads is None else ["--threads", str(threads)])
    with TemporaryDirectory(prefix="arcsweep-") as scratch:
        if grid is None:
            store, text = (
                Path(output or Path(scratch, "results.h5")),
                grid_text(traces, policies, sizes, keys),
            )
            printed = run_program([*command, "--grid", "-", "--output", str(store)], text, quiet)
        else:
            command += ["--grid", str(grid)]
            store = Path(output or json.loads(run_program([*command, "--dry-run"], "", quiet))["output"])
            printed = run_program([*command, "--output", str(store)], "", quiet)
        rows = _rows_of(store, printed, estimates)
        if rows.empty and not estimates and has_estimates(store):
            raise InputError("this grid samples its traces, so it has no exact results. Pass estimates=True.")
    return rows


def _rows_of(store: Path, printed: str, estimates: bool) -> pd.DataFrame:
    """A store may hold earlier grids too."""
    wanted = [(row["trace"], row["point_id"]) for row in json.loads(printed)]
    rows = load(store, estimates=estimates)
    kept = pd.MultiIndex.from_frame(rows[["trace", "point_id"]].astype(object)).isin(wanted)
    return without_unused_categories(rows[kept]).reset_index(drop=True)
