"""Fig. 1 of Garimella and Rumyantsev, and the example chains for their general method."""

import numpy as np
import pytest
from support import SWEEPS, solve, sweep

# By arrival rate and QoS factor: p1, p2 (None if it has no effect) and the power.
OPTIMA = {
    (0.3, 1.1): (0.74990982, 0.10919708, 3484.984796),
    (0.3, 2): (0.64978172, 0.76880066, 3327.896842),
    (0.3, 5): (0.17324389, 1, 3129.512594),
    (0.3, 30): (0, None, 3056),
    (0.4, 1.1): (0.73715581, 0.07551302, 3887.359128),
    (0.4, 2): (0.65953119, 0.47264189, 3741.108034),
    (0.4, 5): (0.56298398, 0.96070337, 3578.673021),
    (0.4, 30): (0.28386770, 1, 3457.402596),
    (0.5, 1.1): (0.73019434, 0.05020838, 4293.034670),
    (0.5, 2): (0.67581277, 0.29413823, 4173.526154),
    (0.5, 5): (0.61990612, 0.51027394, 4057.653981),
    (0.5, 30): (0.57976387, 0.66323455, 3979.638383),
    (0.6, 1.1): (0.72665559, 0.02944919, 4701.777804),
    (0.6, 2): (0.69428150, 0.16638868, 4620.058100),
    (0.6, 5): (0.66542576, 0.27338816, 4549.501923),
    (0.6, 30): (0.64704346, 0.33652049, 4505.719685),
}


@pytest.fixture(scope="module")
def figure(tmp_path_factory):
    return sweep(tmp_path_factory.mktemp("fig1"), SWEEPS / "switching-fig1.yaml")


@pytest.mark.parametrize("arrival_rate, factor", OPTIMA)
def test_the_optimum(figure, arrival_rate, factor):
    p1, p2, power = OPTIMA[arrival_rate, factor]
    best = figure.sel(arrival_rate=arrival_rate, qos_factor=factor)
    assert best.best_power.item() == pytest.approx(power, rel=1e-6)
    assert best.best_p1.item() == pytest.approx(p1, abs=1e-3)
    assert p2 is None or best.best_p2.item() == pytest.approx(p2, abs=1e-3)


def test_a_looser_bound_saves_more(figure):
    assert (figure.best_mean_jobs <= figure.qos_factor * figure.best_baseline_jobs).all()
    assert (figure.best_power.diff("qos_factor") <= 1e-9).all()
    assert (figure.best_power < figure.best_baseline_power).all()
    baseline = figure.best_baseline_power.sel(qos_factor=2).values
    assert baseline == pytest.approx([3509, 3912, 4315, 4718])


def test_jobs_that_leave_in_pairs(tmp_path):
    point = sweep(tmp_path, SWEEPS / "gm1-pairs.yaml").sel(a=1)
    assert [point.mean_level, point.p_level0, point.decay_rate] == pytest.approx(
        [6.17998161927495, 0.150690387173860, 0.864196851440], rel=1e-12)
    alone = solve(SWEEPS / "gm1-pairs.yaml", "--distribution", a=1)
    np.testing.assert_allclose(alone["R"], [[0.568681668437, 0.075029667148],
                                            [0.652642148843, 0.698494626948]], atol=1e-12)
    assert alone["distribution"][1] == pytest.approx(0.088583294199 + 0.032754876463, abs=2e-12)


def test_erlang_service_in_two_environments(tmp_path):
    result = sweep(tmp_path, SWEEPS / "gm1-erlang-service.yaml")
    point = result.sel(a=0.5, turn=0.25)
    assert [point.mean_level, point.p_level0, point.decay_rate] == pytest.approx(
        [1.66133097199432, 0.357077174625260, 0.620876853991], rel=1e-12)
    assert abs(result.waiting - (result.mean_level - 1 + result.p_level0)).max() < 1e-11
