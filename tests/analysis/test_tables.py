"""Opening results, and the tables of best policies and frontiers."""

import shutil
import subprocess
import time

import h5py
import numpy as np
import pandas as pd
import pytest

import qsweep
import support
from qsweep import tables


def test_best_policies_are_the_least_of_each_surface(speeds):
    cost = qsweep.open(speeds).cost
    best = qsweep.best_policies(speeds)
    assert len(best) == 6 * 9
    assert set(best[best.load > 1].status) == {"unstable"}
    for row in best[best.load < 1].itertuples():
        surface = cost.sel(load=row.load, energy_weight=row.energy_weight)
        assert row.status == "ok"
        assert row.cost == row.objective == surface.min() == surface.sel(s1=row.s1, s2=row.s2)


def test_labels_and_statuses_are_words(states, labels):
    best = qsweep.best_policies(states)
    assert set(best.status) == {"ok", "infeasible", "unstable"}
    chosen, rest = best[best.status == "ok"], best[best.status != "ok"]
    assert set(zip(chosen.state, chosen.setup_rate)) == set(zip(labels, [20, 2, 0.5]))
    assert rest.state.isna().all() and rest.k.isna().all()
    assert best.k.dtype == "Int64"


def test_labels_stay_right_in_a_cut_dataset(states, labels):
    cut = qsweep.open(states).sel(state=labels[::-1][:2], sla=[10])
    pd.testing.assert_frame_equal(qsweep.best_policies(cut), qsweep.best_policies(states, sla=10))


def test_a_frontier_is_what_no_feasible_policy_beats(states):
    here = qsweep.open(states).sel(arrival_rate=0.3)
    every = here[["response_time", "power"]].to_dataframe().reset_index()
    every = every[every.response_time <= 10].sort_values("response_time")
    want = every[every.power == every.power.cummin()]
    got = qsweep.frontier(states, arrival_rate=0.3, sla=10)
    assert len(set(got.state)) > 1
    for column in ["response_time", "power", "state", "k", "sleep_power"]:
        assert got[column].tolist() == want[column].tolist()


def test_an_empty_frontier_keeps_its_columns(speeds):
    empty = qsweep.frontier(speeds, load=1.1)
    assert empty.empty and list(empty) == ["load", "response_time", "power", "s1", "s2"]


@pytest.mark.parametrize("rows", [1, 5, 40])
def test_the_size_of_blocks_changes_nothing(states, tmp_path, monkeypatch, rows):
    def exported():
        for what in ["best", "frontier", "power"]:
            qsweep.export(states, what, at={"arrival_rate": [0.6, 1.2, 0.1]}, output=tmp_path / "t")
            yield (tmp_path / "t").read_text()

    whole = list(exported())
    monkeypatch.setattr(tables, "BLOCK_ROWS", rows)
    assert list(exported()) == whole


def test_a_value_may_be_rounded_but_not_wrong(speeds):
    assert qsweep.best_policies(speeds, load=0.5, energy_weight=3.16).energy_weight.tolist() == [
        pytest.approx(10 ** 0.5)]
    for at, words in [({"energy_weight": 3}, "the nearest is 3.16228"),
                      ({"load": 0.501}, "the nearest is 0.5"), ({"load": "high"}, "a number"),
                      ({"load": np.nan}, "no value nan"), ({"load": []}, "no value is given"),
                      ({"lod": 0.5}, "did you mean 'load'"), ({"s1": 1}, "is a policy axis"),
                      ({"mu1": 5}, "is not an axis")]:
        with pytest.raises(qsweep.InputError, match=words):
            qsweep.best_policies(speeds, **at)


def test_what_a_result_lacks_is_named(speeds, plain):
    with pytest.raises(qsweep.InputError, match="depends on load"):
        qsweep.frontier(speeds)
    with pytest.raises(qsweep.InputError, match="no `policy`"):
        qsweep.best_policies(plain)
    with pytest.raises(qsweep.InputError, match="no `frontier`"):
        qsweep.frontier(plain)


@pytest.mark.parametrize("attribute, value, words", [
    ("format_version", 2, "newer than this package"), ("complete", 0, "unfinished"),
    ("format", "other", "not a result of qsweep"), ("format_version", [1, 1], "not a result")])
def test_attributes_are_checked(plain, tmp_path, attribute, value, words):
    path = shutil.copy(plain, tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs[attribute] = value
    with pytest.raises(qsweep.InputError, match=words):
        qsweep.open(path)


def test_other_files_are_told_apart(speeds, tmp_path):
    (tmp_path / "spec.yaml").write_text("model: fb")
    (tmp_path / "cut.h5").write_bytes(speeds.read_bytes()[:20_000])
    h5py.File(tmp_path / "foreign.h5", "w").close()
    for name, words in [("absent.h5", "does not exist"), ("spec.yaml", "makes one from a spec"),
                        ("cut.h5", "cut short"), ("foreign.h5", "not a result of qsweep"),
                        (".", "not a file")]:
        with pytest.raises(qsweep.InputError, match=words):
            qsweep.open(tmp_path / name)


def test_a_run_that_was_stopped_is_unfinished(tmp_path):
    output = tmp_path / "result.h5"
    words = support.command("run", support.SWEEPS / "demo.yaml", "-o", output, "--threads", 1,
                            "--set", "store=[]")
    with subprocess.Popen(words, env=support.environment(), stderr=subprocess.DEVNULL) as run:
        while run.poll() is None and not list(tmp_path.glob("result.h5.partial/*")):
            time.sleep(0.01)
        run.kill()
    for path in [output, tmp_path / "result.h5.partial"]:
        with pytest.raises(qsweep.InputError, match="result.h5 is unfinished.*qsweep run"):
            qsweep.open(path)
