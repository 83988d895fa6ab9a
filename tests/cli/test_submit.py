"""`submit` up to the call of sbatch, which is a mock here; tests/slurm has the real one."""

import subprocess

import pytest

from specs import speeds
from support import QSWEEP, qsweep, write_spec

SPEC = speeds(4, 1)


@pytest.fixture
def submit(tmp_path):
    """Runs it with a PATH that holds only the mock, which keeps its words and its input."""
    write_spec(tmp_path, SPEC)
    (tmp_path / "bin").mkdir()
    mock = tmp_path / "bin" / "sbatch"
    mock.write_text('#!/bin/sh\necho "$@" >>calls\n/bin/cat >script\n'
                    'echo "2 projects to bill"\necho "41;cluster"\n')
    mock.chmod(0o755)
    return lambda *words, **options: qsweep("submit", "spec.yaml", *words, cwd=tmp_path,
                                            env={"PATH": str(mock.parent)}, **options)


def directives(script):
    return [line.split(" ", 1)[1] for line in script.splitlines() if line.startswith("#SBATCH")]


def test_a_dry_run_prints_the_script_and_writes_nothing(submit, tmp_path):
    script = submit("--dry-run", "--nodes", 3, "--ranks-per-node", 2, "--threads", 8, "--time",
                    "1-12:00", "--", "-p", "long").stdout
    assert directives(script) == [
        "--job-name=qsweep-spec.h5", "--nodes=3", "--ntasks-per-node=2", "--cpus-per-task=8",
        "--time=1-12:00", "--signal=USR1@90", "--requeue", "--open-mode=append", "-p long"]
    assert "--exclusive" in directives(submit("--dry-run").stdout)
    assert "--array=0-4" in directives(submit("--dry-run", "--array", 5).stdout)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bin", "spec.yaml"]


@pytest.mark.parametrize("name", ["a b", "it's", '$(touch x) `touch x` "q" \\ * ~', "-n",
                                  "a\r\n#SBATCH --nodes=9\ntouch x", "größe"])
def test_paths_and_values_stay_text(submit, tmp_path, name):
    script = submit("--dry-run", f"--output={name}", "--set", "q=0.2 # it's $HOME", "--threads", 1,
                    "--", f"--comment={name}").stdout
    assert "--nodes=9" not in directives(script)
    srun = "srun() { printf '%s\\0' \"${@:4}\"; }; SLURM_CPUS_PER_TASK=1 SLURM_NTASKS=1\n"
    words = subprocess.run(["bash", "-c", srun + script], cwd=tmp_path, capture_output=True).stdout
    assert words.decode().split("\0")[:-1] == [QSWEEP, "run", f"{tmp_path}/spec.yaml", "-o",
                                               f"{tmp_path}/{name}", "--set", "q=0.2 # it's $HOME"]
    assert not (tmp_path / "x").exists()


def test_the_merge_depends_on_the_array(submit, tmp_path):
    assert submit("--array", 4, "--", "--account=a").stdout.count("job 41") == 2
    assert (tmp_path / "calls").read_text().splitlines() == [
        "--parsable --account=a",
        "--parsable --account=a --dependency=afterok:41 --kill-on-invalid-dep=yes"]
    assert not any("--array" in line for line in directives((tmp_path / "script").read_text()))


@pytest.mark.parametrize("words, status, cause", [
    (["--time", "2h"], 2, "--time must be"),
    (["--time", "1\ntouch x"], 2, "--time must be"),
    (["--nodes", 0], 2, "--nodes must be"),
    (["--set", "arival_rate=1"], 2, "arrival_rate"),
    (["--", "--array=0-3"], 2, "before the --"),
    (["-o", "nowhere/out.h5"], 1, "cannot write"),
    (["-o", "bin"], 2, "a folder")])
def test_a_mistake_is_refused_before_it_is_queued(submit, tmp_path, words, status, cause):
    assert cause in submit(*words, status=status).stderr
    assert not (tmp_path / "calls").exists()


def test_what_is_there_already_is_seen_before_the_queue(submit, tmp_path):
    qsweep("run", "spec.yaml", "--shard", "0/2", cwd=tmp_path)
    assert "split into 2" in submit("--array", 3, status=2).stderr
    assert "q: there" in submit("--array", 2, "--set", "q=0.3", status=2).stderr
    qsweep("run", "spec.yaml", cwd=tmp_path)
    assert "up to date" in submit().stdout
    assert "q: there" in submit("--set", "q=0.3", status=2).stderr
    assert not (tmp_path / "calls").exists()
    submit("--set", "q=0.3", "--force")
    assert "options=(--force)" in (tmp_path / "script").read_text()
    [copy] = tmp_path.glob("spec.h5.*.yaml")
    assert "q: 0.3" in copy.read_text()


def test_without_slurm_it_says_what_to_do(submit, tmp_path):
    (tmp_path / "bin" / "sbatch").unlink()
    assert "use qsweep run" in submit(status=1).stderr
