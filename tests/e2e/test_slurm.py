"""`sweep submit` and the batch script, on a real SLURM of two nodes."""

import json
import os
import re
import shlex
import shutil
import subprocess

import pytest
from background import ENDLESS, await_condition, columns_of, size_of, write_grid
from local_cluster import SLURM, running_cluster

pytestmark = pytest.mark.slow

AWKWARD = """it's a "grid" $(touch oops) `touch oops` #1"""


@pytest.fixture(scope="module")
def daemons():
    with running_cluster() as cluster:
        yield cluster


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
    assert not list(tmp_path.rglob("oops"))
    assert submit(grid) == []


def test_an_array_is_merged_into_the_store_of_one_run(cluster, submit, expected, tmp_path):
    grid = write_grid(tmp_path / AWKWARD, 10)
    _, merge = submit(grid, "--array", 3)
    assert cluster.await_end(merge) == "COMPLETED", log_of(grid)
    assert len(re.findall(r"Running [67] points on 1 rank x 1 thread", log_of(grid))) == 3
    assert columns_of(grid.with_name("results.h5")) == expected


def test_the_job_imports_and_then_its_memory_is_known(cluster, submit, tmp_path):
    grid = write_grid(tmp_path, 1, "[slurm]\ncpus_per_task = 1\n")
    (job,) = submit(grid, "--", "--hold")
    assert not list(tmp_path.rglob("*.h5"))
    assert cluster.field(job, "MinMemoryNode") == "1.50G"
    cluster.run("scontrol", "release", job)
    assert cluster.await_end(job) == "COMPLETED", log_of(grid)
    (job,) = submit(write_grid(tmp_path, 2), "--", "--hold")
    assert 256 < int(cluster.field(job, "MinMemoryNode").removesuffix("M")) < 400


def test_the_heads_of_all_files_are_checked(sweep, tmp_path):
    for name, rows in ("a", "1 2 0 0\nx\n"), ("b", "1 2 0 0\n"), ("c", "1 2 0 0\n1 2 0 0\ny\n"):
        (tmp_path / f"{name}.lis").write_text(rows)
    grid = tmp_path / "grid.toml"
    grid.write_text('sizes = [1]\n[[trace]]\npath = "*.lis"\nformat = "arc"\n[[policy]]\nname = "lru"\n')
    messages = sweep("submit", "--grid", grid, "--dry-run", status=2).stderr
    assert re.findall(r"\w\.lis:\d", messages) == ["a.lis:2", "c.lis:3"]
    grid.write_text('on_bad_trace = "skip"\n' + grid.read_text())
    messages = sweep("submit", "--grid", grid, "--dry-run").stderr
    assert "1 trace to import" in messages and "c.lis:3" in messages


@pytest.mark.parametrize("flags", [[], ["--array", 2]])
def test_a_screen_ends_with_the_finalists_of_one_run(sweep, submit, tmp_path, flags):
    text = (
        'sizes = ["20%"]\n[[trace]]\ngenerate = "zipf"\nobjects = 50_000\naccesses = 100_000\n'
        '[[policy]]\nname = "s3-fifo"\nsmall = { from = "1%", to = "80%" }\ndraws = 12\n'
        'screen = { sampling = "10%", keep = 2 }\n'
    )
    for name in ("alone", "queued"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "grid.toml").write_text(text)
    sweep("--grid", tmp_path / "alone/grid.toml")
    grid = tmp_path / "queued/grid.toml"
    assert len(submit(grid, *flags, "--", "--wait")) == (4 if flags else 1)
    assert columns_of(grid.with_name("results.h5")) == columns_of(tmp_path / "alone/results.h5")
    assert 2 <= len(json.loads(sweep("show", grid.with_name("results.h5"), "--json").stdout)) <= 3
    assert submit(grid, *flags) == []


def test_a_trace_that_is_put_back_needs_a_job(sweep, submit, tmp_path):
    grid = write_grid(tmp_path, 1)
    first = grid.read_text()
    for text in first, first.replace("alpha = 0.8", "alpha = 0.9"):
        grid.write_text(text)
        sweep("--grid", grid)
    assert submit(grid) == []
    grid.write_text(first)
    assert len(submit(grid, "--", "--hold")) == 1


def await_start(grid, count):
    await_condition(lambda: log_of(grid).count("Running") == count, f"{count} starts", interval=0.1)


def test_a_warned_task_of_an_array_requeues_itself_alone(cluster, submit, tmp_path):
    grid = write_grid(tmp_path, ENDLESS)
    array, _ = submit(grid, "--array", 2)
    await_start(grid, 2)
    assert cluster.field(f"{array}_2", "JobId") == array
    cluster.run("scancel", "--batch", "--signal=USR1", f"{array}_2")
    await_condition(lambda: cluster.field(f"{array}_2", "Restarts") == "1", "the requeue", interval=0.1)
    assert cluster.field(f"{array}_1", "Restarts") == "0"


