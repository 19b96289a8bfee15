"""`sweep --trace`: a grid without a file."""

import json
import re

import pytest
from grids import KEYS, Study, contents


@pytest.fixture
def ask(sweep, tmp_path):
    (tmp_path / "keys.txt").write_text(KEYS)
    return lambda *flags, **options: sweep("--trace", "keys.txt", *flags, cwd=tmp_path, **options)


def test_every_policys_figure_is_printed(sweep, ask, tmp_path):
    _, *lines = ask("--policy", "arc,LRU,s3-fifo", "--sizes", "20,50%").stdout.strip().splitlines()
    rows = Study(sweep, tmp_path).rows()
    assert len(rows) == 6
    for row, line in zip(rows, lines, strict=True):
        assert re.search(rf" {row['policy']} +{row['hit_ratio']:.2%} +{row['miss_ratio']:.2%} ", line)
        most = max(other["hits"] for other in rows if other["size"] == row["size"])
        assert line.endswith("best") == (row["hits"] == most)


def test_the_printed_grid_and_several_ranks_give_the_same_store(sweep, ask, tmp_path):
    flags = [
        "--policy",
        "arc,marc",
        "--policy",
        "lru",
        "--sizes",
        "20",
        "--warmup",
        "10%",
        "--name",
        '0 "x"\\',
    ]
    flags += [
        "--set",
        "p_max={from=c/2,to=c,steps=2}",
        "--set",
        "arc.delta=log,min(d,10)",
        "--format",
        "keys",
    ]
    (tmp_path / "grid.toml").write_text(ask(*flags, "--print-grid").stdout)
    assert not (tmp_path / ".arcsweep").exists()
    rows = json.loads(ask(*flags, "--json", ranks=2).stdout)
    assert [row["policy"] for row in rows] == ["arc"] * 4 + ["lru"] + ["marc"] * 2
    assert {(row["trace"], row["warmup"]) for row in rows} == {('0 "x"\\', 200)}
    sweep("--grid", "grid.toml", "-o", "again.h5", cwd=tmp_path)
    assert contents(tmp_path / "again.h5") == contents(tmp_path / "results.h5")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "--policy arc,lru"),
        (["--policy", "arcc"], 'Did you mean "arc"'),
        (["--policy", "arc,lru", "--set", "pmax=c"], 'Did you mean "p_max"'),
        (["--policy", "lru", "--set", "arc.p_max=c"], "not among the policies"),
        (["--policy", "arc", "--set", "p_max"], "gives no value"),
        (["--policy", "arc", "--set", "p_max=3c"], "from 0 to 2c"),
        (["--policy", "arc", "--set", "p_max=c", "--set", "p_max=0"], "twice"),
        (["--policy", "arc", "--set", "draws=9"], "no parameter is varied"),
        (["--policy", "arc", "--sizes", "0.1"], '"5%"'),
        (["--grid", "grid.toml"], "does not go with --grid"),
    ],
)
def test_a_bad_question_is_refused(ask, tmp_path, flags, words):
    assert words in ask(*flags, status=2).stderr
    assert [file.name for file in tmp_path.iterdir()] == ["keys.txt"]


@pytest.mark.parametrize("name", ["/dev/stdin", "/dev/fd/0", "-"])
def test_a_grid_from_standard_input_starts_at_the_current_folder(sweep, ask, tmp_path, name):
    grid = ask("--policy", "lru", "--sizes", "20", "--print-grid").stdout
    sweep("--grid", name, input=grid, cwd=tmp_path)
    assert Study(sweep, tmp_path).column("trace") == ["keys"]
