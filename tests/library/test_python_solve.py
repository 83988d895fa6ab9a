"""qsweep.solve, the examples, and what the shared library offers and needs."""

import csv
import re
import runpy
import shutil
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import qsweep
import support

FB = {"mu1": 5, "mu2": 1, "q": 0.1}
LIBRARY = support.BUILD / "libqsweep.so"


def output_of(*words, **options):
    return subprocess.run(words, check=True, text=True, stdout=subprocess.PIPE, **options).stdout


def parsed(text):
    """A number goes in an array, where one out of range is a status and not an error."""
    try:
        return [float(text)]
    except ValueError:
        return text


@pytest.mark.parametrize("path", sorted((support.ROOT / "tests/reference").glob("*.csv")),
                         ids=lambda path: path.stem)
def test_reference_values(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    columns = list(rows[0])
    split = columns.index("status")
    for row in rows:
        given = {name: parsed(row[name]) for name in columns[:split] if row[name]}
        wanted = [name for name in columns[split + 1:columns.index("rtol")] if row[name]]
        got = qsweep.solve(path.stem, outputs=wanted, **given)
        assert qsweep.Status(got.status.item()).name.lower() == row["status"]
        for name in wanted:
            assert got[name].item() == pytest.approx(float(row[name]), float(row["rtol"]), 1e-13)


def test_broadcasting_gives_the_bits_of_a_sweep(tmp_path):
    axes = {"arrival_rate": np.linspace(0.1, 3.5, 41), "K": np.array([1, 2, 3], np.int8),
            "s1": np.linspace(0.1, 1, 600, dtype=np.float32)[::-2],
            "energy_weight": np.array([1, 7], ">f8")}
    swept = support.sweep(tmp_path, {"model": "fb", "parameters": {
        **FB, **{name: values.tolist() for name, values in axes.items()}}})
    names = ["cost", "power", "mean_jobs_las"]
    got = qsweep.solve("fb", **FB, **dict(zip(axes, np.ix_(*axes.values()))), outputs=names)
    assert got.cost.size > 1 << 16 and set(got.status.flat) == {0, qsweep.Status.UNSTABLE}
    for name in [*names, "status"]:
        want = swept[name].broadcast_like(swept.cost).transpose(*axes)
        np.testing.assert_array_equal(got[name], want)


def test_any_layout_of_an_array_will_do():
    rates = np.linspace(0.1, 3, 12).reshape(3, 4)
    packed = np.zeros(rates.shape, "i1, f8")
    packed["f1"] = rates
    want = qsweep.solve("fb", arrival_rate=rates, **FB).cost
    for same in [np.asfortranarray(rates), rates[::-1].copy()[::-1], packed["f1"], rates.tolist()]:
        np.testing.assert_array_equal(qsweep.solve("fb", arrival_rate=same, **FB).cost, want)
    assert qsweep.solve("fb", arrival_rate=np.empty((0, 2)), **FB).cost.shape == (0, 2)


def test_inputs_are_not_expanded():
    speeds = np.linspace(0.1, 1, 1000)
    tracemalloc.start()
    got = qsweep.solve("fb", λ=2, K=3, s1=speeds, s2=speeds[:, None], outputs="cost", **FB)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert list(got) == ["status", "cost"] and peak < 1.5 * got.cost.nbytes


def test_labels_and_tables_agree_with_the_program():
    disciplines = ["ps", "FCFS", "las", "ps"]
    got = qsweep.solve("mg1", arrival_rate=2, discipline=disciplines, **FB)
    assert got.cost.tolist() == [support.solve("mg1", arrival_rate=2, discipline=name, **FB)["cost"]
                                 for name in disciplines]
    srpt = {"arrival_rate": 0.1, "mu1": 0.8, "mu_max": 1}
    want = support.solve("srpt", sizes="1:0.75,17:0.25", **srpt)["cost"]
    for sizes in [{1: 0.75, 17: 0.25}, {17: 1, 1: 3}, "1:0.75,17:0.25"]:
        cost = qsweep.solve("srpt", sizes=sizes, **srpt).cost
        assert isinstance(cost, float) and cost == want


def test_threads_agree():
    def solve(_):
        return qsweep.solve("fb-multi", arrival_rate=np.linspace(1, 20, 6), m=24, **FB).cost

    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(solve, range(3))
    assert np.isfinite(first).all() and all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("model, changes, words", [
    ("mm1", {}, "there is no model 'mm1'"), ("gm1", {}, "spec file"),
    ("fb", {"speed": [1]}, "no parameter 'speed'"), ("fb", {"q": 2}, "q must be from 0 to 1"),
    ("fb", {"λ": 1}, "arrival_rate and λ are the same"), ("fb", {"K": 1.5}, "a whole number"),
    ("fb", {"q": None}, "real numbers"), ("fb", {"q": [1j]}, "real numbers"),
    ("fb", {"q": np.ma.masked_equal([0, 1], 0)}, "none masked"),
    ("fb", {"q": [0, 1], "mu1": [1, 2, 3]}, "do not broadcast"), ("fb", {"q": {1: 1}}, "a table"),
    ("fb", {"outputs": ["jobs"]}, "no output 'jobs'"), ("mg1", {"phases": 3}, "mg1 needs"),
    ("mg1", {"discipline": ["ps", "lifo"]}, "not 'lifo'")])
def test_bad_input_is_named(model, changes, words):
    with pytest.raises(qsweep.InputError, match=words):
        qsweep.solve(model, **{"arrival_rate": 1, **FB, **changes})


def test_comparators_are_listed_and_solved_on_request():
    fb = qsweep.models()["fb"]
    assert "s<n>" in fb.parameters and fb.defaults["K"] == "1" and "mean_jobs_las" in fb.comparators
    got = qsweep.solve("fb", arrival_rate=1, **FB)
    assert list(got) == ["status", *fb.metrics, "cost"]
    with pytest.raises(AttributeError, match="outputs="):
        got.mean_jobs_las


def test_the_library_is_found_in_an_installation_and_missed_without(tmp_path):
    home = tmp_path / "share/qsweep/python"
    shutil.copytree(support.ROOT / "analysis/qsweep", home / "qsweep")
    (tmp_path / "lib64").mkdir()
    shutil.copy(LIBRARY, tmp_path / "lib64/libqsweep.so.1")
    code = ("import qsweep\ntry: print(*qsweep.models())\n"
            "except qsweep.MissingError as error: print(error)")
    for library, words in [("", "fb mg1"), ("/absent.so", "solving needs the C library")]:
        env = support.environment({"QSWEEP_LIBRARY": library})
        assert output_of(sys.executable, "-c", code, cwd=home, env=env).startswith(words)


def test_the_library_exports_its_header_and_cannot_print_or_exit():
    def symbols(option):
        return {line.split()[-1].split("@")[0]
                for line in output_of("nm", "-D", option, LIBRARY).splitlines()}

    header = (support.ROOT / "library/qsweep.h").read_text()
    assert symbols("--defined-only") == set(re.findall(r"(qsweep_\w+)\(", header))
    assert not symbols("--undefined-only") & {"stdout", "stderr", "printf", "puts", "exit", "abort"}
    assert not re.search(r"NEEDED.*(mpi|hdf5|yaml)", output_of("readelf", "-d", LIBRARY))


def test_the_c_example():
    lines = output_of(support.BUILD / "examples/example_solve").splitlines()
    assert len(lines) == 6
    for speed, status, response_time, power in map(str.split, lines[1:]):
        want = support.solve("fb", arrival_rate=2, K=2, s1=speed, **FB)
        assert [status, response_time, power] == [
            "ok", f"{want['response_time']:.6f}", f"{want['power']:.6f}"]


def test_the_python_example(tmp_path, capsys):
    runpy.run_path(str(support.ROOT / "examples/solve.py"))
    table = np.loadtxt(capsys.readouterr().out.splitlines()[1:])
    parameters = {**FB, "load": table[:, 0].tolist(), "arrival_rate": "load / 0.3", "K": 2,
                  "energy_weight": [2, 10, 50], "s1": {"from": 0.001, "to": 1, "count": 20}}
    refined = support.sweep(
        tmp_path, {"model": "fb", "parameters": parameters, "policy": ["s1"], "refine": True})
    np.testing.assert_allclose(table[:, 1:], refined.best_s1.transpose("load", ...), atol=1e-4)
