"""No finished point is lost or run twice, however a sweep ends."""

import json
import os
import random
import re
import shutil
import signal
import subprocess
import time

import pytest
from background import (
    ENDLESS,
    await_condition,
    can_mount,
    columns_of,
    kill,
    ranks_of,
    running,
    size_of,
    status_of,
    write_grid,
)
from grids import Study

pytestmark = pytest.mark.slow

SIZES = 80


@pytest.fixture(scope="module")
def undisturbed(sweep, tmp_path_factory):
    """A folder with an old store of a few points, a larger grid, and what that grid's store must be."""
    folder = tmp_path_factory.mktemp("old")
    sweep("--grid", write_grid(folder, 2))
    grid = write_grid(folder, SIZES)
    whole = tmp_path_factory.mktemp("whole") / "results.h5"
    sweep("--grid", grid, "--output", whole)
    return folder, columns_of(whole)


class Site:
    """A copy of that folder."""

    def __init__(self, sweep, undisturbed, folder):
        shutil.copytree(undisturbed[0], folder, dirs_exist_ok=True)
        self.sweep = sweep
        self.expected = undisturbed[1]
        self.grid = folder / "grid.toml"
        self.store = folder / "results.h5"
        self.journal = folder / "results.h5.journal"
        self.log = folder / "log"
        self.old = columns_of(self.store)

    def done(self):
        """By `sweep info`, which needs no lock."""
        return json.loads(self.sweep("info", self.store, "--json").stdout)["rows"]

    def await_progress(self):
        before = self.done()
        return await_condition(lambda: (done := self.done()) > before and done, "a finished point")

    def complete(self, ranks=None):
        done = self.done()
        messages = self.sweep("--grid", self.grid, ranks=ranks).stderr
        assert (f"the remaining {2 * SIZES - done} of" if done < 2 * SIZES else "Nothing to run") in messages
        assert columns_of(self.store) == self.expected
        assert [path.name for path in self.store.parent.glob("results.h5.*")] == []


@pytest.fixture
def site(sweep, undisturbed, tmp_path):
    return Site(sweep, undisturbed, tmp_path)


@pytest.mark.parametrize("seed", range(20))
def test_a_killed_mpirun_is_completed_by_the_same_command(site, program, mpirun, seed, tmp_path_factory):
    chance = random.Random(seed)
    litter = str(tmp_path_factory.mktemp("mpi"))
    environment = os.environ | {
        "OMPI_MCA_odls_base_sigkill_timeout": "0",
        "OMPI_MCA_btl_vader_backing_directory": litter,
        "OMPI_MCA_orte_tmpdir_base": litter,
    }
    journal_bytes = chance.uniform(0, 250 * 2 * SIZES)
    # Moments are tied to what the sweep has done, so that they cover all its stages on any machine.
    stage, longest_delay = [
        (lambda: True, 0.4),
        (lambda: size_of(site.journal) > journal_bytes, 0.05),
        (lambda: size_of(site.journal) > journal_bytes, 0.05),
        (lambda: size_of(site.journal) > journal_bytes, 0.05),
        (lambda: any(site.store.parent.glob("results.h5.*.tmp")), 0.005),
    ][seed % 5]

    with running([*mpirun(3), program, "--grid", site.grid], site.log, env=environment) as launcher:
        ranks = await_condition(lambda: len(found := ranks_of(launcher)) == 3 and found, "three ranks")
        await_condition(lambda: stage() or launcher.poll() is not None, "the moment", interval=0.001)
        time.sleep(chance.uniform(0, longest_delay))
        journalled = size_of(site.journal)
        if launcher.poll() is None:
            victims = [
                [ranks[0]],
                [ranks[chance.choice([1, 2])]],
                [launcher.pid],
                [*ranks.values(), launcher.pid],
            ]
            kill(victims[seed % 4])
        launcher.wait(180)
        await_condition(lambda: not any(map(status_of, ranks.values())), "the ranks to end")

    assert columns_of(site.store) != site.old or size_of(site.journal) >= journalled
    site.complete(ranks=3)


def test_a_torn_journal_costs_only_its_tail(site, program):
    with running([program, "--grid", write_grid(site.grid.parent, ENDLESS)], site.log) as process:
        first = site.await_progress()
        site.await_progress()
        process.kill()
    whole = site.done()
    site.journal.write_bytes(site.journal.read_bytes()[:-1] + b"\xff garbage")
    assert first <= site.done() < whole
    assert columns_of(site.store) == site.old

    # The next run must not write its records behind the tear, where nobody would find them.
    with running([program, "--grid", site.grid], site.log):
        site.await_progress()


@pytest.mark.parametrize("free_kib", [0, 24, 64])
def test_a_full_disk_is_an_error_and_loses_nothing(site, program, free_kib, tmp_path):
    """With room for nothing, for part of the journal, and for about all of it but not the new store."""
    disk = tmp_path / "disk"
    disk.mkdir()
    if not can_mount(disk):
        pytest.skip("this user may not mount a small file system")
    script = """
        mount -t tmpfs -o size=1m none disk && cp results.h5 disk || exit 99
        head -c "$1"K /dev/zero >disk/spare; cat /dev/zero >disk/filler 2>/dev/null; rm disk/spare
        "$0" --grid grid.toml --output disk/results.h5
        status=$?; cp disk/results.h5* .; exit $status
    """
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, program, str(free_kib)]
    failed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False, timeout=180)
    assert failed.returncode == 1, failed.stderr
    assert re.search(r"sweep: .*results\.h5.*No space left on device", failed.stderr), failed.stderr
    assert columns_of(site.store) == site.old
    assert (site.done() > 4) == (free_kib > 0)
    site.complete()


