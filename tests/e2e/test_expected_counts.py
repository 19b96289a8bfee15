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

    def key(row):
        return row["policy"], int(row["size"]), frozenset((row["settings"] or "").split())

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
