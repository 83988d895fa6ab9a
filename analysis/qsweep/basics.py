"""Statuses and errors. Nothing here needs another package."""

import difflib
import enum
from collections.abc import Iterable


class Status(enum.IntEnum):
    """What became of a point, or of a scenario's best policy."""

    OK = 0
    UNSTABLE = 1
    INVALID = 2
    FAILED = 3
    INFEASIBLE = 4


STATUS_WORDS = [status.name.lower() for status in Status]


class InputError(ValueError):
    """A file, name or value that cannot be used. The message says why."""


class MissingError(RuntimeError):
    """A library or package is not installed. The message says how to get it."""


def unknown(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices."""
    known = list(choices)
    close = difflib.get_close_matches(name, known, n=1)
    listed = ", ".join(known[:40]) + (", ..." if len(known) > 40 else "")
    hint = f" (did you mean '{close[0]}'?)" if close else ""
    rest = f"the choices are {listed}" if known else "there is none to choose from"
    return InputError(f"there is no {kind} '{name}'{hint}; {rest}")
