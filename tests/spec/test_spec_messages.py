"""Each mistake in a spec or an argument gets its own message, with its place."""

import pytest

from spec_checks import FB, GM1, ONOFF, SRPT, refusal, write
from support import qsweep

AXIS = FB + "  K: [1, 2]\n"
POLICY = AXIS + "policy: K\n"
DOWN = GM1 + "  down: [[1, 0], [0, 1]]\n"
TABLE = ONOFF + "tables:\n  t:\n    - {name: a, gamma: 1}\n"

MISTAKES = [
    # YAML
    (FB + "\tK: 2", 7, "a tab in the indentation"),
    (FB + "  mu1: 6", 7, "the key 'mu1' is repeated (see line 4)"),
    (FB + "Model: fb", 7, "the key 'model' is repeated"),
    (FB + "  K:2\n  s0: 0", 7, "a space after the colon"),
    (FB + "  K: {from:1, to:3}", 7, "'from:1' needs a space after the colon"),
    (FB + "  K: [1, 2\n  s0: 0\n", 7, "the '[' here is not closed"),
    (FB + "  K: '2\n  s0: 0\n", 7, "a quote is not closed"),
    (FB + "    K: 2", 7, "check the indentation"),
    (FB + "  K: *k", 7, "the alias *k has no complete anchor"),
    (FB + "  K: &k [*k]", 7, "the alias *k has no complete anchor"),
    (FB + "  K: !include k", 7, "the YAML tag '!include'"),
    (FB + "---\nmodel: fb", 8, "a second YAML document"),
    (FB + "  s0: \x01", 7, "a control character"),
    ('{\n  // note\n  "model": "fb"\n}', 2, "comments start with #"),
    ("", 1, "the spec is empty"),
    ("- fb", 1, "must be a mapping"),
    # commas
    (FB + "  s0: 0,5", 7, "a decimal comma"),
    (FB + "  s0: [0,25, 0,5]", 7, "'0,25' looks like a decimal comma"),
    (FB + "  s0: [0,05]", 7, "'0,05' looks like a decimal comma"),
    (FB + "  s0: [0,25; 0,5]", 7, "a list is written [a, b, c]"),
    (FB + "  s0: {from: 0, to: 1, step: 0,5}", 7, "'0,5' looks like a decimal comma"),
    (POLICY + "subject_to: [min(power, 1) < 2]", 9, "'min(power' lacks its ')'"),
    (FB + "define: {a: max(power, 1)}", 7, "put quotes around"),
    # keys and names
    (FB + "polcy: [K]", 7, "unknown key 'polcy' in the spec; did you mean 'policy'?"),
    (FB + "  policy: [K]", 7, "did you mean the key 'policy', outside 'parameters'?"),
    ("model: onof", 1, "unknown model 'onof'; did you mean 'onoff'?"),
    ("parameters: {}", 1, "must name a model"),
    (FB.replace("arrival", "arival"), 3, "did you mean 'arrival_rate'?"),
    (FB + "  x: 1\n  smax: x", 8, "nothing uses 'smax'"),
    (FB + "  s_mxa: oops", 7, "did you mean 's_max'?"),
    (FB + "  load: [1, 2]", 7, "nothing uses 'load'"),
    (FB + "  c2: [1, 2]\ndefine: {cost: power}", 7, "nothing uses 'c2'"),
    (FB + "  λ: 2", 7, "'arrival_rate' is given twice: as 'λ' here, and as 'arrival_rate'"),
    (FB + "  K: 1\n  k: 2", 8, "'K' is given twice"),
    (FB + "  s-max: 1", 7, "cannot be a name"),
    (FB + "  inf: 1", 7, "cannot be a name"),
    (FB + "  power: 1", 7, "'power' is a metric of fb"),
    (FB + "  cost: 1", 7, "put it under 'define'"),
    (FB + "define: {K: 2}", 7, "'K' is a parameter of fb"),
    (FB + "define: {alpha: 3}", 7, "stands for the parameter 'power_exponent'"),
    (FB + "define: {status: power}", 7, "the result file has its own 'status'"),
    (FB + "  threads: 1\n  K: threads", 7, "the result file has its own 'threads'"),
    (POLICY + "define: {objective: power}", 9, "would give 'best_objective'"),
    (AXIS + "  converged: [0]\n  s0: converged\npolicy: K", 8, "mistaken for the result's"),
    (POLICY + "define: {best_K: power}", 9, "the result file needs 'best_K'"),
    (FB + "  ab: 1\n  aB: 1\n  K: ab + aB + AB", 9, "differs only in letter case"),
    # values
    (FB.replace("  q: 0.1\n", ""), 3, "'q' (probability that a job has a second phase) is missing"),
    ("model: mg1\nparameters: {lambda: 1, mu1: 2, phases: [1, 2]}", 2, "needed when phases is 2"),
    (FB + "  K:", 7, "'K' has no value"),
    (FB + "  K: 1.5", 7, "'K' must be a whole number"),
    (FB + "  K:\n    - 1\n    - 2.5", 9, "not 2.5"),
    (FB + "  K: {from: 1, to: 2, count: 3}", 7, "not 1.5"),
    (FB + "  s0: 1 - 2", 7, "'s0' must be >= 0, not -1"),
    (FB + "  s0: 0/0", 7, "not a number"),
    (FB + "  K: [1, 2, 1.0]", 7, "the value 1 is repeated in 'K'"),
    (FB + "  K: []", 7, "'K' has no values"),
    (AXIS + "  s0: [0, 1 / K]", 8, "can use only fixed parameters"),
    (SRPT + "  method: exakt", 6, "did you mean 'exact'?"),
    (SRPT + "  method: [exact, EXACT]", 6, "the value exact is repeated"),
    # ranges
    (FB + "  s0: {from: 0, to: 1, step: 0}", 7, "the step of a range cannot be 0"),
    (FB + "  s0: {from: 0, to: 1, step: -0.1}", 7, "the wrong sign"),
    (FB + "  s0: {from: 1, to: 0, step: 0.1}", 7, "the wrong sign"),
    (FB + "  s0: {from: 0, to: 1}", 7, "either 'step' or 'count'"),
    (FB + "  s0: {from: 0, to: 1, step: 1, count: 2}", 7, "either 'step' or 'count'"),
    (FB + "  s0: {from: 0, to: 1, steps: 5}", 7, "did you mean 'step'?"),
    (FB + "  s0: {from: 0, to: 1, count: 2.5}", 7, "'count' must be a whole number"),
    (FB + "  s0: {from: 0, to: 1, count: 1}", 7, "cannot hold both ends"),
    (FB + "  s0: {from: 1, to: 1, count: 2}", 7, "the value 1 is repeated"),
    (FB + "  s0: {from: 0, to: inf, count: 2}", 7, "must be finite"),
    (FB + "  s0: {from: 0, to: 1, count: 3, scale: log}", 7, "must be above 0"),
    (FB + "  s0: {from: 1, to: 9, step: 2, scale: log}", 7, "needs a 'count'"),
    # expressions
    (FB + "define:\n  a: b + 1\n  b: c\n  c: a", 10, "a circular definition: a -> b -> c -> a"),
    (FB + "  s0: s0 / 2", 7, "a circular definition: s0 -> s0"),
    (FB + "define: {a: mean_job}", 7, "unknown name 'mean_job'; did you mean 'mean_jobs'?"),
    (FB + "  s0: power", 7, "'power' is an output"),
    (FB + "define: {a: s1}", 7, "only the solver works out its default"),
    (SRPT + "  sizes: {1: 1}\ndefine: {a: method + 1}", 7, "'method' holds labels"),
    # goals
    (FB + "policy: mu1", 7, "'mu1' is not an axis"),
    (AXIS + "policy: [K, k]", 8, "'K' is repeated in 'policy'"),
    (AXIS + "minimize: power", 8, "'minimize' needs a 'policy'"),
    (AXIS + "subject_to: power < 1", 8, "'subject_to' needs a 'policy'"),
    (AXIS + "refine: true", 8, "'refine' needs a 'policy'"),
    (AXIS + "frontier: [power, cost]", 8, "'frontier' needs a 'policy'"),
    (POLICY + "refine: maybe", 9, "true or false"),
    (POLICY + "subject_to: power", 9, "must be a comparison"),
    (POLICY + "subject_to: mu1 < 1", 9, "false whatever the policy"),
    (POLICY + "frontier: [power]", 9, "two or three outputs"),
    (POLICY + "frontier: [power, cost, power]", 9, "'power' is repeated"),
    (POLICY + "store: [K]", 9, "'K' is an input"),
    (POLICY + "store: [powr]", 9, "did you mean 'power'?"),
    (POLICY + "store:", 9, "write [] to keep nothing"),
    # tables
    (TABLE + "    - {name: a, gamma: 2}", 6, "the name 'a' is repeated in 't' (see line 5)"),
    (TABLE + "    - {name: null, gamma: 2}", 6, "has no name"),
    (TABLE + "    - {name: b}", 6, "lacks 'gamma'"),
    (TABLE + "    - {name: b, gama: 2}", 6, "did you mean 'gamma'?"),
    (TABLE + "    - {name: b, gamma: -2}", 6, "'setup_rate' must be > 0"),
    (TABLE + "policy: gamma", 6, "name its table, 't'"),
    (TABLE + "define: {a: t + 1}", 6, "'t' is a table"),
    (ONOFF + "tables: {t: [{sleep_powr: 1}]}", 3, "did you mean 'sleep_power'?"),
    (ONOFF + "tables: {t: [{mu: 1}]}", 3, "'mu' is given twice"),
    (ONOFF + "tables: {t: {k: [1, 2]}}", 3, "a list of rows"),
    (ONOFF + "tables: {t: absent.csv}", 3, "cannot read absent.csv"),
    (ONOFF + "tables:\n  t: |\n    k\n    1\n    1.5\n", 7, "not 1.5"),
    # sizes
    (SRPT, 3, "needed when sizes is geometric"),
    (SRPT + "  sizes: geometrc", 6, "did you mean 'geometric'?"),
    (SRPT + "  sizes: {1: 0.75, 17: 0.2}", 6, "sum to 0.95, not 1"),
    (SRPT + "  sizes: {1: 0,75, 17: 0,25}", 6, "decimal comma"),
    (SRPT + "  sizes: 1:0,75,17:0,25", 6, "with decimal points"),
    (SRPT + "  sizes: [1:3,17:1]", 6, "put quotes around each table"),
    (SRPT + "  sizes: 1:0.5,1.0:0.5", 6, "the size 1 is repeated"),
    (SRPT + "  sizes: {0: 1}", 6, "a whole number from 1"),
    (SRPT + "  sizes: {1: 2, 2: -1}", 6, "not negative"),
    # chains
    (FB + "chain: {up: 1}", 7, "fb takes no 'chain'"),
    ("model: gm1", 1, "needs a 'chain'"),
    (GM1, 4, "lacks the block 'down'"),
    (GM1 + "  down: [[1, 0]]", 5, "the block 'down' must be 2 x 2, but has 1 row"),
    (DOWN + "  down2:\n    - [1, 0]\n    - [0, 1, 0]", 8, "'down2' must be 2 x 2, but its row 2"),
    (DOWN + "  down1: [[1, 0], [0, 1]]", 6, "given twice"),
    (DOWN + "  locl: [[0, 1], [1, 0]]", 6, "did you mean 'local'?"),
    (DOWN + "  level0: {up: [[1, 0]]}", 6, "needs its own block 'from1' (2 x 1)"),
    (DOWN + "  level0: {up: [[1, 0]], from1: [[1, 1]]}", 6, "'level0.from1' must be 2 x 1"),
    (DOWN + "  level0: {from2: [[1, 0], [0, 1]]}", 6, "'level0.from2' has no use"),
    (DOWN + "  rewards: {r: {above: [1]}}", 6, "'above' of the reward 'r' must have an entry"),
    (DOWN + "  rewards: {a: {above: [1, 1]}}", 2, "'a' is a metric of gm1"),
]


