"""However a spec is written or saved, it gives the same result."""

import json
import re

import pytest
import yaml

from spec_checks import FB, ONOFF, SRPT, outcome, write
from support import ROOT, solve, sweep

CLEAN = """\
# Coût d'un réglage
model: mg1
parameters:
  load: {from: 0.01, to: 0.03, step: 0.002}
  arrival_rate: load / 0.001 / 100
  mu1: [0.5, 1000]
  mu2: [0.5, 1000]
  q1: 0.5
  discipline: [las, fcfs]
define:
  bounded: min(mean_jobs, inf)
policy: [discipline]
"""

FORMS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "document marks": "---\n" + CLEAN + "...\n",
    "json": json.dumps(yaml.safe_load(CLEAN), separators=(",", ":")),
    "json with tabs": json.dumps(yaml.safe_load(CLEAN), indent="\t"),
    "upper case": CLEAN.upper().replace("LOAD:", "load:").replace("BOUNDED", "bounded"),
    "symbols": CLEAN.replace("arrival_rate", "λ").replace("mu1", "μ₁").replace("q1", "q"),
    "numbers": CLEAN.replace("0.001", "1e-3").replace("1000", "1E3").replace("0.5", ".5"),
    "fraction and infinity": CLEAN.replace("q1: 0.5", "q1: 1/2").replace("inf", ".inf"),
    "count": CLEAN.replace("step: 0.002", "count: 11"),
    "aliases": CLEAN.replace("mu1: [", "mu1: &mu [").replace("mu2: [0.5, 1000]", "mu2: *mu"),
    "merge": CLEAN.replace("{from: 0.01,", "{<<: {from: 0.01, to: 9},"),
    "block lists": CLEAN.replace(" [las, fcfs]", "\n    - las\n    - 'fcfs'"),
    "no brackets": CLEAN.replace("[discipline]", "discipline"),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return outcome(tmp_path_factory.mktemp("clean"), CLEAN)


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(tmp_path, clean, form):
    assert FORMS[form] != CLEAN
    assert outcome(tmp_path, FORMS[form]) == clean


def test_range_holds_decimals(tmp_path):
    assert sweep(tmp_path, CLEAN)["load"].values.tolist() == [n / 1000 for n in range(10, 31, 2)]


def test_words_that_yaml_takes_for_booleans_are_names(tmp_path):
    spec = FB + "  on: [1]\n  no: 2\n  n: 3\n  y: 4\ndefine: {off: on + 10 * no + 100 * n * y}\n"
    assert sweep(tmp_path, spec + "policy: [on]").best_off == 1221


def test_names_of_any_script_reach_the_result(tmp_path):
    spec = FB + "  größe: [1, 2]\n  K: größe\ndefine: {功率: power}\n"
    result = sweep(tmp_path, write(tmp_path, "spec.yaml", spec))
    assert result["功率"].sel({"größe": 2}) == solve("fb", λ=1, mu1=5, mu2=1, q=0.1, K=2)["power"]


def test_escapes_of_json_give_the_labels(tmp_path):
    labels = ["é 𝜇 😀", r"\ud83d\ude00"]
    spec = {**yaml.safe_load(ONOFF), "tables": {"t": [{"name": x, "gamma": 1} for x in labels]}}
    assert sweep(tmp_path, json.dumps(spec))["t"].values.tolist() == labels


def test_nan_never_wins_or_passes(tmp_path):
    spec = FB + "  K: [1, 2, 3]\npolicy: K\n"
    assert sweep(tmp_path, spec + "minimize: sqrt(K - 2) + 0 * power").best_K == 2
    assert sweep(tmp_path, spec + "minimize: K\nsubject_to: sqrt(K - 3) != 7").best_K == 3


def test_nan_is_neither_refined_into_nor_on_a_frontier(tmp_path):
    spec = FB + ("  s0: {from: 0, to: 1, count: 5}\ndefine: {a: sqrt(s0 - 0.4), b: -s0}\n"
                 "policy: s0\nminimize: a\nrefine: true\nfrontier: [a, b]")
    result = sweep(tmp_path, spec)
    assert 0.4 <= result.best_s0 < 0.4001
    assert result.frontier_s0.values.tolist() == [0.5, 0.75, 1]
    assert sweep(tmp_path, spec, "--set", "minimize=sqrt(-1 - power)").best_s0.isnull()


def test_stored_spec_runs_again_without_its_files(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    first.mkdir()
    second.mkdir()
    write(first, "web.csv", "size;count\n1;3\n17;1\n")
    write(first, "loads.csv", 'name;x;sizes\n"a, ""b""";0,1;web.csv\nété;1/3;2:1\n')
    spec = SRPT + "tables: {rows: loads.csv}\n"
    want = outcome(first, spec, "--set", "lambda=x / 2")
    stored = sweep(first, spec, "--set", "lambda=x / 2").attrs["spec"]
    assert "x / 2" in stored
    assert outcome(second, stored) == want


def test_arguments_pick_a_row_and_replace_a_column(tmp_path):
    rows = "[{name: C3, gamma: 5, k: 1}, {name: S3, gamma: 0.1, k: 2}]"
    spec = write(tmp_path, "spec.yaml", ONOFF + f"tables: {{state: {rows}}}\npolicy: state")
    point = {"arrival_rate": 0.5, "mu": 1, "setup_rate": 0.1}
    assert solve(spec, state="S3") == solve("onoff", k=2, **point)
    assert solve(spec, state="S3", K=4) == solve("onoff", k=4, **point)


@pytest.mark.parametrize(
    "example", re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/spec.md").read_text("utf-8"), re.S),
    ids=lambda example: example.split()[1])
def test_example_in_the_manual_runs(tmp_path, example):
    assert sweep(tmp_path, example).attrs["count_ok"] > 0
