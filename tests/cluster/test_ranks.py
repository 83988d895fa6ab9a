"""Any number of ranks and threads gives the same arrays, and no rank ever hangs."""

import os
import signal

import pytest

from processes import children, faults, journals, started, wait_until
from specs import CASES, EVERYTHING, span, speeds
from support import array_bits, assert_identical, qsweep, run, write_spec

FEW_POINTS = {"model": "mg1", "policy": ["discipline"],
              "parameters": {"arrival_rate": 2, "mu1": 5, "mu2": 1, "q": 0.1,
                             "discipline": ["fcfs", "las"]}}
# Large enough matrices for a threaded BLAS to change the bits.
BLAS = {"model": "fb-multi", "policy": ["K"],
        "parameters": {"arrival_rate": [40, 50], "mu1": 1, "mu2": 0.2, "q": 0.1, "m": [90, 101],
                       "K": [0, 50, 89]}}
ENDLESS = speeds(100000, 1, parameters={"mu2": span(1, 2, 334)}, store=[])


@pytest.mark.parametrize("spec", [EVERYTHING, FEW_POINTS, BLAS], ids=["all", "few", "blas"])
def test_ranks_and_threads_change_nothing(tmp_path, spec):
    expected = array_bits(run(tmp_path, spec, "--threads", 1))
    for ranks in [1, 2, 3, 5]:
        for threads in [1, 2] if spec is EVERYTHING else [1 + ranks % 2]:
            assert_identical(run(tmp_path, spec, "--threads", threads, ranks=ranks), expected)


def test_only_a_pthreads_blas_is_told_to_stay_serial(tmp_path):
    """Told the same, an OpenMP one would cut our own threads to one."""
    words = ["run", write_spec(tmp_path, FEW_POINTS), "-o", tmp_path / "out.h5", "--force"]
    assert qsweep(*words, env=faults("pthreads")).stderr == "BLAS threads: 1\n"
    assert qsweep(*words, env=faults("none")).stderr == ""


def test_48_ranks_over_tcp(tmp_path):
    spec = {**CASES["many weights"][0], "refine": True}
    expected = array_bits(run(tmp_path, spec))
    assert_identical(run(tmp_path, spec, "--threads", 1, "--tile-size", 97, ranks=48,
                         env={"OMPI_MCA_btl": "self,tcp"}), expected)


def test_a_mistake_is_reported_once(tmp_path):
    spec = write_spec(tmp_path, "model: fb\nparameters:\n  arival_rate: 1\n")
    assert qsweep("run", spec, ranks=3, status=2).stderr.count("spec.yaml:3") == 1
    assert qsweep("run", spec, "--treads=2", ranks=3, status=2).stderr.count("--threads") == 1


def test_a_write_that_fails_on_the_ranks_ends_them_all(tmp_path):
    expected = array_bits(run(tmp_path, EVERYTHING))
    words = ["run", tmp_path / "spec.yaml", "-o", tmp_path / "out.h5", "--tile-size", 3]
    assert "No space left" in qsweep(*words, ranks=3, env=faults("full", 60), status=1).stderr
    qsweep(*words, ranks=2)
    assert_identical(tmp_path / "out.h5", expected)


def test_more_threads_than_cpus_get_a_warning(tmp_path):
    words = ["run", write_spec(tmp_path, FEW_POINTS), "-o", tmp_path / "out.h5", "--force"]
    one_cpu = {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])}
    assert "2 threads but may use only 1" in qsweep(*words, "--threads", 2, **one_cpu).stderr
    assert qsweep(*words, **one_cpu).stderr == ""


def peak_megabytes(pid):
    with open(f"/proc/{pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1000


@pytest.mark.parametrize("number, target", [
    (signal.SIGUSR1, "alone"), (signal.SIGTERM, "alone"), (signal.SIGINT, "alone"),
    (signal.SIGUSR1, "launcher"), (signal.SIGTERM, 0), (signal.SIGINT, 2)])
def test_a_signal_stops_ten_trillion_points_with_the_work_kept(tmp_path, number, target):
    output = tmp_path / "out.h5"
    ranks = None if target == "alone" else 3
    with started("run", write_spec(tmp_path, ENDLESS), "-o", output, ranks=ranks) as process:
        wait_until(lambda: len(journals(output)) == (ranks or 1))
        assert max(map(peak_megabytes, children(process) or [process.pid])) < 100
        assert "running" in qsweep("info", output).stdout
        os.kill(process.pid if isinstance(target, str) else children(process)[target], number)
        assert process.wait(60) == 75
        assert "the same command carries on" in process.stderr.read()
    assert not output.exists()
    assert "not running" in qsweep("info", output).stdout


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_carries_on_with_other_ranks(tmp_path, number):
    spec = speeds(150, [1, 20], refine=True, frontier=["mean_jobs", "power"], store=["cost"])
    expected = array_bits(run(tmp_path, spec))
    output = tmp_path / "out.h5"
    words = ["run", tmp_path / "spec.yaml", "-o", output]
    with started(*words, "--tile-size", 1, ranks=3) as process:
        wait_until(lambda: len(journals(output)) == 3)
        for pid in children(process) if number == signal.SIGKILL else [process.pid]:
            os.kill(pid, number)
        assert process.wait(60) != 0
    assert "carrying on" in qsweep(*words, ranks=2).stderr
    assert_identical(output, expected)


def test_a_stop_does_not_wait_for_a_slow_point(tmp_path):
    spec = {"model": "fb-multi", "parameters": {"arrival_rate": span(500, 600, 20), "mu1": 1,
                                                "mu2": 0.2, "q": 0.1, "m": 1024}}
    output = tmp_path / "out.h5"
    with started("run", write_spec(tmp_path, spec), "-o", output, "--threads", 1) as process:
        wait_until(lambda: len(os.listdir(f"/proc/{process.pid}/task")) > 1)
        process.terminate()
        assert process.wait(60) == 75
    assert journals(output) == []


def test_two_runs_never_write_one_output(tmp_path):
    words = ["run", write_spec(tmp_path, ENDLESS), "-o", tmp_path / "out.h5", "--threads", 1]
    with started(*words) as first:
        wait_until(lambda: journals(tmp_path / "out.h5"))
        assert "another run is writing" in qsweep(*words, "--force", status=1).stderr
        assert first.poll() is None and len(journals(tmp_path / "out.h5")) == 1
