"""The recipes of docs/result-file.md, and the numbers that the tutorial quotes."""

import re
import shutil
import subprocess
import sys

import pytest

import qsweep
import support


def block(page, language, after=""):
    text = (support.ROOT / "docs" / page).read_text()
    return re.search(f"{after}.*?```{language}\n(.*?)```", text, re.DOTALL).group(1)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    spec = block("result-file.md", "yaml", "## Recipes")
    return support.run(tmp_path_factory.mktemp("recipes"), spec, output="study.h5")


@pytest.mark.parametrize("reader, language, command", [
    ("xarray", "python", [sys.executable]), ("h5py", "python", [sys.executable]),
    ("Octave", "octave", ["octave-cli", "--norc", "--no-history"]),
    ("R", "r", ["Rscript", "--vanilla"])])
def test_recipe(study, reader, language, command):
    if not shutil.which(command[0]):
        pytest.skip(f"{reader} is not installed")
    recipe = study.with_name("recipe")
    recipe.write_text(block("result-file.md", language, f"### {reader}\n"))
    printed = subprocess.run([*command, recipe], cwd=study.parent, check=True, text=True,
                             stdout=subprocess.PIPE).stdout
    power, state, k, *frontier = printed.split()

    point = support.solve("onoff", arrival_rate=0.2, mu=1, k=3, setup_rate=5, sleep_power=0.3)
    assert float(power) == pytest.approx(point["power"], 1e-14)
    best = qsweep.best_policies(study, arrival_rate=0.2).iloc[0]
    assert (state, int(k)) == (best.state, best.k)
    assert list(map(float, frontier)) == pytest.approx(
        qsweep.frontier(study, arrival_rate=0.2).power.tolist(), 1e-14)


def test_the_tutorial_quotes_what_the_sweep_gives(tmp_path):
    text = " ".join((support.ROOT / "docs/tutorial.md").read_text().split())
    result = qsweep.open(support.run(tmp_path, block("tutorial.md", "yaml")))
    best = qsweep.best_policies(result, arrival_rate=1, sla=2).iloc[0]
    tonight = result.sel(arrival_rate=1, k=1)
    first = tonight.sel(state="suspend")
    risk = result.response_time.sel(state=best.state, k=best.k, arrival_rate=0.5)
    assert f"gives {float(first.response_time):.2f} s and {float(first.power):.0f} W" in text
    assert (f"**{best.state}, and wake at `k` = {best.k}**: a mean response time of "
            f"{best.response_time:.2f} s, at {best.power:.0f} W, where staying awake takes "
            f"{float(tonight.power.sel(state='awake')):.0f} W") in text
    assert f"the response time is {float(risk):.1f} s" in text
