"""A user's policy beside the same one built in: the speed of replay, and the time to compile."""

import json
import shutil

from harness import ROOT, Bench, Scoreboard, benchmark, grid_text, measure

SOURCE = ROOT / "examples/policies/my_sieve.cpp"
SIZES = [f"{share}%" for share in range(1, 17)]


def compare_speed(bench: Bench, board: Scoreboard, trace: str, *flags: str) -> None:
    ours = grid_text(bench.trace(trace), SIZES, "sieve")
    theirs = ours.replace('name = "sieve"', f"source = {json.dumps(str(SOURCE))}")
    bench.sweep(theirs, *flags, once=True)
    # In turns, so that a busy spell of the machine slows both.
    turns = [[bench.sweep(grid, *flags, once=True) for grid in (ours, theirs)] for _ in range(bench.repeats)]
    built_in_hits, own_hits = ([row["hits"] for row in rows] for _, rows in turns[0])
    if built_in_hits != own_hits:
        raise SystemExit(f"the two differ in their hits on {trace}")
    built_in, own = (min(run.cpu_seconds for run, _ in side) for side in zip(*turns, strict=True))
    what = (
        f"a user's SIEVE on {trace}, {'one by one' if flags else 'in one pass'}: CPU time over the built-in's"
    )
    board.at_most(what, own / built_in, 1.1, f"{len(SIZES)} sizes; {own:.2f} s and {built_in:.2f} s")


def time_compiling(bench: Bench, board: Scoreboard) -> None:
    folder = bench.scratch / "compiling"
    grid = grid_text(bench.trace("OLTP"), [1], "sieve")
    runs = []
    for _ in range(bench.repeats):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        (folder / "grid.toml").write_text(
            grid.replace('name = "sieve"', f"source = {json.dumps(str(SOURCE))}")
        )
        runs.append(measure([bench.program, "--grid", folder / "grid.toml", "--dry-run"]))
    least = min(run.cpu_seconds for run in runs)
    board.at_most("compiling it, in CPU seconds", least, 5, "a whole first dry run")


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        time_compiling(bench, board)
        for trace in ("P3", "orm-busy"):
            compare_speed(bench, board, trace)
            compare_speed(bench, board, trace, "--no-sharing")


if __name__ == "__main__":
    main()
