"""Grids on the public traces give a separate model's counts exactly, and the ARC paper's hit ratios."""

import csv
import json

import pytest
from grids import Study

SOURCES = {
    "OLTP": "OLTP.lis.zst",
    "P3": "P3.lis.zst",
    "P12": "P12.lis.zst",
    "cloudPhysicsIO": "cloudPhysicsIO.vscsi.zst",
}
COUNTERS = ["accesses", "hits", "insertions", "bypasses", "clean_evictions", "dirty_evictions", "transitions"]


def key(row, size="size"):
    # The store leaves out a setting that comes to the default, as this one does at some sizes.
    return row["policy"], int(row[size]), frozenset((row["settings"] or "").split()) - {"history_size=0.9c"}


@pytest.fixture
def replayed(sweep, shared, tmp_path):
    """Runs a table's rows for one trace and some policies as a grid; pairs each with its row of the store."""

    def run(table, trace, policies, *flags):
        with (shared / "expected" / table).open() as file:
            wanted = [
                row for row in csv.DictReader(file) if row["trace"] == trace and row["policy"] in policies
            ]
        assert wanted
        text = f"[[trace]]\npath = {json.dumps(str(shared / 'traces' / SOURCES[trace]))}\n"
        for row in wanted:
            text += f'[[policy]]\nname = "{row["policy"]}"\nsizes = {row["size"]}\n'
            text += "".join('{} = "{}"\n'.format(*setting.split("=")) for setting in row["settings"].split())
        study = Study(sweep, tmp_path)
        study.run(text, *flags)
        stored = {key(row): row for row in study.rows()}
        assert len(stored) == len(wanted)
        return [(row, stored[key(row)]) for row in wanted]

    return run


@pytest.mark.parametrize("flags", [[], ["--no-sharing"]], ids=["shared", "alone"])
@pytest.mark.parametrize("trace", ["OLTP", "P3", "cloudPhysicsIO"])
def test_counts_are_exact(replayed, trace, flags):
    for wanted, row in replayed("counts.csv", trace, {"arc", "frc", "larc", "marc", "lru", "fifo"}, *flags):
        expected = {name: int(wanted[name]) if wanted[name] else None for name in COUNTERS}
        assert {name: row[name] for name in COUNTERS} == expected, wanted


@pytest.mark.parametrize("trace", ["OLTP", "P3", "P12"])
def test_published_hit_ratios_are_met(replayed, trace):
    for wanted, row in replayed("published.csv", trace, {"lru", "arc", "frc", "min"}):
        assert 100 * row["hit_ratio"] == pytest.approx(float(wanted["hit_percent"]), abs=0.02), wanted


@pytest.mark.parametrize("flags", [[], ["--no-sharing"]], ids=["shared", "alone"])
def test_counts_in_bytes_are_exact(sweep, shared, tmp_path, flags):
    with (shared / "expected/bytes.csv").open() as file:
        table = list(csv.DictReader(file))
    counters = ["accesses", "hits", "bytes", "hit_bytes"]
    for trace in sorted({row["trace"] for row in table}):
        wanted = [row for row in table if row["trace"] == trace]
        text = f"[[trace]]\npath = {json.dumps(str(shared / 'traces' / trace))}\n"
        for row in wanted:
            text += f'[[policy]]\nname = "{row["policy"]}"\nsizes = "{row["size_bytes"]}B"\n'
            text += "".join('{} = "{}"\n'.format(*setting.split("=")) for setting in row["settings"].split())
        (tmp_path / trace).mkdir()
        study = Study(sweep, tmp_path / trace)
        study.run(text, *flags)
        assert {key(row, "size"): [row[name] for name in counters] for row in study.rows()} == {
            key(row, "size_bytes"): [int(row[name]) for name in counters] for row in wanted
        }
