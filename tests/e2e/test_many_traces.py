"""Studies of many traces: imports by the whole team, bad traces, and output that stays short."""

import os
import re
import resource
import signal
import subprocess

import h5py
import pytest
from background import await_condition, can_mount, running
from grids import KEYS, Study, contents

pytestmark = pytest.mark.slow

LRU_AND_FIFO = '[[policy]]\nname = ["lru", "fifo"]\n'
COUNTING = os.environ | {"ARCSWEEP_COORDINATOR_LOAD": "1"}


def generated(count, accesses):
    block = '[[trace]]\nname = "t{0}"\ngenerate = "zipf"\nobjects = 1_000\naccesses = {1}\nseed = {0}\n'
    return "".join(block.format(number, accesses) for number in range(1, count + 1))


def on_files(top="sizes = [10, 20]"):
    return f'{top}\n[[trace]]\npath = "*.txt"\nformat = "keys"\n{LRU_AND_FIFO}'


def write_traces(folder, count):
    for number in range(1, count + 1):
        (folder / f"t{number}.txt").write_text("".join(f"{i * i % 211}\n" for i in range(300 + number)))


def imports_in(folder):
    """The inode of each finished import, which importing again would change."""
    return {path.name: path.stat().st_ino for path in (folder / ".arcsweep").glob("*.h5")}


def drafts_in(folder):
    return [path.name for path in (folder / ".arcsweep").iterdir() if path.suffix != ".h5"]


def mapped(done):
    return sum(map(int, re.findall(r"(\d+) traces mapped", done.stderr)))


def left_out(store):
    with h5py.File(store) as file:
        if "left_out" not in file:
            return []
        return list(zip(*(file["left_out"][name].asstr()[:] for name in ("trace", "size")), strict=True))


@pytest.fixture
def study(sweep, tmp_path):
    return Study(sweep, tmp_path)


def test_four_ranks_share_the_imports_and_keep_to_their_traces(study):
    text = f'sizes = [10, 20, 40, 80]\n{generated(40, 10_000)}[[policy]]\nname = ["lfu", "mq"]\n'
    done = study.run(text, "--threads", 1, ranks=4, env=COUNTING)
    assert "Importing 40 traces on 4 ranks" in done.stderr and "Generating" not in done.stderr
    imports_sent = re.search(r" 0 points, \d+ slices, (\d+) of them", done.stderr)
    assert int(imports_sent[1]) > 0
    assert 40 <= mapped(done) <= 60
    study.run(None, "--output", study.folder / "alone.h5")
    assert contents(study.store) == contents(study.folder / "alone.h5")
    assert mapped(study.run(env=COUNTING)) == 0


def test_each_shard_maps_only_its_traces(sweep, study):
    write_traces(study.folder, 12)
    shards = [study.run(on_files(), "--shard", f"{number}/4", env=COUNTING) for number in range(1, 5)]
    assert 12 <= sum(map(mapped, shards)) <= 12 + 3
    assert all(3 <= mapped(shard) <= 5 for shard in shards)
    assert "complete" in sweep("merge", *study.folder.glob("results.shard*"), "-o", study.store).stderr


def test_many_traces_need_few_files_and_few_lines(study):
    write_traces(study.folder, 80)

    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40))

    forecast = study.run(on_files(), "--dry-run", "--threads", 2, preexec_fn=few_files)
    assert len((forecast.stdout + forecast.stderr).splitlines()) < 25
    assert re.search(r"^lru +160 +160 ", forecast.stdout, re.MULTILINE)
    assert "80, with 27,240 accesses in all" in forecast.stdout
    assert len(study.forecast()["traces"]) == 80
    study.run(None, "--threads", 2, preexec_fn=few_files)
    assert study.column("status") == ["ok"] * 320


