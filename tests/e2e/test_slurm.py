"""`sweep submit` and the batch script, on a real SLURM of two nodes."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from background import ENDLESS, await_condition, columns_of, size_of, write_grid

SLURM = Path(__file__).resolve().parents[2] / "slurm"
AWKWARD = """it's a "grid" $(touch oops) `touch oops` #1"""


class Cluster:
    def __init__(self, folder):
        listing = subprocess.check_output(
            ["bash", "-c", 'source "$0"/environment && env -0', folder], text=True
        )
        self.environment = dict(entry.split("=", 1) for entry in listing.split("\0") if entry)

    def run(self, *command, **options):
        return subprocess.check_output(list(map(str, command)), env=self.environment, text=True, **options)

    def field(self, job, name):
        return re.search(rf"\b{name}=(\S*)", self.run("scontrol", "show", "job", job))[1]

    def await_end(self, job):
        queued = ["squeue", "--noheader", "--format=%F"]
        await_condition(lambda: job not in self.run(*queued).split(), f"job {job} to end", 300, 0.1)
        return self.field(job, "JobState")


@pytest.fixture(scope="module")
def daemons():
    if not shutil.which("slurmd") and not shutil.which("apt-get"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("SLURM is neither installed nor at hand")
    with tempfile.TemporaryDirectory(prefix="arcsweep-slurm-", dir="/tmp") as folder:
        subprocess.run([SLURM / "local-cluster.sh", "start", folder], check=True)
        try:
            yield Cluster(folder)
        finally:
            subprocess.run([SLURM / "local-cluster.sh", "stop", folder], check=True)


@pytest.fixture
def cluster(daemons):
    yield daemons
    daemons.run("scancel", "--user", os.getuid())


@pytest.fixture
def submit(sweep, cluster):
    """Returns the numbers of the jobs, whose logs go beside the grid."""

    def run(grid, *flags):
        output = sweep("submit", "--grid", grid.name, *flags, env=cluster.environment, cwd=grid.parent).stdout
        return re.findall(r"Submitted batch job (\d+)", output)

    return run


@pytest.fixture(scope="module")
def expected(sweep, tmp_path_factory):
    grid = write_grid(tmp_path_factory.mktemp("plain"), 10)
    sweep("--grid", grid)
    return columns_of(grid.with_name("results.h5"))


def log_of(grid):
    return "".join(path.read_text() for path in sorted(grid.parent.glob("slurm-*.out")))


def await_progress(grid):
    journal = grid.with_name("results.h5.journal")
    first = await_condition(lambda: size_of(journal), "the job to start")
    await_condition(lambda: size_of(journal) > first, "a finished point")


def test_a_job_on_two_nodes_in_an_awkward_folder(cluster, submit, expected, tmp_path):
    site = f"[slurm]\nnodes = 2\ntime = \"10:00\"\ncomment = '''{AWKWARD} \\ '''\nsetup = ['echo set up']\n"
    grid = write_grid(tmp_path / AWKWARD, 10, site)
    (job,) = submit(grid, "--", "--job-name", AWKWARD)
    assert cluster.await_end(job) == "COMPLETED", log_of(grid)
    assert columns_of(grid.with_name("results.h5")) == expected
    assert re.search(r"set up\n(.*\n)*Running 20 points on 2 ranks", log_of(grid))
    described = cluster.run("scontrol", "show", "job", job)
    assert f"JobName={AWKWARD}\n" in described
    assert f"Comment={AWKWARD} \\ " in described
    assert cluster.field(job, "NumNodes") == "2"
    assert 256 < int(cluster.field(job, "MinMemoryNode").removesuffix("M")) < 400
    assert not list(tmp_path.rglob("oops"))
    assert submit(grid) == []


def test_an_array_is_merged_into_the_store_of_one_run(cluster, submit, expected, tmp_path):
    grid = write_grid(tmp_path / AWKWARD, 10)
    _, merge = submit(grid, "--array", 3)
    assert cluster.await_end(merge) == "COMPLETED", log_of(grid)
    assert len(re.findall(r"Running [67] points on 1 rank x 1 thread", log_of(grid))) == 3
    assert columns_of(grid.with_name("results.h5")) == expected


def test_the_script_by_hand_with_srun(cluster, program, expected, tmp_path):
    grid = write_grid(tmp_path, 10)
    script = (
        (SLURM / "sweep.sbatch")
        .read_text()
        .replace("launcher=mpirun", f"launcher=srun PATH={program.parent}:$PATH")
    )
    (tmp_path / "edited").write_text(script)
    # On one node: with two on one machine, SLURM's PMIx plug-in hangs.
    options = ["--parsable", "--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1"]
    job = cluster.run("sbatch", *options, "edited", "--grid", grid, cwd=tmp_path).strip()
    assert cluster.await_end(job) == "COMPLETED", log_of(grid)
    assert "on 2 ranks" in log_of(grid)
    assert columns_of(grid.with_name("results.h5")) == expected


def test_copies_that_srun_did_not_connect_are_refused(cluster, program, tmp_path):
    command = ["srun", "--mpi=none", "--nodes=1", "--ntasks=2", program, "--grid", write_grid(tmp_path, 1)]
    with pytest.raises(subprocess.CalledProcessError) as refused:
        cluster.run(*command, stderr=subprocess.STDOUT)
    assert refused.value.returncode == 2
    assert refused.value.output.count("--mpi=pmix") == 1
    assert not list(tmp_path.glob("results.h5*"))


def test_a_warned_job_goes_on_until_it_has_no_requeue_left(cluster, submit, tmp_path):
    grid = write_grid(tmp_path, ENDLESS, "[slurm]\nnodes = 2\nrequeues = 1\n")
    (job,) = submit(grid)
    for start in ("Running 20,000 points", "Running the remaining"):
        await_condition(lambda start=start: start in log_of(grid), start, interval=0.1)
        await_progress(grid)
        cluster.run("scancel", "--batch", "--signal=USR1", job)
    assert cluster.await_end(job) == "FAILED"
    assert cluster.field(job, "Restarts") == "1"
    log = log_of(grid).replace(",", "")
    first, second = map(int, re.findall(r"(\d+) of 20000 points done and saved", log))
    assert 0 < first < second
    assert f"the remaining {20000 - first} of" in log
    assert "no requeue is left" in log


def test_a_preempted_job_is_requeued_and_completes(cluster, submit, tmp_path):
    grid = write_grid(tmp_path, ENDLESS, "[slurm]\nnodes = 2\n")
    (job,) = submit(grid)
    await_progress(grid)
    write_grid(tmp_path, 10)
    cluster.run(
        "sbatch", "--partition=urgent", "--nodes=2", "--exclusive", "--output=/dev/null", "--wrap=true"
    )
    await_condition(lambda: cluster.field(job, "Restarts") == "1", "the requeue", interval=0.1)
    assert cluster.await_end(job) == "COMPLETED", log_of(grid)


def test_a_cancelled_job_stays_cancelled(cluster, submit, tmp_path):
    grid = write_grid(tmp_path, ENDLESS)
    (job,) = submit(grid)
    await_progress(grid)
    cluster.run("scancel", job)
    assert cluster.await_end(job) == "CANCELLED"
    assert cluster.field(job, "Restarts") == "0"
    assert "requeueing" not in log_of(grid)


def test_a_dry_run_prints_the_script_of_the_slurm_folder(sweep, tmp_path):
    grid = write_grid(tmp_path, 1, '[slurm]\ncpus_per_task = 4\nlauncher = "srun"\n')
    script = sweep("submit", "--grid", grid, "--dry-run", "--", "--mem-per-cpu=1G").stdout
    settings = re.compile(r"# --- settings.*# --- end of settings", re.DOTALL)
    assert settings.sub("", script) == settings.sub("", (SLURM / "sweep.sbatch").read_text())
    lines = settings.search(script)[0].splitlines()
    assert {"#SBATCH --cpus-per-task=4", "#SBATCH --ntasks-per-node=1", "launcher=srun"} <= set(lines)
    assert not [line for line in lines if "--mem" in line or "--exclusive" in line]


@pytest.mark.parametrize(
    ("site", "flags", "message"),
    [
        ('partiton = "long"', [], r"grid\.toml:\d+.*partiton(.|\n)*partition"),
        ('account = "a\\ntouch oops"', [], r"grid\.toml:\d+.*account"),
        ("nodes = [1, 2]", [], r"grid\.toml:\d+.*one number"),
        ('launcher = "ssh"', [], "mpirun or srun"),
        ("requeues = -1", [], "no count"),
        ("", ["--array", "0"], "no number of shards"),
        ("", ["--", "--array=1-4"], "sweep submit --array"),
    ],
)
def test_bad_settings_are_refused(sweep, tmp_path, site, flags, message):
    grid = write_grid(tmp_path, 1, f"[slurm]\n{site}\n")
    assert re.search(message, sweep("submit", "--grid", grid, "--dry-run", *flags, status=2).stderr)
