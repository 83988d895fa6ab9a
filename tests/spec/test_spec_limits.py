"""Past a limit comes a refusal, and below it a result, both within caps on memory and time."""

import json
import re

import h5py
import pytest

from spec_checks import FB, GM1, ONOFF, SRPT, capped, refusal, write
from support import ROOT, qsweep, run


def with_axes(*lengths):
    lines = [f"  x{i}: {{from: 1, to: {n}, count: {n}}}\n" for i, n in enumerate(lengths)]
    return FB + "".join(lines), " + ".join(f"x{i}" for i in range(len(lengths)))


def solved_over(*lengths):
    spec, total = with_axes(*lengths)
    return spec + f"  s_max: {total}\n"


def priced_over(*lengths):
    spec, total = with_axes(*lengths)
    return spec + f"  energy_weight: {total}\n"


def alias_bomb():
    levels = [f"  a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]\n" for n in range(12)]
    return FB + "  a0: &a0 [1]\n" + "".join(levels)


def matrix(size, entry):
    rows = (", ".join(entry(i, j) for j in range(size)) for i in range(size))
    return "".join(f"\n    - [{row}]" for row in rows) + "\n"


TOO_MUCH = {
    "nested deeper than the limit of 32": lambda: FB + "  K: " + "[" * 10**6,
    "aliases expand to more than the limit of 16 MiB": alias_bomb,
    "in '((((": lambda: FB + "  K: " + "(" * 10**6,
    "nested deeper than the limit of 500":
        lambda: FB + "  K: a0\n" + "".join(f"  a{n}: a{n + 1}\n" for n in range(5000)),
    "more terms than the limit of 1000000": lambda: FB + "define:\n  a: " + "power + " * 2 * 10**6,
    "more names than the limit of 10000":
        lambda: FB + "".join(f"  a{n}: 1\n" for n in range(10**5)),
    "nothing uses 'a0'": lambda: FB + "".join(f"  a{n}: 1\n" for n in range(9000)),
    "longer than the limit of 100 bytes": lambda: FB + f"  {'a' * 101}: 1\n",
    "more constraints than the limit of 256":
        lambda: FB + f"  K: [1]\npolicy: K\nsubject_to: [{'power < 1, ' * 257}]",
    "10000001 values; the limit for an axis is 10000000": lambda: solved_over(10**7 + 1),
    "1e+300 values": lambda: FB + "  s0: {from: 0, to: 1, step: 1e-300}",
    "inf values": lambda: FB + "  s0: {from: -1e308, to: 1e308, step: 1e-300}",
    "more axes than the limit of 32": lambda: solved_over(*[1] * 33),
    "more points than the limit of 2^53": lambda: solved_over(*[2**16] * 4),
    "more combinations than the limit of 1048576": lambda: priced_over(1024, 1025),
    "more columns than the limit of 1000":
        lambda: ONOFF + f"tables:\n  t: |\n    {'a,' * 10**6}b\n",
    "from 1 to the limit of 100000": lambda: SRPT + "  sizes: {1e12: 1}",
    "add up to more than the limit of 16777216":
        lambda: SRPT + f"  sizes: [{', '.join(f'{{{100000 - n}: 1}}' for n in range(1000))}]",
    "more levels than the limit of 64": lambda: GM1 + "  down65: [[1, 0], [0, 1]]",
    "past the limit of 2048": lambda: f"model: gm1\nchain: {{up: [{'[], ' * 10**5}], down: []}}",
    "'K' must be a whole number from 1 to": lambda: FB + "  K: 1e9",
    "the limit is s": lambda: FB + "  s999999999: 1",
}


@pytest.mark.parametrize("cause", TOO_MUCH)
def test_too_much_is_refused(tmp_path, cause):
    assert cause in refusal(tmp_path, TOO_MUCH[cause](), **capped(512))


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate((256 << 20) + 1)
    message = refusal(tmp_path, ONOFF + "tables: {t: huge.csv}", **capped(256))
    assert "larger than the limit of 256 MiB" in message


def test_a_frontier_past_its_limit_is_refused(tmp_path):
    goals = "define: {a: x0, b: -x0}\npolicy: x0\nfrontier: [a, b]\nstore: []"
    spec = write(tmp_path, "spec.yaml", solved_over(2**21 + 1) + goals)
    done = qsweep("run", spec, "-o", tmp_path / "out.h5", status=2, **capped())
    assert "more than 2097152 non-dominated policies" in done.stderr
    assert not (tmp_path / "out.h5").exists()


def test_definitions_that_double_are_not_written_out(tmp_path):
    steps = "".join(f"  a{n + 1}: a{n} + a{n}\n" for n in range(200))
    with h5py.File(run(tmp_path, FB + "define:\n  a0: power\n" + steps, **capped())) as result:
        assert result["a200"][()] == result["power"][()] * 2**200


def test_the_most_axes(tmp_path):
    with h5py.File(run(tmp_path, solved_over(2, *[1] * 30, 3), **capped())) as result:
        assert result["power"].ndim == 32
        assert result.attrs["count_ok"] == 6


def test_the_longest_axis(tmp_path):
    with h5py.File(run(tmp_path, solved_over(10**7) + "store: []", **capped())) as result:
        assert result.attrs["count_ok"] == 10**7


def test_a_table_of_a_million_rows(tmp_path):
    rows = "".join(f"row {n},{1 + n / 8},{n % 7 + 1}\n" for n in range(10**6))
    write(tmp_path, "rows.csv", "name,setup_rate,k\n" + rows)
    spec = ONOFF + "tables: {t: rows.csv}\nstore: [cost]"
    with h5py.File(run(tmp_path, spec, **capped())) as result:
        assert result.attrs["count_ok"] == 10**6
        assert result["t"][-1] == b"row 999999"
        assert result["setup_rate"][-1] == 1 + 999999 / 8


def test_a_chain_of_512_phases_is_read(tmp_path):
    blocks = {"up": lambda i, j: "a" if i == j else "0",
              "local": lambda i, j: "0" if i == j else "0.001953125",
              "down": lambda i, j: "1" if i == j else "0"}
    chain = "".join(f"  {name}:{matrix(512, entry)}" for name, entry in blocks.items())
    spec = write(tmp_path, "spec.yaml", "model: gm1\nparameters: {a: 0.5}\nchain:\n" + chain)
    point = json.loads(qsweep("solve", spec, "--json", **capped(seconds=60)).stdout)
    assert point["mean_level"] == pytest.approx(1, rel=1e-10)


def test_the_manual_has_the_limits_of_the_models():
    rows = re.findall(r"^\| `([\w-]+)` \| `(\w+)` \| ([\d,]+) \|$",
                      (ROOT / "docs/limits.md").read_text("utf-8"), re.M)
    assert len(rows) >= 5
    for model, name, limit in rows:
        message = qsweep("solve", model, f"{name}=1e15", status=2).stderr
        assert f" to {limit.replace(',', '')}, not" in message
