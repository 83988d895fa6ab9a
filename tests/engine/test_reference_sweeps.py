"""Every reference row holds through `solve`, and as a row of a table inside a sweep."""

import csv
import itertools

import numpy as np
import pytest

from support import ROOT, solve, sweep

FILES = sorted((ROOT / "tests" / "reference").glob("*.csv"))
STATUSES = ["ok", "unstable", "invalid", "failed"]


def read_rows(path):
    """Each row as its parameters, status, metrics and tolerance."""
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    status, rtol = header.index("status"), header.index("rtol")
    for row in rows:
        cells = list(zip(header, row))
        yield ({name: text for name, text in cells[:status] if text}, row[status],
               {name: float(text) for name, text in cells[status + 1:rtol] if text},
               float(row[rtol] or 0))


def assert_holds(got, metrics, rtol):
    for name, want in metrics.items():
        np.testing.assert_allclose(float(got[name]), want, rtol=rtol, atol=1e-13, err_msg=name)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_rows_hold_alone_and_in_a_sweep(tmp_path, path):
    rows = sorted(read_rows(path), key=lambda row: list(row[0]))
    for _, alike in itertools.groupby(rows, key=lambda row: list(row[0])):
        alike = list(alike)
        result = sweep(tmp_path, {"model": path.stem, "parameters": {},
                                  "tables": {"row": [row[0] for row in alike]}})
        for index, (parameters, status, metrics, rtol) in enumerate(alike):
            alone = solve(path.stem, **parameters)
            swept = result.isel(row=index)
            assert alone["status"] == STATUSES[int(swept.status)] == status, parameters
            assert_holds(alone, metrics, rtol)
            assert all(float(alone[name]) == swept[name] for name in metrics), parameters
