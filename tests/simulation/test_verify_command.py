"""`qsweep verify` on true results, on falsified ones, and on damaged files."""

import os
import re
import shutil

import h5py
import numpy as np
import pytest

from support import qsweep, run

FB = {"mu1": 5, "mu2": 1, "q": 0.1, "K": 2}
STUDY = {
    "model": "fb",
    "parameters": {**FB, "arrival_rate": [0.5, 1, 1.5, 4], "energy_weight": [5, 20],
                   "s1": {"from": 0.2, "to": 1, "count": 5}},
    "policy": ["s1"],
    "refine": True,
    "frontier": ["mean_jobs", "power"],
    "store": ["mean_jobs", "power", "cost"],
}


def verify(path, *flags, status=0, jobs=200000):
    return qsweep("verify", path, "--jobs", jobs, "--threads", 1, *flags, status=status)


def headings(done):
    return re.findall(r"^(?:surface|best policy|frontier).*", done.stdout, re.MULTILINE)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return run(tmp_path_factory.mktemp("study"), STUDY)


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copy(study, tmp_path / "copy.h5")


def test_a_true_result_agrees_in_every_part(study):
    done = verify(study, "--points", 6)
    assert [line.split(" at ")[0] for line in headings(done)] == 2 * [
        "surface", "best policy", "frontier"]
    assert done.stdout.endswith("6 points sampled: 6 agree.\n")
    assert "arrival_rate=4" not in done.stdout
    assert re.search(r"best policy.* s1=0\.\d{6}", done.stdout), "a refined value"
    assert done.stderr == ""


def test_the_seed_decides_the_sample(study):
    first, again, other = (verify(study, "--points", 3, "--seed", seed, jobs=20000).stdout
                           for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("variable, factor", [
    ("mean_jobs", 1.1), ("mean_jobs", 0.9), ("cost", 1.1), ("best_mean_jobs", 1.1),
    ("best_objective", 0.9), ("frontier_mean_jobs", 1.1)])
def test_values_ten_percent_off_are_caught(copy, variable, factor):
    with h5py.File(copy, "r+") as file:
        file[variable][...] *= factor
    done = verify(copy, "--points", 3, status=1)
    assert re.findall(r"^  (\w+) .*DIFFERS", done.stdout, re.MULTILINE) == [variable]


def test_a_policy_that_does_not_give_its_stored_values_is_caught(copy):
    with h5py.File(copy, "r+") as file:
        file["best_s1"][...] /= 2
    assert re.search("best policy.*DIFFERS", verify(copy, "--points", 2, status=1).stdout)


def test_true_results_raise_no_alarm(tmp_path):
    """Loads run from easy to beyond judging. QSWEEP_VERIFY_RUNS asks for a longer trial."""
    parameters = {**FB, "arrival_rate": {"from": 0.1, "to": 3.3, "count": 33},
                  "s1": {"from": 0.05, "to": 1, "count": 20}}
    store = ["mean_jobs", "mean_foreground", "mean_background", "response_time", "power",
             "p_empty", "cost"]
    result = run(tmp_path, {"model": "fb", "parameters": parameters, "store": store})
    for seed in range(int(os.environ.get("QSWEEP_VERIFY_RUNS", 15))):
        assert "agree" in verify(result, "--seed", seed, jobs=60000).stdout


def test_labels_tables_and_unused_choices_lead_back_to_their_points(tmp_path):
    spec = {"model": "mg1",
            "parameters": {"arrival_rate": [0.5, 1], "mu1": 5, "q": 0.2, "phases": [1, 2],
                           "mu2": [2, 1], "discipline": ["fcfs", "srpt", "las"]},
            "tables": {"price": [{"name": "dear", "holding_weight": 3},
                                 {"name": "cheap", "holding_weight": 1}]},
            "policy": ["discipline", "mu2", "price"], "store": []}
    lines = headings(verify(run(tmp_path, spec)))
    assert len(lines) == len(set(lines)) == 4
    assert all(line.endswith("discipline=srpt price=cheap: agrees") for line in lines)


def test_saturation_is_not_a_pass(tmp_path):
    done = verify(run(tmp_path, {"model": "fb", "parameters": {**FB, "arrival_rate": 3.33},
                                 "store": ["mean_jobs"]}))
    assert "not judged: too near saturation" in done.stdout
    assert "agree" not in done.stdout
    assert "nothing was verified" in done.stderr


def test_a_result_without_values_is_not_a_pass(tmp_path):
    done = verify(run(tmp_path, {"model": "fb", "parameters": {**FB, "arrival_rate": [4, 5]}}))
    assert done.stdout == "0 points sampled.\n"
    assert "nothing was verified" in done.stderr


def test_an_approximation_has_its_error_reported(tmp_path):
    parameters = {"arrival_rate": 1, "phases": 3, "mu1": 5, "mu2": 3, "mu3": 3, "q1": 0.6,
                  "q2": 0.8, "discipline": ["fb", "fb-merged"]}
    done = verify(run(tmp_path, {"model": "mg1", "parameters": parameters}))
    error = re.search(r"mean_jobs .*approximate: error (\S+)%", done.stdout)[1]
    assert float(error) == pytest.approx(-11.9, abs=3)
    assert done.stdout.endswith("1 agrees, 1 approximate.\n")


def test_what_cannot_be_simulated_is_named(tmp_path):
    parameters = {"arrival_rate": 0.3, "mu1": 0.5, "mu2": 1, "p1": 0.5, "p2": 0.5, "c0": 1,
                  "c1": 2, "c2": 3}
    done = verify(run(tmp_path, {"model": "switching", "parameters": parameters}))
    assert re.search("decay_rate .* not checked", done.stdout)
    assert re.search("baseline_power .* agrees", done.stdout)


def replace_variable(file):
    del file["power"]
    file["power"] = np.zeros(3)


def change_spec(old, new):
    return lambda file: file.attrs.modify("spec", file.attrs["spec"].replace(old, new))


def fill(variable, value):
    return lambda file: file[variable].write_direct(np.full(file[variable].shape, value))


@pytest.mark.parametrize("damage", [
    lambda file: file.pop("best_status"),
    lambda file: file.attrs.pop("spec"),
    replace_variable,
    change_spec("count: 5", "count: 6"),
    change_spec("model: fb", "model: nothing"),
    fill("arrival_rate", 0.75),
    fill("frontier_start", 10**9),
    fill("frontier_count", -1),
])
def test_a_damaged_result_is_bad_input(copy, damage):
    with h5py.File(copy, "r+") as file:
        damage(file)
    done = verify(copy, status=2)
    assert str(copy) in done.stderr
    assert done.stdout == ""


def test_a_stored_policy_out_of_range_is_a_fault(copy):
    with h5py.File(copy, "r+") as file:
        file["best_s1"][...] = -1
    assert "but is invalid" in verify(copy, "--points", 2, status=1).stdout


def test_other_files_are_bad_input(study, tmp_path):
    (tmp_path / "short.h5").write_bytes(study.read_bytes()[:5000])
    (tmp_path / "text.h5").write_text("model: fb\n")
    h5py.File(tmp_path / "foreign.h5", "w").close()
    for name in ["short.h5", "text.h5", "foreign.h5", "missing.h5"]:
        assert name in verify(tmp_path / name, status=2).stderr
