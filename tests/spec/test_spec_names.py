"""A user's name never collides with one that a result or a command has for itself."""

import re

import h5py
import pytest

from spec_checks import GM1, ONOFF, refusal, write
from support import ROOT, qsweep, run

FULL = """\
model: onoff
parameters: {arrival_rate: [0.3, 0.5], mu: 1, timeout_rate: {from: 0, to: 1, count: 3}}
tables: {t: [{setup_rate: 1}, {setup_rate: 2}]}
policy: [timeout_rate, t]
refine: true
frontier: [power, cost]
"""

ROLES = {
    "parameter": "model: onoff\nparameters: {lambda: 0.5, mu: 1, X: 2, gamma: X}\n",
    "axis": "model: onoff\nparameters: {lambda: 0.5, mu: 1, X: [1, 2], gamma: X}\n",
    "column": "model: onoff\nparameters: {lambda: 0.5, mu: 1, gamma: X}\ntables: {t: [{X: 1}]}\n",
    "table": ONOFF + "tables: {X: [{gamma: 1}]}\n",
    "definition": ONOFF + "tables: {t: [{gamma: 1}]}\ndefine: {X: power}\n",
}


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    with h5py.File(run(tmp_path_factory.mktemp("full"), FULL)) as file:
        yield file


def names_on(page):
    return set(re.findall(r"`(\w+)`", (ROOT / "docs" / page).read_text("utf-8")))


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("name", ["coordinates", "status"])
def test_a_reserved_name_is_refused_in_every_role(tmp_path, name, role):
    assert f"has its own '{name}'" in refusal(tmp_path, ROLES[role].replace("X", name))


def test_every_attribute_is_reserved_and_in_the_manual(tmp_path, full):
    own = {name for name in full.attrs if name[0] != "_"}
    own -= set(full.attrs["fixed_parameters"].split())
    assert {"coordinates", "threads"} <= own <= names_on("result-file.md")
    for name in own:
        assert f"has its own '{name}'" in refusal(tmp_path, ROLES["parameter"].replace("X", name))


def test_no_variable_can_be_defined_again(tmp_path, full):
    assert "best_converged" in full
    for name in set(full) - {"cost"}:
        assert f"'{name}'" in refusal(tmp_path, FULL + f"define: {{{name}: power}}")


@pytest.mark.parametrize("words, name", [
    (["solve", "--distribution"], "R"), (["solve", "--distribution"], "distribution"),
    (["simulate"], "response_time_p95"), (["simulate"], "cost_halfwidth")])
def test_no_field_is_printed_twice(tmp_path, words, name):
    chain = "  local: [[0, 1], [1, 0]]\n  down: [[1, 0], [0, 1]]\n"
    spec = write(tmp_path, "spec.yaml", GM1 + chain + f"define: {{{name}: mean_level}}")
    assert name in qsweep("solve", spec, "a=0.1").stdout
    assert f"prints its own '{name}'" in qsweep(*words, spec, "a=0.1", status=2).stderr
