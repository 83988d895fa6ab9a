"""Tables and job sizes as spreadsheets save them: the right values, or a message."""

import pytest

from spec_checks import SRPT, outcome, refusal, write
from support import solve, sweep

TABLE_SPEC = "model: onoff\nparameters: {lambda: 1, mu: speed}\ntables: {state: data.csv}\n"
SIZES_SPEC = SRPT + "  sizes: data.csv\n"

TABLE = "name,setup_rate,speed\nC3,0.5,1200\nprolongée,1.125,2.5\n"
SEMICOLONS = TABLE.replace(",", ";").replace(".", ",")

TABLES = {
    "semicolons and decimal commas": SEMICOLONS,
    "semicolons and points": TABLE.replace(",", ";"),
    "tabs": TABLE.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "quoted decimal commas": '"' + SEMICOLONS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "utf-8 with a mark": TABLE.encode("utf-8-sig"),
    "utf-16 with tabs": TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": SEMICOLONS.replace("\n", "\r\n").encode("cp1252"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": 'Sleep states, "rev" 2\n\n' + TABLE,
    "padded title": "Sleep states, March;;\n;;\n" + SEMICOLONS,
    "empty rows": TABLE.replace("\n", "\n\n,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in TABLE.splitlines()),
    "padding": TABLE.replace(",", " ,\t"),
    "header": TABLE.replace("name,setup_rate,speed", " Name , Setup Rate,SPEED"),
    "alias": TABLE.replace("setup_rate", "γ"),
    "order": "speed,name,setup_rate\n1200,C3,0.5\n2.5,prolongée,1.125",
    "notes": "name,Notes,setup_rate,speed\nC3,fast,0.5,1200\n# slow\nprolongée,,1.125,2.5\n",
    "numbers": "name,setup_rate,speed\nC3,50%,1.2E+03\nprolongée,9/8,+2.50\n",
}

SIZES = {
    "plain": "size,probability\n1,0.75\n17,0.25\n",
    "no header": "17,0.25\n1,0.75",
    "counts": "Job sizes\nSize;Count\n1;3000\n5;0\n17;1000\n",
    "decimal commas": "1;0,75\n17;0,25\n",
    "columns swapped": "jobs\tsize\n3\t1\n1\t17\n".encode("utf-16"),
    "title over units": "Job sizes, March\n\ntasks,jobs\n1,3\n17,1\n",
    "percent signs": "size,share\n1,75%\n17,25 %\n",
    "percent header": "size,percent\n1,75.0\n17,25.0\n",
    "weights": "size,weight\n1,1.5\n17,0.5\n",
}

MISTAKES = [
    (TABLE_SPEC, TABLE + "S5,0,5,3\n", 4, "has 4 cells, but the header has 3"),
    (TABLE_SPEC, TABLE + "S5,1\n", 4, "the column 'speed' has no value"),
    (TABLE_SPEC, TABLE + ",1,2\n", 4, "has no name"),
    (TABLE_SPEC, TABLE + "S5,n/a,2\n", 4, "'n/a' is not a number"),
    (TABLE_SPEC, TABLE + "S5,1,2024-01-05\n", 4, "'2024-01-05' is not a number"),
    (TABLE_SPEC, TABLE + "S5,1,01/02/2024\n", 4, "'01/02/2024' is not a number"),
    (TABLE_SPEC, TABLE + 'S5,1,"1,200"\n', 4, "'1,200' is ambiguous"),
    (TABLE_SPEC, TABLE + 'S5,1,"1,200.5"\n', 4, "thousands separators"),
    (TABLE_SPEC, SEMICOLONS.replace("1,125", "2") + "S5;1;1.200\n", 4, "'1.200' is ambiguous"),
    (TABLE_SPEC, "speed\tk\n1,200\t1\n", 2, "'1,200' is ambiguous"),
    (SIZES_SPEC, "size\tcount\n1\t12.000\n17\t125\n", 2, "'12.000' is ambiguous"),
    (TABLE_SPEC, TABLE.replace("\n", "\n,1/s,(MHz)\n", 1), 2, "a row of units"),
    (SIZES_SPEC, "count,size\njobs,tasks\n3,1\n1,17\n", 2, "a row of units"),
    (TABLE_SPEC, "name,speed\n昆桨负,2\n".encode("gbk"), 2, "save it as UTF-8"),
    (TABLE_SPEC, TABLE + "Total,1.625,1202.5\n", 4, "a row of totals"),
    (TABLE_SPEC, TABLE + '"S5,1,2\nS6,1,2\n', 4, "a quote is not closed"),
    (TABLE_SPEC, TABLE + '"S5,1,2\n"S6",1,2\n', 4, "a stray quote"),
    (TABLE_SPEC, "speed,notes\n2,5\n", 2, "may be the end of the number before it"),
    (TABLE_SPEC, ",speed\n0,2\n1,3\n", 2, "column 1 has a value, but no name"),
    (TABLE_SPEC, "1,2\n3,4\n", 1, "needs a header"),
    (TABLE_SPEC, "name,speed\nСон,2\n".encode("cp1251"), 2, "save it as UTF-8"),
    (TABLE_SPEC, TABLE.encode() + "é,1,2".encode("cp1252"), 4, "save it as UTF-8"),
    (SIZES_SPEC, "size,probability\n1,0.75\n17,0.24\n", 1, "sum to 0.99, not 1"),
    (SIZES_SPEC, "size,probability\n1,1\n17,1\n", 1, "sum to 2, not 1"),
    (SIZES_SPEC, "size,probability\n1,0,75\n17,0,25\n", 2, "decimal comma"),
    (SIZES_SPEC, "size,count\n1,3\n17,1\n1,2\n", 4, "the size 1 is repeated"),
    (SIZES_SPEC, "size,count\n1.5,3\n", 2, "a size must be a whole number"),
    (SIZES_SPEC, "l,3\n17,1\n", 1, "'l' is not a number"),
    (SIZES_SPEC, "size\n1\n17\n", 1, "expected two columns"),
]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    write(folder, "data.csv", TABLE)
    result = sweep(folder, TABLE_SPEC)
    assert result.state.values.tolist() == ["C3", "prolongée"]
    assert result.setup_rate.values.tolist() == [0.5, 1.125]
    assert result.speed.values.tolist() == [1200, 2.5]
    return outcome(folder, TABLE_SPEC)


@pytest.mark.parametrize("form", TABLES)
def test_table_gives_the_clean_result(tmp_path, clean, form):
    write(tmp_path, "data.csv", TABLES[form])
    assert outcome(tmp_path, TABLE_SPEC) == clean


@pytest.mark.parametrize("form", SIZES)
def test_sizes_give_the_clean_result(tmp_path, form):
    point = {"arrival_rate": 0.2, "mu1": 3, "mu_max": 7}
    got = solve("srpt", sizes=write(tmp_path, "data.csv", SIZES[form]), **point)
    want = solve("srpt", sizes="1:0.75,17:0.25", **point)
    assert want["status"] == "ok"
    assert {**got, "sizes": None} == {**want, "sizes": None}


@pytest.mark.parametrize("spec, data, line, cause", MISTAKES, ids=[m[3] for m in MISTAKES])
def test_mistake_in_a_file(tmp_path, spec, data, line, cause):
    write(tmp_path, "data.csv", data)
    message = refusal(tmp_path, spec)
    assert f"data.csv:{line}: " in message
    assert cause in message


def test_a_workbook_is_not_csv(tmp_path):
    write(tmp_path, "data.csv", b"PK\x03\x04\x14\x00\x06\x00")
    assert "save it as CSV" in refusal(tmp_path, TABLE_SPEC)


def test_a_markdown_fence_is_named(tmp_path):
    write(tmp_path, "data.csv", f"```csv\n{TABLE}```\n")
    assert "data.csv: the file is a block of Markdown" in refusal(tmp_path, TABLE_SPEC)
