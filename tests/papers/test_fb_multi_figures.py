"""Fig. 10 of Marin and Mitrani."""

import pytest
from support import SWEEPS, sweep

# By energy weight: the cost at K = 0 to 9.
COSTS = {
    0.5: [13.1087, 13.0973, 13.0736, 13.0540, 13.0783, 13.1936, 13.4376, 13.8347, 14.4043, 15.1725],
    1.0: [18.1064, 18.0797, 18.0069, 17.8838, 17.7452, 17.6535, 17.6734, 17.8583, 18.2561, 18.9225],
    1.5: [23.1041, 23.0621, 22.9402, 22.7136, 22.4122, 22.1135, 21.9092, 21.8820, 22.1079, 22.6725],
}


def test_figure_10(tmp_path):
    result = sweep(tmp_path, SWEEPS / "fb-multi-fig10.yaml")
    for weight, costs in COSTS.items():
        assert result.cost.sel(energy_weight=weight).values == pytest.approx(costs, abs=5e-5)
    assert result.best_K.values.tolist() == [3, 5, 7]
