"""Figs 1 to 6 of Marin, Mitrani, Elahi and Williamson."""

import numpy as np
import pytest
from support import SWEEPS, sweep

# By figure: the exact and the approximate cost at mu1 = 1 to 6, and the best mu1.
CURVES = {
    1: ([92.089, 84.626, 81.324, 82.225, 87.391, 96.819],
        [92.310, 84.771, 81.355, 82.175, 87.310, 96.758], 3.29),
    2: ([98.991, 92.904, 89.959, 90.802, 95.637, 104.530],
        [99.005, 92.916, 89.960, 90.794, 95.625, 104.521], 3.29),
    4: ([90.850, 84.003, 80.843, 81.389, 85.779, 94.092],
        [90.913, 84.052, 80.867, 81.389, 85.761, 94.062], 3.36),
}

# By figure and K: the least cost at each arrival rate, and the lower rates that give it.
POLICIES = {
    5: {1: [[98.833, 99.998, 101.746, 104.660, 110.485, 127.948]],
        2: [[12.008, 25.270, 40.856, 59.002, 81.243, 116.206], [1.5, 2, 2.5, 3, 3.5, 4]],
        3: [[10.588, 22.801, 38.193, 57.080, 80.642, 116.206], [1, 2, 2.5, 3, 3.5, 4],
            [3, 4, 4.5, 5, 6, 7]]},
    6: {1: [[50.665, 52.996, 56.493, 62.319, 73.969, 108.896]],
        2: [[10.817, 20.448, 31.708, 45.754, 65.753, 107.967], [2, 2.5, 3, 3.5, 4.5, 6]],
        3: [[10.722, 20.363, 31.708, 45.754, 65.753, 107.967], [2, 2.5, 3, 3.5, 4.5, 6],
            [5.5, 6, 7, 7, 7, 7]]},
}


def run_figure(folder, figure, *flags):
    return sweep(folder, SWEEPS / f"srpt-fig{figure}.yaml", *flags)


def to_three_decimals(values):
    return pytest.approx(values, abs=5e-4)


@pytest.mark.parametrize("figure", CURVES)
def test_cost_against_the_lowest_rate(tmp_path, figure):
    result = run_figure(tmp_path, figure)
    exact, approximate, best = CURVES[figure]
    assert result.cost.sel({"method": "exact"}).values == to_three_decimals(exact)
    assert result.cost.sel({"method": "approx"}).values == to_three_decimals(approximate)
    assert result.best_mu1.sel({"method": "exact"}).item() == pytest.approx(best, abs=5e-3)
    assert (result.best_cost < result.cost.min("mu1")).all()


def test_the_best_rate_rises_with_the_load(tmp_path):
    result = run_figure(tmp_path, 3)
    costs = [[19.906, 18.951, 25.446, 37.234, 53.643, 74.397],
             [67.980, 60.452, 59.002, 63.065, 72.214, 86.147],
             [173.965, 167.738, 163.511, 160.791, 159.654, 160.271]]
    assert result.cost.transpose("arrival_rate", "mu1").values == to_three_decimals(np.array(costs))
    assert result.best_mu1.values.tolist() == [2, 3, 5]


@pytest.mark.parametrize("figure", POLICIES)
def test_the_gain_from_each_further_level(tmp_path, figure):
    result = run_figure(tmp_path, figure)
    for levels, (costs, *rates) in POLICIES[figure].items():
        found = result.sel(K=levels)
        assert found.best_cost.values == to_three_decimals(costs)
        assert [found[f"best_mu{n}"].values.tolist() for n in range(1, levels)] == rates


@pytest.mark.parametrize("figure", POLICIES)
@pytest.mark.parametrize("levels, flags", [(2, ["--set", "mu2=[7]"]), (3, [])])
def test_the_approximation_for_three_levels_picks_the_same_rates(tmp_path, figure, levels, flags):
    found = run_figure(tmp_path, figure, "--set", "method=approx", "--set", "K=3", *flags)
    costs, *rates = POLICIES[figure][levels]
    assert found.best_cost.values == pytest.approx(costs, rel=6e-4)
    assert [found[f"best_mu{n}"].values.tolist() for n in range(1, levels)] == rates
