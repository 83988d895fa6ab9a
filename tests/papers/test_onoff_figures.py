"""The figures and the optimal policies of Maccio and Down, for one server and for two."""

from math import inf

import numpy as np
import pytest
from support import SWEEPS, solve, sweep


def run_named(folder, name):
    return sweep(folder, SWEEPS / f"onoff-{name}.yaml")


def assert_same(got, want, rtol):
    np.testing.assert_allclose((got / want).values, 1, rtol=rtol)


def policy_line(lam, gamma, k):
    """With mu = 1 and the default powers, (response time, power) when always on and never idle.

    The timeout rates between these lie on the straight line that joins them.
    """
    x = lam / gamma
    always_on = 1 / (1 - lam), lam + 0.6 * (1 - lam)
    never_idle = (always_on[0] + 1 / gamma + (k - 1) / (2 * lam) * k / (k + x),
                  lam + (1 - lam) * x / (k + x))
    return always_on, never_idle


def test_fig2_a_light_load_waits_longer_at_large_k(tmp_path):
    result = run_named(tmp_path, "fig2-response-time")
    time = result.response_time
    assert_same(time, policy_line(result.arrival_rate, result.setup_rate, result.k)[1][0], 1e-13)
    assert (time.sel(k=1).diff("arrival_rate") > 0).all()
    assert (time.sel(k=40).diff("arrival_rate") < 0).all()


def test_figs_3_and_4_power_and_cycles(tmp_path):
    result = run_named(tmp_path, "fig3-power-and-cycles")
    lam, alpha, gamma, k = result.arrival_rate, result.timeout_rate, result.setup_rate, result.k
    share = (1 - lam) * lam / (k * alpha * gamma + alpha * lam + lam * gamma)
    assert_same(result.power, lam + share * (0.6 * gamma + alpha), 1e-13)
    assert abs(result.cycle_rate - share * alpha * gamma).max() < 1e-15
    falls = (result.power.sel(k=1).diff("timeout_rate") < 0).all("timeout_rate")
    assert falls.sum("arrival_rate").values.tolist() == [0, 2, 4]
    cycles = result.cycle_rate.sel(timeout_rate=10, setup_rate=10, k=10)
    assert cycles.values == pytest.approx(cycles.values[::-1], rel=0.02)


def test_fig5_setup_variance_matters_less_than_service_variance(tmp_path):
    time = run_named(tmp_path, "fig5-variance").response_time
    lam = time.arrival_rate
    by_service = time.sel(service_scv=10) - time.sel(service_scv=0)
    by_setup = time.sel(setup_scv=10) - time.sel(setup_scv=0)
    assert_same(by_service, 5 * lam / (1 - lam), 1e-12)
    assert_same(by_setup, 5 * lam / (time.k + 2 * lam), 1e-11)


def test_weighted_cost(tmp_path):
    result = run_named(tmp_path, "weighted-cost")
    optima = [(1, 0, 0.2, 1, None, 1.93), (20, 0, 0.2, 1, 1, 8.91666667),
              (100, 0, 0.2, 1, 2, 31.79545455), (100, 0, 0.5, 0.1, None, 82),
              (50, 10, 0.5, 2, 3, 32.03846154), (200, 0, 0.8, 0.5, 9, 177.28301887)]
    for beta1, beta2, lam, gamma, k, cost in optima:
        best = result.sel(energy_weight=beta1, cycle_weight=beta2, arrival_rate=lam,
                          setup_rate=gamma)
        assert best.best_cost.item() == pytest.approx(cost, abs=1e-8)
        assert best.best_timeout_rate == (inf if k else 0)
        assert k is None or best.best_k == k


def least_power(lam, sla):
    options = []
    for k in range(1, 9):
        (time0, power0), (time1, power1) = policy_line(lam, 1, k)
        options += [power0, power0 + (power1 - power0) * min(1, (sla - time0) / (time1 - time0))]
    return min(options)


