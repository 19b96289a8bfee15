"""Whole grids against libCacheSim's ARC: what shared work is worth, and how far reading alone is."""

from harness import Bench, Measurement, Scoreboard, benchmark, grid_text, measure

AFTER_ARC = """
p_init = [0, "c/2", "c"]
p_max = ["c/3", "2c/3", "c", "4c/3", "5c/3"]
delta = ["origin", "const", "log", "exp"]
"""
# The thresholds of each transition, at and around the paper's values: 3 x 3 x 3 x 2 x 2 settings.
MARC_THRESHOLDS = """
unstable_drop = [0.5, 0.7, 0.9]
stable_band = [0.05, 0.1, 0.2]
unique_drop = [0.3, 0.5, 0.7]
unique_floor = [0.05, 0.1]
unique_exit = [0.05, 0.1]
"""
SIZES = ["1%", "5%", "10%", "25%"]


def against_arc(bench: Bench, trace: str, run: Measurement, rows: list[dict[str, str]]) -> tuple[float, str]:
    """Our accesses a second over those of the peer's ARC at the same sizes."""
    sizes = sorted({int(row["size"]) for row in rows})
    accesses = int(rows[0]["accesses"])
    peer = accesses * len(sizes) / sum(bench.peer(trace, "ARC", size)[0].seconds for size in sizes)
    ours = accesses * len(rows) / run.seconds
    return ours / peer, f"{run.seconds:.3f} s; {ours / 1e6:,.0f} against {peer / 1e6:.1f} million accesses/s"


def after_arc(bench: Bench, board: Scoreboard, trace: str, target: float) -> None:
    run, rows = bench.sweep(grid_text(bench.trace(trace), SIZES, "arc", AFTER_ARC))
    for row in rows:
        if not row["settings"]:
            bench.check_agreement(trace, row, "ARC")
    ratio, detail = against_arc(bench, trace, run, rows)
    board.at_least(f"After-ARC's grid, {len(rows)} points, {trace}", ratio, target, detail)
    command = [bench.program.with_name("read_pass"), bench.trace(trace)]
    reading = min(float(measure(command).output.split()[0]) for _ in range(bench.repeats))
    board.note(
        f"... a point's time over that of only reading {trace}",
        run.seconds / len(rows) / reading,
        f"reading takes {reading * 1e3:.2f} ms",
    )
    if trace == "P12":
        peer_mib = min(bench.peer(trace, "ARC", int(row["size"]))[0].peak_mib for row in rows)
        detail = f"{run.peak_mib:.0f} against {peer_mib:.0f} MiB"
        board.at_most(
            "... its peak memory over the peer's for one point", run.peak_mib / peer_mib, 0.25, detail
        )


def one_filtered_point(bench: Bench, board: Scoreboard, policy: str, size: int | str) -> None:
    run, rows = bench.sweep(grid_text(bench.trace("P12"), [size], policy))
    ratio, detail = against_arc(bench, "P12", run, rows)
    board.at_least(f"one {policy} point at {size}, P12", ratio, 50, detail)


def marc_thresholds(bench: Bench, board: Scoreboard, trace: str) -> None:
    run, rows = bench.sweep(grid_text(bench.trace(trace), ["10%"], "marc", MARC_THRESHOLDS))
    ratio, detail = against_arc(bench, trace, run, rows)
    board.at_least(f"{len(rows)} marc settings at 10%, {trace}", ratio, 300, detail)
    one, _ = bench.sweep(grid_text(bench.trace(trace), ["10%"], "marc"))
    board.at_most("... their time over one point's", run.seconds / one.seconds, 15)


def lru_sizes(bench: Bench, board: Scoreboard) -> None:
    run, rows = bench.sweep(grid_text(bench.trace("OLTP"), list(range(100, 100_001, 100)), "lru"))
    bench.check_agreement("OLTP", rows[49], "LRU")
    one, _ = bench.sweep(grid_text(bench.trace("OLTP"), [5000], "lru"))
    detail = f"{run.seconds:.3f} against {one.seconds:.3f} s"
    board.at_most(f"lru at {len(rows):,} sizes over one size, OLTP", run.seconds / one.seconds, 15, detail)


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        for trace, target in {"P3": 250, "P12": 250, "OLTP": 25, "orm-busy": 15}.items():
            after_arc(bench, board, trace, target)
        for policy in ("larc", "marc"):
            one_filtered_point(bench, board, policy, 32768)
            one_filtered_point(bench, board, policy, "10%")
        for trace in ("P3", "OLTP"):
            marc_thresholds(bench, board, trace)
        lru_sizes(bench, board)


if __name__ == "__main__":
    main()
