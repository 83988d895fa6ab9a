"""Figs 6 and 7 of Marin and Mitrani, and their server with nine lower speeds."""

import numpy as np
import pytest
from support import SWEEPS, sweep

FIGURE_6 = [17.7101, 17.2195, 16.8498, 16.6029, 16.4735, 16.4535, 16.5343, 16.7075, 16.9651, 17.3]

# By arrival rate: the cost at K = 1; s1 and the cost at K = 2; s1, s2 and the cost at K = 3.
FIGURE_7 = {
    0.5: (3.171895, 0.3398, 2.028433, 0.2941, 0.4310, 1.754108),
    1.0: (6.403571, 0.4071, 4.833032, 0.3654, 0.5160, 4.317411),
    1.5: (9.736364, 0.4600, 8.140353, 0.4307, 0.5877, 7.557919),
    2.0: (13.266667, 0.5096, 11.931541, 0.4941, 0.6575, 11.444281),
    2.5: (17.300000, 0.5688, 16.448472, 0.5660, 0.7437, 16.186356),
    3.0: (23.850000, 0.7015, 23.637741, 0.7032, 0.9497, 23.631640),
    3.2: (33.244444, 0.9501, 33.241735, 0.9501, 1, 33.241735),
}


def test_figure_6_and_its_true_optimum(tmp_path):
    result = sweep(tmp_path, SWEEPS / "fb-fig6.yaml")
    assert result.cost.values == pytest.approx(FIGURE_6, abs=5e-5)
    assert result.best_s1.item() == pytest.approx(0.5688, abs=1e-4)
    assert result.best_cost.item() == pytest.approx(16.448472, abs=1e-6)


def test_figure_6_does_not_identify_the_power_exponent(tmp_path):
    result = sweep(tmp_path, SWEEPS / "fb-fig6.yaml", "--set", "power_exponent=[1, 1.5, 2, 2.5, 3]")
    assert result.cost.idxmin("s1").values.tolist() == [1, 0.6, 0.6, 0.6, 0.6]
    cubic = result.sel(power_exponent=3)
    assert cubic.best_s1.item() == pytest.approx(0.6058, abs=1e-4)
    assert cubic.best_cost.item() == pytest.approx(15.747119, abs=1e-6)


def test_figure_7(tmp_path):
    result = sweep(tmp_path, SWEEPS / "fb-fig7.yaml")
    for rate, (cost1, s1, cost2, low, high, cost3) in FIGURE_7.items():
        found = result.sel(arrival_rate=rate)
        assert found.best_cost.values == pytest.approx([cost1, cost2, cost3], abs=1e-6)
        assert found.best_s1.values == pytest.approx([np.nan, s1, low], abs=1e-4, nan_ok=True)
        assert found.best_s2.values == pytest.approx([np.nan, np.nan, high], abs=1e-4, nan_ok=True)
    gain = 1 - result.best_cost.sel(K=3) / result.best_cost.sel(K=2)
    assert gain.sel(arrival_rate=[0.5, 2.5]).values == pytest.approx([0.135, 0.016], abs=5e-4)


def test_no_small_change_improves_on_nine_refined_speeds(tmp_path):
    result = sweep(tmp_path, SWEEPS / "fb-nine-speeds.yaml")
    rows, least = [], []
    for rate in result.arrival_rate.values.tolist():
        found = result.sel(arrival_rate=rate)
        speeds = {f"s{n}": found[f"best_s{n}"].item() for n in range(1, 10)}
        assert list(speeds.values()) == pytest.approx(sorted(speeds.values()), abs=1e-12)
        assert found.best_cost.item() < FIGURE_7[rate][-1] + 1e-6
        for name, speed in speeds.items():
            for nearby in (speed - 0.002, speed + 0.002):
                if nearby <= 1:
                    rows.append({"name": f"row{len(rows)}", "arrival_rate": rate, **speeds,
                                 name: nearby})
                    least.append(found.best_cost.item())
    parameters = {"mu1": 5, "mu2": 1, "q": 0.1, "K": 10, "energy_weight": 20}
    around = sweep(tmp_path, {"model": "fb", "parameters": parameters, "tables": {"row": rows}})
    assert (around.cost.values > least).all()
