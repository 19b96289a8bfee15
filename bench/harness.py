"""What every benchmark needs: timing whole processes, running the peer, and a table of ratios."""

import argparse
import csv
import io
import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[1]

# The public traces, with their formats.
SOURCES = {
    "OLTP": ("OLTP.lis.zst", "arc"),
    "P3": ("P3.lis.zst", "arc"),
    "P12": ("P12.lis.zst", "arc"),
    "orm-busy": ("orm-busy.trace.xz", "u32be"),
}


@dataclass(frozen=True)
class Measurement:
    """Of a whole process, from its start to its exit."""

    seconds: float
    cpu_seconds: float
    peak_mib: float
    output: str


def measure(command: Sequence[object], cwd: Path | None = None) -> Measurement:
    """Runs a command once, and raises if it fails."""
    with tempfile.NamedTemporaryFile("r") as usage:
        # A child of this process would inherit its peak memory; a child of `time` does not.
        timed = ["time", "-f", "%U %S %M", "-o", usage.name, *map(str, command)]
        start = time.perf_counter()
        done = subprocess.run(timed, cwd=cwd, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            raise RuntimeError(f"{timed[5:]} exited with {done.returncode}:\n{done.stderr}")
        user, system, peak_kib = map(float, usage.read().split())
    return Measurement(seconds, user + system, peak_kib / 1024, done.stdout)


def fastest(measurements: Sequence[Measurement]) -> Measurement:
    """Noise only ever adds time, so the fastest run is the best estimate."""
    return min(measurements, key=lambda measurement: measurement.seconds)


def grid_text(trace: Path, sizes: Sequence[int | str], policy: str, parameters: str = "") -> str:
    """A grid of one trace and one policy. JSON's strings and lists are TOML's too."""
    return (
        f"sizes = {json.dumps(list(sizes))}\n[[trace]]\npath = {json.dumps(str(trace))}\n"
        f'[[policy]]\nname = "{policy}"\n{parameters}'
    )


def miss_ratio(row: dict[str, str]) -> float:
    return 1 - int(row["hits"]) / int(row["accesses"])


class Bench:
    """The two programs, the traces in each one's fastest format, and a scratch folder."""

    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.program: Path = arguments.sweep.resolve()
        self.cachesim: Path | None = arguments.cachesim and arguments.cachesim.resolve()
        self.traces: Path = arguments.traces.resolve()
        self.repeats: int = arguments.repeats
        self.scratch = scratch
        self._peer_runs: dict[tuple[str, str, int], tuple[Measurement, float]] = {}

    def trace(self, name: str) -> Path:
        """One of SOURCES, imported."""
        imported = self.scratch / f"{name}.h5"
        if not imported.exists():
            file, trace_format = SOURCES[name]
            measure([self.program, "import", self.traces / file, "--format", trace_format, "-o", imported])
        return imported

    def peer_trace(self, name: str) -> Path:
        """The same accesses in libCacheSim's binary format."""
        converted = self.scratch / f"{name}.oracleGeneral"
        if not converted.exists():
            with h5py.File(self.trace(name)) as file:
                _write_oracle_general(file["runs"][:], converted)
        return converted

    def sweep(self, grid: str, *flags: str, once: bool = False) -> tuple[Measurement, list[dict[str, str]]]:
        """Runs a grid's text on one thread into a new store, and returns the store's rows too."""
        path, store = self.scratch / "grid.toml", self.scratch / "results.h5"
        path.write_text(grid)
        runs = []
        for _ in range(1 if once else self.repeats):
            store.unlink(missing_ok=True)
            runs.append(measure([self.program, "--grid", path, "--output", store, "--threads", 1, *flags]))
        table = measure([self.program, "show", store, "--csv"]).output
        return fastest(runs), list(csv.DictReader(io.StringIO(table)))

    def peer(self, trace: str, algorithm: str, size: int) -> tuple[Measurement, float]:
        """One point in libCacheSim on one thread, and its miss ratio."""
        key = (trace, algorithm, size)
        if key not in self._peer_runs:
            if self.cachesim is None:
                raise SystemExit("this benchmark needs --cachesim")
            command = [self.cachesim, self.peer_trace(trace), "oracleGeneral", algorithm, size]
            command += ["--ignore-obj-size", 1, "--num-thread", 1]
            run = fastest([measure(command, cwd=self.scratch) for _ in range(self.repeats)])
            self._peer_runs[key] = run, float(re.findall(r"req, miss ratio ([0-9.]+)", run.output)[-1])
        return self._peer_runs[key]

    def check_agreement(self, trace: str, row: dict[str, str], algorithm: str, known_gap: float = 0) -> None:
        """Stops the benchmark unless our miss ratio is the peer's, which prints four decimals."""
        ours, theirs = miss_ratio(row), self.peer(trace, algorithm, int(row["size"]))[1]
        if abs(ours - theirs) > 0.00006 + known_gap:
            raise SystemExit(
                f"{algorithm} at {row['size']} on {trace} misses {ours:.5f} here, {theirs} there"
            )


def _write_oracle_general(runs: np.ndarray, path: Path) -> None:
    lengths = runs["length"].astype(np.int64)
    offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    previous = np.repeat(runs["previous"].astype(np.int64), lengths)
    seen = np.flatnonzero(previous >= 0)
    records = np.zeros(len(offsets), [("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
    records["id"] = np.repeat(runs["page"], lengths) + offsets + 1
    records["size"] = 1
    records["next"] = -1
    records["next"][previous[seen] + offsets[seen]] = seen + 1
    records.tofile(path)


class Scoreboard:
    """Prints each figure beside its target, as a Markdown table."""

    def __init__(self) -> None:
        self.missed = 0
        print("| what | measured | target | met | detail |\n| --- | ---: | ---: | --- | --- |", flush=True)

    def at_least(self, what: str, measured: float, target: float, detail: str = "") -> None:
        self._row(what, measured, f">= {target:g}", measured >= target, detail)

    def at_most(self, what: str, measured: float, target: float, detail: str = "") -> None:
        self._row(what, measured, f"<= {target:g}", measured <= target, detail)

    def note(self, what: str, measured: float, detail: str = "") -> None:
        self._row(what, measured, "", None, detail)

    def _row(self, what: str, measured: float, target: str, met: bool | None, detail: str) -> None:
        self.missed += met is False
        figure = f"{measured:,.0f}" if measured >= 100 else f"{measured:.3g}"
        verdict = {True: "yes", False: "**no**", None: ""}[met]
        print(f"| {what} | {figure} | {target} | {verdict} | {detail} |", flush=True)


@contextmanager
def benchmark(description: str | None) -> Iterator[tuple[Bench, Scoreboard]]:
    """Parses the flags that all benchmarks share, and exits with status 1 if a target was missed."""
    shared = Path(os.environ.get("ARCSWEEP_SHARED", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--sweep", type=Path, default=ROOT / "build/bin/sweep", help="our program")
    parser.add_argument("--cachesim", type=Path, help="libCacheSim's program")
    parser.add_argument("--traces", type=Path, default=shared / "traces", help="folder of the public traces")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command; the fastest counts")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="arcsweep-bench-") as scratch:
        board = Scoreboard()
        yield Bench(arguments, Path(scratch)), board
    if board.missed:
        raise SystemExit(f"{board.missed} targets were missed")
