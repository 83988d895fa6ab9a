"""`qsweep solve --distribution`, as a user calls it. The unit tests check each term."""

import json

import numpy as np
import pytest

from support import SWEEPS, qsweep

SRPT = "srpt lambda=1 mu1=3 mu_max=7 mean_size=5 max_size=50"


def ask(point, **options):
    return qsweep("solve", *point.split(), "--distribution", "--json", cwd=SWEEPS, **options)


@pytest.mark.parametrize("point, mean", [
    ("fb lambda=2 mu1=5 mu2=1 q=0.1 K=3", "mean_jobs"),
    ("fb-multi lambda=5 mu1=1 mu2=0.2 q=0.1 m=10 K=3", "mean_jobs"),
    ("retrial lambda=1 mu=1 nu=1 retrials=constant alpha=1 beta=1", "mean_jobs"),
    ("onoff lambda=0.5 mu=1 gamma=0.3 k=3", "mean_jobs"),
    ("onoff-multi lambda=3 mu=1 m=5 setup_rate=0.5", "mean_jobs"),
    ("switching lambda=0.4 mu1=0.36 mu2=0.77 p1=0.7 p2=0.3 c0=1 c1=2 c2=5", "mean_jobs"),
    ("gm1-pairs.yaml a=1", "mean_level"),
    (SRPT, "mean_tasks"),
])
def test_a_distribution_has_its_mass_and_its_mean(point, mean):
    done = ask(point)
    got = json.loads(done.stdout)
    shares = np.array(got["distribution"])
    assert done.stderr == ""
    assert abs(1 - shares.sum()) < 1e-12
    assert shares @ np.arange(len(shares)) == pytest.approx(got[mean], rel=1e-9)


@pytest.mark.parametrize("point, reason", [
    (SRPT + " K=3 mu2=6", "with K above 2"),
    (SRPT + " method=approx", "use method=exact"),
    ("srpt lambda=0.9999999 K=1 mu_max=1 sizes=1:1", "grows too large"),
])
def test_levels_without_tasks_come_with_the_reason(point, reason):
    done = ask(point)
    got = json.loads(done.stdout)
    assert sum(got["level_probabilities"]) == pytest.approx(1, rel=1e-12)
    assert got["distribution"] is None
    assert reason in done.stderr


@pytest.mark.parametrize("point, reason", [
    ("mg1 lambda=1 mu1=5 mu2=1 q=0.1 discipline=las", "the mean number of jobs alone"),
    ("onoff lambda=0.5 mu=1 gamma=0.3 service_scv=4", "needs exponential times"),
    ("onoff-routing lambda=1 mu=1 gamma=0.3 p=0.4", "ask onoff for each"),
])
def test_a_point_without_any_is_refused_with_the_reason(point, reason):
    done = ask(point, status=2)
    assert reason in done.stderr
    assert done.stdout == ""
