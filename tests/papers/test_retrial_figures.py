"""The best service rate of every curve in Figs 5 to 8 of Phung-Duc, Rogiest and Wittevrongel."""

import pytest
from support import SWEEPS, sweep

# By figure: the panel, the curve, and the best (mu, cost) with linear and with constant retrials.
OPTIMA = {
    5: [({}, "nu1", (0.8832035, 3.4844353), (1.3330221, 4.4448983)),
        ({}, "nu4", (0.8577879, 2.6815908), (0.9844306, 2.9289172)),
        ({}, "nu0.25", (0.8953914, 5.4307016), (2.2126062, 9.2932595))],
    6: [({"panel": "a"}, "nu1", (1.8900536, 1.4150953), (2.4915019, 1.6496564)),
        ({"panel": "a"}, "nu4", (1.5750065, 0.9887540), (1.7451892, 1.0559150)),
        ({"panel": "b"}, "nu1", (0.6823084, 3.7921978), (0.9151402, 5.1607578)),
        ({"panel": "b"}, "nu4", (0.6369226, 3.1167618), (0.7031891, 3.5091106))],
    7: [({"panel": "a"}, "nu1", (0.8130763, 3.5658634), (1.1690025, 4.6535597)),
        ({"panel": "a"}, "nu4", (0.7884095, 2.7846638), (0.8933171, 3.0701552)),
        ({"panel": "b"}, "nu1", (1.1722693, 1.9079640), (1.4583781, 2.5189294)),
        ({"panel": "b"}, "nu4", (1.0346940, 1.5034748), (1.1211189, 1.6964813))],
    8: [({"setup_rate": 1}, "beta1", (0.6640571, 3.8087305), (0.8767994, 5.2512716)),
        ({"setup_rate": 1}, "beta0.01", (0.7392344, 3.6605734), (1.0154510, 4.9181251)),
        ({"setup_rate": 0.25}, "beta1", (0.4773624, 4.3960729), (0.5997757, 6.3261144)),
        ({"setup_rate": 0.25}, "beta0.01", (0.7192771, 3.6953476), (0.9692097, 5.0129970))],
}


@pytest.mark.parametrize("figure", OPTIMA)
def test_every_curve_has_its_optimum(tmp_path, figure):
    result = sweep(tmp_path, SWEEPS / f"retrial-fig{figure}.yaml")
    assert result.best_mu.size == 2 * len(OPTIMA[figure])
    for panel, curve, *optima in OPTIMA[figure]:
        linear, constant = (result.sel(curve=f"{rule}-{curve}", **panel)
                            for rule in ("linear", "constant"))
        assert (linear.cost < constant.cost).all()
        for found, (mu, cost) in zip((linear, constant), optima):
            assert found.best_cost.item() == pytest.approx(cost, abs=1e-7)
            assert found.best_mu.item() == pytest.approx(mu, rel=1e-4)


def test_instant_retrials_put_the_optimum_only_roughly_at_the_root_of_tau(tmp_path):
    parameters = {"arrival_rate": 1, "mu": {"from": 0.25, "to": 4, "count": 20},
                  "retrial_rate": 1e12, "retrials": "linear", "energy_weight": [0.25, 1]}
    result = sweep(tmp_path, {"model": "retrial", "parameters": parameters, "policy": ["mu"],
                              "refine": True})
    assert result.best_mu.values == pytest.approx([1.4214742, 0.8354082], rel=1e-4)
