"""Runs the studies in this folder on public traces, and prints the numbers behind docs/studies.md.

Each study keeps its policies; its sizes and traces are replaced by those below. A trace that is not in the
folder is passed over. Every grid, store and report is left in the output folder.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import arcsweep
import pandas as pd
from arcsweep import Store, tables
from arcsweep.tables.common import spread
from arcsweep.tables.tuning import gains

FORMATS = {
    "OLTP.lis": "arc",
    "P3.lis": "arc",
    "P12.lis": "arc",
    "cloudPhysicsIO.vscsi": "vscsi",
    "wdev_3.csv": "msr",
    "rsrch_1.csv": "msr",
    "hm_0-slice.csv": "msr",
    "IBMObjectStoreSample": "ibm-object-store",
    "jedi-video.txt": "jedi",
    "sprite.trace": "keys",
    "orm-busy.trace": "u32be",
    "twitter-cluster52-1m.csv": "csv",
    "meta-storage.csv": "meta-storage",
    "mooncake-head.jsonl": "hash-ids",
}
OLTP, P3, P12, CLOUD, WDEV, RSRCH, HM, IBM, JEDI, SPRITE, ORM, TWITTER, META, MOONCAKE = FORMATS
SETTINGS = {ORM: "to_access = 1_000_000\n"}  # All of it would take as long as the others together.

# The recorded traces that have 5,000 distinct pages or objects, and as many accesses that could hit.
LARGE = [OLTP, P3, P12, CLOUD, RSRCH, HM, SPRITE, ORM, TWITTER, META, MOONCAKE]

# For each study, the traces and sizes of each grid that goes into its store.
RUNS: dict[str, list[tuple[list[str], list[int] | list[str]]]] = {
    "arc": [([OLTP], [1000, 2000, 5000, 10000, 15000]), ([P3, P12], [4096, 32768, 262144])],
    "after-arc": [([OLTP, P3, P12, CLOUD], [65536])],
    "marc": [([OLTP, P3, P12, CLOUD, WDEV, RSRCH, HM], ["5%", "10%", "15%", "20%", "25%"])],
    "qm-arc": [([JEDI, OLTP], ["0.5%", "1%", "2%", "5%", "10%"]), ([IBM], ["2%", "5%", "10%"])],
    "zfs": [([CLOUD, P3], ["32MiB", "128MiB"])],
    "limits": [(LARGE, ["1%", "10%"])],
    "tuning": [(LARGE, ["1%", "10%"])],
}


def grid_text(study: str, paths: dict[str, Path], sizes: list[int] | list[str]) -> str:
    example = (
        Path(__file__)
        .with_name("after-arc.toml" if study == "limits" else f"{study}.toml")
        .read_text(encoding="utf-8")
    )
    traces = "".join(
        f'[[trace]]\npath = {json.dumps(str(path), ensure_ascii=False)}\nformat = "{FORMATS[name]}"\n'
        f"{SETTINGS.get(name, '')}\n"
        for name, path in paths.items()
    )
    policies = example[example.index("\n[[policy]]") + 1 :]
    samples = 0 if study == "tuning" else 200
    return f'output = "{study}.h5"\nsizes = {json.dumps(sizes)}\ntimeline = {samples}\n\n{traces}{policies}'


def percent(table: pd.DataFrame, rows: list[str], across: str, value: str = "hit_ratio") -> pd.DataFrame:
    return 100 * table.pivot_table(value, rows, across, sort=False, observed=True)


def arc(store: Store) -> dict[str, pd.DataFrame]:
    return {
        f"Hit ratio (%) at {settings} settings": percent(
            tables.by_size(store, settings=settings), ["trace", "size"], "policy"
        )
        for settings in ("default", "best")
    } | {"FRC's best p": tables.best_settings(store, "frc")}


def after_arc(store: Store) -> dict[str, pd.DataFrame]:
    alone = store.scores[store.scores["changes"] <= 2].astype({"policy": str, "setting": str})
    alone = alone[(alone["changes"] <= 1) | alone["setting"].str.endswith("l1_max=c")]
    alone["point"] = alone["policy"] + " " + alone["setting"]
    return {"Hit ratio (%)": percent(alone, ["point"], "trace"), "Held out": tables.held_out(store, "arc")}


def marc(store: Store) -> dict[str, pd.DataFrame]:
    each = [tables.write_tradeoff(store, trace).assign(trace=trace) for trace in store.traces]
    table = pd.concat([*each, tables.write_tradeoff(store).assign(trace="mean")]).query("setting == ''")
    return {
        "Hit ratio (%)": percent(table, ["trace"], "policy"),
        "Cache writes (% of ARC's)": percent(table, ["trace"], "policy", "writes_share"),
    }


def qm_arc(store: Store) -> dict[str, pd.DataFrame]:
    return {trace: tables.penalties(store.where(trace=trace)) for trace in store.traces}


def zfs(store: Store) -> dict[str, pd.DataFrame]:
    alone = store.scores[~store.scores["setting"].str.contains("l2_size")].astype(
        {"policy": str, "setting": str}
    )
    alone["point"] = alone["policy"] + " " + alone["setting"]
    return {"Hit ratio (%)": percent(alone, ["trace", "size_spec"], "point"), "L2ARC": tables.l2arc(store)}


def limits(store: Store) -> dict[str, pd.DataFrame]:
    rows = gains(store, "arc").astype({"setting": str})
    rows = rows[rows["setting"].str.fullmatch(r"p_max=\S+( l1_max=c)?|l1_max=\S+")]
    return {"Change from ARC (points)": spread(rows, ["setting"], "change_points")}


def tuning(store: Store) -> dict[str, pd.DataFrame]:
    found = {"Gains": tables.tuning_gains(store)}
    for policy in ("arc", "marc"):
        found[f"{policy} held out"] = tables.held_out(store, policy)
        found[f"{policy} parameters"] = tables.importance(store, policy)
    return found


EVIDENCE: dict[str, Callable[[Store], dict[str, pd.DataFrame]]] = dict(
    zip(RUNS, [arc, after_arc, marc, qm_arc, zfs, limits, tuning], strict=True)
)


def run_study(study: str, traces: Path, output: Path, sweep: str) -> None:
    for number, (names, sizes) in enumerate(RUNS[study], start=1):
        found = {name: path.resolve() for name in names for path in sorted(traces.glob(f"{name}*"))[:1]}
        for name in (name for name in names if name not in found):
            print(f"{study}: passing over {name}, which is not in {traces}", file=sys.stderr)
        if found:
            grid = output / f"{study}-{number}.toml"
            grid.write_text(grid_text(study, found, sizes), encoding="utf-8")
            subprocess.run([sweep, "--grid", grid], check=True, stdout=subprocess.DEVNULL)
    store = arcsweep.open_store(output / f"{study}.h5")
    arcsweep.write_report(store, output / f"{study}.html")
    for title, table in EVIDENCE[study](store).items():
        print(f"\n{study}: {title}\n{table.to_string(float_format='{:.3f}'.format)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", type=Path, help="the folder of downloaded traces, compressed or not")
    parser.add_argument("output", type=Path, help="a folder for the grids, stores and reports")
    parser.add_argument("--study", choices=list(RUNS), action="append", help="only this one; may repeat")
    parser.add_argument("--sweep", default="sweep", help="the program (default: on the PATH)")
    arguments = parser.parse_args()
    try:
        arguments.output.mkdir(parents=True, exist_ok=True)
        for study in arguments.study or RUNS:
            run_study(study, arguments.traces, arguments.output, arguments.sweep)
    except (arcsweep.InputError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
