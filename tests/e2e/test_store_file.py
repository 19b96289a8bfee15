"""The store as a file: those of earlier releases, its permissions, and what keeps it from being written."""

import os
import resource
import shutil
from pathlib import Path

import h5py
import pytest
from grids import ZIPF, Study, contents

GRID = f'sizes = 10\n{ZIPF}[[policy]]\nname = "lru"\n'


@pytest.fixture
def released(sweep, tmp_path):
    return Study(sweep, shutil.copytree(Path(__file__).parent / "formats", tmp_path / "formats"))


def assert_holds_all_of(store, before):
    now = contents(store)
    added = ("miss_ratio", "served_ratio", "backing_reads", "byte_miss_ratio", "bytes_written", "admit")
    for name in added:
        now["results@columns"] = now["results@columns"].replace(f",{name},", ",")
    now["@program_version"] = before["@program_version"]
    assert {name: now.get(name) for name in before} == before


def test_files_of_the_first_release_open_whole_and_rerun_nothing(sweep, released, tmp_path):
    before = contents(released.store)
    assert "Nothing to run" in released.run().stderr
    sweep("merge", released.store, "-o", tmp_path / "rewritten.h5")
    released.run(None, "--output", tmp_path / "replayed.h5")
    sweep("merge", tmp_path / "replayed.h5", "-o", released.store)
    for store in (tmp_path / "rewritten.h5", tmp_path / "replayed.h5", released.store):
        assert_holds_all_of(store, before)


def test_a_journal_of_the_first_release_is_taken_in(released):
    killed = released.folder / "killed.h5"
    assert "Nothing to run" in released.run(None, "--output", killed).stderr
    assert_holds_all_of(killed, contents(released.store))


def test_a_pinned_store_and_journal_with_estimates_open_whole(sweep, released):
    study = Study(sweep, released.folder / "estimates")
    assert study.column("hits", "--estimates") == [14_075, 13_725]
    for name in ("results.h5", "killed.h5"):
        sweep("merge", study.folder / name, "-o", study.folder / f"from-{name}")
        now, before = contents(study.folder / f"from-{name}"), contents(study.store)
        del before["@program_version"]
        assert {key: now.get(key) for key in before} == before
        assert "absent" in now["left_out/trace"] and "cache_writes" in now["@rank_by"]


def test_an_output_that_is_no_file_is_refused(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    os.mkfifo(study.store)
    assert "not a file" in study.run(GRID, status=2).stderr


def test_an_old_store_gains_the_derived_columns(released):
    for row in released.rows():
        assert row["miss_ratio"] == (row["accesses"] - row["hits"]) / row["accesses"]
        assert row["byte_miss_ratio"] == (row["bytes"] - row["hit_bytes"]) / row["bytes"]
        assert (row["served_ratio"], row["backing_reads"]) == (
            row["hit_ratio"],
            row["reads"] - row["read_hits"],
        )


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_rewriting_keeps_the_mode(sweep, tmp_path, mode):
    study = Study(sweep, tmp_path)
    study.run(GRID)
    study.store.chmod(mode)
    study.run(GRID.replace("10\n", "20\n", 1))
    assert (study.store.stat().st_mode & 0o777, study.column("size")) == (mode, [10, 20])


def test_a_limit_on_file_size_is_named_and_loses_nothing(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    study.forecast(GRID)
    message = study.run(
        status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))
    ).stderr
    assert f"cannot write {study.store}: File too large" in message and "ulimit -f" in message
    assert not list(tmp_path.glob("*.tmp"))
    assert "Nothing to run" in study.run().stderr


def test_a_store_that_is_held_open_is_not_called_damaged(sweep, tmp_path):
    study = Study(sweep, tmp_path)
    study.run(GRID)
    with h5py.File(study.store):
        assert len(study.rows()) == 1
    with h5py.File(study.store, "r+"):
        for arguments in (["show", study.store], ["info", study.store], ["--grid", study.grid]):
            message = sweep(*arguments, status=2).stderr
            assert "open for writing" in message and "damaged" not in message
    assert len(study.rows()) == 1
