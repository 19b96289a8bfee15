"""Policies against libCacheSim's on the same points, and the growth of QM-ARC's time with its size."""

from dataclasses import dataclass

from harness import Bench, Scoreboard, benchmark, grid_text, miss_ratio

# The sizes of the ARC paper's tables.
BLOCK_SIZES = [1024 << doubling for doubling in range(10)]
PAPER_SIZES = {"P3": BLOCK_SIZES, "P12": BLOCK_SIZES, "OLTP": [1000, 2000, 5000, 10000, 15000]}


@dataclass(frozen=True)
class Pair:
    """One of our policies, set up as the peer's algorithm is."""

    policy: str
    algorithm: str
    parameters: str = ""
    known_gap: float = 0  # How far the miss ratios may differ,
    difference: str = ""  # and why. docs/validation.md has the evidence.


PAIRS = [
    Pair("lru", "LRU"),
    Pair("fifo", "FIFO"),
    Pair("min", "Belady"),
    Pair("arc", "ARC"),
    Pair("lfu", "LFU"),
    Pair("random", "Random", known_gap=0.025, difference="the peer draws a hash chain, then a page in it"),
    Pair("2q", "TwoQ", 'kin = "0.25c"'),
    Pair("lirs", "LIRS", 'stack_size = "2c"', 0.00006, "the peer can demote one LIR page too many"),
    Pair("clock", "Clock"),
    Pair("s3-fifo", "S3FIFO", 'fill_main = true\nhistory_size = "0.9c"'),
    Pair("sieve", "Sieve"),
]


def compare(bench: Bench, pair: Pair, trace: str, sizes: list[int], *flags: str) -> tuple[float, str]:
    """The peer's time for these points over ours."""
    run, rows = bench.sweep(grid_text(bench.trace(trace), sizes, pair.policy, pair.parameters), *flags)
    peer = [bench.peer(trace, pair.algorithm, size) for size in sizes]
    for row in rows:
        bench.check_agreement(trace, row, pair.algorithm, pair.known_gap)
    peer_seconds = sum(measurement.seconds for measurement, _ in peer)
    detail = f"{run.seconds:.3f} against {peer_seconds:.2f} s"
    detail += f"; miss ratio at {sizes[0]}: {miss_ratio(rows[0]):.4f} against {peer[0][1]:.4f}"
    return peer_seconds / run.seconds, detail + (f" ({pair.difference})" if pair.difference else "")


def arc_on_the_papers_sizes(bench: Bench, board: Scoreboard) -> None:
    arc = Pair("arc", "ARC")
    for trace, target in {"P3": 100, "P12": 100, "OLTP": 7}.items():
        sizes = PAPER_SIZES[trace]
        ratio, detail = compare(bench, arc, trace, sizes)
        board.at_least(f"arc at the paper's {len(sizes)} sizes, {trace}", ratio, target, detail)
        board.note(
            f"... at {sizes[len(sizes) // 2]} alone", *compare(bench, arc, trace, [sizes[len(sizes) // 2]])
        )


def memory(bench: Bench, board: Scoreboard) -> None:
    peer_mib = bench.peer("P12", "ARC", 32768)[0].peak_mib
    for count in (1, 100):
        sizes = list(range(32768, 32768 + count))
        run, _ = bench.sweep(grid_text(bench.trace("P12"), sizes, "arc"), "--no-sharing")
        detail = f"{run.peak_mib:.0f} against {peer_mib:.0f} MiB"
        what = f"peak memory of {count} arc points, singly, over the peer's for one, P12"
        board.at_most(what, run.peak_mib / peer_mib, 0.25, detail)


def qm_arc_growth(bench: Bench, board: Scoreboard) -> None:
    for trace in ("OLTP", "P3"):
        small, large = (bench.sweep(grid_text(bench.trace(trace), [c], "qm-arc"))[0] for c in (1000, 100_000))
        detail = f"{large.seconds:.3f} against {small.seconds:.3f} s"
        board.at_most(
            f"qm-arc's time at 100,000 over 1,000, {trace}", large.seconds / small.seconds, 3, detail
        )


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        arc_on_the_papers_sizes(bench, board)
        memory(bench, board)
        for trace, sizes, target in (("P12", [32768], 5), ("OLTP", PAPER_SIZES["OLTP"], 3)):
            for pair in PAIRS:
                ratio, detail = compare(bench, pair, trace, sizes, "--no-sharing")
                board.at_least(f"{pair.policy}, {trace}", ratio, target, detail)
        qm_arc_growth(bench, board)


if __name__ == "__main__":
    main()
