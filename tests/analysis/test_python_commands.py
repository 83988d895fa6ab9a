"""From the program to Python, and the script that draws the figures."""

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import qsweep
import support
from qsweep.cli import main


def script(path, text):
    path.write_text("#!/bin/sh\n" + text + "\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def bare_python(tmp_path):
    """An interpreter with no package, as python3 in a folder of its own."""
    (tmp_path / "bare").mkdir()
    return script(tmp_path / "bare" / "python3", f'exec "{sys.executable}" -E -S "$@"')


def test_the_program_passes_over_a_python_without_packages(speeds, tmp_path, bare_python):
    if subprocess.run(["/usr/bin/python3", "-c", "import h5netcdf"]).returncode:
        pytest.skip("/usr/bin/python3 lacks the packages too")
    (tmp_path / "xarray.py").write_text("raise SystemExit('the working folder hid a package')")
    env = {"PATH": f"{bare_python.parent}:{os.environ['PATH']}", "QSWEEP_PYTHON": ""}
    done = support.qsweep("export", speeds, "--at", "load=0.5", cwd=tmp_path, env=env)
    assert done.stdout.startswith("load,energy_weight,status,s1,s2,")
    assert len(done.stdout.splitlines()) == 10 and not done.stderr


def test_what_is_missing_is_named(speeds, bare_python):
    env = {"QSWEEP_PYTHON": str(bare_python)}
    message = support.qsweep("report", speeds, status=1, env=env).stderr
    assert "pip install numpy" in message and "python3-plotly" in message
    assert "--by AXIS" in support.qsweep("plot", "--help", env=env).stdout
    assert "RESULT" in support.qsweep("plot", status=2, env=env).stderr
    message = support.qsweep("plot", speeds, status=1, env={"QSWEEP_PYTHON": "/absent"}).stderr
    assert "cannot run /absent" in message


def test_a_moved_program_uses_the_package_beside_it(tmp_path):
    (tmp_path / "bin").mkdir()
    program = shutil.copy(support.QSWEEP, tmp_path / "bin")
    env = support.environment({"QSWEEP_PYTHON": sys.executable})
    alone = subprocess.run([program, "plot", "--help"], capture_output=True, text=True, env=env)
    assert alone.returncode == 1 and "the Python package is not in" in alone.stderr
    shutil.copytree(support.ROOT / "analysis/qsweep", tmp_path / "share/qsweep/python/qsweep")
    whole = subprocess.run([program, "plot", "--help"], capture_output=True, text=True, env=env)
    assert whole.stdout.startswith("usage: qsweep plot")


def test_a_closed_pipe_is_not_an_error(speeds):
    with subprocess.Popen([sys.executable, "-m", "qsweep", "export", speeds, "cost"],
                          cwd=support.ROOT / "analysis", stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as export:
        assert b"status,cost" in export.stdout.readline()
        export.stdout.close()
        assert export.stderr.read() == b"" and export.wait() == 0


def test_the_package_has_the_programs_version():
    assert support.qsweep("--version").stdout.split()[1] == qsweep.__version__


def test_the_script_draws_each_plot_line(tmp_path):
    spec = support.write_spec(tmp_path, """# Delay "soars" at $5.
# plot: response_time --x arrival_rate
# plot: power --title 'Another title'
model: onoff
parameters: {arrival_rate: [0.2, 0.5], mu: 1, setup_rate: 1}
""", "my sweep.yaml")
    subprocess.run([support.SWEEPS / "draw-figures", "-f", "svg", tmp_path / "figures", spec],
                   env=support.environment({"QSWEEP": support.QSWEEP}), check=True)
    assert 'Delay "soars" at $5<' in (tmp_path / "figures/my sweep-1.svg").read_text()
    assert ">Another title<" in (tmp_path / "figures/my sweep-2.svg").read_text()


def plot_lines(spec):
    return re.findall(r"^# plot:(.*)", spec.read_text(), re.MULTILINE)


@pytest.mark.parametrize("spec", [spec for spec in sorted(support.SWEEPS.glob("*.yaml"))
                                  if plot_lines(spec)], ids=lambda spec: spec.stem)
def test_every_shipped_figure_has_something_in_it(spec, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig",  # rendering takes most of the time
                        lambda figure, *_, **__: figures.append(figure))
    coarser = ["--set", "s1=[0.5, 1]"] if spec.stem == "demo" else []
    result = support.run(tmp_path, spec, *coarser)
    for line in plot_lines(spec):
        assert main(["plot", str(result), *shlex.split(line), "-o", str(tmp_path / "a.png")]) == 0
        for panel in figures.pop().axes:
            assert panel.has_data()
            assert not any(text.get_text().startswith("no values") for text in panel.texts)


def test_pip_installs_a_package_that_works_alone(speeds, tmp_path):
    for tool in ["pip", "setuptools", "wheel"]:
        if not importlib.util.find_spec(tool):
            pytest.skip(f"{tool} is not installed")
    sources = shutil.copytree(support.ROOT / "analysis", tmp_path / "sources",
                              ignore=shutil.ignore_patterns(".*", "build"))
    subprocess.run([sys.executable, "-m", "pip", "--isolated", "install", "--quiet", "--no-index",
                    "--no-deps", "--no-build-isolation", "--no-compile",
                    "--disable-pip-version-check", "--target", tmp_path / "site", sources],
                   check=True)
    assert (tmp_path / "site/qsweep/py.typed").exists()
    subprocess.run([sys.executable, "-m", "qsweep", "report", speeds], check=True, cwd=tmp_path,
                   env={**os.environ, "PYTHONPATH": "site", "QSWEEP_LIBRARY": "/absent.so"})
    assert "exploreFrontiers" in (tmp_path / "result.html").read_text()
