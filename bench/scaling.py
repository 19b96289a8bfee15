"""How a sweep scales: with threads, with ranks, to a million points, to a large team, and to many traces."""

import json
import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from harness import Bench, Measurement, Scoreboard, benchmark, fastest, measure
from workloads import SOURCES

MPIRUN = [
    *("mpirun", "--bind-to", "none", "--oversubscribe"),
    # The ranks share one machine: stay on loopback, and spend no time probing for network cards.
    *("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"),
    *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
]

# Points from a few milliseconds to about a second.
UNEVEN = """
[[trace]]
path = "{P12}"
sizes = [5_000, 100_000]
[[trace]]
path = "{OLTP}"
sizes = {{ from = 1_000, to = 100_000, steps = 32, scale = "log" }}
[[policy]]
name = ["arc", "fifo", "lfu", "lirs", "2q", "mq", "car", "s3-fifo"]
"""

TINY = """
sizes = {{ from = 1, to = 1_000, steps = 1_000 }}
[[trace]]
generate = "zipf"
objects = 50
accesses = 100
[[policy]]
name = "random"
seed = {{ from = 1, to = {thousands}, steps = {thousands} }}
"""

ONE_LONG_POINT = """
sizes = ["50%"]
[[trace]]
generate = "zipf"
objects = 2_000_000
accesses = 10_000_000
[[policy]]
name = "lru-2"
"""

ON_FILES = """
sizes = ["10%", "50%"]
[[trace]]
path = "{pattern}"
format = "{format}"
[[policy]]
name = ["lru", "fifo"]
"""


@dataclass(frozen=True)
class CoordinatorLoad:
    """As rank 0 reports it."""

    busy_seconds: float
    points: int
    slices_sent: int


def prepare(bench: Bench, name: str, text: str) -> Path:
    """Writes a grid and imports its traces, which is no part of what is measured."""
    grid = bench.scratch / f"{name}.toml"
    grid.write_text(text)
    measure([bench.program, "--grid", grid, "--dry-run"])
    return grid


def fresh_run(bench: Bench, grid: Path, ranks: int, threads: int) -> list[str]:
    """The command that runs a grid from the start."""
    grid.with_name("results.h5").unlink(missing_ok=True)
    launcher = [*MPIRUN, "-np", str(ranks)] if ranks > 1 else []
    return [*launcher, str(bench.program), "--grid", str(grid), "--threads", str(threads), "--quiet"]


def timed(bench: Bench, grid: Path, ranks: int, threads: int) -> Measurement:
    return fastest([measure(fresh_run(bench, grid, ranks, threads)) for _ in range(bench.repeats)])


def speed_up(bench: Bench, board: Scoreboard, uneven: Path) -> None:
    """The teams take turns, so that a slow minute of the machine falls on all of them."""
    teams = {"one": (1, 1), "2 threads": (1, 2), "2 ranks": (2, 1)}
    runs: dict[str, list[Measurement]] = {name: [] for name in teams}
    for _ in range(bench.repeats):
        for name, team in teams.items():
            runs[name].append(measure(fresh_run(bench, uneven, *team)))
    one = fastest(runs.pop("one")).seconds
    for what, measurements in runs.items():
        two = fastest(measurements).seconds
        board.at_least(f"{what} against one, uneven points", one / two, 1.8, f"{one:.1f} s, {two:.1f} s")


def cpu_seconds_of_children(parent: int) -> dict[str, float]:
    """Of their main threads, which wait and poll, by process id."""
    seconds = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if int((folder / "stat").read_text().rpartition(")")[2].split()[1]) == parent:
                seconds[folder.name] = int((folder / "schedstat").read_text().split()[0]) / 1e9
        except OSError:
            continue
    return seconds


def waiting(bench: Bench, board: Scoreboard) -> None:
    """Three ranks and one point: two ranks have nothing to do, and rank 0's main thread waits too."""
    samples = []
    with subprocess.Popen(fresh_run(bench, prepare(bench, "long", ONE_LONG_POINT), 3, 1)) as launcher:
        journal = bench.scratch / "results.h5.journal"
        while launcher.poll() is None:
            # The journal is there from the start of the replay to its end.
            sample = time.perf_counter(), cpu_seconds_of_children(launcher.pid)
            if journal.exists():
                samples.append(sample)
            time.sleep(0.1)
    if launcher.returncode != 0:
        raise RuntimeError(f"the sweep exited with {launcher.returncode}")
    (start, before), (end, after) = samples[1], samples[-2]
    share = max(after[rank] - before[rank] for rank in before) / (end - start)
    board.at_most(
        "a waiting rank's CPU, % of a core", 100 * share, 2, f"the busiest, over {end - start:.1f} s"
    )


def million(bench: Bench, board: Scoreboard) -> None:
    small, large = (
        timed(bench, prepare(bench, "tiny", TINY.format(thousands=count)), 1, 2) for count in (100, 1000)
    )
    detail = f"{small.seconds:.1f} s, {large.seconds:.1f} s"
    board.at_most("time of 1,000,000 tiny points against 100,000", large.seconds / small.seconds, 12, detail)
    detail = f"{small.peak_mib:.0f} MiB, {large.peak_mib:.0f} MiB"
    board.at_most("their peak memory", large.peak_mib / small.peak_mib, 12, detail)


