"""`sweep import` and `sweep info` on real traces, archives, pipes and users' HDF5 files."""

import bz2
import csv
import gzip
import io
import json
import lzma
import os
import pty
import re
import resource
import shutil
import signal
import subprocess
import tarfile
import time
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest

pytestmark = pytest.mark.slow

FORMATS = Path(__file__).parent / "formats"
KEYS = "".join(f"{i * i % 1009}\n" for i in range(40_000)).encode()
CLOUD_PHYSICS_CSV = ["--columns", "offset=lbn,length=size,op=op,time=time", "--offset-unit", "512"]


@pytest.fixture
def imported(sweep, tmp_path):
    """Imports, and returns what `sweep info` says."""

    def run(*arguments, **options):
        sweep("import", *arguments, "-o", tmp_path / "trace.h5", **options)
        return json.loads(sweep("info", tmp_path / "trace.h5", "--json").stdout)

    return run


@pytest.fixture
def refused(sweep, tmp_path):
    """Returns the message of an import that must be refused and leave nothing."""

    def run(*arguments, status=2, **options):
        before = set(tmp_path.iterdir())
        done = sweep("import", *arguments, "-o", tmp_path / "refused.h5", status=status, **options)
        assert set(tmp_path.iterdir()) == before
        return done.stderr

    return run


def written(path, contents):
    path.write_bytes(contents)
    return path


