"""Finds libqsweep and declares its functions, as in qsweep.h."""

import ctypes
import functools
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_ssize_t, c_void_p
from pathlib import Path
from typing import Any

from .basics import InputError, MissingError

_FILE = "libqsweep.so.1"

# The result, then the arguments.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "model_count": (c_size_t,),
    "model_at": (c_void_p, c_size_t),
    "model_find": (c_void_p, c_char_p),
    "model_name": (c_char_p, c_void_p),
    "model_summary": (c_char_p, c_void_p),
    "model_cost": (c_char_p, c_void_p),
    "parameter_count": (c_size_t, c_void_p),
    "parameter_at": (c_void_p, c_void_p, c_size_t),
    "parameter_find": (c_void_p, c_void_p, c_char_p, POINTER(c_size_t)),
    "parameter_name": (c_char_p, c_void_p),
    "parameter_meaning": (c_char_p, c_void_p),
    "parameter_default": (c_char_p, c_void_p),
    "parameter_label": (c_char_p, c_void_p, c_size_t),
    "parameter_members": (c_size_t, c_void_p),
    "metric_count": (c_size_t, c_void_p),
    "metric_at": (c_void_p, c_void_p, c_size_t),
    "metric_name": (c_char_p, c_void_p),
    "metric_meaning": (c_char_p, c_void_p),
    "metric_is_comparator": (c_bool, c_void_p),
    "problem_create": (c_void_p, c_char_p),
    "problem_free": (None, c_void_p),
    "problem_message": (c_char_p, c_void_p),
    "set_number": (c_int, c_void_p, c_char_p, c_double),
    "set_label": (c_int, c_void_p, c_char_p, c_char_p),
    "set_sizes": (c_int, c_void_p, c_char_p, c_void_p, c_void_p, c_size_t),
    "set_array": (c_int, c_void_p, c_char_p, c_void_p, c_ssize_t),
    "set_output": (c_int, c_void_p, c_char_p, c_void_p),
    "solve": (c_int, c_void_p, c_size_t, c_void_p),
}


def _location() -> str:
    """The user's choice, else the library that came with this package, else the loader's."""
    chosen = os.environ.get("QSWEEP_LIBRARY")
    if chosen:
        return chosen
    package = Path(__file__).resolve().parent
    nearby = list(Path(__file__).absolute().parent.parent.parent.glob(_FILE))  # BUILD/python/qsweep
    if package.parent.name == "analysis":
        nearby += package.parents[1].glob(f"build/{_FILE}")
    elif package.match("share/qsweep/python/qsweep"):
        for pattern in (f"lib*/{_FILE}", f"lib/*/{_FILE}"):
            nearby += sorted(package.parents[3].glob(pattern))
    return str(nearby[0]) if nearby else _FILE


@functools.cache
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(_location())
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(loaded, "qsweep_" + name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise MissingError(
            f"solving needs the C library {_FILE} ({error}); build or install qsweep, "
            "and set QSWEEP_LIBRARY to the library's path if it is not found"
        ) from None
    return loaded


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"{text!r} holds a NUL character")
    return text.encode()
