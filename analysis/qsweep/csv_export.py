"""Tidy CSV, written a block of rows at a time."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO, Optional

import numpy as np
import pandas as pd

from .basics import InputError
from .files import writing
from .result import FilePath, Result, Source, opened
from .selection import At, select
from .tables import best_rows, frontier_rows, surface_rows


def _text_cell(text: str) -> str:
    # A spreadsheet would run these as formulas; the apostrophe keeps them text.
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r", "\n")):
        text = "'" + text
    if any(character in text for character in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text


def _cells(column: pd.Series) -> Iterable[str]:
    # Axes repeat their values, and writing a number takes far longer than looking it up.
    codes, distinct = pd.factorize(column)
    if pd.api.types.is_numeric_dtype(column):
        texts = [repr(value).removesuffix(".0") for value in distinct.astype(float).tolist()]
    else:
        texts = [_text_cell(label) for label in distinct]
    return np.array([*texts, ""], dtype=object).take(np.asarray(codes))  # -1 is a missing value


def _write(tables: Iterable[pd.DataFrame], file: BinaryIO) -> None:
    for index, table in enumerate(tables):
        if index == 0:
            file.write((",".join(map(_text_cell, table.columns)) + "\n").encode())
        rows = zip(*(_cells(table[name]) for name in table.columns))
        file.write("".join(",".join(row) + "\n" for row in rows).encode())
    file.flush()


def _default_content(result: Result) -> list[str]:
    if result.has_best or result.has_frontier:
        return ["best" if result.has_best else "frontier"]
    if not result.surfaces:
        raise InputError(f"{result.name} has nothing to export: its spec has `store: []`, "
                         "and no `policy`")
    return result.surfaces


def _tables(result: Result, what: Sequence[str], at: At) -> Iterator[pd.DataFrame]:
    what = list(what) or _default_content(result)
    if what == ["best"]:
        return best_rows(result, select(result, at, result.scenario_axes))
    if what == ["frontier"]:
        return frontier_rows(result, select(result, at, result.scenario_axes))
    for name in what:
        if name in ("best", "frontier"):
            raise InputError(f"'{name}' is a table of its own; export it alone")
        result.check_variable(name, ["best", "frontier"])
    return surface_rows(result, what, select(result, at, result.axes))


def export(result: Source, /, *what: str, at: At = None, output: Optional[FilePath] = None) -> None:
    """Writes `"best"`, `"frontier"` or the named variables as CSV, to `output` or standard output.

    The default is the best policies, or if there are none, every surface. `at` keeps one value of
    an axis, or a list. The memory used does not grow with the result.
    """
    with opened(result) as found:
        tables = _tables(found, what, at)
        if output is None:
            sys.stdout.flush()
            _write(tables, sys.stdout.buffer)
        else:
            with writing(output, found) as file:
                _write(tables, file)
