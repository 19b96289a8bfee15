"""Each rival's hit ratio beside that of its authors' program, or else libCacheSim's, on real traces.

Give the peers that you have. Those in Python run in this process, and need what they import.
"""

import argparse
import csv
import importlib
import io
import itertools
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from harness import ROOT, grid_text, measure

REQUESTS = 120_000  # Of each trace: the programs in Python are slow.
TOLERANCE = 1.0  # Points.
RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])  # oracleGeneral


@dataclass(frozen=True)
class Case:
    """A trace and a cache. Objects are numbered from 1 in the order of keys, and keep their first size."""

    name: str
    records: np.ndarray
    size: int
    in_bytes: bool
    folder: Path

    def ids(self) -> list[int]:
        return [int(key) for key in self.records["id"]]

    def binary(self) -> Path:
        path = self.folder / "trace.oracleGeneral"
        self.records.tofile(path)
        return path

    def text(self, name: str, *columns: str) -> Path:
        np.savetxt(self.folder / name, self.records[list(columns)], fmt="%d")
        return self.folder / name


def unpacked(path: Path) -> bytes:
    return subprocess.run(["zstd", "-dc", path], capture_output=True, check=True).stdout


def read_blocks(path: Path) -> np.ndarray:
    starts, lengths = np.loadtxt(io.BytesIO(unpacked(path)), np.int64, usecols=(0, 1), unpack=True)
    blocks: np.ndarray = np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
    return blocks


def make_case(name: str, keys: np.ndarray, sizes: np.ndarray | None, size: int, folder: Path) -> Case:
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    records = np.zeros(len(keys), RECORD)
    records["id"] = numbers + 1
    records["size"] = 1 if sizes is None else sizes[firsts][numbers]
    records["next"] = -1
    return Case(name, records, size, sizes is not None, folder)


def read_cases(traces: Path, folder: Path) -> tuple[list[Case], list[Case]]:
    """Three traces in objects, and the two that have sizes in bytes. Powers of two suit the peers."""
    oltp = read_blocks(traces / "OLTP.lis.zst")[:REQUESTS]
    disk = np.frombuffer(unpacked(traces / "cloudPhysicsIO.oracleGeneral.bin.zst"), RECORD)[:REQUESTS]
    rows = io.BytesIO(unpacked(traces / "twitter-cluster52-1m.csv.zst"))
    twitter = np.loadtxt(rows, RECORD, delimiter=",", skiprows=1, max_rows=REQUESTS)
    objects = [("OLTP", oltp, 1024), ("cloudPhysicsIO", disk["id"], 4096), ("Twitter", twitter["id"], 1024)]
    sized = [("cloudPhysicsIO", disk, 1 << 28), ("Twitter", twitter, 1 << 18)]
    return (
        [make_case(name, keys, None, size, folder) for name, keys, size in objects],
        [make_case(name, trace["id"], trace["size"], size, folder) for name, trace, size in sized],
    )


def ours(program: Path, policy: str, settings: str, case: Case) -> float:
    grid, store = case.folder / "grid.toml", case.folder / "results.h5"
    store.unlink(missing_ok=True)
    size = f"{case.size}B" if case.in_bytes else case.size
    grid.write_text(grid_text(case.binary(), [size], policy, settings.replace(", ", "\n")))
    measure([program, "--grid", grid, "--output", store, "--threads", 1])
    (row,) = csv.DictReader(io.StringIO(measure([program, "show", store, "--csv"]).output))
    return int(row["hits"]) / int(row["accesses"])


def imported(module: str, *folders: Path) -> Any:
    sys.path[:0] = map(str, folders)
    return importlib.import_module(module)


def in_libcachesim(algorithm: str, package: Path, case: Case) -> float:
    peer = imported("libcachesim", package)
    reader = peer.TraceReader(str(case.binary()), peer.TraceType.ORACLE_GENERAL_TRACE)
    return 1 - float(getattr(peer, algorithm)(case.size).process_trace(reader)[0])


def split_mix_fractions() -> Iterator[float]:
    """SplitMix64 from the seed 1."""
    for state in itertools.count(1 + 0x9E3779B97F4A7C15, 0x9E3779B97F4A7C15):
        bits = state % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        yield ((bits ^ bits >> 31) >> 11) / 2**53


def in_sylab(algorithm: str, checkout: Path, case: Case) -> float:
    """Its draws are replaced by ours, since the seed alone can move a hit ratio by over a point."""
    cache = getattr(imported(f"algs.{algorithm.lower()}", checkout / "code"), algorithm)(case.size, 100)
    draws = split_mix_fractions()
    with patch.multiple(np.random, rand=lambda: next(draws), choice=lambda pair: pair[int(2 * next(draws))]):
        return [cache.request(key, 0)[0].name for key in case.ids()].count("HIT") / len(case.records)


def in_hyperbolic(checkout: Path, case: Case) -> float:
    peer = imported("frequency", checkout / "simulation", checkout / "simulation/strategies")
    peer.sampling.StrategyNode.__lt__ = lambda *_: False  # It is Python 2, where any objects can be sorted.
    policy = peer.Sample_Hyperbolic()
    nodes: dict[int, Any] = {}
    hits = 0
    for key in case.ids():
        if key in nodes:
            hits += 1
            policy.touch(nodes[key])
            continue
        if len(nodes) == case.size:
            del nodes[policy.evict_node().value]
        nodes[key] = policy.add_node(key, 1)
    return hits / len(case.records)


