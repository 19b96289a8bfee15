"""What screening finds and saves, against exact replay of the same draws."""

import json

from harness import Bench, Scoreboard, benchmark, miss_ratio

# Exact replay of s3-fifo's draws on P12 would take longer than all the rest.
CASES = {
    "twitter": ["arc", "marc", "s3-fifo"],
    "P3": ["arc", "marc", "s3-fifo"],
    "P12": ["arc", "marc"],
    "OLTP": ["s3-fifo"],
}
SAMPLING = "1%"
DRAWS = 500
KEEP = 10

RANGES = {
    "arc": """
p_init = { from = "0%", to = "100%" }
p_max = { from = "10%", to = "200%" }
delta = ["origin", "const", "log", "exp"]
""",
    "marc": """
unique_drop = { from = 0.1, to = 0.9 }
unique_floor = { from = 0.0, to = 0.5 }
stable_band = { from = 0.01, to = 0.3 }
stable_rise = { from = 1.0, to = 2.0 }
stable_floor = { from = 0.0, to = 0.5 }
unstable_drop = { from = 0.3, to = 0.95 }
filter_exit = { from = 0.01, to = 0.5 }
unique_exit = { from = 0.01, to = 0.5 }
""",
    "s3-fifo": """
small = { from = "1%", to = "50%" }
history_size = { from = "10%", to = "400%" }
promote_hits = [1, 2, 3]
freq_max = [3, 7, 15]
""",
}


def screening(bench: Bench, board: Scoreboard, trace: str, policy: str) -> None:
    """At 10% of the footprint. The screen's time includes drawing the sample."""
    grid = (
        f'sizes = "10%"\nimport_folder = "samples-{trace}-{policy}"\n'
        f"[[trace]]\npath = {json.dumps(str(bench.trace(trace)))}\n"
        f'[[policy]]\nname = "{policy}"\ndraws = {DRAWS}{RANGES[policy]}'
    )
    exact, all_rows = bench.sweep(grid, once=True)
    screen, finalists = bench.sweep(f'{grid}screen = {{ sampling = "{SAMPLING}", keep = {KEEP} }}', once=True)
    best, found = (100 * min(map(miss_ratio, rows)) for rows in (all_rows, finalists))
    [default] = (100 * miss_ratio(row) for row in all_rows if not row["settings"])
    detail = (
        f"defaults {default:.2f}%, best {best:.2f}%, found {found:.2f}% among {len(finalists)}; "
        f"CPU {exact.cpu_seconds:.1f} s, {screen.cpu_seconds:.1f} s"
    )
    board.at_most(
        f"{policy} on {trace}: points by which the screen misses the best", found - best, 0.1, detail
    )
    if (policy, trace) == ("s3-fifo", "twitter"):
        board.at_least("exact replay's time over the screen's", exact.cpu_seconds / screen.cpu_seconds, 15)


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        for trace, policies in CASES.items():
            for policy in policies:
                screening(bench, board, trace, policy)


if __name__ == "__main__":
    main()