def coordinator_load(bench: Bench, grid: Path) -> CoordinatorLoad:
    environment = os.environ | {"ARCSWEEP_COORDINATOR_LOAD": "1"}
    done = subprocess.run(
        fresh_run(bench, grid, 2, 1), env=environment, capture_output=True, text=True, check=True
    )
    ((seconds, points, sent),) = re.findall(r"([\d.]+) s busy, (\d+) points, .* (\d+) of them", done.stderr)
    return CoordinatorLoad(float(seconds), int(points), int(sent))


def coordinator(bench: Bench, board: Scoreboard, uneven: Path) -> None:
    """Both costs are upper bounds: each is charged with all that the coordinator did in its run."""
    load = coordinator_load(bench, uneven)
    slice_seconds = load.busy_seconds / load.slices_sent
    board.note(
        "coordinator's CPU for a slice, microseconds", slice_seconds * 1e6, f"{load.slices_sent} slices"
    )
    load = coordinator_load(bench, prepare(bench, "tiny", TINY.format(thousands=100)))
    point_seconds = load.busy_seconds / load.points
    board.note("coordinator's CPU for a point, microseconds", point_seconds * 1e6, f"{load.points:,} points")
    board.at_least(
        "ranks that it feeds, each taking a slice a second", 1 / (slice_seconds + point_seconds), 1000
    )


def study_folder(bench: Bench, name: str, text: str) -> Path:
    """A grid in a folder of its own, with nothing imported."""
    grid = bench.scratch / name / "grid.toml"
    grid.parent.mkdir()
    grid.write_text(text)
    return grid


def from_scratch(bench: Bench, grid: Path, ranks: int, threads: int) -> list[str]:
    """The command that imports and runs a grid, under the usual limit on open files."""
    shutil.rmtree(grid.with_name(".arcsweep"), ignore_errors=True)
    return ["sh", "-c", 'ulimit -n 1024 && exec "$@"', "sh", *fresh_run(bench, grid, ranks, threads)]


def imports(bench: Bench, board: Scoreboard) -> None:
    """A dry run imports, and replays nothing."""
    file, trace_format = SOURCES["orm-busy"]
    grid = study_folder(bench, "imports", ON_FILES.format(pattern="*.xz", format=trace_format))
    for number in range(20):
        grid.with_name(f"copy{number}.xz").symlink_to(bench.traces / file)
    turns = [
        [measure([*from_scratch(bench, grid, ranks, 1), "--dry-run"]) for ranks in (1, 2)]
        for _ in range(bench.repeats)
    ]
    one, two = (fastest(runs).seconds for runs in zip(*turns, strict=True))
    board.at_least("2 ranks against one thread, 20 imports", one / two, 1.7, f"{one:.1f} s, {two:.1f} s")


def finished_grid(bench: Bench, board: Scoreboard) -> None:
    seconds = []
    for accesses in (10_000, 20_000_000):
        trace = f'[[trace]]\ngenerate = "zipf"\nobjects = {accesses // 10}\naccesses = {accesses}\n'
        grid = study_folder(bench, f"again{accesses}", f'sizes = "1%"\n{trace}[[policy]]\nname = "lru"')
        command = fresh_run(bench, grid, 1, 1)
        measure(command)
        seconds.append(fastest([measure(command) for _ in range(10)]).seconds)
    detail = f"{seconds[0] * 1e3:.0f} ms, {seconds[1] * 1e3:.0f} ms"
    board.at_most(
        "a finished grid again, on a trace 2,000 times as long", seconds[1] / seconds[0], 1.2, detail
    )


def many_traces(bench: Bench, board: Scoreboard) -> None:
    seconds = []
    for count in (500, 5000):
        grid = study_folder(bench, f"many{count}", ON_FILES.format(pattern="*.txt", format="keys"))
        for number in range(count):
            keys = [number + 5000, *(i * i % 211 for i in range(1000))]
            grid.with_name(f"volume{number}.txt").write_text("".join(f"{key}\n" for key in keys))
        seconds.append(
            fastest([measure(from_scratch(bench, grid, 1, 2)) for _ in range(bench.repeats)]).seconds
        )
    detail = f"{seconds[0]:.1f} s, {seconds[1]:.1f} s"
    board.at_most("time of 5,000 small traces against 500", seconds[1] / seconds[0], 12, detail)
    forecast_error(bench, board, "5,000 small traces", grid)


def forecast_error(bench: Bench, board: Scoreboard, what: str, grid: Path) -> None:
    command = fresh_run(bench, grid, 1, 1)
    said = json.loads(measure([*command, "--dry-run", "--json"]).output)["estimated_cpu_seconds"]
    took = measure(command).cpu_seconds
    detail = f"it said {said:.1f} s for {took:.1f} s"
    board.at_most(f"factor by which the dry run is off, {what}", max(said / took, took / said), 2, detail)


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        uneven = prepare(bench, "uneven", UNEVEN.format(P12=bench.trace("P12"), OLTP=bench.trace("OLTP")))
        speed_up(bench, board, uneven)
        waiting(bench, board)
        million(bench, board)
        coordinator(bench, board, uneven)
        imports(bench, board)
        finished_grid(bench, board)
        many_traces(bench, board)
        forecast_error(bench, board, "uneven points", uneven)
        forecast_error(
            bench, board, "100,000 tiny points", prepare(bench, "tiny", TINY.format(thousands=100))
        )


if __name__ == "__main__":
    main()
