"""Policies on tiers, through the program."""

import csv
import io
import lzma
import subprocess

import h5py
import numpy as np
import pytest


def write_trace(path, **datasets):
    with h5py.File(path, "w") as file:
        for name, values in datasets.items():
            file[name] = values


def run_grid(sweep, folder, text, *flags, **options):
    """The rows that the grid's text leaves in a new store."""
    (folder / "results.h5").unlink(missing_ok=True)
    (folder / "grid.toml").write_text('output = "results.h5"\n' + text)
    sweep("--grid", folder / "grid.toml", "--quiet", *flags, **options)
    return list(csv.DictReader(io.StringIO(sweep("show", folder / "results.h5", "--csv").stdout)))


def public_keys(shared, trace):
    if trace == "orm-busy":
        return np.frombuffer(lzma.decompress((shared / "traces/orm-busy.trace.xz").read_bytes()), ">u4")
    text = subprocess.run(
        ["zstd", "-dc", shared / f"traces/{trace}.lis.zst"], capture_output=True, check=True
    )
    first, count = np.array(text.stdout.split(), np.int64).reshape(-1, 4).T[:2]
    assert (count == 1).all()
    return first


@pytest.mark.parametrize("trace", ["OLTP", "orm-busy"])
def test_counts_are_exact(sweep, shared, tmp_path, trace):
    with (shared / "expected/counts.csv").open() as file:
        tiered = [row for row in csv.DictReader(file) if row["policy"] in ("tiered-arc", "qm-arc")]
    assert {row["trace"] for row in tiered} == {"OLTP", "orm-busy"}
    keys = public_keys(shared, trace)
    write_trace(tmp_path / f"{trace}.h5", key=keys, priority=(keys % 5 != 0).astype(np.uint8))
    for expected in (row for row in tiered if row["trace"] == trace):
        settings = "\n".join(expected["settings"].split())
        (row,) = run_grid(
            sweep,
            tmp_path,
            f"""sizes = [{expected["size"]}]
            trace = [{{ path = "{trace}.h5", format = "hdf5" }}]
            [[policy]]
            name = "{expected["policy"]}"
            {settings}""",
        )
        assert {column: row.get(column, "") for column in expected} == expected


SEEDED_GRID = """
sizes = [60]
trace = [{ path = "skewed.h5", format = "hdf5" }]
policy = [
  { name = "random", seed = [1, 2], tiers = ["1", "1:5"] },
  { name = "qm-arc" },
  { name = "priority-lru" },
]
"""


@pytest.fixture
def skewed(tmp_path):
    """A folder with a trace that comes from arithmetic alone, so that no library can change it."""
    uniform = np.arange(20_000, dtype=np.int64) ** 2 % 10_007
    write_trace(tmp_path / "skewed.h5", key=uniform**3 // 2_000_000_000)
    return tmp_path


def test_seeded_results_are_pinned_for_any_ranks_and_threads(sweep, skewed):
    rows = run_grid(sweep, skewed, SEEDED_GRID, "--threads", 1)
    assert run_grid(sweep, skewed, SEEDED_GRID, "--threads", 3) == rows
    assert run_grid(sweep, skewed, SEEDED_GRID, "--threads", 2, ranks=3) == rows
    # These follow from the generator and the hash as the manual gives them. Stored results rest on them.
    assert {(row["policy"], row["settings"]): int(row["hits"]) for row in rows} == {
        ("random", ""): 6543,
        ("random", "seed=2"): 6580,
        ("random", "tiers=1:5"): 6723,
        ("random", "seed=2 tiers=1:5"): 6804,
        ("qm-arc", ""): 8012,
        ("priority-lru", ""): 7264,
    }
    assert {row["priority0_accesses"] for row in rows} == {"", "3808"}


def test_a_point_is_priced_if_it_has_tiers_or_the_grid_a_cost_table(sweep, skewed):
    grid = """sizes = [60]
        trace = [{ path = "skewed.h5", format = "hdf5" }]
        policy = [
          { name = "lru", tiers = ["1", "1:5"] },
          { name = "fifo" },
          { name = "tiered-arc", tiers = "1" },
        ]
        """
    rows = run_grid(sweep, skewed, grid)
    priced = {(row["policy"], row["tiers"]) for row in rows if row["penalty"]}
    assert priced == {("lru", "1:5"), ("tiered-arc", "1")}
    rows = run_grid(sweep, skewed, grid + '[cost]\nmiss_min = "1s"\nmiss_max = "1s"\npenalty_factor = 1')
    assert [float(row["penalty"]) for row in rows] == [75 * int(row["insertions"]) for row in rows]
    assert len(rows) == 4


def test_a_priority_without_a_factor_is_refused(sweep, tmp_path):
    write_trace(tmp_path / "three.h5", key=[1, 2, 3], priority=[0, 1, 2])
    grid = tmp_path / "grid.toml"
    grid.write_text("""sizes = [6]
        trace = [{ path = "three.h5", format = "hdf5" }]
        cost = { penalty_factor = "0.5:0.2" }
        [[policy]]
        name = "qm-arc"
        gamma = 0.5""")
    message = sweep("--grid", grid, status=2).stderr
    assert "grid.toml:6" in message
    assert "priority 2 has no factor" in message
