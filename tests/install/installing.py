"""Running commands as a user would, with nothing that points to the sources or the build."""

import shutil
import subprocess
import sys

import pytest

from support import environment


def need(*tools):
    for tool in tools:
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")


def shell(folder, script, *arguments, **settings):
    """Runs a bash script that must succeed and returns its output; `settings` are variables."""
    kept = {name: value for name, value in environment().items()
            if not name.startswith(("QSWEEP_", "PYTHONPATH", "GIT_"))}
    env = {**kept, "QSWEEP_PYTHON": sys.executable, **settings}
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script, "bash", *map(str, arguments)],
                          cwd=folder, env=env, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, timeout=600)
    assert done.returncode == 0, f"{script}\n{done.stdout[-2000:]}{done.stderr}"
    return done.stdout
