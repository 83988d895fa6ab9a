"""Nothing is lost to a kill, a full disk or damage: the same command ends with the same bits."""

import itertools
import os
import random
import resource
import shutil
import signal
import subprocess

import pytest

from processes import faults, journals
from specs import EVERYTHING, speeds
from support import QSWEEP, array_bits, assert_identical, qsweep, run, write_spec

SMALL = speeds(4, [1, 20], parameters={"arrival_rate": [0.5, 3.5]}, refine=True,
               frontier=["mean_jobs", "power"], store=["cost", "mean_jobs_las"])


class Sweep:
    def __init__(self, folder, spec):
        self.spec = write_spec(folder, spec)
        self.expected = array_bits(run(folder, self.spec, output="unbroken.h5"))
        self.output = folder / "out.h5"
        self.work = folder / "out.h5.partial"

    def attempt(self, tile=15, threads=1, **options):
        return qsweep("run", self.spec, "-o", self.output, "--threads", threads,
                      "--tile-size", tile, **{"status": None, **options})

    def interrupt(self, tile=15):
        """Leaves the work of a run that was killed when it had nearly finished the grid."""
        for k in itertools.count(20, 10):
            shutil.rmtree(self.work, ignore_errors=True)
            assert self.attempt(tile, env=faults("kill", k)).returncode == -signal.SIGKILL
            if "100.0% of the points" in qsweep("info", self.output).stdout:
                return

    def assert_finishes(self, **options):
        done = self.attempt(**{"tile": 11, "threads": 2, "status": 0, "env": faults("none"),
                               **options})
        assert_identical(self.output, self.expected)
        assert not self.work.exists()
        self.output.unlink()
        return done


@pytest.mark.parametrize("fault", ["kill", "tear", "full"])
def test_a_fault_at_every_write(tmp_path, fault):
    sweep = Sweep(tmp_path, SMALL)
    for k in itertools.count(1):
        broken = sweep.attempt(env=faults(fault, k))
        if broken.returncode == 0:
            break
        if fault == "full":
            assert broken.returncode == 1 and "No space left" in broken.stderr, k
        else:
            assert broken.returncode == -signal.SIGKILL, k
        if sweep.output.exists():
            assert_identical(sweep.output, sweep.expected)
        sweep.assert_finishes()
    assert k > 50


def test_kills_one_after_another(tmp_path):
    sweep = Sweep(tmp_path, EVERYTHING)
    generator = random.Random(1)
    for attempts in itertools.count(1):
        done = sweep.attempt(generator.randint(2, 40), 2, env=faults("tear", 10 + 3 * attempts))
        if done.returncode == 0:
            break
    assert attempts > 5
    assert_identical(sweep.output, sweep.expected)


def test_finished_tiles_are_not_done_again(tmp_path):
    sweep = Sweep(tmp_path, EVERYTHING)
    sweep.attempt(env=faults("kill", 70))
    share = qsweep("info", sweep.output).stdout.split("; ")[1].split("%")[0]
    assert 0 < float(share) < 100
    assert f"carrying on from {share}%" in sweep.assert_finishes().stderr


