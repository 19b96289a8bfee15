"""Import: its time against a replay by libCacheSim, and how its time and memory grow with a trace."""

import subprocess
from pathlib import Path

import h5py
import numpy as np
from harness import Bench, Measurement, Scoreboard, benchmark, fastest, grid_text, measure
from workloads import SOURCES, write_generated

CACHE_PAGES = 32768


def timed_import(
    bench: Bench, source: Path, trace_format: str, repeats: int, threads: int = 1
) -> tuple[Measurement, Path]:
    output = source.name + ".h5"
    command = [bench.program, "import", source, "--format", trace_format, "--threads", threads, "-o", output]
    return fastest([measure(command, cwd=bench.scratch) for _ in range(repeats)]), bench.scratch / output


def against_the_peer(bench: Bench, board: Scoreboard) -> None:
    ours, _ = timed_import(bench, bench.traces / SOURCES["P12"][0], "arc", bench.repeats)
    peer, _ = bench.peer("P12", "ARC", CACHE_PAGES)
    detail = f"{ours.seconds:.2f} s against {peer.seconds:.2f} s"
    board.at_most("importing P12 / one libCacheSim replay", ours.seconds / peer.seconds, 0.5, detail)


def large_traces(bench: Bench, board: Scoreboard) -> None:
    """The peer replays LRU at 1% of the footprint."""
    for name, trace_format, target in (
        ("twitter", "oracle-general", 0.75),
        ("twitter.csv", "csv", 1),
        ("generated", "oracle-general", 0.5),
    ):
        source = bench.peer_trace(name)
        one, trace = timed_import(bench, source, trace_format, bench.repeats)
        two, _ = timed_import(bench, source, trace_format, bench.repeats, threads=2)
        with h5py.File(trace) as file:
            accesses, footprint = int(file.attrs["accesses"]), int(file.attrs["footprint"])
        peer, _ = bench.peer(name, "LRU", footprint // 100)
        detail = f"{one.seconds:.2f} s against {peer.seconds:.2f} s"
        board.at_most(
            f"importing {name} / one libCacheSim replay", one.seconds / peer.seconds, target, detail
        )
        board.at_least(f"{name}: two threads / one", one.seconds / two.seconds, 1.5, f"{two.seconds:.2f} s")
        board.at_most(f"{name}: bytes an access", trace.stat().st_size / accesses, 12)
        if name == "generated":
            growth_with_keys(bench, board, one)


def growth_with_keys(bench: Bench, board: Scoreboard, large: Measurement) -> None:
    source = bench.scratch / "tenth.bin"
    write_generated(source, 6_000_000, 800_000)
    small, _ = timed_import(bench, source, "oracle-general", bench.repeats)
    detail = f"{large.seconds:.2f} s, {small.seconds:.2f} s"
    board.at_most("import time, generated / a tenth of it", large.seconds / small.seconds, 12, detail)
    detail = f"{large.peak_mib:.0f} MiB, {small.peak_mib:.0f} MiB"
    board.at_most("import memory, likewise", large.peak_mib / small.peak_mib, 10, detail)


def growth_of_time(bench: Bench, board: Scoreboard) -> None:
    """Ten times the size is ten copies of P12, each on pages of its own."""
    packed = bench.traces / SOURCES["P12"][0]
    text = subprocess.run(["zstd", "-dc", packed], capture_output=True, check=True).stdout
    requests = np.array(text.split(), dtype=np.int64).reshape(-1, 4)[:, :2].tolist()
    seconds = {}
    for copies in (1, 10):
        source = bench.scratch / f"P12x{copies}.lis"
        with source.open("w") as file:
            for copy in range(copies):
                file.writelines(f"{page + (copy << 32)} {count} 0 0\n" for page, count in requests)
        imported, trace = timed_import(bench, source, "arc", bench.repeats)
        replayed, _ = bench.sweep(grid_text(trace, [CACHE_PAGES], "arc"))
        seconds[copies] = {"import": imported.seconds, "replay": replayed.seconds}
    for step in ("import", "replay"):
        small, large = seconds[1][step], seconds[10][step]
        board.at_most(f"{step} time, ten times P12 / P12", large / small, 12, f"{large:.2f} s, {small:.3f} s")


def growth_of_memory(bench: Bench, board: Scoreboard) -> None:
    """Random keys are the worst case: no two pages share an extent, and each object has a size."""

    def peak_mib(distinct: int, rounds: int) -> float:
        records = np.zeros(distinct, [("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
        records["id"] = np.random.default_rng(1).integers(0, 2**64, distinct, dtype=np.uint64)
        records["size"], records["next"] = 100, -1
        source = bench.scratch / "random.bin"
        np.tile(records, rounds).tofile(source)
        return timed_import(bench, source, "oracle-general", 1)[0].peak_mib

    idle = peak_mib(1, 1)
    for distinct in (1_100_000, 4_300_000):
        peak = peak_mib(distinct, 1)
        detail = f"{peak:.0f} MiB, of which {idle:.0f} for a trace of one key"
        board.at_most(
            f"import's bytes a key, {distinct:,} random keys", (peak - idle) * 2**20 / distinct, 48, detail
        )
    peak = peak_mib(1_100_000, 10)
    board.at_most(
        "the same, 1,100,000 keys ten times over", (peak - idle) * 2**20 / 1_100_000, 48, f"{peak:.0f} MiB"
    )


def beyond_32_bits(bench: Bench, board: Scoreboard) -> None:
    """A loop: in a cache that holds it only the first round misses, and in a smaller LRU cache all do."""
    pages, rounds = 1_000_000, 4400
    source = bench.scratch / "long.lis"
    source.write_text(f"0 {pages} 0 0\n" * rounds)
    imported, trace = timed_import(bench, source, "arc", 1)
    hits = pages * (rounds - 1)
    wrong = 0
    for policy, size, expected in (("arc", pages, hits), ("lru", pages, hits), ("lru", pages - 1, 0)):
        _, (row,) = bench.sweep(grid_text(trace, [size], policy), once=True)
        wrong += (int(row["accesses"]), int(row["hits"])) != (pages * rounds, expected)
    detail = f"imported in {imported.seconds:.1f} s and {imported.peak_mib:.0f} MiB"
    board.at_most(f"wrong counts on {pages * rounds:,} accesses", wrong, 0, detail)


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        against_the_peer(bench, board)
        large_traces(bench, board)
        growth_of_time(bench, board)
        growth_of_memory(bench, board)
        beyond_32_bits(bench, board)


if __name__ == "__main__":
    main()
