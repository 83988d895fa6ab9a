"""Runs that a test interrupts."""

import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

from support import BUILD, command, environment


def faults(kind, at=None):
    """The environment that makes the program meet a fault; see recovery/faults.c."""
    return {"LD_PRELOAD": str(BUILD / "tests" / "libfaults.so"), "FAULT": kind,
            **({"FAULT_AT": str(at)} if at else {})}


def wait_until(condition, seconds=60, pause=0.01):
    limit = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < limit, "timed out"
        time.sleep(pause)
    return value


def children(process):
    """The ids of the processes that a launcher has started."""
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return sorted(int(word) for path in lists for word in path.read_text().split())


def journals(output):
    return sorted(Path(f"{output}.partial").glob("journal-*"))


@contextlib.contextmanager
def started(*words, ranks=None, env=None, **options):
    """The running program. It and its ranks are killed afterwards, if they are still there."""
    process = subprocess.Popen(command(*words, ranks=ranks), env=environment(env), text=True,
                               **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                                  "stderr": subprocess.PIPE, **options})
    try:
        yield process
    finally:
        if process.poll() is None:
            for rank in children(process):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(rank, signal.SIGKILL)
            process.kill()
        process.communicate()
