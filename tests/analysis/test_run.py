"""`arcsweep.run`, and the tutorial and the example that use it."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import arcsweep
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
KEYS = list("abacadae")  # With two places LRU hits three of them, and FIFO two.
ZIPF = {"generate": "zipf", "objects": 500, "accesses": 2000}


@pytest.fixture(autouse=True)
def in_an_awkward_folder(program, tmp_path, monkeypatch):
    folder = tmp_path / 'my "runs" [1]'
    folder.mkdir()
    monkeypatch.setenv("ARCSWEEP_PROGRAM", str(program.resolve()))
    monkeypatch.chdir(folder)


def hits(frame):
    return dict(zip(frame["policy"], frame["hits"], strict=True))


@pytest.mark.parametrize(
    "trace",
    [
        np.array([ord(key) - 99 for key in KEYS]),
        np.array(KEYS),
        pd.Series([2**63 + ord(key) for key in KEYS], dtype="uint64"),
        pd.DataFrame({"key": pd.Categorical(KEYS), "time": pd.date_range("2020", periods=8, tz="UTC")}),
        {"path": Path("keys é.txt"), "format": "keys"},
    ],
)
def test_every_kind_of_trace(trace):
    Path("keys é.txt").write_text("\n".join(KEYS))
    assert hits(arcsweep.run(traces=trace, policies=["lru", "fifo"], sizes=2)) == {"lru": 3, "fifo": 2}


def test_a_dataframe_brings_its_writes_and_sizes():
    frame = pd.DataFrame({"key": KEYS, "write": [key == "a" for key in KEYS], "size": 100.0})
    row = arcsweep.run(traces={"name": "mine", "data": frame}, policies="lru", sizes=np.arange(2, 3)).iloc[0]
    assert (row["trace"], row["write_hits"], row["bytes"], row["hit_bytes"]) == ("mine", 3, 800, 300)


def test_only_this_grids_rows_come_back_from_a_store(capsys):
    Path("grid.toml").write_text(
        'output = "kept.h5"\nsizes = [9]\n[[trace]]\ngenerate = "loop"\nobjects = 9\naccesses = 90\n'
        '[[policy]]\nname = "lru"'
    )
    assert hits(arcsweep.run("grid.toml")) == {"lru": 81}
    assert "1 point" in capsys.readouterr().err
    policy = {"name": "arc", "p_max": ["c/2", "c"]}
    frame = arcsweep.run(traces=ZIPF, policies=policy, sizes=[50], warmup="10%", output="kept.h5", quiet=True)
    assert capsys.readouterr().err == ""
    assert frame[["settings", "accesses"]].to_numpy().tolist() == [["p_max=c/2", 1800], ["", 1800]]
    assert len(arcsweep.load("kept.h5")) == 3


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"policies": {"name": "arc", "pmax": "c"}}, arcsweep.InputError, 'Did you mean "p_max"'),
        ({"policies": {"name": "arc", "delta": "0 - d"}}, arcsweep.SweepError, "failed"),
        ({"program": "no-such-sweep"}, arcsweep.SweepError, "scripts/quickstart.sh"),
        ({"traces": pd.DataFrame({"key": [1], "bytes": [2]})}, arcsweep.InputError, "has key, bytes. Rename"),
        ({"traces": np.array([1.0, np.nan])}, arcsweep.InputError, "missing in row 1"),
        ({"traces": np.array([2.0**60, 1])}, arcsweep.InputError, "too large to be exact"),
        ({"traces": pd.DataFrame({"key": [1], "write": ["R"]})}, arcsweep.InputError, "numbers or booleans"),
        ({"traces": [1, 2, 1]}, arcsweep.InputError, "numpy.array"),
        ({"traces": {**ZIPF, "sampling": "50%"}, "sizes": 400}, arcsweep.InputError, "estimates=True"),
    ],
)
def test_failures_are_exceptions(change, error, message):
    with pytest.raises(error, match=re.escape(message)):
        arcsweep.run(**{"traces": ZIPF, "policies": "lru", "sizes": 50, "quiet": True, **change})


def test_ctrl_c_stops_the_sweep_and_frees_its_store():
    policy = {"name": "lrfu", "lambda": {"from": 0.001, "to": 0.5, "steps": 2000}}
    trace = {**ZIPF, "accesses": 100_000}
    # A test run that was started in the background inherits an ignored SIGINT.
    code = "import arcsweep, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    code += f"arcsweep.run(traces={trace}, policies={policy}, sizes=99, output='r.h5')"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True) as python:
        assert any("Running" in line for line in iter(python.stderr.readline, ""))
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.stderr.read()
    assert len(arcsweep.run(traces=ZIPF, policies="lru", sizes=9, output="r.h5")) == 1
    assert len(arcsweep.load("r.h5")) < 2000


def test_the_optuna_example_beats_the_defaults():
    command = [sys.executable, ROOT / "examples/optuna_search.py", "--trials", "4"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    default, best = map(float, re.findall(r"miss ratio ([\d.]+)%", printed))
    assert best < default


def test_the_tutorial_does_what_it_says(program, shared, monkeypatch):
    """Runs its blocks in order. A `text` block is what the one before it prints, or a part of that."""
    monkeypatch.setenv(
        "PATH",
        os.pathsep.join(
            [str(program.resolve().parent), str(Path(sys.executable).parent), os.environ["PATH"]]
        ),
    )
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.M | re.S)
    printed = ""
    for language, code in blocks:
        if language == "text":
            assert " ".join(code.split()) in " ".join(printed.split())
        elif language == "toml":
            Path("grid.toml").write_text(code)
        elif "curl" in code:
            for name in re.findall(r"/(\w+\.lis\.zst)", code):
                shutil.copy(shared / "traces" / name, name)
        else:
            command = [sys.executable, "-c", code] if language == "python" else ["sh", "-ec", code]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stderr
            printed = done.stdout
    assert Path("figures/by-size_p3_miss-ratio_default.pdf").read_bytes().startswith(b"%PDF")
    assert Path("p3.pdf").read_bytes().startswith(b"%PDF")