def test_a_failed_task_is_not_requeued_for_the_preemption_of_another(cluster, submit, tmp_path):
    # The first task waits to be preempted, and the last then fails for a reason of its own.
    waiting = "if ((SLURM_ARRAY_TASK_ID == 1)); then touch ready; exec sleep 300; fi"
    failing = "until [ -e go ]; do sleep 0.1; done"
    site = f"[slurm]\ncpus_per_task = 2\nsetup = ['{waiting}', '{failing}']\n"
    grid = write_grid(tmp_path, 1, site)
    array, _ = submit(grid, "--array", 2)
    await_condition(lambda: (tmp_path / "ready").exists(), "the first task", interval=0.1)
    await_condition(lambda: cluster.field(f"{array}_2", "JobState") == "RUNNING", "the last", interval=0.1)
    node = cluster.field(f"{array}_1", "BatchHost")
    cluster.run("sbatch", "-p", "urgent", "-w", node, "--exclusive", "--output=/dev/null", "--wrap=true")
    await_condition(lambda: cluster.field(f"{array}_1", "PreemptTime") != "None", "preemption", interval=0.1)
    grid.write_text("not a grid")
    (tmp_path / "go").touch()
    await_condition(lambda: cluster.field(f"{array}_2", "JobState") == "FAILED", "failure", 30, 0.1)
    assert "requeueing" not in log_of(grid)


def test_the_merge_job_takes_what_its_array_made_and_names_the_rest(cluster, submit, sweep, tmp_path):
    def run(trace_text, *flags):
        (tmp_path / "keys.txt").write_text(trace_text)
        sweep("--grid", grid, *flags)

    def current_rows():
        rows = json.loads(sweep("show", tmp_path / "results.h5", "--json").stdout)
        return [(row["trace"], row["accesses"]) for row in rows if not row["superseded"]]

    text = 'sizes = [1, 2, 3]\n[[trace]]\npath = "keys.txt"\nname = "{}"\n[[policy]]\nname = "{}"\n'
    grid = tmp_path / "grid.toml"
    grid.write_text(text.format("old", "lfu"))
    for shard in ("1/3", "2/3"):
        run("1\n2\n3\n4\n", "--shard", shard)
    run("1\n2\n3\n4\n1\n")
    assert current_rows() == [("old", 5)] * 3

    # Only the first task runs, into a shard that also knows the trace that has been replaced.
    grid.write_text(text.format("new", "fifo"))
    array, merge = submit(grid, "--array", 3, "--", "--hold")
    cluster.run("scancel", f"{array}_2", f"{array}_3")
    cluster.run("scontrol", "release", f"{array}_1,{merge}")
    assert cluster.await_end(merge) == "FAILED"
    assert current_rows() == [("new", 5), *[("old", 5)] * 3], log_of(grid)
    assert re.search(r"Left out \S*shard-2-of-3.h5: .* an earlier run's", log_of(grid))
    assert re.search(r"Left out \S*shard-3-of-3.h5: .* to write it", log_of(grid))


def test_quiet_and_wait_still_merge(submit, expected, tmp_path):
    grid = write_grid(tmp_path, 10)
    assert submit(grid, "--array", 2, "--", "-QW") == []
    assert columns_of(grid.with_name("results.h5")) == expected


@pytest.mark.parametrize("words", [["-n", "4"], ["-Hn4"], ["--ntasks", "4"]])
def test_tasks_are_not_taken_for_nodes(cluster, submit, tmp_path, words):
    (job,) = submit(write_grid(tmp_path, 1), "--", "--hold", *words)
    assert cluster.field(job, "NumTasks") == "4"
    assert cluster.field(job, "NtasksPerN:B:S:C").startswith("0:")


def test_no_more_memory_is_asked_than_a_node_can_grant(cluster, sweep, tmp_path):
    grid = write_grid(tmp_path, 1)
    sweep("--grid", grid)
    grid.write_text("timeline = 100_000\n" + write_grid(tmp_path, 500).read_text())
    script = sweep("submit", "--grid", grid, "--dry-run", env=cluster.environment).stdout
    assert "#SBATCH --mem=3072M\n" in script
    write_grid(tmp_path, 1)
    job = cluster.run("sbatch", "--parsable", input=script, cwd=tmp_path).strip()
    assert cluster.await_end(job) == "COMPLETED"


def test_an_interactive_shell_runs_one_rank_and_its_srun_runs_two(cluster, program, tmp_path):
    grid = write_grid(tmp_path, 1)

    def command(name):
        return f"{shlex.quote(str(program))} --grid grid.toml --output {name}.h5 2>>{name}.log"

    (tmp_path / "typed").write_text(
        f"[ $SLURM_PROCID = 0 ] || exit 0\n{command('plain')}\n"
        f"srun --overlap --mpi=pmix -n2 {command('step')}\n"
        f"sbatch --wait -n1 --wrap {shlex.quote(command('batch'))}\n"
    )
    shell = "srun --nodes=1 --ntasks=2 --pty bash typed"
    cluster.run("script", "-qec", shell, "/dev/null", stdin=subprocess.DEVNULL, cwd=grid.parent, timeout=300)
    for name, ranks in ("plain", "1"), ("step", "2"), ("batch", "1"):
        log = (tmp_path / f"{name}.log").read_text()
        assert re.findall(r"Running 2 points on (\d) rank", log) == [ranks], log


def test_the_warning_arrives_though_the_launcher_keeps_it(cluster, submit, tmp_path):
    launcher = tmp_path / "mpirun"
    launcher.write_text(f'#!/bin/bash\ntrap "" USR1\n{shutil.which("mpirun")} "$@"\nexit\n')
    launcher.chmod(0o755)
    grid = write_grid(tmp_path, ENDLESS, "[slurm]\nrequeues = 0\nsetup = ['PATH=$PWD:$PATH']\n")
    (job,) = submit(grid)
    await_progress(grid)
    cluster.run("scancel", "--batch", "--signal=USR1", job)
    assert cluster.await_end(job) == "FAILED"
    assert "points done and saved" in log_of(grid)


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
