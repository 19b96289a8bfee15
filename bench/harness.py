"""What every benchmark needs: timing whole processes, running the peer, and a table of ratios."""

import argparse
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import workloads
from workloads import SOURCES

ROOT = Path(__file__).resolve().parents[1]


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
        self.twitter: Path | None = arguments.twitter and arguments.twitter.resolve()
        self.traces: Path = arguments.traces.resolve()
        self.repeats: int = arguments.repeats
        self.peer_repeats: int = arguments.peer_repeats or arguments.repeats
        self.one_peer_size: bool = arguments.one_peer_size
        self._only: list[str] = arguments.only
        self.scratch = scratch
        self._kept: Path = (arguments.keep or scratch).resolve()
        self._peer_runs: dict[tuple[str, str, int, bool], tuple[Measurement, float]] = {}

    def wants(self, part: str) -> bool:
        return not self._only or part in self._only

    def trace(self, name: str) -> Path:
        """One of SOURCES, "twitter" or "generated", imported."""
        imported = self.scratch / f"{name}.h5"
        if not imported.exists():
            source: list[object] = [self.peer_trace(name)] if name not in SOURCES else []
            source = source or [self.traces / SOURCES[name][0], "--format", SOURCES[name][1]]
            measure([self.program, "import", *source, "-o", imported])
        return imported

    def peer_trace(self, name: str) -> Path:
        """The same accesses in libCacheSim's binary format. "twitter.csv" is that trace's text, unpacked."""
        path = self._kept / (name if name.endswith(".csv") else f"{name}.oracleGeneral.bin")
        if path.exists():
            return path
        draft = path.with_suffix(".draft")
        if name == "twitter.csv":
            if self.twitter is None:
                raise SystemExit("this benchmark needs --twitter; docs/performance.md says where the file is")
            workloads.unpack(self.twitter, draft)
        elif name == "twitter":
            workloads.write_twitter(self.peer_trace("twitter.csv"), draft)
        elif name == "generated":
            workloads.write_generated(draft)
        else:
            workloads.write_public(name, self.traces, draft)
        return draft.rename(path)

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

    def forecast(self, grid: str) -> Measurement:
        """The dry run of a grid's text on one thread, as JSON."""
        path = self.scratch / "grid.toml"
        path.write_text(grid)
        return measure(
            [
                self.program,
                "--grid",
                path,
                "--output",
                self.scratch / "none.h5",
                "--threads",
                1,
                "--dry-run",
                "--json",
            ]
        )

    def peer(
        self, trace: str, algorithm: str, size: int, in_bytes: bool = False
    ) -> tuple[Measurement, float]:
        """One point in libCacheSim on one thread, and its miss ratio. `algorithm` is a class of its wheel."""
        key = (trace, algorithm, size, in_bytes)
        if key not in self._peer_runs:
            # Its default of 24 is slower wherever the cache is small. Twitter's objects have about 200 bytes.
            hashpower = max(16, min(24, (size // 200 if in_bytes else size).bit_length() + 2))
            command = [
                sys.executable,
                ROOT / "bench/peer.py",
                self.peer_trace(trace),
                algorithm,
                size,
                hashpower,
            ]
            runs = [measure(command + ["--bytes"] * in_bytes) for _ in range(self.peer_repeats)]
            run = fastest([replace(run, seconds=json.loads(run.output)[0]) for run in runs])
            self._peer_runs[key] = run, json.loads(run.output)[1]
        return self._peer_runs[key]

    def check_agreement(self, trace: str, row: dict[str, str], algorithm: str, known_gap: float = 0) -> None:
        """Stops the benchmark unless our miss ratio is the peer's."""
        ours = miss_ratio(row)
        theirs = self.peer(trace, algorithm, int(row["size"]), row["size_unit"] == "bytes")[1]
        if abs(ours - theirs) > 0.00006 + known_gap:
            raise SystemExit(
                f"{algorithm} at {row['size']} on {trace} misses {ours:.5f} here, {theirs:.5f} there"
            )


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
    parser.add_argument("--twitter", type=Path, help="twitter_cluster52_10m.csv.zst")
    parser.add_argument("--keep", type=Path, help="a folder in which the peer's traces stay between runs")
    parser.add_argument(
        "--peer-repeats", type=int, help="runs of each of the peer's replays, if not --repeats"
    )
    parser.add_argument("--traces", type=Path, default=shared / "traces", help="folder of the public traces")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command; the fastest counts")
    parser.add_argument(
        "--one-peer-size",
        action="store_true",
        help="on large traces, estimate the peer's grids from one size",
    )
    parser.add_argument(
        "--only", nargs="+", default=[], help="parts of large_traces.py: twitter, generated, bytes"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="arcsweep-bench-") as scratch:
        board = Scoreboard()
        yield Bench(arguments, Path(scratch)), board
    if board.missed:
        raise SystemExit(f"{board.missed} targets were missed")