def test_a_dry_run_counts_rows_and_timelines_as_memory(study):
    text = f"sizes = {{ from = 1, to = 100, steps = 100 }}\n{generated(1, 100_000)}{LRU_AND_FIFO}"
    plain, sampled = (study.forecast(top + text, "--threads", 1) for top in ("", "timeline = 100_000\n"))
    bytes_in_store = 200 * 100_000 * 33
    assert plain["memory_bytes"] < bytes_in_store / 10
    assert sampled["memory_bytes"] >= sampled["rows_bytes"] > bytes_in_store


@pytest.mark.parametrize(
    ("ranks", "number"), [(None, signal.SIGKILL), (None, signal.SIGTERM), (2, signal.SIGKILL)]
)
def test_a_kill_loses_no_finished_import_and_leaves_no_drafts(study, program, mpirun, ranks, number):
    study.grid.write_text(f'sizes = 10\n{generated(16, 200_000)}[[policy]]\nname = "lru"')
    command = [*(mpirun(ranks) if ranks else []), program, "--grid", study.grid, "--threads", 1]
    log = study.folder / "log"
    with running(command, log) as process:
        await_condition(
            lambda: (
                process.poll() is not None or (len(imports_in(study.folder)) >= 2 and drafts_in(study.folder))
            ),
            "imports",
            interval=0.001,
        )
        if number == signal.SIGTERM:
            process.terminate()
            assert process.wait(180) == 1
            assert "of 16 imports done and saved" in log.read_text()
            assert drafts_in(study.folder) == []
    finished = imports_in(study.folder)
    assert 2 <= len(finished) < 16
    study.run()
    assert finished.items() < imports_in(study.folder).items()
    assert drafts_in(study.folder) == []
    assert study.column("accesses") == [200_000] * 16


def test_the_jobs_of_an_array_import_each_trace_once(study, program):
    study.grid.write_text(f'sizes = 10\n{generated(8, 100_000)}[[policy]]\nname = "lru"')
    command = [program, "--grid", study.grid, "--threads", 1, "--shard"]
    seen = set()

    def ended():
        seen.update(imports_in(study.folder).items())
        return first.poll() is not None and second.poll() is not None

    with (
        running([*command, "1/2"], study.folder / "1.log") as first,
        running([*command, "2/2"], study.folder / "2.log") as second,
    ):
        await_condition(ended, "both jobs", interval=0.002)
    assert (first.returncode, second.returncode) == (0, 0)
    assert len(seen | imports_in(study.folder).items()) == 8


def test_standard_input_is_imported_by_rank_0(study):
    write_traces(study.folder, 2)
    study.run(on_files() + '[[trace]]\npath = "-"\nname = "piped"\nformat = "keys"', ranks=2, input=KEYS)
    assert study.column("accesses", "--where", "trace=piped") == [2_000] * 4


def test_each_device_is_a_trace(study):
    rows = [f"{device},R,{4096 * (i % 50)},4096,{i}\n" for i in range(300) for device in (10, 2)[: 1 + i % 2]]
    (study.folder / "volumes.csv").write_text("".join(rows))
    block = 'sizes = 20\n[[trace]]\npath = "volumes.csv"\nformat = "alibaba"\n{}\n' + LRU_AND_FIFO
    study.run(block.format('split = "device"'), ranks=2)
    split = {(row["trace"], row["policy"]): (row["accesses"], row["hits"]) for row in study.rows()}
    assert list(split) == [(f"volumes-{device}", policy) for device in (2, 10) for policy in ("fifo", "lru")]
    assert "Nothing to run" in study.run(block.format('device = "2"')).stderr
    assert (split["volumes-2", "lru"], split["volumes-10", "lru"]) == ((150, 0), (300, 0))


@pytest.fixture
def with_bad_traces(study):
    write_traces(study.folder, 3)
    (study.folder / "empty.txt").write_text("")
    (study.folder / "tiny.txt").write_text("1\n2\n1\n")
    return on_files('sizes = [2, "10%"]') + '[[trace]]\npath = "gone.lis"\n'


