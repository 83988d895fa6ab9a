"""Running the program from tests."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import xarray as xr
import yaml

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("QSWEEP_BUILD_DIR", ROOT / "build")).resolve()
QSWEEP = str(BUILD / "qsweep")
SWEEPS = ROOT / "sweeps"

# Ranks talk through shared memory, and their launcher on loopback alone.
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_ras": "^slurm",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def environment(extra=None):
    """The caller's environment, less any Slurm job that the tests run in."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("SLURM_", "PMIX_", "PMI_"))}
    return {**kept, **MPI_SETTINGS, **(extra or {})}


def code_blocks(page):
    """The language and the text of each fenced block of a Markdown file."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def launcher(ranks):
    return [shutil.which("mpirun"), "--oversubscribe", "--bind-to", "none", "-n", ranks]


def command(*words, ranks=None):
    return [str(word) for word in [*(launcher(ranks) if ranks else []), QSWEEP, *words]]


def qsweep(*words, status=0, ranks=None, env=None, timeout=300, **options):
    """Runs the program, asserts its exit status unless that is None, and returns the process."""
    done = subprocess.run(command(*words, ranks=ranks), env=environment(env), timeout=timeout,
                          capture_output=True, text=True, errors="replace",
                          stdin=subprocess.DEVNULL, **options)
    assert status is None or done.returncode == status, f"{done.returncode}: {done.stderr}"
    return done


def solve(model, *flags, **parameters):
    """One point, as the JSON object."""
    settings = [f"{name}={value}" for name, value in parameters.items()]
    return json.loads(qsweep("solve", model, *settings, "--json", *flags).stdout)


def write_spec(folder, spec, name="spec.yaml"):
    """`spec` is text or a mapping; a path is returned as it is."""
    if isinstance(spec, Path):
        return spec
    path = folder / name
    path.write_text(spec if isinstance(spec, str) else yaml.safe_dump(spec, sort_keys=False))
    return path


def run(folder, spec, *flags, output="result.h5", **options):
    """Runs a spec into `folder`, and returns the result's path."""
    path = folder / output
    qsweep("run", write_spec(folder, spec), "-o", path, "--force", "--quiet", *flags, **options)
    return path


def sweep(folder, spec, *flags, **options):
    """Runs a spec, and returns the result as a loaded Dataset."""
    return xr.load_dataset(run(folder, spec, *flags, **options), engine="h5netcdf")


def array_bits(path):
    """Every array of a result, for comparing bit for bit."""
    with h5py.File(path) as file:
        arrays = {name: np.asarray(file[name][()]) for name in file if name != "frontier_point"}
        counts = {name: int(value) for name, value in file.attrs.items()
                  if name.startswith("count_")}
    bits = {name: (a.shape, a.tolist() if a.dtype == object else a.tobytes())
            for name, a in arrays.items()}
    return {**bits, **counts}


def assert_identical(path, expected):
    """`expected` is another result, or its array_bits."""
    got = array_bits(path)
    want = expected if isinstance(expected, dict) else array_bits(expected)
    assert got.keys() == want.keys()
    assert [name for name in want if got[name] != want[name]] == []
