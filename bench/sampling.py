"""How far estimates from samples are from the exact counts, for each policy on three real traces."""

import json
from collections import defaultdict
from statistics import mean
from typing import NamedTuple

from harness import Bench, benchmark, measure

# OLTP has too few pages for a hundredth of them to hold a cache.
SHARES = {"twitter": "1%", "P3": "1%", "OLTP": "5%"}
SEEDS = [1, 2, 3, 4, 5]
BOUNDS = {"min", "pfoo-l"}


class Error(NamedTuple):
    of_one_seed: float
    of_all_seeds: float


def blocks(bench: Bench) -> str:
    """Every policy at its defaults, and `zfs-arc` with an L2ARC too."""
    listing = measure([bench.program, "policies"]).output.split("\n\n")[0]
    names = [name for line in listing.splitlines() if (name := line.split()[0]) not in BOUNDS]
    return f'[[policy]]\nname = {json.dumps(names)}\n[[policy]]\nname = "zfs-arc"\nl2_size = "4c"\n'


def errors(bench: Bench, trace: str) -> dict[str, Error]:
    """By policy, in percentage points of the share of accesses served, as a mean over the two sizes."""
    grid = bench.scratch / f"{trace}.toml"
    grid.write_text(
        f'sizes = ["1%", "10%"]\noutput = "{trace}.results.h5"\n'
        f"[[trace]]\npath = {json.dumps(str(bench.trace(trace)))}\n"
        f'sampling = ["100%", "{SHARES[trace]}"]\nsampling_seed = {SEEDS}\n{blocks(bench)}'
    )
    rows = json.loads(measure([bench.program, "--grid", grid, "--json"]).output)
    for row in rows:
        row["name"] = f"{row['policy']} {row['settings'] or ''}".strip()
    exact = {(row["name"], row["size_spec"]): row["served_ratio"] for row in rows if not row["sampling"]}
    gaps: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row["sampling"]:
            gap = row["served_ratio"] - exact[row["name"], row["size_spec"]]
            gaps[row["name"]][row["size_spec"]].append(100 * gap)
    return {
        name: Error(
            mean(abs(gap) for seeds in by_size.values() for gap in seeds),
            mean(abs(mean(seeds)) for seeds in by_size.values()),
        )
        for name, by_size in sorted(gaps.items())
    }


def main() -> None:
    with benchmark(__doc__) as (bench, board):
        by_trace = {trace: errors(bench, trace) for trace in SHARES}
        for trace, found in by_trace.items():
            what = f"mean error in points at {SHARES[trace]} on {trace}"
            one, several = map(mean, zip(*found.values(), strict=True))
            detail = f"{len(found)} policies; {several:.2f} for the mean of {len(SEEDS)} seeds"
            if trace == "twitter":
                board.at_most(what, one, 0.35, detail)
            else:
                board.note(what, one, detail)
        print("\n| policy |", " | ".join(f"{trace} at {share}" for trace, share in SHARES.items()), "|")
        print("| --- |" + " ---: |" * len(SHARES))
        for name in by_trace["twitter"]:
            cells = ("{:.2f} / {:.2f}".format(*found[name]) for found in by_trace.values())
            print(f"| `{name}` |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
