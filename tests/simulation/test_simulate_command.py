"""`qsweep simulate`, as a user calls it."""

import json

import pytest

from support import qsweep, solve, write_spec

POINT = {"arrival_rate": 2, "mu1": 5, "mu2": 1, "q": 0.1, "K": 3, "energy_weight": 20}
WORDS = [f"{name}={value}" for name, value in POINT.items()]
PERCENTILES = ["response_time_p50", "response_time_p95", "response_time_p99"]


def simulate(*words):
    done = qsweep("simulate", *words, "--json", "--jobs", 200000)
    return json.loads(done.stdout), done.stderr


def test_json_has_the_fields_of_solve_and_their_halfwidths():
    got, warnings = simulate("fb", *WORDS, "--comparators")
    exact = solve("fb", **POINT)
    assert warnings == ""
    assert [name for name in got if not name.endswith("_halfwidth")] == [*exact, *PERCENTILES]
    for name, value in exact.items():
        if name + "_halfwidth" in got:
            assert abs(got[name] - value) < 2 * got[name + "_halfwidth"] < 0.15 * value, name
        else:
            assert got[name] == value
    assert "cost_halfwidth" in got
    assert 0 < got[PERCENTILES[0]] < got["response_time"] < got[PERCENTILES[1]]


def test_a_comparator_is_simulated_when_a_definition_needs_it(tmp_path):
    spec = write_spec(tmp_path, {"model": "fb", "parameters": {**POINT, "q": [0.1, 0.2]},
                                 "define": {"gain": "mean_jobs_fcfs - mean_jobs"}})
    got, _ = simulate(spec, "q=0.1")
    assert got["gain"] == got["mean_jobs_fcfs"] - got["mean_jobs"]
    assert got["gain_halfwidth"] > got["mean_jobs_halfwidth"]
    assert "mean_jobs_las" not in got


def test_what_cannot_be_simulated_is_left_out(tmp_path):
    spec = write_spec(tmp_path, {"model": "gm1", "parameters": {"a": 1},
                                 "chain": {"up": [["a"]], "down": [[2]]}})
    got, _ = simulate(spec)
    assert got["mean_level"] == pytest.approx(1, abs=2 * got["mean_level_halfwidth"])
    assert not {"decay_rate", *PERCENTILES} & got.keys()


def test_the_seed_decides_the_result_and_the_threads_do_not():
    one, three, other = (simulate("fb", *WORDS, "--seed", seed, "--threads", threads)[0]
                         for seed, threads in [(5, 1), (5, 3), (6, 1)])
    assert one == three
    assert one["mean_jobs"] != other["mean_jobs"]


def test_text_shows_each_interval():
    lines = qsweep("simulate", "fb", *WORDS, "--jobs", 1e5).stdout.splitlines()
    _, mean, sign, halfwidth = next(line for line in lines if line.startswith("power ")).split()
    assert sign == "+-"
    assert float(mean) == pytest.approx(solve("fb", **POINT)["power"], abs=2 * float(halfwidth))


@pytest.mark.parametrize("jobs, arrival_rate", [(1, 2), (1000, 2), (100000, 3.3)])
def test_a_short_run_is_warned_of(jobs, arrival_rate):
    done = qsweep("simulate", "fb", f"arrival_rate={arrival_rate}", *WORDS[1:], "--jobs", jobs)
    assert "too short" in done.stderr


def test_a_metric_of_rare_events_is_warned_of_by_name():
    _, warnings = simulate("fb-multi", "arrival_rate=10", "mu1=1", "mu2=1", "q=0", "m=20")
    assert "too short to trust for cycle_rate" in warnings
    assert "mean_jobs" not in warnings


@pytest.mark.parametrize("words, message", [
    (["fb", "arrival_rate=4", *WORDS[1:]], "unstable"),
    (["fb-multi", "arrival_rate=1", "mu1=5", "mu2=1", "q=0.1", "m=2", "K=2"], "invalid"),
    (["fb", *WORDS[1:]], "arrival_rate"),
    (["fb", *WORDS, "--jobs", "0"], "--jobs"),
    (["fb", *WORDS, "--seed", "-1"], "--seed"),
])
def test_bad_points_and_options_are_refused(words, message):
    done = qsweep("simulate", *words, status=2)
    assert message in done.stderr
    assert done.stdout == ""
