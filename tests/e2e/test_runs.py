"""What a run replays and what it spares, however it is divided among ranks, threads and shards."""

import json
import os
import pty
import re
import shutil
import subprocess
from contextlib import suppress

import h5py
import pytest
from grids import KEYS, ZIPF, Study, contents

MIXED = f"""sizes = [12, 60, "50%"]
warmup = "10%"
timeline = 4
{ZIPF}
[[trace]]
path = "keys.txt"
[[trace]]
path = "keys.txt"
name = "twin"
[[policy]]
name = ["lru", "min", "random", "qm-arc", "larc"]
[[policy]]
name = ["arc", "marc"]
p_init = [0, "c/2", "c"]
delta = ["origin", "sqrt(d)"]
"""
MIXED_POINTS = 3 * 3 * (5 + 2 * 6)


def on_keys(top="sizes = [10, 20]", trace='path = "keys.txt"', policies='name = ["lru", "arc"]'):
    return f"{top}\n[[trace]]\n{trace}\n[[policy]]\n{policies}\n"


@pytest.fixture
def study(sweep, tmp_path):
    (tmp_path / "keys.txt").write_text(KEYS)
    return Study(sweep, tmp_path)


@pytest.fixture(scope="module")
def mixed(sweep, tmp_path_factory):
    """The mixed grid's store, from one thread that shared nothing."""
    study = Study(sweep, tmp_path_factory.mktemp("mixed"))
    (study.folder / "keys.txt").write_text(KEYS)
    study.run(MIXED, "--threads", 1, "--no-sharing")
    assert study.column("status") == ["ok"] * MIXED_POINTS
    return study


@pytest.mark.parametrize(("ranks", "threads"), [(None, 3), (1, 1), (2, 2), (3, 1)])
def test_any_ranks_and_threads_give_the_same_store(mixed, tmp_path, ranks, threads):
    done = mixed.run(None, "--output", tmp_path / "other.h5", "--threads", threads, ranks=ranks)
    assert f"{ranks or 1} rank" in done.stderr and done.stdout.count("best") == 1
    assert contents(tmp_path / "other.h5") == contents(mixed.store)


def test_more_ranks_than_points(study):
    study.run(on_keys("sizes = 10", policies='name = "arc"'), ranks=3)
    study.run(None, "--output", study.folder / "alone.h5")
    assert contents(study.store) == contents(study.folder / "alone.h5")


