"""`plan` against the run that it foretells. Its times are checked by the benchmarks."""

import json
import re

import h5py
import pytest

from specs import EVERYTHING, span, speeds
from support import SWEEPS, qsweep, run, write_spec


def plan(spec, *flags, **options):
    return json.loads(qsweep("plan", spec, "--json", *flags, **options).stdout)


@pytest.mark.parametrize("spec", sorted(SWEEPS.glob("*.yaml")), ids=lambda path: path.stem)
def test_counts_are_exact_and_the_size_is_within_a_tenth(tmp_path, spec):
    foretold = plan(spec)
    result = run(tmp_path, spec)
    assert foretold["file_bytes"] == pytest.approx(result.stat().st_size, rel=0.1)
    with h5py.File(result) as file:
        for name in ["points", "solves"]:
            assert foretold[name] == file.attrs[name]
        for axis in f"{foretold['scenario_axes']} {foretold['policy_axes']}".split():
            assert foretold[f"length_{axis}"] == len(file[axis])


def test_a_small_sweep_is_sampled_whole(tmp_path):
    foretold = plan(write_spec(tmp_path, EVERYTHING))
    with h5py.File(run(tmp_path, EVERYTHING)) as file:
        assert foretold["frontier_points"] == file["frontier_count"][()].sum()
    assert foretold["sampled_share"] == 1


def test_ten_trillion_points_are_planned_from_a_sample(tmp_path):
    spec = write_spec(tmp_path, speeds(100000, 1, parameters={"mu2": span(1, 2, 334)}, store=[],
                                       frontier=["mean_jobs", "power"]))
    foretold = plan(spec, cwd=tmp_path)
    assert foretold["solves"] > 1e13 and foretold["sampled_share"] < 1e-3
    assert foretold["frontiers_may_be_larger"] and foretold["core_hours"] > 0
    assert 0 < foretold["thread_memory_bytes"] < foretold["memory_bytes"] < 100e6
    assert list(tmp_path.iterdir()) == [spec]


def test_the_text_names_axes_and_costs(tmp_path):
    text = qsweep("plan", write_spec(tmp_path, speeds(4, [1, 2], refine=True)),
                  "--set", "q=[0.1, 0.2, 0.3]").stdout
    for line in [r"q +scenario +3 +0.1 \.\.\. 0.3", "energy_weight +scenario, no solves +2 +1, 2",
                 "s1 +policy, refined +4", "core-hours", r"file +[\d.]+ kB", "memory"]:
        assert re.search(line, text)


def test_a_mistake_is_named(tmp_path):
    spec = write_spec(tmp_path, "model: fb\nparameters:\n  arival_rate: 1\n")
    assert "spec.yaml:3" in qsweep("plan", spec, status=2).stderr
