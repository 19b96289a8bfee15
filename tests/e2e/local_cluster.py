"""A real SLURM of two nodes, on this machine."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from background import await_condition

SLURM = Path(__file__).resolve().parents[2] / "slurm"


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


@contextmanager
def running_cluster():
    if not shutil.which("slurmd") and not shutil.which("apt-get"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("SLURM is neither installed nor at hand")
    with tempfile.TemporaryDirectory(prefix="arcsweep-slurm-", dir="/tmp") as folder:
        subprocess.run([SLURM / "local-cluster.sh", "start", folder], check=True)
        try:
            yield Cluster(folder)
        finally:
            subprocess.run([SLURM / "local-cluster.sh", "stop", folder], check=True)