def test_a_dry_run_tells_sizes_and_methods_and_writes_no_store(study):
    text = f'sizes = {{ from = "10%", to = "90%", steps = 81 }}\n{ZIPF}[[policy]]\nname = "lru"'
    forecast = study.forecast(text, "--threads", 1)
    [trace] = forecast["traces"]
    assert (forecast["points"], forecast["done"], forecast["to_run"]) == (81, 0, 81)
    assert trace["sizes"][40] == {"size": trace["footprint"] // 2, "size_spec": "50%", "size_unit": "pages"}
    assert forecast["policies"][0]["methods"] == {"stack": {"points": 81, "batches": 1}}
    assert forecast["memory_bytes"] > 0
    assert "single: 81 in 81 passes" in study.run(None, "--dry-run", "--no-sharing").stdout
    assert not list(study.folder.glob("results*"))


def test_only_what_the_store_lacks_runs(study):
    study.run(on_keys())
    written = study.store.stat()
    assert "Nothing to run" in study.run().stderr
    assert study.store.stat().st_ino == written.st_ino

    (study.folder / "moved").mkdir()
    (study.folder / "keys.txt").rename(study.folder / "moved/keys.txt")
    respelled = on_keys("# Again.\nsizes = [20, 10]", 'path = "moved/keys.txt"', 'name = ["ARC", "lru"]')
    assert "Nothing to run" in study.run(respelled).stderr
    with h5py.File(study.store) as file:
        assert file["grids/text"].asstr()[:].tolist() == [respelled]

    assert "the remaining 2 of 4 points" in study.run(respelled.replace("20", "30")).stderr
    assert study.column("size") == [10, 10, 20, 20, 30, 30]


def test_a_renamed_trace_has_its_rows_copied(mixed, tmp_path):
    study = Study(mixed.sweep, shutil.copytree(mixed.folder, tmp_path / "copy"))
    assert "Nothing to run" in study.run(MIXED.replace("twin", "renamed")).stderr
    copied = [row | {"trace": "keys"} for row in study.rows("--where", "trace=renamed")]
    assert copied == study.rows("--where", "trace=keys")


def test_changed_content_supersedes_its_rows_until_it_returns(study):
    study.run(on_keys() + ZIPF)
    (study.folder / "keys.txt").write_text(KEYS + "7\n")
    messages = study.run().stderr
    assert "the remaining 4 of 8 points" in messages
    assert re.search(r"supersede.* 4 .*\bkeys\b", messages.replace("\n", " "), re.IGNORECASE)
    assert study.column("accesses", "--where", "superseded=1") == [2_000] * 4
    assert study.column("accesses", "--best") == [2_001, 2_001, 5_000, 5_000]
    (study.folder / "keys.txt").write_text(KEYS)
    assert "Nothing to run" in study.run().stderr
    assert study.column("accesses", "--where", "superseded=1") == [2_001] * 4


def test_a_new_revision_reruns_its_policy_alone(study):
    study.run(on_keys())
    with h5py.File(study.store, "r+") as file:  # As an earlier release would have written arc's rows.
        rows = file["results"]
        for row in (rows["policy"][:] == b"arc").nonzero()[0]:
            rows["revision"][row] = 0
            rows["point_id"][row] = rows["point_id"][row][::-1]
    assert "the remaining 2 of 4 points" in study.run().stderr
    assert [(row["policy"], row["revision"]) for row in study.rows("--where", "superseded=1")] == [
        ("arc", 0)
    ] * 2


def test_a_timeline_changes_no_count_and_is_run_for_only_if_lacking(study):
    study.run(on_keys("sizes = 50\nwarmup = 100"))
    rows = study.rows()
    assert "timeline/row" not in contents(study.store)
    assert "Running 2 points" in study.run(on_keys("sizes = 50\nwarmup = 100\ntimeline = 7")).stderr
    assert "Nothing to run" in study.run().stderr
    assert "Nothing to run" in study.run(on_keys("sizes = 50\nwarmup = 100")).stderr
    assert study.rows() == rows
    with h5py.File(study.store) as file:
        samples = {name: column[:].reshape(2, 7) for name, column in file["timeline"].items()}
    assert samples["row"].tolist() == [[0] * 7, [1] * 7]
    assert samples["hits"].sum(axis=1).tolist() == [row["hits"] for row in rows]
    assert samples["end"][:, -1].tolist() == [2_000, 2_000]


def test_a_failed_point_is_recorded_and_retried(study):
    text = f'sizes = 50\n{ZIPF}[[policy]]\nname = "arc"\ndelta = ["0 - d", "log"]'
    assert "arc delta=0 - d at size 50 on zipf: " in study.run(text, status=1).stderr
    failed, good = study.rows()
    assert (failed["status"], failed["hits"], good["status"]) == ("failed", None, "ok")
    assert "yields -1" in failed["error"]
    assert "the remaining 1 of 2 points" in study.run(status=1).stderr
    assert study.rows() == [failed, good]


def test_a_point_that_cannot_fit_is_named_first_and_runs_once_it_can(study):
    text = f'sizes = 50\n{ZIPF.replace("5_000", "200_000")}[[policy]]\nname = ["lru", "min"]'
    small, large = sorted(line["memory_bytes"] for line in study.forecast(text)["policies"])
    messages = study.run(None, "--memory", (small + large) // 2, status=1).stderr
    assert messages.index("min at size 50 on zipf needs") < messages.index("Running")
    assert study.column("status") == ["ok", "failed"]
    study.run()
    study.run(None, "--output", study.folder / "fresh.h5")
    assert contents(study.store) == contents(study.folder / "fresh.h5")


def test_merged_shards_are_the_store_of_one_run(sweep, study):
    study.run(MIXED, "--output", study.folder / "whole.h5")
    for number, flags in ((1, ["--threads", 1]), (2, ["--threads", 3]), (3, ["--no-sharing"])):
        study.run(None, "--shard", f"{number}/3", *flags)
    parts = sorted(study.folder.glob("results.shard-?-of-3.h5"))
    shards = [json.loads(sweep("show", part, "--json").stdout) for part in parts]
    counts = list(map(len, shards))
    work = [sum({row["point_id"]: row["accesses"] for row in rows}.values()) for rows in shards]
    assert sum(counts) == MIXED_POINTS and max(work) < 1.3 * min(work)
    assert f"{sum(counts[1:])} of {MIXED_POINTS}" in sweep("merge", *parts[1:], "-o", study.store).stderr
    assert "complete" in sweep("merge", parts[0], parts[1], "-o", study.store).stderr
    assert contents(study.store) == contents(study.folder / "whole.h5")
    assert "Nothing to run" in study.run(None, "--shard", "1/2").stderr


def test_a_reordered_grid_has_the_same_shards(study):
    study.run(on_keys("sizes = [10, 20, 30]", policies='name = "arc"\np_init = [0, 1, 2]'), "--shard", "2/4")
    reordered = on_keys("sizes = [30, 10, 20]", policies='name = "arc"\np_init = [2, 1, 0]')
    forecast = study.forecast(reordered, "--shard", "2/4")
    assert forecast["points"] == forecast["done"] > 0


def test_shards_without_points_merge_too(sweep, study):
    for number in (1, 2):
        study.run(on_keys("sizes = 10", policies='name = "lru"'), "--shard", f"{number}/2")
    sweep("merge", *study.folder.glob("results.shard*"), "-o", study.store)
    assert study.column("policy") == ["lru"]


def test_stores_that_disagree_are_not_merged(sweep, study):
    study.run(on_keys())
    before = study.store.read_bytes()
    edited = shutil.copy(study.store, study.folder / "edited.h5")
    with h5py.File(edited, "r+") as file:
        file["results/bypasses"][3] = 1
    refusal = sweep("merge", edited, "-o", study.store, status=2).stderr
    assert 'edited.h5: the stores disagree on lru at size 20 on "keys": bypasses' in refusal
    assert study.store.read_bytes() == before

    (study.folder / "keys.txt").write_text(KEYS + "7\n")
    study.run(None, "--output", study.folder / "later.h5")
    merged = study.folder / "merged.h5"
    assert "content" in sweep("merge", study.store, study.folder / "later.h5", "-o", merged, status=2).stderr
    assert not merged.exists()


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_terminal_gets_a_bar_and_a_log_does_not(study, program, mpirun, ranks):
    assert "\033" not in study.run(on_keys(), "--output", study.folder / "logged.h5", ranks=ranks).stderr
    screen, terminal = pty.openpty()
    command = [*(mpirun(ranks) if ranks else []), program, "--grid", study.grid]
    subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        check=True,
        env=os.environ | {"TERM": "xterm"},
        timeout=600,
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as file:
        while more := file.read(4096):
            shown += more
    assert b"\r[" in shown and b"/4 points" in shown and b"accesses/s" in shown


def test_quiet_prints_nothing(study):
    done = study.run(on_keys(), "--quiet")
    assert (done.stdout, done.stderr, len(study.rows())) == ("", "", 4)