@pytest.mark.parametrize("spec, line, cause", MISTAKES, ids=[m[2] for m in MISTAKES])
def test_mistake_in_a_spec(tmp_path, spec, line, cause):
    message = refusal(tmp_path, spec)
    assert f"spec.yaml:{line}: " in message
    assert cause in message


@pytest.mark.parametrize("settings, cause", [
    (["K"], "--set 'K': expected NAME=VALUE"),
    (["K="], "--set 'K=': the value is missing"),
    (["K=1.5"], "--set 'K=1.5': 'K' must be a whole number"),
    (["K=[1"], "--set 'K=[1': not valid YAML"),
    (["mu_1=2"], "did you mean 'mu1'?"),
    (["λ=1", "arrival_rate=2"], "is given twice (see --set 'λ=1')"),
    (["store=[]", "store=cost"], "is given twice"),
    (["s9=null"], "no such entry"),
])
def test_mistake_in_an_override(tmp_path, settings, cause):
    assert cause in refusal(tmp_path, FB, *(word for s in settings for word in ("--set", s)))


@pytest.mark.parametrize("words, cause", [
    (["onof"], "did you mean 'onoff'?"),
    (["absent.yaml"], "cannot read absent.yaml"),
    (["onoff", "mu=1"], "'arrival_rate' (rate of Poisson arrivals) is missing"),
    (["onoff", "mu=1", "lambda=0,5"], "argument 'lambda=0,5': "),
    (["onoff", "μ=1", "mu=2"], "is given twice"),
    (["spec.yaml", "k=[1, 2]"], "k (2 values), t (2 values)"),
    (["spec.yaml", "t=Deep"], "has no row 'Deep'; did you mean 'deep'?"),
])
def test_mistake_in_a_point(tmp_path, words, cause):
    write(tmp_path, "spec.yaml", TABLE + "    - {name: deep, gamma: 2}")
    assert cause in qsweep("solve", *words, status=2, cwd=tmp_path).stderr
