"""Figs 3 to 5, 8 and 9 of Marin and Mitrani, and the choice of a discipline."""

import pytest
from support import SWEEPS, sweep

# By figure, at arrival rates 2 and 3: mean_jobs under fcfs, las and fb.
FIGURES_3_TO_5 = {
    "fig3": ([2.2, 1.326640, 1.266667], [15.3, 6.290423, 5.85]),
    "fig4": ([3.2, 1.255361, 1.216667], [24.3, 5.419312, 5.175]),
    "fig5": ([1.7, 1.426238, 1.366667], [10.8, 7.755522, 7.2]),
}


def test_figures_3_to_5(tmp_path):
    jobs = sweep(tmp_path, SWEEPS / "mg1-fig3-to-5.yaml").mean_jobs
    for figure, rows in FIGURES_3_TO_5.items():
        for rate, row in zip((2, 3), rows):
            assert jobs.sel(jobs=figure, arrival_rate=rate).values == pytest.approx(row, abs=5e-7)
    fcfs, las, fb = (jobs.sel(discipline=name) for name in ("fcfs", "las", "fb"))
    assert ((fb < las) & (las < fcfs)).all()
    assert ((las - fb).idxmin("jobs") == "fig4").all()
    # At the two lightest loads the gap of Fig. 3 is just wider than that of Fig. 5.
    assert (las - fb).idxmax("jobs").values.tolist() == 2 * ["fig3"] + 23 * ["fig5"]


def test_merging_is_exact_in_figure_8(tmp_path):
    jobs = sweep(tmp_path, SWEEPS / "mg1-fig8.yaml").mean_jobs
    exact = jobs.sel(discipline="fb")
    assert exact.sel(arrival_rate=[1.5, 2, 2.25, 2.4]).values == pytest.approx(
        [1.242857, 2.933333, 6.054545, 15.138462], abs=5e-7)
    assert jobs.sel(discipline="fb-merged").values == pytest.approx(exact.values, rel=1e-13)


def test_merging_falls_short_in_figure_9(tmp_path):
    result = sweep(tmp_path, SWEEPS / "mg1-fig9.yaml")
    jobs = result.mean_jobs.sel(arrival_rate=[0.5, 1, 1.5, 1.7, 1.75])
    assert jobs.sel(discipline="fb").values == pytest.approx(
        [0.405556, 1.428788, 6.825000, 28.590909, 72.997436], abs=5e-7)
    assert jobs.sel(discipline="fb-merged").values == pytest.approx(
        [0.387037, 1.259091, 5.153571, 19.395455, 47.869231], abs=5e-7)


def test_the_failure_rate_decides_the_best_discipline(tmp_path):
    result = sweep(tmp_path, SWEEPS / "mg1-best-discipline.yaml")
    best = result.discipline[result.best_discipline]
    assert (best == result.cost.idxmin("discipline")).all()
    assert (best.sel(mu2=slice(None, 2.5)) == "fb").all()
    assert (best.sel(mu2=slice(2.5, None)) == "fcfs").all()
