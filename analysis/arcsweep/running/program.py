"""Finds `sweep` and runs it, with its progress on our standard error and its failures as exceptions."""

import codecs
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryFile

from arcsweep.errors import InputError, SweepError

_ERASE_LINE = "\033[K"
_WHERE_RESULTS_ARE = re.compile(r"Results are in .*\n")  # They are returned, and that store may be temporary.


def find_program(given: str | Path | None) -> str:
    name = str(given or os.environ.get("ARCSWEEP_PROGRAM") or "sweep")
    if found := shutil.which(os.path.expanduser(name)):
        return found
    raise SweepError(
        f"the program {name!r} was not found; this package only drives it. To get it, run "
        "scripts/quickstart.sh in a checkout of arcsweep, which builds build/bin/sweep. Then put that folder "
        "on the PATH, set ARCSWEEP_PROGRAM to the file, or pass program=."
    )


def run_program(command: list[str], grid: str, quiet: bool) -> str:
    """Returns its standard output. `grid` is its standard input."""
    # It draws a bar only for a terminal, and a notebook can show one too.
    ours, its = os.openpty() if sys.stderr.isatty() or "ipykernel" in sys.modules else os.pipe()
    with TemporaryFile() as text, TemporaryFile() as printed, open(ours, "rb", buffering=0) as messages:
        text.write(grid.encode())
        text.seek(0)
        try:
            # In a session of its own, so that it gets each Ctrl-C once, from us.
            process = subprocess.Popen(
                command, stdin=text, stdout=printed, stderr=its, start_new_session=True
            )
        except OSError as error:
            raise SweepError(f"{command[0]} could not be started: {error.strerror}.") from error
        finally:
            os.close(its)
        relay = _Relay(messages.fileno(), quiet)
        try:
            relay.follow()
            process.wait()
        except BaseException:
            _stop(process, relay)
            raise
        if process.returncode != 0:
            raise _failure(process.returncode, relay.text)
        relay.release()
        printed.seek(0)
        return printed.read().decode(errors="replace")


class _Relay:
    """Passes messages on as they come, or if `quiet` keeps them until it is known that they are no error."""

    def __init__(self, descriptor: int, quiet: bool) -> None:
        self.text = ""
        self._descriptor, self._quiet, self._shown = descriptor, quiet, 0
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")

    def follow(self) -> None:
        while chunk := self._read():
            self.text += self._decoder.decode(chunk).replace("\r\n", "\n")
            if not self._quiet:
                self.release()

    def release(self) -> None:
        # A notebook knows the carriage return, but not how to erase.
        new = _WHERE_RESULTS_ARE.sub("", self.text[self._shown :])
        if not sys.stderr.isatty():
            new = new.replace(f"\r{_ERASE_LINE}", f"\r{' ' * 80}\r").replace(_ERASE_LINE, " " * 8)
        sys.stderr.write(new)
        sys.stderr.flush()
        self._shown = len(self.text)

    def _read(self) -> bytes:
        try:
            return os.read(self._descriptor, 65536)
        except OSError:  # How a pseudo-terminal ends.
            return b""


def _stop(process: "subprocess.Popen[bytes]", relay: _Relay) -> None:
    """Lets it store what has finished, unless Ctrl-C comes again."""
    try:
        process.send_signal(signal.SIGINT)
        relay.follow()
        process.wait()
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _failure(status: int, messages: str) -> Exception:
    lines = re.sub(r"[^\n]*\r", "", messages).replace(_ERASE_LINE, "")
    found = re.search(r"^sweep: (.*)", lines, re.DOTALL | re.MULTILINE)
    message = (found[1] if found else lines).strip()
    if status < 0:
        message = f"sweep was ended by signal {-status}. {message}".strip()
    return (
        InputError(message) if status == 2 else SweepError(message or f"sweep exited with status {status}.")
    )
