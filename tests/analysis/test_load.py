"""`load` gives what the program stored, and refuses anything else."""

import csv
import io
import shutil
from pathlib import Path

import arcsweep
import h5py
import pandas as pd
import pytest
from arcsweep.report.command import main


def test_every_cell_equals_what_sweep_show_prints(sweep, store_path):
    shown = list(csv.DictReader(io.StringIO(sweep("show", store_path, "--csv").stdout)))
    ours = list(csv.DictReader(io.StringIO(arcsweep.to_csv(arcsweep.load(store_path)))))
    assert len(ours) == len(shown) == 3 * 2 * 14
    for our_row, row in zip(ours, shown, strict=True):
        for name in row.keys() - {"superseded"}:
            if our_row[name].lower() != row[name].lower():
                assert float(our_row[name]) == pytest.approx(float(row[name]), rel=1e-5), name
    assert "'=1+1" in {row["trace"] for row in ours}


def test_types_missing_values_and_ratios(store_path):
    frame = arcsweep.load(store_path)
    types = {"policy": "category", "hits": "int64", "transitions": "Int64", "fill_first": "boolean"}
    assert {name: str(frame[name].dtype) for name in types} == types
    assert set(frame["policy"][frame["transitions"].notna()]) == {"marc"}
    assert set(frame["policy"][frame["delta"].isna()]) == {"lru", "min", "larc", "zfs-arc"}
    row = frame[(frame["trace"] == "=1+1") & (frame["policy"] == "qm-arc")].iloc[0]
    assert row["miss_ratio"] == pytest.approx(1 - row["hits"] / 12_000)
    assert row["write_hit_ratio"] == row["write_hits"] / row["writes"]
    assert row["priority0_hit_ratio"] == row["priority0_hits"] / row["priority0_accesses"]
    assert frame["write_hit_ratio"][frame["writes"] == 0].isna().all()


def test_csv_guards_text_but_not_negative_numbers():
    table = pd.DataFrame({"text": ["=A1", "+x", "-x", "@x", "\tx", "a,b"], "number": -1.5})
    rows = list(csv.reader(io.StringIO(arcsweep.to_csv(table))))[1:]
    assert rows == [[text, "-1.5"] for text in ("'=A1", "'+x", "'-x", "'@x", "'\tx", "a,b")]


def test_failed_and_superseded_points_are_left_out_and_reported(run_grid):
    trace = '[[trace]]\nname = "t"\ngenerate = "zipf"\nobjects = 500\naccesses = {}'
    path = run_grid("sizes = [50]", '[[policy]]\nname = "lru"', trace.format(1000))
    policies = '[[policy]]\nname = "arc"\ndelta = ["origin", "0 - d"]'
    run_grid("sizes = [50]", policies, trace.format(2000), store=path, status=1)
    assert arcsweep.load(path)[["policy", "accesses"]].to_numpy().tolist() == [["arc", 2000]]
    assert len(arcsweep.load(path, everything=True)) == 3
    assert arcsweep.tables.failures(arcsweep.open_store(path))["setting"].tolist() == ["delta=0 - d"]
    assert main([str(path)]) == 0
    page = path.with_suffix(".html").read_text(encoding="utf-8")
    assert "because they failed: 1 result" in page
    assert "has since changed: 1 result" in page


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_a_store_that_h5py_holds_open_is_read(store_path, tmp_path, mode):
    path = shutil.copy(store_path, tmp_path)
    with h5py.File(path, mode) as file:
        assert arcsweep.load(path)["hits"].tolist() == file["results/hits"][:].tolist()


def test_a_store_of_the_first_release_gets_the_newer_columns():
    frame = arcsweep.load(Path(__file__).parents[1] / "e2e/formats/results.h5")
    assert len(frame) > 0
    l2_hits = frame["l2_hits"].fillna(0) if "l2_hits" in frame else 0
    assert frame["served_ratio"].tolist() == ((frame["hits"] + l2_hits) / frame["accesses"]).tolist()
    assert frame["backing_reads"].tolist() == (frame["reads"] - frame["read_hits"] - l2_hits).tolist()


def _truncate(path):
    path.write_bytes(path.read_bytes()[:3000])


def _edit(change):
    def damage(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.write_text("sizes = [1]"), "not a results store"),
        (_truncate, "damaged"),
        (_edit(lambda file: file.attrs.pop("format")), "not a results store"),
        (_edit(lambda file: file.attrs.create("format_version", 2)), "Upgrade"),
        (_edit(lambda file: file.pop("results/hits")), "damaged"),
    ],
)
def test_a_bad_file_is_refused(store_path, tmp_path, capsys, damage, message):
    path = tmp_path / "bad.h5"
    shutil.copy(store_path, path)
    damage(path)
    assert main([str(path)]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert "bad.h5" in error
    assert not path.with_suffix(".html").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--baseline", "lur"], "'lru'"),
        (["--where", "polcy=arc"], "'policy'"),
        (["--where", "policy=fifo"], "no point is left"),
        (["--where", "arc"], "no '='"),
        (["--format", "svg"], "Add --save"),
        (["--save", "figures", "--only", "bysize"], "'by-size'"),
        (["--save", "figures", "--width", "wide"], "column, page"),
        (["--by", "bytes_written"], "whose objects have sizes"),
        (["--estimates"], "holds no estimates"),
        (["-o", "results.h5"], "Name a .html file"),
    ],
)
def test_bad_flags_are_refused(store_path, tmp_path, monkeypatch, capsys, flags, message):
    monkeypatch.chdir(tmp_path)
    assert main([str(store_path), *flags]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
