"""Real jobs on a private Slurm."""

import csv
import re

import pytest

from private_slurm import obstacle, private_slurm
from processes import faults, journals, wait_until
from specs import EVERYTHING, speeds
from support import ROOT, array_bits, assert_identical, code_blocks, run, write_spec

JOBSCRIPTS = ROOT / "jobscripts"
AWKWARD = "it's a \"$(touch hacked)\"; `touch hacked` *"
TWO_NODES = ["--nodes", 2, "--threads", 1]
# With every write slowed, it lasts long enough to be interrupted.
STUDY = speeds(60, [1, 20], refine=True, frontier=["mean_jobs", "power"], store=["cost"])
ENDLESS = speeds(1000000, 1, store=[])


@pytest.fixture(scope="module")
def cluster():
    if reason := obstacle():
        pytest.skip(f"no private Slurm: {reason}")
    with private_slurm() as started:
        yield started


@pytest.fixture
def slurm(cluster):
    yield cluster
    cluster.run("scancel", "--user=root")
    cluster.wait()


def log(folder):
    return "".join(path.read_text() for path in sorted(folder.glob("slurm-*.out")))


def test_submit_runs_the_spec_as_it_was_on_two_nodes(slurm, tmp_path):
    folder = tmp_path / AWKWARD
    folder.mkdir()
    spec = write_spec(folder, EVERYTHING, f"{AWKWARD}.yaml")
    expected = array_bits(run(tmp_path, spec, "--set", "q=0.2"))
    words = [spec.name, "--set", "q=0.2", "--nodes", 2, "--ranks-per-node", 2]
    [job] = slurm.submit(folder, *words, "--", "--hold", "--comment=two words")
    text = spec.read_text()
    spec.write_text("edited since")
    slurm.run("scontrol", "release", job)
    slurm.wait(job)
    assert slurm.field(job, "JobState") == "COMPLETED", log(folder)
    assert "on 4 ranks of 2 threads" in log(folder)
    assert_identical(folder / f"{AWKWARD}.h5", expected)
    assert list(tmp_path.rglob("hacked")) == []
    spec.write_text(text)
    assert slurm.submit(folder, *words) == []


def slow_program(folder):
    """A qsweep that is slow on a job's first start only."""
    settings = " ".join(f"{name}={value}" for name, value in faults("slow").items())
    (folder / "bin").mkdir()
    program = folder / "bin" / "qsweep"
    program.write_text(f'#!/bin/bash\nPATH=${{PATH#*:}}\n'
                       f'[[ $SLURM_RESTART_COUNT || $1 == merge ]] && exec qsweep "$@"\n'
                       f'{settings} exec qsweep "$@" --tile-size 1\n')
    program.chmod(0o755)
    return program.parent


def sbatch(slurm, folder, *words, path=None):
    search = [f"--export=ALL,PATH={path}:{slurm.settings['PATH']}"] if path else []
    return slurm.run("sbatch", "--parsable", *search, *words, cwd=folder).stdout.strip()


def test_a_warned_job_queues_again_and_ends_with_the_same_bits(slurm, tmp_path):
    expected = array_bits(run(tmp_path, STUDY))
    job = sbatch(slurm, tmp_path, "--cpus-per-task=1", JOBSCRIPTS / "hybrid.sbatch", "spec.yaml",
                 "out.h5", path=slow_program(tmp_path))
    wait_until(lambda: len(journals(tmp_path / "out.h5")) == 2)
    slurm.run("scancel", "--signal=USR1", job)
    slurm.wait(job)
    assert (slurm.field(job, "JobState"), slurm.field(job, "Restarts")) == ("COMPLETED", "1")
    assert "stopped by a signal" in log(tmp_path) and "carrying on" in log(tmp_path)
    assert_identical(tmp_path / "out.h5", expected)


def test_a_job_without_progress_is_not_queued_again(slurm, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "qsweep").write_text("#!/bin/sh\nexit 75\n")
    (tmp_path / "bin" / "qsweep").chmod(0o755)
    jobs = [sbatch(slurm, tmp_path, "--nodes=1", "--cpus-per-task=1", JOBSCRIPTS / f"{name}.sbatch",
                   "spec.yaml", name, *more, path=tmp_path / "bin")
            for name, *more in [["hybrid"], ["array", 2], ["scaling"]]]
    slurm.wait()
    for job in jobs:
        assert (slurm.field(job, "ExitCode"), slurm.field(job, "Restarts")) == ("75:0", "0")
    assert log(tmp_path).count("with more time") == 3


