"""The packages that each command needs. Nothing here imports them."""

import sys
from importlib.util import find_spec

from .basics import MissingError

_READING = ["numpy", "pandas", "xarray", "h5py", "h5netcdf"]
_NEEDS = {"plot": [*_READING, "matplotlib"], "report": [*_READING, "plotly"], "export": _READING}


def missing(command: str) -> list[str]:
    return [name for name in _NEEDS[command] if find_spec(name) is None]


def require(command: str) -> None:
    if names := missing(command):
        debian = " ".join(f"python3-{name}" for name in names)
        raise MissingError(
            f"{command} needs Python packages that {sys.executable} lacks; install them with\n"
            f"    {sys.executable} -m pip install {' '.join(names)}\n"
            f"or on Debian and Ubuntu\n    sudo apt install {debian}\n"
            "or set QSWEEP_PYTHON to an interpreter that has them")
