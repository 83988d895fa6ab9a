"""`./bootstrap build` without root, on a machine of mock commands that lacks two packages."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from support import ROOT

NOBODY = 65534
MOCKS = {
    "dpkg-query": 'case $* in *libcsv-dev | *libnlopt-dev) exit 1 ;; esac; printf installed',
    "cmake": 'echo "ran cmake $*"; exit "$CMAKE_STATUS"',
    **{name: f'echo "ran {name}" >&2' for name in ["apt-get", "apt", "dpkg", "sudo", "su"]},
}


@pytest.fixture
def machine():
    # Another user cannot enter pytest's own folders.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(ROOT / "bootstrap", folder)
        for command, script in MOCKS.items():
            (folder / command).write_text(f"#!/bin/sh\n{script}\n")
        for path in [folder, *folder.iterdir()]:
            path.chmod(0o755)
        yield folder


@pytest.mark.parametrize("cmake_status", [0, 1])
def test_without_root_it_names_what_is_missing_and_installs_nothing(machine, cmake_status):
    env = {"PATH": f"{machine}:/usr/bin:/bin", "CMAKE_STATUS": str(cmake_status)}
    done = subprocess.run(["./bootstrap", "build"], cwd=machine, capture_output=True, text=True,
                          env=env, user=NOBODY if os.geteuid() == 0 else None)
    assert done.returncode == cmake_status
    assert done.stderr.splitlines()[0].endswith(": libcsv-dev libnlopt-dev")
    assert "ran " not in done.stderr
    # It builds all the same, since a cluster's modules may stand in.
    assert ("ran cmake --build" in done.stdout) == (cmake_status == 0)
    assert ("apt-get install libcsv-dev libnlopt-dev" in done.stderr) == (cmake_status != 0)
