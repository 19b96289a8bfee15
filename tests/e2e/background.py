"""Sweeps that run in the background, to be watched, signalled and killed."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import h5py

TRACE = '[[trace]]\nname = "zipf"\ngenerate = "zipf"\nobjects = 20_000\naccesses = 200_000\nalpha = 0.8\n'


def write_grid(folder, sizes, more=""):
    """Two points for each size, each some milliseconds of work that no other point shares."""
    folder.mkdir(exist_ok=True)
    grid = folder / "grid.toml"
    spelled = f"{{ from = 100, to = {99 + sizes}, steps = {sizes} }}"
    grid.write_text(f'sizes = {spelled}\n{TRACE}[[policy]]\nname = ["lfu", "lirs"]\n{more}')
    return grid


# So many sizes that a sweep is still running whenever a test gets to it.
ENDLESS = 10_000


def await_condition(condition, what, seconds=180, interval=0.01):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(interval)
    return value


def size_of(path):
    with suppress(FileNotFoundError):
        return path.stat().st_size
    return 0


def columns_of(store):
    """All of a store's results, comparable with ==."""
    with h5py.File(store) as file:
        return {name: repr(column[:].tolist()) for name, column in file["results"].items()}


def status_of(process_id):
    """The fields of /proc/PID/stat from the state on, or nothing if the process has ended."""
    with suppress(OSError):
        fields = Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()
        if fields[0] != "Z":
            return fields
    return None


def ranks_of(launcher):
    """The process ids of the ranks that this mpirun has started so far, by rank."""
    ranks = {}
    for folder in Path("/proc").glob("[0-9]*"):
        if (status := status_of(folder.name)) and int(status[1]) == launcher.pid:
            with suppress(OSError):
                for variable in (folder / "environ").read_bytes().split(b"\0"):
                    if variable.startswith(b"OMPI_COMM_WORLD_RANK="):
                        ranks[int(variable.partition(b"=")[2])] = int(folder.name)
    return ranks


def can_mount(folder):
    command = ["unshare", "--map-root-user", "--mount", "mount", "-t", "tmpfs", "none", folder]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def kill(process_ids, number=signal.SIGKILL):
    for process_id in process_ids:
        with suppress(ProcessLookupError):
            os.kill(process_id, number)


@contextmanager
def running(command, log, **options):
    """Starts a command with its messages in `log`, and never leaves it behind."""
    with log.open("w") as messages:
        process = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=messages, stderr=messages, **options
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            ranks = ranks_of(process).values()
            kill([*ranks, process.pid])
            await_condition(lambda: not any(map(status_of, ranks)), "the ranks to end")
        process.wait()