def test_a_write_that_fails_on_rank_0_ends_all_ranks(site, program, mpirun):
    limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 16; exec "$@"', "sh", program, "--grid", site.grid]
    # Shared memory is a file too, and would hit the limit.
    environment = os.environ | {"OMPI_MCA_btl_tcp_if_include": "lo", "PMIX_MCA_gds": "hash"}
    launcher = [word.replace("self,vader", "self,tcp") for word in mpirun(2)]
    with running([*launcher, *limited], site.log, env=environment) as process:
        assert process.wait(180) == 1
    assert site.log.read_text().count("sweep: cannot write") == 1
    assert columns_of(site.store) == site.old
    site.complete()


def test_a_second_writer_is_refused_while_readers_see_progress(site, sweep, program):
    with running([program, "--grid", write_grid(site.grid.parent, ENDLESS)], site.log) as first:
        done = site.await_progress()
        refusal = sweep("--grid", site.grid, status=2).stderr
        assert f"another sweep is writing this store (process {first.pid} on " in refusal
        assert len(sweep("show", site.store, "--csv").stdout.splitlines()) > done
        assert f"process {first.pid}" in sweep("info", site.store).stdout
        site.await_progress()


@pytest.mark.parametrize(
    ("ranks", "target", "number"),
    [
        (None, "process", signal.SIGINT),
        (None, "process", signal.SIGTERM),
        (2, "process", signal.SIGINT),
        (2, "process", signal.SIGUSR1),
        (2, "last rank", signal.SIGTERM),
    ],
)
def test_a_signal_keeps_what_is_done_and_says_how_to_go_on(site, program, mpirun, ranks, target, number):
    command = [*(mpirun(ranks) if ranks else []), program, "--grid", write_grid(site.grid.parent, ENDLESS)]
    # mpirun's second between SIGTERM and SIGKILL may not be enough on a loaded machine.
    patient = os.environ | {"OMPI_MCA_odls_base_sigkill_timeout": "3" if number == signal.SIGINT else "0"}
    with running(command, site.log, env=patient) as process:
        done = site.await_progress()
        kill([process.pid if target == "process" else ranks_of(process)[ranks - 1]], number)
        assert process.wait(180) == 1
    kept = re.findall(
        r"([\d,]+) of 20,000 points done and saved.*\n.*same command again", site.log.read_text()
    )
    assert [int(count.replace(",", "")) for count in kept] == [site.done()]
    assert site.done() >= done


@pytest.mark.parametrize(("ranks", "change"), [(None, "overwrite"), (None, "cut"), (2, "copy")])
def test_no_result_is_kept_from_a_trace_that_changed(sweep, program, mpirun, tmp_path, ranks, change):
    study = Study(sweep, tmp_path)
    chance = random.Random(1)
    keys = [f"{int(chance.paretovariate(0.3)) % 5_000}\n" for _ in range(100_000)]
    for name, order in (("original", keys), ("other", keys[::-1])):
        (tmp_path / "keys.txt").write_text("".join(order))
        sweep("import", tmp_path / "keys.txt", "-o", tmp_path / f"{name}.h5")
    trace = shutil.copy(tmp_path / "original.h5", tmp_path / "trace.h5")
    grid = 'sizes = {}\n[[trace]]\npath = "trace.h5"\n[[policy]]\nname = "lrfu"\n'
    study.grid.write_text(grid.format("{ from = 1, to = 3_000, steps = 3_000 }"))

    with running(
        [*(mpirun(ranks) if ranks else []), program, "--grid", study.grid], tmp_path / "log"
    ) as process:
        await_condition(lambda: size_of(tmp_path / "results.h5.journal") and study.rows(), "a finished point")
        with trace.open("r+b" if change == "overwrite" else "wb") as file:
            file.write(b"" if change == "cut" else (tmp_path / "other.h5").read_bytes())
        assert process.wait(180) == 1
    assert re.search(
        r"sweep: .*trace\.h5: the trace (was written to|has changed)", (tmp_path / "log").read_text()
    )

    kept = {row["size"]: (row["status"], row["hits"]) for row in study.rows()}
    shutil.copy(tmp_path / "original.h5", trace)
    study.store = tmp_path / "undisturbed.h5"
    study.run(grid.format(list(kept)), "--output", study.store)
    assert kept == {row["size"]: ("ok", row["hits"]) for row in study.rows()}


def test_bad_input_under_mpirun_is_one_message(site, sweep):
    site.grid.write_text(site.grid.read_text().replace("lirs", "lirz"))
    assert sweep("--grid", site.grid, ranks=3, status=2).stderr.count("sweep: ") == 1
    assert columns_of(site.store) == site.old


def test_a_rank_that_cannot_see_the_trace_is_named(site, program, mpirun, tmp_path):
    if not can_mount(tmp_path):
        pytest.skip("this user may not hide a folder from one rank")
    hide = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', tmp_path]
    if os.geteuid() != 0:
        pytest.skip("a rank in a user namespace of its own cannot join mpirun")
    run = [program, "--grid", site.grid]
    with running([*mpirun(1), *run, ":", "-np", 1, *hide, *run], site.log) as process:
        assert process.wait(180) == 1
    assert re.search(r"sweep: rank 1 on .*\n.*folder that all nodes share", site.log.read_text())
    site.complete()


def test_threads_and_memory_follow_slurm(site, sweep):
    limits = {"SLURM_CPUS_ON_NODE": "1", "SLURM_MEM_PER_NODE": "1"}
    site.grid.write_text(
        site.grid.read_text().replace("20_000", "200_000") + '[[policy]]\nname = "lru"\nsizes = 9\n'
    )
    messages = sweep("--grid", site.grid, env=os.environ | limits, status=1).stderr
    assert "cannot fit in memory" in messages
    assert "on 1 rank x 1 thread" in messages
