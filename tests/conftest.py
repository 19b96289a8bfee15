"""Fixtures for the tests that drive the built program as a user would."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out by scripts/test.sh --quick")


@pytest.fixture(scope="module")
def program():
    """The path of `sweep`."""
    return Path(os.environ.get("ARCSWEEP_PROGRAM", ROOT / "build/bin/sweep"))


@pytest.fixture(scope="module")
def mpirun():
    """`mpirun(3)` is the start of a command line for three ranks, kept on loopback."""

    def command(ranks):
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        loopback = ["--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "oob_tcp_if_include", "lo"]
        return ["mpirun", *as_root, *loopback, "--oversubscribe", "-np", str(ranks)]

    return command


@pytest.fixture(scope="module")
def sweep(program, mpirun):
    """Runs the program, under `mpirun` if `ranks` is given, and checks its exit status."""

    def run(*arguments, status=0, ranks=None, **options):
        command = [*(mpirun(ranks) if ranks else []), str(program), *map(str, arguments)]
        options.setdefault("timeout", 600)
        done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="module")
def shared():
    """The folder of public traces and expected counts, which is not part of the repository."""
    folder = Path(os.environ.get("ARCSWEEP_SHARED", ROOT.parent / "shared"))
    if not (folder / "traces").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the public traces are not in {folder}")
    return folder
