"""The program does its main job away from the checkout, once installed or packaged."""

import json
import shutil
import subprocess

import pytest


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
    run("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root/usr"


@pytest.mark.parametrize("install", [by_cmake, by_debian_package])
def test_the_installed_program_runs_the_installed_example(install, program, mpirun, tmp_path):
    prefix = install(program.parents[1], tmp_path / "installed")
    shutil.copy(prefix / "share/arcsweep/examples/quickstart.toml", tmp_path)
    installed = prefix / "bin/sweep"
    assert "MIN" in run(*mpirun(2), installed, "--grid", "quickstart.toml", cwd=tmp_path)
    info = json.loads(run(installed, "info", "quickstart.h5", "--json", cwd=tmp_path))
    assert info["rows"] == info["points"] > 100 and info["failed"] == 0
    assert (prefix / "share/arcsweep/slurm/sweep.sbatch").is_file()
    assert str(program.parents[2]) not in run("readelf", "--dynamic", installed)
