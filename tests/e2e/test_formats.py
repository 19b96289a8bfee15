"""Files that went wrong for users, and today's public traces, through the whole program."""

import csv
import gzip
import io
import json
import re
import shlex
import subprocess
import tarfile

import pytest

SIZED = "--columns key=1,op=2,size=3"
MSR_ROWS = "".join(f"{10**17 + i},web,0,Read,{4096 * (i % 7)},4096,5\n" for i in range(50)).encode()


@pytest.fixture
def attempt(sweep, tmp_path):
    """Imports with flags as a shell would split them, and returns the messages and `sweep info`."""

    def run(source, flags="", status=0):
        trace = tmp_path / "trace.h5"
        trace.unlink(missing_ok=True)
        done = sweep("import", source, *shlex.split(flags), "-o", trace, status=status)
        assert trace.exists() == (status == 0)
        return done.stderr, json.loads(sweep("info", trace, "--json").stdout) if status == 0 else None

    return run


@pytest.fixture
def replayed(sweep, tmp_path):
    """The row of an LRU cache that never evicts."""

    def run(source, settings=""):
        grid = f'sizes = [100]\n[[trace]]\npath = "{source}"\n{settings}\n[[policy]]\nname = "lru"\n'
        (tmp_path / "grid.toml").write_text(grid)
        results = tmp_path / f"{len(settings)}.h5"
        sweep("--grid", tmp_path / "grid.toml", "--output", results)
        (row,) = csv.DictReader(io.StringIO(sweep("show", results, "--csv").stdout))
        return row

    return run


def test_newer_public_traces_import_to_the_expected_counts(attempt, shared):
    with open(shared / "expected/imports-newer-formats.csv") as table:
        rows = list(csv.DictReader(table))
    assert rows
    for row in rows:
        source, flags = shared / "traces" / row["file"], ""
        if row["format"] in ("time-id-size", "disksim"):
            flags = f"--format {row['format']}"
            assert flags in attempt(source, status=2)[0]
        _, info = attempt(source, flags)
        assert info["settings"]["format"] == row["format"]
        for count in ("accesses", "footprint", "writes"):
            assert info[count] == int(row[count]), row


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("first-row-no-size.txt", SIZED, {"accesses": 3, "footprint": 2}),
        ("row-after-header.csv", SIZED, {"accesses": 3, "footprint": 2}),
        ("first-rows-other-op.txt", "--columns key=1,op=2 --write-ops delete", {"accesses": 4, "writes": 1}),
        ("index-column.tsv", "", {"accesses": 3, "span_seconds": 4}),
        ("index-column.tsv", "--skip-bad-rows", {"accesses": 3, "span_seconds": 4}),
        ("op-count.csv", "", {"accesses": 8, "footprint": 3}),
        ("op-count.csv", "--format csv", {"accesses": 8, "footprint": 3}),
        ("op-count.csv", "--columns key=key,op=op,size=size", {"accesses": 3}),
        ("extra-column.csv", "", {"accesses": 2}),
        ("unknown-size.csv", "", {"accesses": 3, "footprint": 2}),
        ("delete.csv", "", {"accesses": 2, "footprint": 2}),
        ("delete.csv", "--deletes write --unknown-sizes logged", {"accesses": 3, "footprint": 1}),
        ("trim.iolog", "", {"accesses": 10, "writes": 10}),
        ("monitor.log", "", {"accesses": 3, "writes": 1}),
        ("monitor.log", "--columns time=1,op=4,key=5 --skip-bad-rows", {"accesses": 3, "writes": 1}),
        ("access.log", "", {"accesses": 3, "footprint": 1, "span_seconds": 2}),
        ("hash-ids.jsonl", "", {"accesses": 7, "footprint": 5}),
        ("complete-only.txt", "", {"accesses": 2, "footprint": 1, "writes": 1}),
        ("disksim.trace", "--format disksim", {"accesses": 3, "footprint": 2, "writes": 2}),
        ("with-side-tables.tar.gz", "", {"requests": 2}),
        ("hourly-luns.tar.gz", "--device 0", {"span_seconds": pytest.approx(7200, abs=60)}),
        ("long-window.csv.zst", "", {"requests": 3000}),
        ("skippable-first.csv.zst", "", {"requests": 1000}),
        ("plain.csv.lz4", "", {"requests": 1000}),
    ],
)
def test_files_from_the_field_read_right(attempt, shared, name, flags, expected):
    _, info = attempt(shared / "field" / name, flags)
    assert {key: info[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("first-rows-other-op.txt", "--columns key=1,op=2", ':2: the operation "HEAD"'),
        ("time-id-size.tr", "", "--format jedi: 3 requests to 2 objects of 300000 bytes"),
        ("time-id-size.tr", "", "--format time-id-size: 3 requests to 2 objects of 300 bytes"),
        ("hash-ids.jsonl", "--format keys", "it holds rows of hash-ids"),
        ("sda.blktrace.0", "", "blkparse -i sda"),
        ("sda.blktrace.0", "--format u32le", "blkparse -i sda"),
        ("with-side-tables.tar.gz", "--members '*'", "--members 'io_traces.csv'"),
        ("cut-in-second-stream.csv.bz2", "--skip-bad-rows", "truncated or damaged"),
        ("second-member-damaged.zip", "--skip-bad-rows", '"p2.csv" is missing'),
    ],
)
def test_files_from_the_field_are_refused_for_their_cause(attempt, shared, name, flags, said):
    message, _ = attempt(shared / "field" / name, flags, status=2)
    assert said in message
    assert "--skip-bad-rows" not in message