def damage(path, generator):
    content = bytearray(path.read_bytes())
    place = generator.randrange(len(content))
    kind = generator.randrange(5)
    if kind == 0:
        del content[place:]
    elif kind == 1:
        content[place:place + 4000] = bytes(len(content[place:place + 4000]))
    elif kind == 2:
        content = generator.randbytes(len(content))
    elif kind == 3:
        content += generator.randbytes(100)
    else:
        for place in generator.sample(range(len(content)), 1 + len(content) // 2000):
            content[place] ^= 1 << generator.randrange(8)
    path.write_bytes(content)


@pytest.mark.parametrize("name", ["journal-1-0", "data", "manifest"])
def test_damage_to_the_work(tmp_path, name):
    sweep = Sweep(tmp_path, EVERYTHING)
    sweep.interrupt(tile=60)
    intact = shutil.move(sweep.work, tmp_path / "intact")
    generator = random.Random(name)
    for trial in range(12):
        shutil.copytree(intact, sweep.work)
        if trial == 0:
            (sweep.work / name).unlink()
        else:
            damage(sweep.work / name, generator)
        qsweep("info", sweep.output)
        sweep.assert_finishes(tile=47, ranks=2 if trial == 1 else None, env=None)


def test_repeated_and_foreign_journals_count_for_nothing(tmp_path):
    (tmp_path / "other").mkdir()
    other = Sweep(tmp_path / "other", speeds(4, [2, 20], refine=True))
    other.interrupt()
    sweep = Sweep(tmp_path, SMALL)
    sweep.interrupt(tile=7)
    first = journals(sweep.output)[0].read_bytes()
    sweep.interrupt(tile=9)
    (sweep.work / "journal-5-0").write_bytes(first)
    (sweep.work / "journal-5-1").write_bytes(first)
    shutil.copy(journals(other.output)[0], sweep.work / "journal-6-0")
    sweep.assert_finishes()


def test_a_changed_sweep_is_refused_by_name(tmp_path):
    sweep = Sweep(tmp_path, SMALL)
    sweep.interrupt()
    refusal = qsweep("run", sweep.spec, "-o", sweep.output, "--set", "q=0.2", status=2).stderr
    assert "q: there 0.1; now 0.2" in refusal and "mu1" not in refusal
    assert "carrying on" in sweep.assert_finishes().stderr

    sweep.interrupt()
    qsweep("run", sweep.spec, "-o", sweep.output, "--set", "q=0.2", "--force")
    assert_identical(sweep.output, run(tmp_path, sweep.spec, "--set", "q=0.2"))


def test_a_failed_run_keeps_the_result_that_it_was_to_replace(tmp_path):
    output = run(tmp_path, SMALL)
    before = output.read_bytes()
    for k in [1, 25, 40]:
        qsweep("run", tmp_path / "spec.yaml", "-o", output, "--set", "q=0.2", "--force",
               "--tile-size", 5, env=faults("full", k), status=1)
        assert output.read_bytes() == before


def refused_before_work(tmp_path, cause, *flags, status=1, **options):
    spec = write_spec(tmp_path, speeds(300, 1))
    done = qsweep("run", spec, "-o", tmp_path / "out.h5", *flags, status=status, **options)
    assert cause in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["spec.yaml"]


def test_space_that_cannot_be_reserved(tmp_path):
    refused_before_work(tmp_path, "No space left", env=faults("reserve"))


def test_a_limit_on_file_size(tmp_path):
    refused_before_work(tmp_path, "File too large", preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (1 << 20, 1 << 20)))


def test_a_result_larger_than_any_disk(tmp_path):
    refused_before_work(tmp_path, "not enough space: the result needs", "--set",
                        "mu1={from: 5, to: 6, count: 100000}", "--set",
                        "mu2={from: 1, to: 2, count: 100000}", status=2)


def test_a_file_system_without_locks(tmp_path):
    refused_before_work(tmp_path, "refuses locks", env=faults("locks"))
    assert run(tmp_path, SMALL, "--no-lock", env=faults("locks")).exists()


def test_a_folder_that_is_missing_or_unwritable(tmp_path):
    spec = write_spec(tmp_path, SMALL)
    assert "No such file" in qsweep("run", spec, "-o", tmp_path / "no" / "o.h5", status=1).stderr
    (tmp_path / "closed").mkdir(mode=0o555)
    # Root writes anywhere, unless it gives that right up.
    modest = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    done = subprocess.run([*modest, QSWEEP, "run", spec, "-o", tmp_path / "closed" / "o.h5"],
                          capture_output=True, text=True)
    assert done.returncode == 1 and "Permission denied" in done.stderr
