"""The result opens in every reader, and a bad file crashes no command."""

import random
import subprocess

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr

from specs import CASES, EVERYTHING, speeds
from support import ROOT, qsweep, run

SPECS = {
    "refined": EVERYTHING,
    "table": CASES["policy table"][0],
    "labels": CASES["labels"][0],
    "no scenario axes": CASES["invalid points, no scenario"][0],
    "empty frontier": speeds(3, 1, subject_to="power < 0", frontier=["cost", "power"], store=[]),
    "no axes": "{model: onoff, parameters: {λ: 0.5, mu: 1, setup_rate: .inf},"
               " define: {größe: power}}",
}


@pytest.mark.parametrize("name", SPECS)
def test_every_reader_sees_the_same(tmp_path, name):
    path = run(tmp_path, SPECS[name])
    first, second = (xr.load_dataset(path, engine=engine) for engine in ["netcdf4", "h5netcdf"])
    xr.testing.assert_equal(first, second)
    assert first.attrs["format_version"] == 1 and first.attrs["spec"] == second.attrs["spec"]
    dump = subprocess.run(["ncdump", path], capture_output=True, text=True, check=True).stdout
    with h5py.File(path) as file:
        assert set(file) - {"frontier_point"} == set(first.variables)
        for variable in first.variables:
            stored = file[variable].asstr() if file[variable].dtype == object else file[variable]
            np.testing.assert_array_equal(stored[()], first[variable].values)
            assert first[variable].attrs["long_name"] and f"{variable}:long_name" in dump
    with netCDF4.Dataset(path, "a") as file:
        file.note = "netCDF can append"


def test_statuses_and_parameters_are_named(tmp_path):
    result = xr.load_dataset(run(tmp_path, CASES["labels"][0]))
    assert result.status.dtype == np.int8
    assert result.status.flag_meanings == "ok unstable invalid failed"
    assert result.best_status.flag_meanings.split()[4] == "infeasible"
    assert result.best_status.flag_values.tolist() == [0, 1, 2, 3, 4]
    assert result.discipline.values.tolist() == ["fcfs", "las", "ps", "fb"]
    assert (result.mean_jobs.isnull() == (result.status != 0)).all()
    assert (result.attrs["model"], result.attrs["mu1"], result.attrs["phases"]) == ("mg1", 5, 2)


def test_a_result_of_format_1_stays_readable_and_up_to_date(tmp_path):
    """The two files are as release 1.0.0 wrote them, and must never be made anew."""
    kept = ROOT / "tests" / "formats"
    copy = tmp_path / "old.h5"
    copy.write_bytes((kept / "format-1.h5").read_bytes())
    assert "C3" in qsweep("info", copy).stdout
    assert "up to date" in qsweep("run", kept / "format-1.yaml", "-o", copy).stdout
    assert qsweep("export", copy).stdout.count("\n") == 1 + 4
    again = xr.load_dataset(run(tmp_path, qsweep("info", copy, "--spec").stdout))
    for name, stored in xr.load_dataset(copy).data_vars.items():
        xr.testing.assert_allclose(again[name].transpose(*stored.dims), stored, rtol=1e-6)


def try_every_command(tmp_path, path):
    statuses = [qsweep(*words, status=None).returncode for words in [
        ["info", path], ["verify", path, "--points", 1, "--jobs", 20000], ["merge", path],
        ["run", tmp_path / "spec.yaml", "-o", path]]]
    assert set(statuses) <= {0, 1, 2}
    return statuses


@pytest.mark.parametrize("name, value, message", [
    ("format", "other", "not a qsweep result"), ("format_version", 2, "use a newer one"),
    ("complete", 0, "unfinished"), ("format_version", "one", "not a qsweep result")])
def test_a_file_that_is_not_a_finished_result(tmp_path, name, value, message):
    path = run(tmp_path, SPECS["table"])
    with h5py.File(path, "a") as file:
        file.attrs[name] = value
    assert message in qsweep("info", path, status=2).stderr
    assert try_every_command(tmp_path, path) == [2] * 4


def test_a_result_that_was_edited(tmp_path):
    path = run(tmp_path, SPECS["table"])
    with h5py.File(path, "a") as file:
        del file["best_k"], file["best_cost"]
        file["best_k"] = np.zeros((1, 1, 1, 1))
        file["best_state"][...] = 99
        file.attrs["policy_axes"] = "state k nothing"
    assert try_every_command(tmp_path, path)[0] == 2


def test_damage_crashes_nothing(tmp_path):
    path = run(tmp_path, SPECS["table"])
    intact = path.read_bytes()
    heap = intact.index(b"GCOL")  # strings live here, with no checksum
    generator = random.Random(1)
    refused = 0
    for trial in range(30):
        content = bytearray(intact[:generator.randrange(len(intact))] if trial < 5 else intact)
        for _ in range(0 if trial < 5 else 12):
            place = generator.randrange(*((len(intact),) if trial % 2 else (heap, heap + 2500)))
            content[place] = generator.randrange(256)
        path.write_bytes(content)
        refused += try_every_command(tmp_path, path)[0] == 2
    assert refused > 15
