"""A store as `sweep show` and other programs read it, and the commands that only print."""

import csv
import io
import json
import shutil
from pathlib import Path

import h5py
import pytest
from grids import ZIPF, Study

NAMES = ["=1+1", 'a,"b"', "zipf"]


@pytest.fixture(scope="module")
def study(sweep, tmp_path_factory):
    study = Study(sweep, tmp_path_factory.mktemp("shown"))
    traces = "".join(f"{ZIPF}name = {json.dumps(name)}\nseed = {seed}\n" for seed, name in enumerate(NAMES))
    policies = '[[policy]]\nname = ["lru", "min"]\n[[policy]]\nname = "arc"\np_max = ["c/3", "c"]\n'
    study.closing_table = study.run(f'sizes = [30, "20%"]\n{traces}{policies}').stdout
    return study


def test_csv_json_and_the_file_hold_the_same(sweep, study):
    header, *lines = csv.reader(io.StringIO(sweep("show", study.store, "--csv").stdout))
    rows = study.rows()
    with h5py.File(study.store) as file:
        results = file["results"]
        assert header == list(rows[0]) == results.attrs["columns"].decode().split(",")
        assert sorted(header) == sorted(results)
        for place, name in enumerate(header[1:], 1):
            kind = results[name].dtype.kind
            read, missing = {"i": (int, -1), "f": (float, "nan"), "S": (str, "")}[kind]
            stored = results[name].asstr()[:] if kind == "S" else results[name][:]
            values = [None if str(value) == str(missing) else value for value in stored.tolist()]
            assert values == [row[name] for row in rows]
            assert values == [read(line[place]) if line[place] else None for line in lines]
        assert (results["hits"].dtype, results["hits"].attrs["role"]) == ("int64", b"counter")
        assert file["policies/arc"].attrs["p_max"] == b"c"
        assert file["traces"][rows[0]["trace_hash"]].attrs["accesses"] == 5_000
        assert (file["grids/points"][0], file["grids/done"][0]) == (24, 24)
    assert {row["trace"] for row in rows} == set(NAMES)
    assert {line[0] for line in lines} == {"'=1+1", 'a,"b"', "zipf"}


@pytest.mark.parametrize(
    ("conditions", "holds"),
    [
        (["policy=ARC"], lambda row: row["policy"] == "arc"),
        (["policy=lru,min", "size>30"], lambda row: row["policy"] != "arc" and row["size"] > 30),
        (["policy!=lru,min"], lambda row: row["policy"] == "arc"),
        (["size=20%"], lambda row: row["size_spec"] == "20%"),
        (["p_max=c/3"], lambda row: row["settings"] == "p_max=c/3"),
        (["p_max<=10"], lambda row: row["settings"] == "p_max=c/3" and row["size"] == 30),
        (["p_max="], lambda row: row["policy"] != "arc"),
        (["trace= =1+1"], lambda row: row["trace"] == "=1+1"),
        (['trace=a,"b"'], lambda row: row["trace"] == 'a,"b"'),
    ],
)
def test_where(study, conditions, holds):
    wanted = list(filter(holds, study.rows()))
    assert study.rows(*(f"--where={condition}" for condition in conditions)) == wanted != []


def test_the_best_is_not_min_and_stands_beside_lru_and_min(sweep, study):
    rows = study.rows()
    best = study.rows("--best")
    heading, *lines = study.closing_table.strip().splitlines()
    assert heading.split() == ["trace", "size", "LRU", "MIN", "best", "policy", "settings"]
    assert len(best) == 6
    for winner, line in zip(best, lines, strict=True):
        rivals = [row for row in rows if (row["trace"], row["size"]) == (winner["trace"], winner["size"])]
        assert winner["hits"] == max(row["hits"] for row in rivals if row["policy"] != "min")
        lru, optimum = (next(row for row in rivals if row["policy"] == name) for name in ("lru", "min"))
        assert "  ".join(f"{row['hit_ratio']:.2%}" for row in (lru, optimum, winner)) in line
    assert sweep("show", study.store, "--best").stdout.strip() == study.closing_table.strip()


def test_tables_and_info(sweep, study):
    assert len(sweep("show", study.store).stdout.splitlines()) == 1 + 24
    chosen = sweep("show", study.store, "--columns", "accesses,policy", "--where", "policy=min").stdout
    assert chosen.splitlines() == ["accesses  policy"] + ["    5000  min"] * 6
    info = json.loads(sweep("info", study.store, "--json").stdout)
    assert (info["rows"], info["points"], info["done"], info["running"]) == (24, 24, 24, False)
    assert "complete, with 24 points" in sweep("info", study.store).stdout


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["weather"] = [1.5]


def flip_a_count(path):
    with h5py.File(path) as file:
        counts = file["results/hits"][:].tobytes()
    damaged = bytearray(path.read_bytes())
    damaged[damaged.index(counts)] ^= 1
    path.write_bytes(damaged)


def drop_a_column(path):
    with h5py.File(path, "r+") as file:
        del file["results/hits"]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (make_newer, "newer arcsweep"),
        (make_foreign, "not a results store"),
        (flip_a_count, "damaged"),
        (drop_a_column, "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9_000]), "damaged"),
        (lambda path: path.write_text("my notes"), "foreign"),
    ],
)
def test_a_file_that_is_not_our_store_is_refused_untouched(sweep, study, tmp_path, spoil, words):
    spoiled = Path(shutil.copy(study.store, tmp_path))
    spoil(spoiled)
    before = spoiled.read_bytes()
    for arguments in (["--grid", study.grid, "--output"], ["show"], ["merge", study.store, "-o"]):
        message = sweep(*arguments, spoiled, status=2).stderr
        assert message.startswith(f"sweep: {spoiled}: ") and words in message
    assert spoiled.read_bytes() == before and list(tmp_path.iterdir()) == [spoiled]


def test_the_grid_in_the_help_runs(sweep, tmp_path):
    example = sweep("--help").stdout.split("grid.toml:\n")[1].split("\n\n")[0]
    assert "MIN" in Study(sweep, tmp_path).run(example).stdout


@pytest.mark.parametrize("command", ["show", "info", "policies", "import", "submit", "merge", "check-policy"])
def test_each_command_has_help(sweep, command):
    assert f"\n  {command} " in sweep("--help").stdout
    assert f"sweep {command}" in sweep(command, "--help").stdout


def test_version_and_policies(sweep, study):
    with h5py.File(study.store) as file:
        assert sweep("--version").stdout.split() == ["arcsweep", file.attrs["program_version"].decode()]
    assert {"arc", "marc", "lru"} < {line.split(" ")[0] for line in sweep("policies").stdout.splitlines()}
    described = sweep("policies", "MARC").stdout
    assert "unstable_drop = 0.7" in described and "transitions" in described
    assert "cost_seed = 1" in sweep("policies", "cost").stdout


def test_the_manual_lists_every_parameter(sweep):
    page = Path(__file__).parents[2] / "docs/parameters.md"
    assert page.read_text() == sweep("policies", "--markdown").stdout, "sweep policies --markdown rewrites it"
