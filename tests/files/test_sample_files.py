import json
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import oracle
from oracle._files._columns import read_sheet

CLEAN = "well,x,y,teneur é\nA,0,0,1.25\nB,1500.5,10,-0.5\nC,20,3,2\n"
EXPECTED = oracle.krige("linear()", [[0, 0], ["1500.5", 10], [20, 3]], [4, 3], 0, [1.25, -0.5, 2])
GSLIB = "Wells, 2 campaigns\n3\nX\ny\nTeneur é   g/t\n 0 0 1.25\n1.5005D3\t10  -.5\n20 3 2\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def estimate(cli, content, samples="@wells.csv:x,y", values="@wells.csv:teneur é"):
    Path("wells.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    given = f"samples={samples}", f"values={values}"
    return cli("eval", "krige", "model=linear()", "target=[4,3]", *given, "--json")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        GSLIB,
        EUROPEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        "sep=;\r\n" + EUROPEAN.replace("1500", "1.500").replace("\n", ";;\r\n"),
        EUROPEAN.replace("1500", "1\N{NO-BREAK SPACE}500").replace("-", "\N{MINUS SIGN}"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("1500.5", '"1,500.5"').replace("A,", '"A, north",'),
        CLEAN.replace("\n", "\n\n,,,\n").replace(",", " , "),
        "Campaign,2024\n# exported\n" + CLEAN.upper(),
    ],
)
def test_files_as_people_save_them_give_the_same_result(cli, content):
    fields = json.loads(estimate(cli, content).stdout)["fields"]
    assert fields["estimate"]["value"] == EXPECTED.estimate.decimal(30)


def test_coordinates_default_to_x_y_z_less_the_column_of_values(cli):
    result = estimate(cli, CLEAN.replace("teneur é", "z"), "@wells.csv", "@wells.csv:z")
    assert json.loads(result.stdout)["fields"]["estimate"]["value"] == EXPECTED.estimate.decimal(30)


def test_a_file_with_no_header_is_taken_whole(cli):
    Path("sigma.txt").write_text("2 1\n1 2\n")
    result = cli("eval", "covariance_blocks", "covariance=@sigma.txt", "known=0", "-d", 2)
    assert result.stdout.splitlines()[-1].split() == ["residual_covariance.0.0", "1.5"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-0.5", ""), "line 3, column teneur é: the value is missing"),
        (CLEAN.replace("-0.5", "NA"), "line 3, column teneur é: the value is missing"),
        (GSLIB.replace("-.5", "-999.0"), "line 7, column Teneur é: -999.0 marks a missing value"),
        (CLEAN.replace("-0.5", "<0.5"), "line 3, column teneur é: '<0.5' is not a number"),
        (CLEAN.replace(".", ","), "line 2: it has 5 cells for 4 columns"),
        ("x;y;teneur é\n0;0;1,250\n1;1;2\n", "1,250 may be 1250 or 1.250"),
        (CLEAN.replace("teneur", "teneurs"), "Did you mean 'teneurs é'"),
        (CLEAN.replace("well", "X"), "2 columns named 'x'"),
        (CLEAN + "D,0,0,7\n", "rows 1 and 4"),
        (CLEAN + "Total,1520.5,13,2.75\n", "line 5: 'Total 1520.5 13 2.75' looks like"),
        (CLEAN.replace("\nA", "\n,m,m,g/t\nA"), "line 2: 'm m g/t' looks like units"),
        ("x,y,teneur é\n", "no rows of numbers"),
        (b"PK\x03\x04\x00\x00binary", "not text"),
    ],
)
def test_a_faulty_file_gets_its_cause(cli, content, message):
    result = estimate(cli, content)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_columns_must_be_named_when_there_is_a_choice(cli):
    assert "name those of values" in estimate(cli, CLEAN, values="@wells.csv").stderr
    assert "cannot read other.csv" in estimate(cli, CLEAN, values="@other.csv").stderr


def test_a_weight_that_may_be_zero_prints_as_its_enclosure(cli):
    result = cli(
        "eval", "krige", "model=exponential(2)", "samples=[0,1,3,5]", "target=2", "degree=none"
    )
    lines = dict(line.split(maxsplit=1) for line in result.stdout.splitlines())
    assert (result.exit_code, lines["weights.0"][:5]) == (0, "[+/- ")
    assert lines["weights.1"].startswith("0.4434094419850369")
    assert list(lines)[-2:] == ["variance", "condition"]


@given(st.binary() | st.text('x12,.;\t"# \n-e', max_size=40).map(str.encode))
def test_any_file_gives_numbers_or_one_of_our_errors(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    path.write_bytes(content)
    try:
        sheet = read_sheet(path)
        rows = sheet.columns([0]).numbers[0]
        [oracle.as_value(text) for text in rows]
    except oracle.OracleError:
        return
    assert len(rows) == len(sheet.lines) > 0


def test_a_file_of_samples_is_measured_before_it_is_read(cli):
    with Path("big.csv").open("wb") as file:
        file.truncate(2**24 + 1)
    found = cli("eval", "krige", "model=linear()", "target=0", "samples=@big.csv")
    assert "larger than the limit of 16777216 bytes" in found.stderr