def test_deleted_and_expired_keys_miss_and_a_miss_has_its_objects_size(replayed, shared):
    assert replayed(shared / "field/delete.csv")["hits"] == "0"
    assert replayed(shared / "field/expiry.csv", "expire = true")["hits"] == "0"
    assert replayed(shared / "field/expiry.csv", "expire = false")["hits"] == "1"
    assert replayed(shared / "field/miss-without-value.csv", 'ops = "all"')["bytes"] == "6000"
    assert replayed(shared / "field/time-id-size.tr", 'format = "time-id-size"')["bytes"] == "400"


def test_an_operation_that_matches_no_row_is_reported_with_what_would(attempt, shared):
    source, flags = shared / "field/unmatched-op.csv", "--columns device=1,offset=2,length=3,op=4 --write-ops"
    message, _ = attempt(source, f"{flags} putChunk")
    assert '"putChunk" matched no row: the operations seen are "getChunk.X", "putChunk.X"' in message
    message, info = attempt(source, f"{flags} putChunk*")
    assert info["writes"] == 1
    assert "matched no row" not in message


@pytest.mark.parametrize(
    "name", ["field/disksim.trace", "field/time-id-size.tr", "traces/cloudPhysicsIO.csv.zst"]
)
def test_every_candidate_imports(attempt, shared, name):
    candidates = re.findall(r"^    (--.*?): ", attempt(shared / name, status=2)[0], re.MULTILINE)
    assert len(candidates) > 1
    assert len({attempt(shared / name, flags)[1]["hash"] for flags in candidates}) == len(candidates)


@pytest.mark.parametrize("side_table", ["a_disks.csv", "z_disks.csv"])
def test_the_members_that_an_error_gives_are_the_traces(attempt, tmp_path, side_table):
    members = {"t/day1.csv": MSR_ROWS, "t/day2.csv": MSR_ROWS, f"t/{side_table}": b"0,100\n1,200\n"}
    with tarfile.open(tmp_path / "t.tar", "w") as archive:
        for name, contents in sorted(members.items()):
            member = tarfile.TarInfo(name)
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    for flags in ("", "--format msr"):
        message, _ = attempt(tmp_path / "t.tar", flags, status=2)
        assert side_table in message
        assert attempt(tmp_path / "t.tar", re.search("--members .*", message)[0])[1]["requests"] == 100


@pytest.mark.parametrize("command", ["zstd --long=31", "zstd --no-check", "lz4", "lz4 -BD -B4"])
def test_packing_programs_with_their_options(attempt, tmp_path, command):
    (tmp_path / "t.gz").write_bytes(gzip.compress(MSR_ROWS))
    packed = subprocess.run([*command.split(), "-c"], input=MSR_ROWS, capture_output=True, check=True).stdout
    (tmp_path / "packed").write_bytes(packed)
    assert attempt(tmp_path / "packed")[1]["hash"] == attempt(tmp_path / "t.gz")[1]["hash"]
    (tmp_path / "packed").write_bytes(packed[:-5])
    assert "truncated" in attempt(tmp_path / "packed", status=2)[0]