def in_caffeine(adaptive: bool, class_path: Path, case: Case) -> float:
    driver = Path(__file__).with_name("CaffeineHits.java")
    run = measure(["java", "-cp", class_path, driver, case.text("keys.txt", "id"), case.size, adaptive])
    return int(run.output) / len(case.records)


def in_clock_pro(program: Path, case: Case) -> float:
    case.text("loop.trc", "id")  # The only name that it reads.
    (case.folder / "loop.par").write_text(f"{case.size}\n")
    output = measure([program.resolve()], cwd=case.folder).output
    return 1 - int(re.findall(r"number of misses = (\d+)", output)[0]) / len(case.records)


def in_pfoo_l(program: Path, case: Case) -> float:
    table = case.folder / "bounds.txt"
    measure([program, case.text("trace.txt", "time", "id", "size"), 2 * case.size, table])
    rows = [line.split() for line in table.read_text().splitlines()]
    return next(int(row[2]) for row in rows if float(row[1]) == case.size) / len(case.records)


@dataclass(frozen=True)
class Pair:
    policy: str
    settings: str
    peer: str  # The flag that gives it.
    run: Callable[[Path, Case], float]
    has_bytes: bool = False


CLOCK_PRO_BAND = 'cold_min = "0.05c", cold_max = "0.05c"'
PAIRS = [
    Pair("slru", "", "libcachesim", partial(in_libcachesim, "SLRU"), has_bytes=True),
    Pair("gdsf", "", "libcachesim", partial(in_libcachesim, "GDSF"), has_bytes=True),
    Pair("w-tinylfu", "", "caffeine", partial(in_caffeine, False)),
    Pair("w-tinylfu", "adaptive = true", "caffeine", partial(in_caffeine, True)),
    Pair("hyperbolic", "", "hyperbolic", in_hyperbolic),
    Pair("hyperbolic", "leeway = 1", "libcachesim", partial(in_libcachesim, "Hyperbolic"), has_bytes=True),
    Pair("lhd", "first_density = 17", "libcachesim", partial(in_libcachesim, "LHD"), has_bytes=True),
    Pair("lecar", "", "cacheus", partial(in_sylab, "LeCaR")),
    Pair("cacheus", "", "cacheus", partial(in_sylab, "Cacheus")),
    Pair("clock-pro", f'{CLOCK_PRO_BAND}, variant = "program"', "clock-pro", in_clock_pro),
    Pair("clock-pro", CLOCK_PRO_BAND, "clock-pro", in_clock_pro),
    Pair("pfoo-l", "", "pfoo-l", in_pfoo_l, has_bytes=True),
]
PEERS = {
    "libcachesim": "the folder that holds the Python package libcachesim",
    "caffeine": "the class path of Caffeine's simulator, version 3.1",
    "hyperbolic": "a checkout of github.com/kantai/hyperbolic-caching",
    "cacheus": "a checkout of github.com/sylab/cacheus",
    "clock-pro": "the program clock-pro.c from the resources of Caffeine's simulator",
    "pfoo-l": "the program OHRgoal/PFOO-L of github.com/dasebe/optimalwebcaching",
}


def comparisons(arguments: argparse.Namespace, folder: Path) -> Iterator[tuple[Pair, Case, Path]]:
    in_objects, in_bytes = read_cases(arguments.traces, folder)
    for pair in PAIRS:
        peer = getattr(arguments, pair.peer.replace("-", "_"))
        if peer is None or arguments.policy not in (None, pair.policy):
            continue
        for case in in_objects + (in_bytes if pair.has_bytes else []):
            yield pair, case, peer
        if pair.policy == "lhd":  # It learns only after a million requests.
            yield (
                pair,
                make_case("P12", read_blocks(arguments.traces / "P12.lis.zst"), None, 1 << 17, folder),
                peer,
            )


def main() -> None:
    shared = Path(os.environ.get("ARCSWEEP_SHARED", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sweep", type=Path, default=ROOT / "build/bin/sweep", help="our program")
    parser.add_argument("--traces", type=Path, default=shared / "traces", help="folder of the public traces")
    parser.add_argument(
        "--policy", choices=sorted({pair.policy for pair in PAIRS}), help="compare this one alone"
    )
    for flag, meaning in PEERS.items():
        parser.add_argument(f"--{flag}", type=Path, metavar="PATH", help=meaning)
    arguments = parser.parse_args()
    gaps = []
    print("| policy | settings | peer | trace | size | ours | peer's |\n" + "| --- " * 7 + "|")
    with tempfile.TemporaryDirectory(prefix="arcsweep-bench-") as scratch:
        for pair, case, peer in comparisons(arguments, Path(scratch)):
            here = 100 * ours(arguments.sweep, pair.policy, pair.settings, case)
            there = 100 * pair.run(peer, case)
            gaps.append(abs(here - there))
            size = f"{case.size} {'bytes' if case.in_bytes else 'objects'}"
            cells = [pair.policy, pair.settings, pair.peer, case.name, size, f"{here:.3f}", f"{there:.3f}"]
            print("|", " | ".join(cells), "|", flush=True)
    if not gaps:
        parser.error("nothing was compared: give the path of a peer")
    if max(gaps) > TOLERANCE:
        raise SystemExit(f"a hit ratio is {max(gaps):.2f} points from the peer's")


if __name__ == "__main__":
    main()
