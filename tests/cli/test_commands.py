"""The commands as a user meets them."""

import json
import os
import pty
import re
import signal

import pytest

from processes import started
from specs import CASES, span, speeds
from support import ROOT, assert_identical, qsweep, run, solve, write_spec

POINT = ["arrival_rate=2.5", "mu1=5", "mu2=1", "q=0.1"]


def listed(*words):
    return re.findall(r"^ {0,2}([a-z][\w-]*) {2,}", qsweep(*words).stdout, re.MULTILINE)


def test_every_command_has_help():
    commands = listed("--help")
    assert {"run", "solve", "models", "plan", "info", "submit", "merge", "simulate", "verify",
            "plot", "report", "export"} <= set(commands)
    for command in commands:
        assert f"qsweep {command}" in qsweep(command, "--help").stdout
    assert re.match(r"qsweep \d+\.\d+\.\d+", qsweep("--version").stdout)
    assert "Usage" in qsweep(status=2).stderr


@pytest.mark.parametrize("words, message", [
    (["rnu"], "did you mean 'run'"),
    (["run"], "needs SPEC"),
    (["run", "a.yaml", "b.yaml"], "unexpected argument 'b.yaml'"),
    (["run", "missing.yaml"], "missing.yaml"),
    (["run", "a.yaml", "--treads", "2"], "did you mean '--threads'"),
    (["run", "a.yaml", "-output", "b.h5"], "did you mean '--output'"),
    (["run", "a.yaml", "--threads", "0"], "whole number from 1"),
    (["run", "a.yaml", "--threads=two"], "not 'two'"),
    (["run", "a.yaml", "-o", "--force"], "--output needs a value"),
    (["run", "a.yaml", "--force=yes"], "takes no value"),
    (["run", "a.yaml", "--shard", "2/2"], "from 0 to N - 1"),
    (["run", "a.yaml", "--shard", "-1/2"], "from 0 to N - 1"),
    (["models", "fbmulti"], "did you mean 'fb-multi'"),
    (["solve", "fb", *POINT[1:], "arival_rate=1"], "did you mean 'arrival_rate'"),
    (["solve", "fb", *POINT[:3]], "'q'"),
    (["solve", "mg1", *POINT, "discipline=fcfs", "--distribution"], "has none here"),
    (["info", "missing.h5"], "No such file"),
    (["merge"], "needs a RESULT"),
])
def test_a_mistake_exits_2_and_says_why(tmp_path, words, message):
    done = qsweep(*words, status=2, cwd=tmp_path)
    assert message in done.stderr and done.stdout == ""
    assert list(tmp_path.iterdir()) == []


def test_solve_prints_one_flat_object():
    point = json.loads(qsweep("solve", "fb", "λ=2.5", *POINT[1:], "c2=20", "--json").stdout)
    assert list(point)[:2] == ["status", "arrival_rate"] and list(point)[-1] == "cost"
    assert point["cost"] == pytest.approx(17.3, rel=1e-14)

    point = solve("onoff", "--distribution", arrival_rate=2, mu=1, setup_rate=1)
    assert point["status"] == "unstable" and point["timeout_rate"] == "inf"
    assert point["cost"] is point["distribution"] is None
    point = solve("mg1", arrival_rate=1, mu1=5, mu2=1, q=0.1, discipline="LAS")
    assert point["discipline"] == "las"
    assert re.search(r"^mean_jobs +2.3$", qsweep("solve", "fb", *POINT).stdout, re.MULTILINE)


def test_solve_gives_a_distribution_and_a_rate_matrix():
    point = solve("onoff", "--distribution", arrival_rate=1, mu=2, setup_rate="inf")
    assert point["distribution"][:3] == pytest.approx([0.5, 0.25, 0.125], rel=1e-14)
    assert 0 <= 1 - sum(point["distribution"]) < 1e-12