def tar_of(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, contents in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    return packed.getvalue()


def zip_of(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return packed.getvalue()


def zstd_of(contents):
    return subprocess.run(["zstd", "-c"], input=contents, capture_output=True, check=True).stdout


PACKINGS = {
    "gzip": gzip.compress,
    "xz": lzma.compress,
    "bzip2": bz2.compress,
    "zstd": zstd_of,
    "zip": lambda contents: zip_of({"größe.txt": contents}),
    "tar.gz": lambda contents: gzip.compress(tar_of({"keys": contents})),
    "gz.tar": lambda contents: tar_of({"keys.gz": gzip.compress(contents)}),
}


def test_public_traces_import_to_the_expected_counts(imported, refused, shared):
    with open(shared / "expected/imports.csv") as table:
        rows = list(csv.DictReader(table))
    assert rows
    for row in rows:
        source = shared / "traces" / row["file"]
        if row["format"] in ("u32be", "jedi"):
            assert row["format"] in refused(source)
            info = imported(source, "--format", row["format"])
        else:
            info = imported(source)
        assert info["settings"]["format"] == row["format"]
        for count in ("accesses", "footprint", "writes"):
            assert info[count] == int(row[count]), row


def test_cloud_physics_is_the_same_as_csv_and_as_vscsi(imported, shared, tmp_path):
    def accesses(*arguments):
        imported(*arguments)
        with h5py.File(tmp_path / "trace.h5") as file:
            pages, lengths, writes = (file[name][:].astype(int) for name in ("pages", "lengths", "writes"))
            keys = file["keys"][:], file["key_lengths"][:]
        steps = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        return np.repeat(pages, lengths) + steps, np.repeat(writes, lengths), *keys

    from_csv = accesses(shared / "traces/cloudPhysicsIO.csv.zst", *CLOUD_PHYSICS_CSV)
    from_vscsi = accesses(shared / "traces/cloudPhysicsIO.vscsi.zst")
    for one, other in zip(from_csv, from_vscsi, strict=True):
        assert np.array_equal(one, other)


def test_every_policy_counts_the_same_on_both(sweep, shared, tmp_path):
    traces = shared / "traces"
    sweep("import", traces / "cloudPhysicsIO.csv.zst", *CLOUD_PHYSICS_CSV, "-o", tmp_path / "csv.h5")
    sweep("import", traces / "cloudPhysicsIO.vscsi.zst", "-o", tmp_path / "vscsi.h5")
    names = re.findall(r"^## `(.*)`", sweep("policies", "--markdown").stdout, re.MULTILINE)
    names.remove("zfs-arc")
    # The CSV has only whole seconds, so the one rule that reads the clock is put out of reach.
    (tmp_path / "grid.toml").write_text(
        f'sizes = [24000]\n[[trace]]\npath = ["csv.h5", "vscsi.h5"]\n[[policy]]\nname = {json.dumps(names)}\n'
        '[[policy]]\nname = "zfs-arc"\nmin_time = "1d"\n'
    )
    sweep("--grid", tmp_path / "grid.toml")
    columns = "policy,hits,write_hits,insertions,bypasses,clean_evictions,dirty_evictions"
    from_csv, from_vscsi = (
        sweep(
            "show", tmp_path / "results.h5", "--where", f"trace={name}", "--columns", columns, "--csv"
        ).stdout
        for name in ("csv", "vscsi")
    )
    assert from_csv == from_vscsi
    assert len(from_csv.splitlines()) > 20


@pytest.mark.parametrize(
    "flags", [[], ["--format", "msr"], ["--columns", "time=1,op=2,offset=3,length=4", "--time-unit", "100ns"]]
)
def test_a_spreadsheet_has_ruined_web_3(refused, shared, flags):
    message = refused(shared / "traces/web_3-spreadsheet.txt", *flags)
    assert "web_3-spreadsheet.txt:2:" in message
    assert "spreadsheet has rounded" in message


@pytest.mark.parametrize("packing", PACKINGS)
def test_packed_files_and_pipes_read_whole_or_not_at_all(imported, refused, tmp_path, packing):
    plain = imported(written(tmp_path / "plain", KEYS))
    packed = PACKINGS[packing](KEYS)
    source = written(tmp_path / "packed", packed)
    assert imported(source)["hash"] == plain["hash"]
    with open(source, "rb") as pipe:
        assert imported("-", stdin=pipe)["hash"] == plain["hash"]

    middle = len(packed.rstrip(b"\0")) * 2 // 3
    assert "truncated" in refused(written(source, packed[:middle]))
    assert "packed" in refused(
        written(source, packed[:middle] + bytes([packed[middle] ^ 16]) + packed[middle + 1 :])
    )


def test_gzip_is_checked_against_its_checksum(refused, tmp_path):
    stored = gzip.compress(b"111\n222\n", compresslevel=0)
    assert "damaged" in refused(written(tmp_path / "keys.gz", stored.replace(b"222", b"223")))


def test_endless_packing_is_refused(refused, tmp_path):
    packed = b"1\n"
    for _ in range(20):
        packed = gzip.compress(packed)
    assert "layers deep" in refused(written(tmp_path / "keys.gz", packed))


@pytest.mark.parametrize("pack", [tar_of, zip_of])
def test_members_join_in_natural_order(imported, tmp_path, pack):
    members = {
        "t/day10": b"3\n",
        "t/README.txt": b"Cite us, please.\n",
        "t/day2": b"1\n2\n",
        "t/._day2": b"\0\5",
    }
    archive = written(tmp_path / "archive", pack(members))
    assert imported(archive)["hash"] == imported("-", input="1\n2\n3\n")["hash"]
    assert imported(archive, "--members", "day1*")["accesses"] == 1


@pytest.mark.parametrize(
    ("key_type", "storage"),
    [
        ("<u8", {}),
        (">i2", {"chunks": (1000,)}),
        ("<i4", {"compression": "gzip", "shuffle": True}),
        (">u4", {"compression": "lzf"}),
    ],
)
def test_a_users_hdf5_equals_the_same_csv(imported, tmp_path, key_type, storage):
    index = np.arange(70_000)
    columns = {
        "key": (index * index % 1009).astype(key_type),
        "write": index % 3 == 0,
        "time": 1.7e9 + index / 4,
        "size": index % 7 + 2**32,
        "priority": (index % 2).astype("i1"),
    }
    with h5py.File(tmp_path / "own.h5", "w") as file:
        for name, values in columns.items():
            file.create_dataset(name, data=values, **storage)
    rows = "".join(
        ",".join(map(str, row)) + "\n"
        for row in zip(*(values.tolist() for values in columns.values()), strict=True)
    )
    text = imported("-", "--write-ops", "true", input="key,op,time,size,priority\n" + rows)
    assert imported(tmp_path / "own.h5")["hash"] == text["hash"]


@pytest.mark.parametrize(
    ("datasets", "cause"),
    [
        ({"keys": {"data": [1]}}, 'dataset named "key"'),
        ({"key": {"data": [1.5]}}, "does not hold integers"),
        ({"key": {"data": [[1]]}}, "not one-dimensional"),
        ({"key": {"data": [1, 2]}, "size": {"data": [1]}}, "size has 1 rows, but key has 2"),
        ({"key": {"data": [1, 2]}, "size": {"data": [1, -1]}}, 'at index 1: the size "-1"'),
        ({"key": {"shape": (2**60,), "dtype": "u1", "chunks": (64,)}}, "never written"),
    ],
)
def test_a_users_hdf5_is_checked(refused, tmp_path, datasets, cause):
    with h5py.File(tmp_path / "own.h5", "w") as file:
        for name, arguments in datasets.items():
            file.create_dataset(name, **arguments)
    assert cause in refused(tmp_path / "own.h5")


def test_info_describes_a_trace(sweep, imported, tmp_path):
    rows = "offset,length,op,time\n0,8192,R,10\n4096,8192,W,11\nbroken\n0,0,R,12\n0,1,R,12.5\n"
    info = imported("-", "--skip-bad-rows", input=rows)
    expected = {"requests": 3, "accesses": 5, "footprint": 3, "reads": 3, "writes": 2, "touched_once": 1}
    expected |= {"span_seconds": 2.5, "infinite_cache_hit_ratio": 0.4, "sources": ["standard input"]}
    assert info.items() >= expected.items()
    assert info["skipped"] == {"bad_row": 1, "header": 1, "zero_length": 1}
    assert info["settings"] == {"format": "csv", "page_size": "4096", "skip_bad_rows": "true"}
    assert "1 bad row" in sweep("info", tmp_path / "trace.h5").stdout


@pytest.mark.parametrize("edit", ["accesses", "requests", "format_version", "pages", "keys"])
def test_an_edited_trace_is_refused(sweep, imported, tmp_path, edit):
    imported("-", input="1\n2\n1\n")
    with h5py.File(tmp_path / "trace.h5", "r+") as file:
        if edit in file:
            file[edit][0] = 200
        else:
            file.attrs[edit] += np.uint64(1)
    assert "trace.h5" in sweep("info", tmp_path / "trace.h5", status=2).stderr


@pytest.mark.parametrize(("accesses", "room"), [(10, 0), (10, 2000), (5000, 30_000), (50_000, 30_000)])
def test_a_full_disk_is_reported(refused, accesses, room):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    flags = ["--generate", "uniform", "--objects", 10**6, "--accesses", accesses]
    message = refused(*flags, status=1, preexec_fn=limit_files)
    assert "File too large" in message
    assert message.count("\n") == 2  # The cause and the remedy, and nothing of HDF5's.


def rows_of_grid(sweep, folder, text):
    (folder / "grid.toml").write_text('output = "results.h5"\n' + text)
    done = sweep("--grid", folder / "grid.toml")
    return list(
        csv.DictReader(io.StringIO(sweep("show", folder / "results.h5", "--csv").stdout))
    ), done.stderr


def test_a_grid_imports_again_only_after_a_change(sweep, tmp_path):
    grid = 'sizes = [2]\n[[trace]]\npath = "day*"\ncombine = "join"\n[[policy]]\nname = "lru"\n'
    written(tmp_path / "day1", b"1\n2\n")
    written(tmp_path / "day2", b"1\n")
    assert "Importing" in rows_of_grid(sweep, tmp_path, grid)[1]
    assert "Importing" not in rows_of_grid(sweep, tmp_path, grid)[1]
    written(tmp_path / "day2", b"3\n")
    rows, _ = rows_of_grid(sweep, tmp_path, grid)
    assert [row["hits"] for row in rows if row.get("superseded") != "1"] == ["0"]


def table_of(sweep, store):
    columns = "trace,policy,size,accesses,hits,hit_bytes,insertions,dirty_evictions"
    return sweep("show", store, "--columns", columns, "--csv").stdout


@pytest.mark.parametrize("folder", ["raw", "2"])
def test_pinned_stores_fit_their_traces_as_they_are_read_today(sweep, tmp_path, folder):
    study = shutil.copytree(FORMATS / folder, tmp_path / "study")
    before = table_of(sweep, study / "results.h5")
    assert "Nothing to run" in sweep("--grid", study / "grid.toml").stderr
    assert table_of(sweep, study / "results.h5") == before
    sweep("--grid", study / "grid.toml", "--output", tmp_path / "again.h5")
    assert table_of(sweep, tmp_path / "again.h5") == before


def test_a_trace_of_format_1_is_checked_and_can_be_sampled(sweep, imported, tmp_path):
    old = shutil.copy(FORMATS / "trace.h5", tmp_path / "old.h5")
    whole = json.loads(sweep("info", old, "--json").stdout)
    assert imported(old, "--sampling", "50%")["sampling"]["footprint"] == whole["footprint"]
    with h5py.File(old, "r+") as file:
        file["keys"][0, "key"] += 1
    assert "checksum" in sweep("info", old, status=2).stderr


def test_threads_change_nothing(imported, tmp_path):
    keys = np.random.default_rng(1).integers(0, 300_000, 90_000) << 20
    source = written(tmp_path / "keys.gz", gzip.compress(keys.astype("<u8").tobytes(), 1))
    files = set()
    for threads in (1, 2, 3):
        assert imported(source, "--format", "u64le", "--threads", threads)["footprint"] == len(set(keys))
        files.add((tmp_path / "trace.h5").read_bytes())
    assert len(files) == 1


def test_info_takes_a_raw_trace_and_keeps_nothing(sweep, imported, tmp_path):
    source = written(tmp_path / "ops.csv", b"key,op\n1,r\n2,w\n1,r\n")
    info = sweep("info", source, "--ops", "reads", "--json", env=os.environ | {"TMPDIR": str(tmp_path)})
    assert list(tmp_path.iterdir()) == [source]
    assert json.loads(info.stdout) == imported(source, "--ops", "reads")


def test_notes_among_the_sources_are_left_out(sweep, tmp_path):
    files = [written(tmp_path / name, b"1\n2\n") for name in ("MD5SUMS", "README.txt", "day1")]
    done = sweep("import", *files, "--format", "keys", "-o", tmp_path / "trace.h5")
    assert "2 accesses" in done.stderr
    assert done.stderr.count("left out") == 2


def test_split_writes_a_folder_of_traces(sweep, imported, tmp_path):
    source = written(tmp_path / "io.csv", b"device,offset,length\n10,0,8192\n9,0,4096\n10,0,1\n")
    assert "2 traces" in sweep("import", source, "--split", "device", "-o", tmp_path / "volumes").stderr
    for device in (9, 10):
        assert (
            f"{imported(source, '--device', device)['hash']}"
            in sweep("info", tmp_path / f"volumes/{device}.h5").stdout
        )


def test_a_bar_shows_on_a_terminal_and_an_interrupt_leaves_nothing(program, tmp_path):
    ours, theirs = pty.openpty()
    flags = ["--generate", "zipf", "--objects", "1000", "--accesses", "1e10", "-o", tmp_path / "trace.h5"]
    with subprocess.Popen(
        [program, "import", *flags], stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as run:
        os.close(theirs)
        try:
            assert re.search(rb"\[[# ]+\] +\d+%", os.read(ours, 1000))
        finally:
            run.send_signal(signal.SIGINT)
    os.close(ours)
    assert run.returncode == 1
    assert not list(tmp_path.iterdir())


def test_the_next_import_clears_up_after_a_killed_one(program, imported, tmp_path):
    flags = ["--generate", "zipf", "--objects", "1000", "--accesses", "1e10", "-o", tmp_path / "trace.h5"]
    lock = tmp_path / "trace.h5.lock"
    with subprocess.Popen([program, "import", *flags]) as run:
        while run.poll() is None and not (lock.exists() and lock.stat().st_size):
            time.sleep(0.01)
        run.kill()
    assert list(tmp_path.iterdir()) == [lock]
    imported("-", input="1\n")
    assert list(tmp_path.iterdir()) == [tmp_path / "trace.h5"]


def test_generators_make_the_states_of_marc_and_its_churning(sweep, tmp_path):
    parts = {
        "stable": '{ generate = "uniform", objects = 800, accesses = 50_000 }',
        "unique": '{ generate = "scan", accesses = 50_000 }',
        "unstable": ", ".join(
            f'{{ generate = "uniform", objects = 500, first = {500 * step}, accesses = 1000 }},'
            f'{{ generate = "uniform", objects = 100, first = {500 * step}, accesses = 1000 }}'
            for step in range(25)
        ),
        "churning": '{ generate = "zipf", objects = 5000, alpha = 0.6, accesses = 200_000 }',
    }
    traces = "".join(
        f'[[trace]]\nname = "{name}"\ngenerate = "phases"\nparts = [{part}]\n' for name, part in parts.items()
    )
    policies = '[[policy]]\nname = "marc"\n[[policy]]\nname = "arc"\n'
    rows, _ = rows_of_grid(sweep, tmp_path, "sizes = [1000]\n" + traces + policies)
    marc, arc = ({row["trace"]: row for row in rows if row["policy"] == name} for name in ("marc", "arc"))
    for state in ("stable", "unique", "unstable"):
        assert int(marc[state][f"{state}_accesses"]) > int(marc[state]["accesses"]) / 2
    assert int(marc["churning"]["stable_accesses"]) > int(marc["churning"]["accesses"]) / 2
    assert int(marc["churning"]["insertions"]) < int(arc["churning"]["insertions"]) / 2
