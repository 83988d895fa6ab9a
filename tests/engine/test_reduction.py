"""Best policies and frontiers equal a brute force, and do not depend on where tiles end."""

import numpy as np
import pytest
import xarray as xr

from brute_force import assert_best_is_right, assert_frontier_is_right
from specs import CASES, span, speeds
from support import array_bits, assert_identical, run, solve, sweep


@pytest.mark.parametrize("case", CASES)
def test_against_brute_force(tmp_path, case):
    spec, objective, feasible = CASES[case]
    path = run(tmp_path, spec, "--threads", 1)
    result = xr.load_dataset(path)
    allowed = feasible(result) if feasible else True
    assert_best_is_right(result, objective(result) if objective else result.cost, allowed)
    if "frontier" in spec:
        assert_frontier_is_right(result, allowed)
    for status, name in enumerate(["ok", "unstable", "invalid", "failed"]):
        assert result.attrs["count_" + name] == (result.status == status).sum()
    assert result.attrs["count_no_best"] == (result.best_status != 0).sum()

    for size in [7, 601] if result.attrs["solves"] < 20000 else [601, 5003]:
        tiled = run(tmp_path, spec, "--tile-size", size, "--threads", 2, output="t.h5")
        assert_identical(tiled, path)
    without_surfaces = array_bits(run(tmp_path, spec, "--set", "store=[]", output="bare.h5"))
    assert "status" not in without_surfaces
    assert without_surfaces.items() <= array_bits(path).items()


@pytest.mark.parametrize("case", ["many weights", "three terms", "invalid points, no scenario"])
def test_vector_paths_agree(tmp_path, case):
    widest = run(tmp_path, CASES[case][0])
    for path in ["portable", "avx2"]:
        assert_identical(run(tmp_path, CASES[case][0], output=path + ".h5",
                             env={"QSWEEP_VECTOR_PATH": path}), widest)


def test_surfaces_have_only_the_axes_they_depend_on(tmp_path):
    result = sweep(tmp_path, CASES["policy that reaches no solver"][0])
    solver = {"arrival_rate", "s1", "s2"}
    assert set(result.status.dims) == set(result.power.dims) == solver
    assert set(result.bill.dims) == solver | {"cooling"}
    assert set(result.cost.dims) == solver | {"cooling", "energy_weight"}
    assert result.mean_jobs_las.dims == result.frontier_count.dims == ("arrival_rate",)
    np.testing.assert_array_equal(result.fee, [2, 4, 8])
    assert result.attrs["solves"] == 3 * 5 * 6

    point = solve("fb", arrival_rate=2.5, mu1=5, mu2=1, q=0.1, K=3, s1=1, s2=0.05)
    cell = result.sel(arrival_rate=2.5, s1=1, s2=0.05, cooling=2, energy_weight=9)
    assert [cell.mean_jobs, cell.mean_jobs_las] == [point["mean_jobs"], point["mean_jobs_las"]]
    assert cell.cost == point["mean_jobs"] + 9 * (point["power"] / 2 + 0.05 * 2)


def test_a_choice_that_the_point_does_not_use_is_nan(tmp_path):
    result = sweep(tmp_path, speeds(6, 20, parameters={"K": [1, 2, 3]}, frontier=["cost", "power"]))
    best = result.sel(arrival_rate=2.5)
    assert best.best_s1.isnull().values.tolist() == [True, False, False]
    assert best.best_s2.isnull().values.tolist() == [True, True, False]
    first = int(best.frontier_start.sel(K=2))
    assert result.frontier_s2[first].isnull() and result.frontier_s1[first].notnull()


def test_a_policy_table_reports_its_row_and_columns(tmp_path):
    result = sweep(tmp_path, CASES["policy table"][0])
    assert result.setup_rate.dims == ("state",) and "setup_rate" in result.coords
    best = result.sel(arrival_rate=0.2, energy_weight=50)
    assert result.state.values[int(best.best_state)] == "C3" and best.best_setup_rate == 5
    assert (result.best_state.sel(arrival_rate=1.2) == -1).all()


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("weights", [1, span(1, 9, 9)])
def test_nan_never_wins_or_passes(tmp_path, weights, refine):
    def best_s1(**keys):
        result = sweep(tmp_path, speeds(24, weights, refine=refine, **keys))
        return result.best_s1.sel(arrival_rate=0.5)

    assert (best_s1(minimize="cost + 9 * sqrt(s1 - 0.7)") >= 0.7).all()
    assert (best_s1(minimize="min(0, log(s1 - 0.7)) * 0 + cost + 9 * s1") >= 0.7).all()
    assert (best_s1(minimize="cost + 9 * s1", subject_to="sqrt(s1 - 0.7) != 5") >= 0.7).all()
    assert best_s1(minimize="cost + sqrt(-power)").isnull().all()


def test_infinite_terms_are_priced_like_any_other(tmp_path):
    spec = speeds(24, span(0, 8, 9), define={"strain": "power / floor(2 * s1)"},
                  minimize="mean_jobs + energy_weight * strain", frontier=["mean_jobs", "strain"])
    result = sweep(tmp_path, spec)
    assert np.isinf(result.strain).any()
    assert_best_is_right(result, result.mean_jobs + result.energy_weight * result.strain)
    assert_frontier_is_right(result)