@pytest.mark.parametrize("model", listed("models"))
def test_a_model_page_shows_its_descriptor(model):
    page = (ROOT / "docs" / "models" / f"{model}.md").read_text()
    assert qsweep("models", model, "--markdown").stdout.strip() in page


def test_an_existing_file_is_kept_without_force(tmp_path):
    spec = write_spec(tmp_path, speeds(4, 1))
    output = tmp_path / "spec.h5"
    for content in [b"", b"my notes"]:
        output.write_bytes(content)
        assert "--force" in qsweep("run", spec, cwd=tmp_path, status=2).stderr
        assert output.read_bytes() == content
    qsweep("run", spec, "--force", cwd=tmp_path)
    content = output.read_bytes()
    assert "up to date" in qsweep("run", spec, "--set", "mu1=10/2", cwd=tmp_path).stdout
    refusal = qsweep("run", spec, "--set", "mu1=6", "--set", "s0=0.1", cwd=tmp_path,
                     status=2).stderr
    assert "mu1: there 5; now 6" in refusal and "s0: there 0; now 0.1" in refusal
    assert output.read_bytes() == content
    for other in [tmp_path, spec, "/dev/null"]:
        qsweep("run", spec, "-o", other, "--force", status=2)
    assert sorted(tmp_path.iterdir()) == [output, spec]


def test_the_summary_counts_statuses_and_names_policies(tmp_path):
    spec = write_spec(tmp_path, CASES["policy table"][0])
    summary = qsweep("run", spec, cwd=tmp_path).stdout
    assert "27 solves: 18 ok, 9 unstable, 0 invalid, 0 failed" in summary
    assert re.search(r"0.2 +50 +C3 +1 +24.5269 +ok", summary)
    assert summary.split("\n\n")[-1] in qsweep("info", tmp_path / "spec.h5").stdout


def test_a_failed_point_does_not_end_a_sweep(tmp_path):
    spec = {"model": "retrial",
            "parameters": {"arrival_rate": [1, 1e30], "mu": 1, "retrial_rate": 1,
                           "retrials": "linear", "power_exponent": 16}}
    done = qsweep("run", write_spec(tmp_path, spec), cwd=tmp_path)
    assert "1 ok, 0 unstable, 0 invalid, 1 failed" in done.stdout and "failed at 1" in done.stderr


def test_a_result_holds_the_spec_that_runs_it_again(tmp_path):
    first = run(tmp_path, CASES["policy table"][0], "--set", "k=[1, 5]")
    again = run(tmp_path, qsweep("info", first, "--spec").stdout, output="again.h5")
    assert_identical(again, first)


def test_too_large_a_frontier_is_refused(tmp_path):
    spec = {"model": "onoff", "policy": ["x"], "frontier": ["up", "down"], "store": [],
            "parameters": {"arrival_rate": 0.5, "mu": 1, "setup_rate": 1, "x": span(0, 1, 2200000)},
            "define": {"up": "x", "down": "-x"}}
    refusal = qsweep("run", write_spec(tmp_path, spec), cwd=tmp_path, status=2).stderr
    assert "more than 2097152" in refusal


PROGRESS = r"\d+% of 30 G points, [\d.]+ [kMG]/s, .* left"


def test_progress_is_a_bar_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()
    spec = write_spec(tmp_path, speeds(100000, 1, store=[]))
    with started("run", spec, "--threads", 1, cwd=tmp_path, stderr=theirs) as process:
        os.close(theirs)
        shown = ""
        while not re.search(r"\rsweeping \[[# ]+\] +" + PROGRESS, shown):
            shown += os.read(ours, 1000).decode()
        process.send_signal(signal.SIGINT)
    os.close(ours)
    assert "\n" not in shown


def test_progress_is_a_line_in_a_log(tmp_path):
    spec = write_spec(tmp_path, speeds(100000, 1, store=[]))
    with started("run", spec, "--threads", 1, cwd=tmp_path) as process:
        assert re.fullmatch(f"qsweep: sweeping: +{PROGRESS}\n", process.stderr.readline())
