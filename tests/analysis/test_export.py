import csv
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import qsweep
from qsweep.cli import main


def exported(folder, *words):
    assert main(["export", *map(str, words), "-o", str(folder / "out.csv")]) == 0
    return pd.read_csv(folder / "out.csv", float_precision="round_trip")


def test_best_policies_are_the_default_and_read_back_exactly(speeds, tmp_path):
    pd.testing.assert_frame_equal(exported(tmp_path, speeds), qsweep.best_policies(speeds),
                                  check_exact=True)


def test_every_frontier_follows_its_scenario(speeds, tmp_path):
    table = exported(tmp_path, speeds, "frontier")
    assert len(table) == qsweep.open(speeds).sizes["frontier_point"]
    for load, rows in table.groupby("load"):
        assert np.array_equal(rows, qsweep.frontier(speeds, load=load))


def test_surfaces_of_different_shapes_line_up(speeds, tmp_path):
    names = ["mean_jobs_fcfs", "power", "cost"]
    table = exported(tmp_path, speeds, *names, "--at", "load=1.1,0.5", "--at", "s2=0.3")
    assert len(table) == 2 * 19 * 9
    assert set(zip(table.load, table.status)) == {(0.5, "ok"), (1.1, "unstable")}
    axes = ["load", "s1", "s2", "energy_weight"]
    want = qsweep.open(speeds)[names].sel({axis: table[axis].to_xarray() for axis in axes})
    for name in names:
        np.testing.assert_array_equal(table[name], want[name])


def test_without_a_policy_every_surface_is_written(plain, tmp_path):
    table = exported(tmp_path, plain)
    assert len(table) == 10 * 2 * 3 and {"cost", "mean_orbit"} < set(table)
    assert set(table.setup_rate) == {2, np.inf, 0.5}
    assert set(table.retrials) == {"linear", "constant"}


def test_labels_stay_text(states, labels, tmp_path):
    exported(tmp_path, states)
    with open(tmp_path / "out.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["state"] for row in rows} == {"'" + labels[0], *labels[1:], ""}
    assert all(row["k"].isdigit() == (row["status"] == "ok") for row in rows)
    assert set(exported(tmp_path, states, "power", "--at", f"state={labels[0]}").setup_rate) == {20}


def test_memory_does_not_grow_with_the_rows(large, tmp_path, monkeypatch):
    monkeypatch.setattr("qsweep.tables.BLOCK_ROWS", 1000)
    qsweep.export(large, at={"arrival_rate": 0.01, "energy_weight": 1}, output=tmp_path / "out.csv")
    at = {"arrival_rate": 0.01, "setup_rate": qsweep.open(large).setup_rate.values[:10]}
    tracemalloc.start()
    qsweep.export(large, at=at, output=tmp_path / "out.csv")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < (tmp_path / "out.csv").stat().st_size


@pytest.mark.parametrize("words, message", [
    (["mean_jobs"], "does not store mean_jobs; add it to `store`, or use best_mean_jobs"),
    (["powr"], "did you mean 'power'"), (["best", "cost"], "export it alone"),
    (["--at", "load"], "NAME=VALUE"), (["--at", "load=0.5", "--at", "load=0.7"], "twice")])
def test_bad_requests_leave_no_file(speeds, tmp_path, capsys, words, message):
    assert main(["export", str(speeds), *words, "-o", str(tmp_path / "out.csv")]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_outputs_that_cannot_be_written(speeds, tmp_path, capsys):
    assert main(["export", str(speeds), "-o", str(speeds)]) == 2
    assert "is the result itself" in capsys.readouterr().err
    assert main(["export", str(speeds), "-o", str(tmp_path / "absent" / "out.csv")]) == 1
    assert "absent/out.csv: No such file" in capsys.readouterr().err
