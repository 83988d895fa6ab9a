"""Refinement against known optima and dense grids. The papers' own optima are in tests/papers."""

import numpy as np
import pytest

from specs import EVERYTHING, span, speeds
from support import assert_identical, run, sweep

TESTBED = {"mu1": "1/2.8", "mu2": "1/1.3", "c0": 2300, "c1": 3200, "c2": 5400}


def refine_formula(tmp_path, minimize, subject_to=(), count=20, axes=("x", "y"), **more):
    """Minimises a formula over the unit box; the model only has to be stable."""
    parameters = {"arrival_rate": 0.5, "mu": 1, "setup_rate": 1,
                  **{axis: span(0, 1, count) for axis in axes}, **more}
    return sweep(tmp_path, {"model": "onoff", "parameters": parameters, "store": [],
                            "policy": [*axes, *(n for n in more if isinstance(more[n], list))],
                            "minimize": minimize, "subject_to": list(subject_to), "refine": True})


FORMULAS = {
    "curved valley": ("1 + 100 * (y - x^2)^2 + (0.7 - x)^2", [], 1),
    "close to a bound": ("1e-12 / x + x + 1e-6 * (y - 0.3)^2", [], 2e-6),
    "close to a bound, coupled": ("1 + (log(x / (1 - y)) + 3)^2 + (log(1 - y) + 9)^2", [], 1),
    "corner": ("3 - x - y", [], 1),
    "active constraint": ("x + y", ["x * y >= 0.09"], 0.6),
    "nearly flat constraint": ("x + 2 * y", ["1 + 1e-5 * x * y >= 1 + 1e-5 * 0.08"], 0.8),
    "thin band": ("(x - 1)^2 + (y - 1)^2", ["x + y >= 0.7701", "x + y <= 0.7702"],
                  2 * (1 - 0.3851) ** 2),
    "small disc": ("x + y", ["(x - 0.333)^2 + (y - 0.777)^2 <= 1e-6"], 1.11 - 2 ** 0.5 * 1e-3),
    "deep narrow basin loses on the grid":
        ("min(1 + (x - 0.2)^2, 0.99 + 300 * (x - 0.815)^2) + (y - 0.5)^2", [], 0.99),
    "kink": ("1 + max(abs(x - 0.31), 2 * abs(x + y - 0.9))", [], 1),
    "jump down at an end": ("1 + ceil(x) + (x - 0.4)^2 + (y - 0.37)^2", [], 1.16),
    "minimum behind a jump": ("1 + 0.1 * ceil(x) - 0.2 * exp(-((x - 0.03) / 0.01)^2) * ceil(x)"
                              " + (y - 0.37)^2", [], 0.9),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_known_optimum(tmp_path, name):
    minimize, subject_to, optimum = FORMULAS[name]
    result = refine_formula(tmp_path, minimize, subject_to)
    assert float(result.best_objective) == pytest.approx(optimum, rel=1e-7)
    assert not result.best_objective > result.best_grid_objective
    assert result.best_converged == 1 and result.best_status == 0
    at = {"x": float(result.best_x), "y": float(result.best_y)}
    assert all(eval(condition.replace("^", "**"), at) for condition in subject_to)


def test_an_optimum_on_an_edge_is_exactly_on_it(tmp_path):
    result = refine_formula(tmp_path, "(x - 0.123)^2 + 2 - y + 0.1 * x * y")
    assert result.best_y == 1 and float(result.best_x) == pytest.approx(0.073, abs=1e-6)


def test_a_discrete_choice_that_loses_on_the_grid_wins(tmp_path):
    result = refine_formula(tmp_path, "1 - 0.001 * n + 50 * n * (x - 0.52)^2", axes=["x"], count=11,
                            n=[0, 1])
    assert result.best_grid_objective == 1
    assert result.best_n == 1 and float(result.best_objective) == pytest.approx(0.999, rel=1e-9)


def test_lists_stay_discrete(tmp_path):
    result = refine_formula(tmp_path, "1 + (x - 0.52)^2 + (y - 0.5)^2", axes=["x"], y=[0.1, 0.7])
    assert result.best_y == 0.7


def test_infeasible_is_a_result(tmp_path):
    result = refine_formula(tmp_path, "x + y", ["x + y >= 2.5"])
    assert result.best_status == 4 and result.best_x.isnull() and result.attrs["count_no_best"] == 1


def test_a_stable_region_between_the_grid_points(tmp_path):
    result = sweep(tmp_path, {
        "model": "onoff-routing", "policy": ["p"], "refine": True,
        "parameters": {"arrival_rate": 1.99, "mu": 1, "setup_rate": 1, "p": span(0, 0.93, 20)}})
    assert (result.status == 1).all() and result.best_grid_objective.isnull()
    assert float(result.best_p) == pytest.approx(0.5, abs=1e-7)


def test_a_dense_grid_is_refined_from_its_own_winner(tmp_path):
    result = refine_formula(tmp_path,
                            "2 + x - 1.5 * exp(-((x - 0.6124)^2 + (y - 0.3077)^2) / 1e-6)",
                            count=600)
    assert result.best_objective < result.best_grid_objective < 2
    assert float(result.best_objective) == pytest.approx(2 + 0.6124 - 1.5, rel=1e-6)


def test_tiles_and_threads_change_nothing(tmp_path):
    whole = run(tmp_path, EVERYTHING, "--threads", 1)
    tiled = run(tmp_path, EVERYTHING, "--tile-size", 1, "--threads", 2, output="t.h5")
    assert_identical(tiled, whole)


def random_rows(seed, count, **ranges):
    generator = np.random.default_rng(seed)
    return [{name: float(np.exp(generator.uniform(*np.log(ends)))) for name, ends in ranges.items()}
            for _ in range(count)]


def random_problems(count):
    """For a grid of `count` values an axis: a spec, and what a feasible best policy satisfies."""
    yield ({"model": "switching",
            "parameters": {**TESTBED, "p1": span(0, 1, count), "p2": span(0, 1, count)},
            "tables": {"row": random_rows(1, 60, arrival_rate=(0.1, 0.75), factor=(1.001, 50))},
            "policy": ["p1", "p2"], "subject_to": "mean_jobs <= factor * baseline_jobs"},
           lambda r: r.best_mean_jobs <= r.factor * r.best_baseline_jobs)
    fb = speeds(count, 1, subject_to="response_time <= bound * mean_jobs_las / arrival_rate")
    fb["parameters"] = {"mu1": 5, "K": 3, "s1": span(0.01, 1.5, count), "s2": span(0, 1.5, count)}
    fb["tables"] = {"row": random_rows(2, 40, arrival_rate=(0.1, 2), mu2=(0.7, 5), q=(0.01, 0.2),
                                       energy_weight=(0.1, 300), bound=(0.8, 3))}
    yield fb, lambda r: r.best_response_time <= r.bound * r.best_mean_jobs_las / r.arrival_rate
    yield ({"model": "onoff-routing",
            "parameters": {"mu": 1, "idle_power": 0.8, "setup_power": 0.8, "p": span(0, 1, count),
                           "k1": [1, 3], "timeout_rate2": span(0, 2, count)},
            "tables": {"row": random_rows(3, 30, arrival_rate=(0.1, 1.9), setup_rate=(0.05, 5),
                                          energy_weight=(1, 100), sla=(2, 30))},
            "policy": ["p", "k1", "timeout_rate2"], "subject_to": "response_time <= sla"},
           lambda r: r.best_response_time <= r.sla)


@pytest.mark.parametrize("index", range(3))
def test_never_worse_than_a_dense_grid_and_the_same_from_it(tmp_path, index):
    (coarse, holds), (dense, _) = (list(random_problems(count))[index] for count in (20, 600))
    refined = sweep(tmp_path, {**coarse, "refine": True, "store": []})
    truth = sweep(tmp_path, {**dense, "refine": True, "store": []})
    found = refined.best_status == 0
    assert found.sum() > 20 and (found == (truth.best_status == 0)).all()
    assert holds(refined)[found].all() and refined.best_converged.all()
    assert not (refined.best_objective > truth.best_grid_objective * (1 + 1e-12)).any()
    np.testing.assert_allclose(refined.best_objective, truth.best_objective, rtol=1e-7)