def test_a_cancelled_job_keeps_its_work_and_stays_cancelled(slurm, tmp_path):
    [job] = slurm.submit(tmp_path, write_spec(tmp_path, ENDLESS), *TWO_NODES)
    wait_until(lambda: len(journals(tmp_path / "spec.h5")) == 2)
    again = slurm.run("qsweep", "submit", "spec.yaml", cwd=tmp_path, status=1)
    assert "another run is writing" in again.stderr
    slurm.run("scancel", job)
    slurm.wait(job)
    assert slurm.field(job, "JobState") == "CANCELLED"
    assert "not running" in slurm.run("qsweep", "info", tmp_path / "spec.h5").stdout


def test_submit_queues_an_array_and_its_merge(slurm, tmp_path):
    expected = array_bits(run(tmp_path, EVERYTHING))
    _, merge = slurm.submit(tmp_path, "spec.yaml", "--array", 3)
    slurm.wait()
    assert slurm.field(merge, "JobState") == "COMPLETED", log(tmp_path)
    assert_identical(tmp_path / "spec.h5", expected)
    assert list(tmp_path.glob("*.shard-*")) == []


def test_the_merge_waits_for_a_shard_that_queued_again(slurm, tmp_path):
    expected = array_bits(run(tmp_path, STUDY))
    words = [JOBSCRIPTS / "array.sbatch", "spec.yaml", "out.h5", 2]
    array = sbatch(slurm, tmp_path, "--array=0-1", *words, path=slow_program(tmp_path))
    sbatch(slurm, tmp_path, f"--dependency=afterok:{array}", *words)
    wait_until(lambda: len(list(tmp_path.glob("out.h5.shard-*/journal-*"))) == 2)
    slurm.run("scancel", "--signal=USR1", array)
    slurm.wait()
    assert log(tmp_path).count("carrying on") == 2
    assert_identical(tmp_path / "out.h5", expected)


def test_the_scaling_study_times_the_sizes_that_it_lacks(slurm, tmp_path):
    words = ["--cpus-per-task=1", JOBSCRIPTS / "scaling.sbatch", write_spec(tmp_path, STUDY),
             f"{AWKWARD}.csv"]
    for nodes in [1, 2]:
        slurm.wait(sbatch(slurm, tmp_path, f"--nodes={nodes}", *words))
    with open(tmp_path / words[-1]) as table:
        one, two = [{k: float(v) for k, v in row.items()} for row in csv.DictReader(table)]
    assert (one["nodes"], one["efficiency"], two["nodes"], two["cores"]) == (1, 1, 2, 2)
    assert two["efficiency"] == pytest.approx(one["seconds"] / 2 / two["seconds"], abs=0.01)
    assert [path for path in tmp_path.iterdir() if path.is_dir()] == []


def test_copies_that_do_not_see_one_another_are_warned_of(slurm, tmp_path):
    done = slurm.run("srun", "--mpi=none", "--ntasks=2", "qsweep", "run",
                     write_spec(tmp_path, STUDY), cwd=tmp_path, status=None)
    assert "srun --mpi=pmix" in done.stderr


def test_a_refusal_by_sbatch_is_passed_on(slurm, tmp_path):
    done = slurm.run("qsweep", "submit", write_spec(tmp_path, STUDY), "--", "--partition=none",
                     cwd=tmp_path, status=1)
    assert "invalid partition" in done.stderr


def test_the_manual(slurm, tmp_path):
    for folder in ["sweeps", "jobscripts"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    blocks = [text for language, text in code_blocks(ROOT / "docs/slurm.md") if language == "slurm"]
    slurm.run("bash", "-ec", "".join(blocks), cwd=tmp_path)
    slurm.wait()
    results = set(re.findall(r"\w+\.(?:h5|csv)", "".join(blocks)))
    assert results and [name for name in results if not (tmp_path / name).exists()] == []
