"""Key-value traces with millions of keys and no runs, against libCacheSim: one point, a study, and bytes."""

import json
import shutil
from statistics import geometric_mean

from grids import AFTER_ARC, SIZES
from harness import Bench, Scoreboard, benchmark, grid_text
from points import PAIRS, Pair

STUDY_SIZES = ["0.1%", "0.22%", "0.5%", "1.1%", "2.5%", "5.6%", "12.5%", "28%"]
ONE_SIZE = "2.5%"
STUDY = [pair for pair in PAIRS if pair.policy not in ("min", "lfu", "random")]
# bench/rivals.py compares these miss ratios, and docs/bytes.md says why the others differ in bytes.
SAME_IN_BYTES = {"lru", "fifo", "clock", "sieve", "s3-fifo", "lfu", "min", "slru", "gdsf"}
RIVALS = [
    Pair("slru", "SLRU"),
    Pair("gdsf", "GDSF"),
    Pair("w-tinylfu", "WTinyLFU"),
    Pair("hyperbolic", "Hyperbolic"),
    Pair("lhd", "LHD"),
    Pair("lecar", "LeCaR"),
    Pair("cacheus", "Cacheus"),
    Pair("clock-pro", "ClockPro"),
]


def peer_seconds(bench: Bench, trace: str, pair: Pair, rows: list[dict[str, str]], one_size: int) -> float:
    """For the rows' points. With --one-peer-size, each counts as the point of that size."""
    if bench.one_peer_size:
        return len(rows) * bench.peer(trace, pair.algorithm, one_size)[0].seconds
    return sum(bench.peer(trace, pair.algorithm, int(row["size"]))[0].seconds for row in rows)


def single_points(bench: Bench, board: Scoreboard, trace: str, least: float, mean: float) -> int:
    """Returns their size."""
    ratios = []
    for pair in STUDY:
        run, [row] = bench.sweep(grid_text(bench.trace(trace), [ONE_SIZE], pair.policy, pair.parameters))
        bench.check_agreement(trace, row, pair.algorithm, pair.known_gap)
        peer = bench.peer(trace, pair.algorithm, int(row["size"]))[0]
        ratios.append(peer.seconds / run.seconds)
        detail = f"{run.seconds:.3f} against {peer.seconds:.2f} s"
        board.at_least(f"one {pair.policy} point, {trace}", ratios[-1], least, detail)
    board.at_least("... their geometric mean", geometric_mean(ratios), mean)
    return int(row["size"])


def study(bench: Bench, board: Scoreboard, trace: str, one_size: int, target: float) -> None:
    grid = (
        f"sizes = {json.dumps(STUDY_SIZES)}\n[[trace]]\npath = {json.dumps(str(bench.peer_trace(trace)))}\n"
    )
    grid += "".join(f'[[policy]]\nname = "{pair.policy}"\n{pair.parameters}\n' for pair in STUDY)
    runs = []
    for _ in range(bench.repeats):
        shutil.rmtree(bench.scratch / ".arcsweep", ignore_errors=True)
        run, rows = bench.sweep(grid, once=True)
        runs.append(run.seconds)
    peer = sum(
        peer_seconds(bench, trace, pair, [row for row in rows if row["policy"] == pair.policy], one_size)
        for pair in STUDY
    )
    what = f"{len(rows)} points from the raw file, import included, {trace}"
    board.at_least(what, peer / min(runs), target, f"{min(runs):.1f} against {peer:.0f} s")

    shutil.rmtree(bench.scratch / ".arcsweep")
    forecast = json.loads(bench.forecast(grid).output)["estimated_cpu_seconds"]
    board.at_most(
        "... how far off its dry run is",
        max(forecast / min(runs), min(runs) / forecast),
        2,
        f"it says {forecast:.1f} s",
    )


def after_arc(bench: Bench, board: Scoreboard, trace: str, one_size: int, target: float) -> None:
    run, rows = bench.sweep(grid_text(bench.trace(trace), SIZES, "arc", AFTER_ARC))
    peer = peer_seconds(bench, trace, Pair("arc", "ARC"), rows, one_size)
    board.at_least(
        f"After-ARC's grid, {trace}", peer / run.seconds, target, f"{run.seconds:.1f} against {peer:.0f} s"
    )


def in_bytes(bench: Bench, board: Scoreboard) -> None:
    ratios = []
    for pair in PAIRS + RIVALS:
        grid = 'size_unit = "bytes"\n' + grid_text(
            bench.trace("twitter"), [ONE_SIZE], pair.policy, pair.parameters
        )
        run, [row] = bench.sweep(grid)
        if pair.policy in SAME_IN_BYTES:
            bench.check_agreement("twitter", row, pair.algorithm)
        peer, misses = bench.peer("twitter", pair.algorithm, int(row["size"]), in_bytes=True)
        ratios.append(peer.seconds / run.seconds)
        detail = f"{run.seconds:.3f} against {peer.seconds:.2f} s"
        detail += f"; miss ratio {float(row['miss_ratio']):.4f} against {misses:.4f}"
        board.at_least(f"{pair.policy} in bytes, twitter", ratios[-1], 5, detail)
    board.at_least("... their geometric mean", geometric_mean(ratios), 8)


def main() -> None:
    targets = {"twitter": (6, 10, 20, 75), "generated": (6, 18, 25, 60)}
    with benchmark(__doc__) as (bench, board):
        for trace, (least, mean, whole_study, grid) in targets.items():
            if bench.wants(trace):
                size = single_points(bench, board, trace, least, mean)
                study(bench, board, trace, size, whole_study)
                after_arc(bench, board, trace, size, grid)
        if bench.wants("bytes"):
            in_bytes(bench, board)


if __name__ == "__main__":
    main()
