"""Small real results that the analysis tests share."""

import pytest

import support

SPEEDS = """
model: fb
parameters:
  load: [0.3, 0.5, 0.7, 0.9, 0.999, 1.1]
  arrival_rate: load / 0.3
  mu1: 5
  mu2: 1
  q: 0.1
  K: 3
  s1: {from: 0.1, to: 1, step: 0.05}
  s2: {from: 0.1, to: 1, step: 0.1}
  energy_weight: {from: 1, to: 100, count: 9, scale: log}
policy: [s1, s2]
frontier: [response_time, power]
store: [cost, response_time, power, mean_jobs_fcfs]
"""

# Labels that HTML, Plotly, Matplotlib or a spreadsheet would take for something else.
AWKWARD = ['=1+1, "µ"', "</script><b>bold</b>", "_$x^$ &lt;"]


@pytest.fixture(scope="session")
def speeds(tmp_path_factory):
    """Two continuous policy axes, a weight, and an unstable load."""
    return support.run(tmp_path_factory.mktemp("speeds"), SPEEDS)


@pytest.fixture(scope="session")
def labels():
    return AWKWARD


@pytest.fixture(scope="session")
def states(tmp_path_factory):
    """A labelled and an integer policy axis, and scenarios that are infeasible or unstable."""
    rows = [{"name": name, "setup_rate": rate, "sleep_power": power}
            for name, rate, power in zip(AWKWARD, [20, 2, 0.5], [0.5, 0.25, 0])]
    return support.run(tmp_path_factory.mktemp("states"), {
        "model": "onoff", "tables": {"state": rows},
        "parameters": {"arrival_rate": [0.1, 0.3, 0.6, 1.2], "sla": [1.3, 3, 10, 40], "mu": 1,
                       "k": {"from": 1, "to": 12, "step": 1}},
        "policy": ["state", "k"], "minimize": "power", "subject_to": ["response_time <= sla"],
        "frontier": ["response_time", "power"], "store": ["response_time", "power"]})


@pytest.fixture(scope="session")
def plain(tmp_path_factory):
    """No policy, a labelled scenario axis, and an axis that is unsorted and holds infinity."""
    return support.run(tmp_path_factory.mktemp("plain"), """
model: retrial
parameters:
  arrival_rate: {from: 0.1, to: 1, count: 10}
  mu: 1
  retrial_rate: 2
  retrials: [linear, constant]
  setup_rate: [2, inf, 0.5]
""")


@pytest.fixture(scope="session")
def large(tmp_path_factory):
    """A surface of 320 MB."""
    path = support.run(tmp_path_factory.mktemp("large"), """
model: onoff
parameters:
  arrival_rate: {from: 0.01, to: 0.99, count: 100}
  mu: 1
  setup_rate: {from: 0.1, to: 10, count: 100}
  energy_weight: {from: 1, to: 100, count: 4000}
store: [cost]
""")
    yield path
    path.unlink()
