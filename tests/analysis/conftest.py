"""Stores written by the real program, for the tests of the Python package."""

import arcsweep
import pytest

TRACES = """
[[trace]]
name = "=1+1"
generate = "zipf"
objects = 2000
alpha = 0.8
accesses = 12_000
write_share = 0.3

[[trace]]
name = "</script><script>alert(1)</script> $x^$ %{y}"
generate = "uniform"
objects = 150
drift = 4
accesses = 9_000

[[trace]]
name = "scans"
generate = "phases"
repeat = 3
parts = [{ generate = "zipf", objects = 600, accesses = 3000 }, { generate = "scan", accesses = 1000 }]
"""

POLICIES = """
[[policy]]
name = "lru"
[[policy]]
name = "min"
[[policy]]
name = "larc"
[[policy]]
name = "marc"
[[policy]]
name = "arc"
p_max = ["c/3", "c", "5c/3"]
delta = ["origin", "min(d, 2) + 1"]
[[policy]]
name = "qm-arc"
[[policy]]
name = "tiered-arc"
[[policy]]
name = "zfs-arc"
l2_size = [0, "4c"]
"""


@pytest.fixture(scope="module")
def run_grid(sweep, tmp_path_factory):
    """Runs a grid of the three small traces, or of others, into a new store or the one given."""

    def run(head, policies, traces=TRACES, store=None, status=0):
        store = store or tmp_path_factory.mktemp("store") / "results.h5"
        grid = store.with_suffix(".toml")
        grid.write_text(f"{head}\n{traces}\n{policies}")
        sweep("--grid", grid, "--output", store, "--quiet", "--threads", 1, status=status)
        return store

    return run


@pytest.fixture(scope="module")
def store_path(run_grid):
    """Has data for every panel, and traces whose names try to be code."""
    return run_grid("sizes = [60, 240]\ntimeline = 10", POLICIES)


@pytest.fixture(scope="module")
def store(store_path):
    return arcsweep.open_store(store_path)
