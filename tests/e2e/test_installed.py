"""The program does its main job away from the checkout, once installed or packaged."""

import json
import shutil
import subprocess

import pytest
from local_cluster import running_cluster
from own_policies import write_objects

pytestmark = pytest.mark.slow


def run(*command, cwd=None):
    return subprocess.run(list(map(str, command)), cwd=cwd, check=True, capture_output=True, text=True).stdout


def by_cmake(build, folder):
    run("cmake", "--install", build, "--prefix", folder)
    return folder


def by_debian_package(build, folder):
    if shutil.which("dpkg-shlibdeps") is None:
        pytest.skip("this is not Debian")
    run("cpack", "-B", folder, cwd=build)
    (package,) = folder.glob("arcsweep_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert "openmpi-bin" in depends and "libtbb" in depends
    assert "g++" in run("dpkg-deb", "--field", package, "Recommends")
    run("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root/usr"


@pytest.fixture(scope="module", params=[by_cmake, by_debian_package])
def prefix(request, program, tmp_path_factory):
    return request.param(program.parents[1], tmp_path_factory.mktemp("installed"))


@pytest.fixture(scope="module")
def cluster():
    with running_cluster() as running:
        yield running


def test_the_installed_program_runs_the_installed_example(prefix, program, mpirun, tmp_path):
    shutil.copy(prefix / "share/arcsweep/examples/quickstart.toml", tmp_path)
    installed = prefix / "bin/sweep"
    assert "MIN" in run(*mpirun(2), installed, "--grid", "quickstart.toml", cwd=tmp_path)
    info = json.loads(run(installed, "info", "quickstart.h5", "--json", cwd=tmp_path))
    assert info["rows"] == info["points"] > 100 and info["failed"] == 0
    assert (prefix / "share/arcsweep/slurm/sweep.sbatch").is_file()
    assert str(program.parents[2]) not in run("readelf", "--dynamic", installed)


SIEVES = """sizes = [1, 30, "10%", "1MiB"]
[[trace]]
path = "objects.csv"
[[policy]]
name = "sieve"
[[policy]]
source = "my_sieve.cpp"
"""
COUNTS = ("hits", "write_hits", "hit_bytes", "insertions", "bypasses", "clean_evictions", "dirty_evictions")


def test_a_users_sieve_has_the_counts_of_ours_alone_under_mpirun_and_under_slurm(
    prefix, mpirun, cluster, tmp_path
):
    installed = prefix / "bin/sweep"
    shutil.copy(prefix / "share/arcsweep/examples/policies/my_sieve.cpp", tmp_path)
    write_objects(tmp_path / "objects.csv")
    grid = tmp_path / "grid.toml"
    grid.write_text(SIEVES)

    def take_counts():
        rows = json.loads(run(installed, "show", "results.h5", "--json", cwd=tmp_path))
        (tmp_path / "results.h5").unlink()
        ours, theirs = (
            [[row[name] for name in COUNTS] for row in rows if row["policy"] == policy]
            for policy in ("sieve", "my-sieve")
        )
        assert theirs == ours and len({hits for hits, *_ in ours}) == 4
        return theirs

    run(*mpirun(3), installed, "--grid", grid, "--threads", 1, "--no-sharing")
    counts = take_counts()
    run(installed, "--grid", grid)
    assert take_counts() == counts
    cluster.run(installed, "submit", "--grid", grid, "--", "--nodes=2", "--wait", cwd=tmp_path, timeout=300)
    assert take_counts() == counts
    (log,) = tmp_path.glob("slurm-*.out")
    assert "on 2 ranks" in log.read_text() and "Compiling" not in log.read_text()

    # What an editor is shown is what the policy was compiled with.
    (used,) = tmp_path.glob(".arcsweep/policies/include-*")
    assert run("diff", "--recursive", used, prefix / "include") == ""