def test_sla(tmp_path):
    result = run_named(tmp_path, "sla")
    tight, loose = (result.sel(arrival_rate=0.2, sla=sla) for sla in (1.75, 6))
    chance = tight.best_sleep_chance.item()
    assert 0.2 * chance / (1 - chance) == pytest.approx(1 / 6, rel=1e-5)
    assert (tight.best_k, loose.best_k, loose.best_sleep_chance) == (1, 2, 1)
    assert [tight.best_power, loose.best_power] == pytest.approx([0.50666667, 0.27272727], rel=1e-6)
    for lam in result.arrival_rate.values:
        for sla in result.sla.values:
            best = result.sel(arrival_rate=lam, sla=sla)
            if sla < 1 / (1 - lam):
                assert best.best_status == 4
            else:
                assert best.best_response_time <= sla
                assert best.best_power.item() == pytest.approx(least_power(lam, sla), rel=1e-6)


def test_the_energy_response_product_is_least_at_an_end(tmp_path):
    result = run_named(tmp_path, "energy-response-product")
    for lam in result.arrival_rate.values:
        for gamma in result.setup_rate.values:
            ends = [time * power for k in range(1, 9) for time, power in policy_line(lam, gamma, k)]
            best = result.best_product.sel(arrival_rate=lam, setup_rate=gamma)
            assert best.item() == pytest.approx(min(ends), rel=1e-12)
    assert set(result.best_sleep_chance.values.flat) == {0, 1}


def test_sleep_states(tmp_path):
    result = run_named(tmp_path, "sleep-states").sel(arrival_rate=0.2, energy_weight=50)
    assert result.sleep_state[result.best_sleep_state] == "light"
    assert (result.best_timeout_rate, result.best_k) == (inf, 1)
    sleeping = result.cost.sel(timeout_rate=inf)
    assert sleeping.idxmin("k").values.tolist() == [4, 2, 1]
    assert sleeping.min("k").values == pytest.approx([39.58333333, 25.33333333, 24.52692308])
    assert_same(result.cost.sel(timeout_rate=0), 35.25, 1e-14)


def test_fig6_each_panel_has_its_own_winner(tmp_path):
    cost = run_named(tmp_path, "routing-fig6").best_objective
    winners = cost.min("p").idxmin("servers")
    assert winners.values.tolist() == ["one_on", "one_on", "both_on", "both_off"]
    best_p = cost.sel(servers=winners).idxmin("p").values
    assert abs(best_p - 0.5) == pytest.approx([0.39, 0.5, 0, 0.005])


@pytest.mark.parametrize("site, weight, share, busier, other, cost", [
    ("slow_setups", 20, 0.8886971, (0, None), (inf, 5), 32.23699459),
    ("quick_setups", 25, 0.5035958, (inf, 1), (inf, 2), 45.99648227),
])
def test_the_best_routing_is_uneven(tmp_path, site, weight, share, busier, other, cost):
    best = run_named(tmp_path, "routing-optimum").sel(site=site, energy_weight=weight)
    servers = [(best[f"best_timeout_rate{i}"].item(), best[f"best_k{i}"].item()) for i in (1, 2)]
    servers = [(rate, k if rate else None) for rate, k in servers]
    p = best.best_p.item()
    assert servers == ([busier, other] if p > 0.5 else [other, busier])
    assert max(p, 1 - p) == pytest.approx(share, abs=1e-5)
    assert best.best_cost.item() == pytest.approx(cost, abs=1e-7)


def test_more_servers_shorten_the_wait_and_draw_more(tmp_path):
    result = run_named(tmp_path, "multi-servers")
    slow = result.sel(setup_rate=0.01)
    assert (slow.response_time.diff("m") < 0).all() and (slow.power.diff("m") > 0).all()
    assert_same(result.power.sel(setup_rate=inf), 30, 1e-14)
    alone = solve("onoff-multi", arrival_rate=30, mu=1, m=50, setup_rate=0.01)
    assert slow.mean_jobs.sel(m=50) == alone["mean_jobs"]
