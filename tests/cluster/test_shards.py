"""Shards merge to the bits of one run, and a merge names what is amiss."""

import shutil

import pytest

from processes import faults
from specs import CASES, EVERYTHING, speeds
from support import array_bits, assert_identical, qsweep, run, write_spec

SURFACES = {key: value for key, value in speeds(9, [1, 2]).items() if key != "policy"}


def run_shards(folder, spec, count, *flags, which=None, **options):
    for index in range(count) if which is None else which:
        qsweep("run", write_spec(folder, spec), "-o", folder / "out.h5",
               "--shard", f"{index}/{count}", *flags, **options)
    return folder / "out.h5"


@pytest.mark.parametrize("spec, count", [
    (EVERYTHING, 1), (EVERYTHING, 2), (EVERYTHING, 5), (SURFACES, 3), (CASES["labels"][0], 2),
    (CASES["cheap scenario inside the policy"][0], 3),
    ({"model": "onoff", "parameters": {"arrival_rate": [0.5], "mu": 1, "setup_rate": 1}}, 3)])
def test_merged_shards_equal_one_run(tmp_path, spec, count):
    expected = array_bits(run(tmp_path, spec))
    output = run_shards(tmp_path, spec, count)
    assert not output.exists()
    assert qsweep("info", output).stdout.count("done, not yet merged") == count
    assert qsweep("merge", output, ranks=2 if count == 5 else None).stderr == ""
    assert_identical(output, expected)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.h5", "result.h5", "spec.yaml"]
    assert "up to date" in qsweep("merge", output).stdout


def test_missing_and_unfinished_shards_are_named(tmp_path):
    output = run_shards(tmp_path, SURFACES, 8, which=[0, 2, 6])
    run_shards(tmp_path, SURFACES, 8, which=[7], env=faults("full", 9), status=1)
    assert "missing: 1, 3 to 5; unfinished: 7" in qsweep("merge", output, status=2).stderr
    run_shards(tmp_path, SURFACES, 8, which=[1, 3, 4, 5, 7])
    qsweep("merge", tmp_path / "spec.yaml", "-o", output)
    assert_identical(output, run(tmp_path, SURFACES))


def test_foreign_shards_are_named(tmp_path):
    run_shards(tmp_path, SURFACES, 3, "--set", "q=0.2", which=[0])
    output = run_shards(tmp_path, SURFACES, 3, which=[1, 2])
    refusal = qsweep("merge", output, status=2).stderr
    assert "shard-0-of-3" in refusal and "q: there 0.2; now 0.1" in refusal

    run_shards(tmp_path, SURFACES, 3, "--force", which=[0])
    run_shards(tmp_path, SURFACES, 4, which=[3])
    assert "shard-3-of-4" in qsweep("merge", output, status=2).stderr
    assert "no sound shards" in qsweep("merge", tmp_path / "other.h5", status=2).stderr


def test_damaged_shards_are_made_good(tmp_path):
    output = run_shards(tmp_path, EVERYTHING, 3)
    (tmp_path / "out.h5.shard-0-of-3" / "data").write_bytes(b"rubbish")
    (tmp_path / "out.h5.shard-1-of-3" / "data").unlink()
    (tmp_path / "out.h5.shard-2-of-3" / "journal-1-0").write_bytes(b"rubbish" * 99)
    assert "the shards are damaged" in qsweep("merge", output).stderr
    assert_identical(output, run(tmp_path, EVERYTHING))


def test_a_merge_survives_a_kill_at_any_write(tmp_path):
    spec = speeds(3, 1, parameters={"arrival_rate": 2}, frontier=["cost", "power"], store=["cost"])
    expected = array_bits(run(tmp_path, spec))
    intact, trial = tmp_path / "intact", tmp_path / "trial"
    intact.mkdir()
    run_shards(intact, spec, 2)
    for k in range(1, 1000):
        shutil.copytree(intact, trial)
        if qsweep("merge", trial / "out.h5", env=faults("kill", k), status=None).returncode == 0:
            break
        qsweep("merge", trial / "out.h5", env=faults("none"))
        assert_identical(trial / "out.h5", expected)
        shutil.rmtree(trial)
    assert 20 < k < 999