@pytest.mark.parametrize("ranks", [None, 2])
def test_all_bad_traces_are_named_at_once(study, with_bad_traces, ranks):
    refusal = study.run(with_bad_traces, ranks=ranks, status=2).stderr
    assert re.findall(r"^  (\w+)( at size 10%)?: .*grid.toml:\d+: ", refusal, re.MULTILINE) == [
        ("empty", ""),
        ("gone", ""),
        ("tiny", " at size 10%"),
    ]
    assert "3 traces cannot be used" in refusal and 'on_bad_trace = "skip"' in refusal
    assert not study.store.exists()


def test_skipped_traces_are_listed_until_they_run(study, with_bad_traces):
    done = study.run('on_bad_trace = "skip"\n' + with_bad_traces, "--quiet")
    assert "leaving out 3 traces" in done.stderr
    assert study.column("trace") == ["t1"] * 4 + ["t2"] * 4 + ["t3"] * 4 + ["tiny"] * 2
    assert sorted(left_out(study.store)) == [("empty", ""), ("gone", ""), ("tiny", "10%")]
    (study.folder / "empty.txt").write_text(KEYS)
    assert "the remaining 4 of 18 points" in study.run().stderr
    assert sorted(left_out(study.store)) == [("gone", ""), ("tiny", "10%")]


def test_a_fault_of_the_grid_is_not_skipped_as_one_of_its_traces(study):
    write_traces(study.folder, 3)
    text = on_files('on_bad_trace = "skip"\nsizes = [10, 100]') + '[[policy]]\nname = "frc"\np = 50\n'
    refusal = study.run(text, status=2).stderr
    assert refusal.count("for frc at size 10 ") == 1
    assert (
        study.run(on_files('on_bad_trace = "skip"\nsizes = "0.1%"'), status=2).stderr.count("cache of 0") == 3
    )


def damage_pages(trace):
    with h5py.File(trace) as file:
        offset = file["pages"].id.get_offset()
    with trace.open("r+b") as file:
        file.seek(offset + 40)
        byte = file.read(1)[0]
        file.seek(offset + 40)
        file.write(bytes([byte ^ 1]))


def test_a_damaged_import_is_made_again_and_a_users_own_is_a_bad_trace(sweep, study):
    write_traces(study.folder, 2)
    study.run(on_files(), "--output", study.folder / "sound.h5")
    damage_pages(next((study.folder / ".arcsweep").glob("t1*.h5")))
    assert "t1.txt" in study.run().stderr
    assert contents(study.store) == contents(study.folder / "sound.h5")

    (study.folder / "own.keys").write_text(KEYS)
    sweep("import", study.folder / "own.keys", "--format", "keys", "-o", study.folder / "own.h5")
    damage_pages(study.folder / "own.h5")
    text = on_files("sizes = [10, 20, 30]") + '[[trace]]\npath = "own.h5"\n'
    assert re.search(r"own\.h5: .*damaged", study.run(text, status=2).stderr)
    assert study.column("trace") == ["t1"] * 6 + ["t2"] * 6
    study.run('on_bad_trace = "skip"\n' + text)
    assert left_out(study.store) == [("own", "")]


def test_too_little_disk_space_is_said_before_any_import(study, program):
    (study.folder / "disk").mkdir()
    if not can_mount(study.folder / "disk"):
        pytest.skip("this user may not mount a small file system")
    study.grid.write_text(f'sizes = 10\nimport_folder = "disk"\n{generated(2, 1_000_000)}{LRU_AND_FIFO}')
    script = 'mount -t tmpfs -o size=1m none disk && exec "$0" --grid grid.toml'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, program]
    done = subprocess.run(command, cwd=study.folder, capture_output=True, text=True, check=False, timeout=180)
    assert done.returncode == 1
    assert done.stderr.startswith("Warning: too little disk space") and "has 1 MiB free" in done.stderr
    assert "No space left on device" in done.stderr
