"""Which cell is read under which name, and what becomes of missing values."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import oracle
from oracle.cli._file_arguments import with_files_read

PLACES, GRADES = [[1, 5], [6, 2], [3, 8]], [7, 9, 4]
EXPECTED = oracle.krige("spherical(20)", PLACES, [2, 4], values=GRADES).estimate.decimal(30)
BARE = "1 5 7\n6 2 9\n3 8 4\n"
COMMAS = BARE.replace(" ", ",")


def krige(cli, content, *flags, samples=":x,y", values=":v"):
    Path("f.txt").write_text(content, encoding="utf-8")
    files = f"samples=@f.txt{samples}", f"values=@./f.txt{values}"
    return cli("eval", "krige", "model=spherical(20)", "target=[2,4]", *files, *flags)


def estimate(result):
    assert result.exit_code == 0, result.stderr
    return dict(line.split(maxsplit=1) for line in result.stdout.splitlines())["estimate"]


@pytest.mark.parametrize(
    "content",
    [
        "#,x,y,v,remark\n1,1,5,7,\n2,6,2,9,\n3,3,8,4,\n",
        "x,#,y,v,remark\n1,1,5,7,\n6,2,2,9,\n3,3,8,4,\n",
        "#\tx\ty\tv\tremark\n1\t1\t5\t7\t\n2\t6\t2\t9\t\n3\t3\t8\t4\t\n",
        "# x y v\n1 1 5 7\n2 6 2 9\n3 3 8 4\n",
        "# x y v\n" + BARE,
        "#\tx\ty\tv\n" + BARE.replace(" ", "\t"),
        "# x,y,v\n" + COMMAS,
        "# v at x and y\nx y v\n" + BARE,
        '"x" "y" "v"\n"4" 1 5 7\n"9" 6 2 9\n"b" 3 8 4\n',
        '"x","y","v"\n"1",1,5,7\n"2",6,2,9\n"3",3,8,4\n',
        '"","x","y","v"\n"1",1,5,7\n"2",6,2,9\n"3",3,8,4\n',
        '"Hole ID" x y v\n"A 1" 1 5 7\nB 6 2 9\nC 3 8 4\n',
        'x,y,v,note\n1,5,7,"cored;\n\n# 2 bags, ""dry"""\n6,2,9,\n3,8,4,\n',
        'note,x,y,v\n"cored\ntwice",1,5,7\n,6,2,9\n,3,8,4\n',
        '"Hole\nname",x,y,v\nA,1,5,7\nB,6,2,9\nC,3,8,4\n',
        'x,y,v,note\n1,5,7,sand\n6,2,9,"\n3,8,4,"\n',
        'x,y,v,core\n1,5,7,2" tube\n6,2,9,3" tube\n3,8,4,\n',
        "x,y,v,note\n1,5,7,a;b\n6,2,9,c;d\n3,8,4,e;f\n",
        "x,y,v,recovery\n1,5,7,good\n6,2,9,average\n3,8,4,poor\n",
        "x y v note\n1 5 7\n6 2 9 wet\n3 8 4\n",
        "x y v\n1 5 7 # cored 2 times\n6 2 9\n3 8 4\n",
        "x y v\n1 5\t7\n6\t2 9\n3 8 4\n",
        "x y v\n1 5 7,0\n6 2 9,0\n3 8 4,0\n",
        'id,x,y,v\n"#1",1,5,7\n#N/A,6,2,9\n#####,3,8,4\n',
        "Site\n3\nx\ny\nv\n" + COMMAS,
        "Site\n3\nx\ny\nv\n" + BARE.replace(" ", ", "),
        "Site\n3  columns\nx\ny\nv\n" + BARE,
        "Site\n4\nx\ny\nv\nNa\n" + BARE.replace("\n", " 0,5\n"),
    ],
)
def test_an_ordinary_file_is_read_with_no_warning(cli, content):
    result = krige(cli, content)
    assert (estimate(result), result.stderr) == (EXPECTED, "")


@pytest.mark.parametrize(
    ("content", "samples", "values"),
    [
        (BARE, ":1,2", ":3"),
        (BARE, "", ":3"),
        ("# saved by a script of mine\n" + BARE, ":1,2", ":3"),
        ("# Source: the lab\n" + COMMAS, "", ":3"),
        ("Report\t\t\n" + BARE.replace(" ", "\t"), ":1,2", ":3"),
        ("East m North m Cu\n" + BARE, ":1,2", ":3"),
        ("1,0 5 7,0\n6,0 2 9,0\n3,0 8 4,0\n", ":1,2", ":3"),
        ("x y v\n1 5 7,0\n6 2 9,0\n3 8 4,0\n", ":1,2", ":3"),
        ("x,y,v\n" + COMMAS, ":1,y", ":3"),
        ("Survey,2031\nx,y,v\n" + COMMAS, ":1,2", ":3"),
        ("A 1 5 7\nB 6 2 9\nC 3 8 4\n", ":2,3", ":4"),
        ("x,y,2031\n" + COMMAS, ":x,y", ":2031"),
        ("0,1,2\n" + COMMAS, ":0,1", ":2"),
        ("Site\n3\nEast, m\nNorth\nCu: %, dry\n" + BARE, ':"East, m",north', ':"Cu: %, dry"'),
        ("Site\n3\nx\ny\nCu, dry\n" + BARE, "", ":Cu, dry"),
    ],
)
def test_a_column_is_a_name_or_a_number(cli, content, samples, values):
    assert estimate(krige(cli, content, samples=samples, values=values)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Well no x y v w\nA 1 5 7 0\nB 6 2 9 0\n", "line 2: it has 5 cells for 6 columns; if a n"),
        ("x y v w\n1 5 7 0\n6 2   0\n", "line 3: it has 3 cells for 4 columns; spaces do not"),
        ("x y v\n1 5 7 0\n6 2 9 0\n3 8 4 0\n", "line 2: it has 4 cells for 3 columns"),
        ("x,y,v,note\n1,5,7,\n6,2,9,5,\n", "line 3: it has 5 cells for 4 columns; if commas"),
        ('x,y,v,note\n1,5,7,"wet\n6,2,9,dry"\n3,8,4,\n', "line 2: a double quote opens a cell"),
        ('x,y,v,note\n1,5,7,"a\nb"\n6,2,,\n', "line 4, column v: the value is missing"),
        ("x,y,v\n1,5,10²\n", "'10²' is not a number"),
        ("x,y,v\n1,5,7\n#DIV/0!,2,9\n", "line 3, column x: '#DIV/0!' is not a number"),
        ("id,x,y,v\nA,1,5,7\nGrand total,1,5,7\n", "line 3: 'Grand total 1 5 7' looks like"),
        ("Site\n3\nx\ny\nv\n1 5 7\n6 2 -9.99E+02\n", "line 7, column v: -9.99E+02 marks a miss"),
        ("Site\n4\nx\ny\nv\n" + BARE, "line 2: it gives 4 as the number of columns"),
        ("Site\n2\nx\ny\nv\n" + BARE, "but 3 names follow"),
        ("x,y,v\n1,5,03/04\n", "'03/04' is not a number"),
        ("x,y,v\n1,5,7\n#N/A,#N/A,#N/A\n", "line 3, column x: the value is missing"),
        ("x,y,v\n1,5,7\n#REF!,#REF!,#REF!\n", "line 3: '#REF! #REF! #REF!'"),
        (BARE, "It has no header: give the numbers 1 to 3"),
    ],
)
def test_an_ambiguous_file_gets_the_line_and_the_cause(cli, content, message):
    result = krige(cli, content)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("x y v\n1 1 5 7\n2 6 2 9\n3 3 8 4\n", "taken to be the number of the row"),
        ("x,y,v\n#4,4,4\n" + COMMAS, "line 2 looks like data, but begins with #"),
        ("x,y,v,w\n1,5,7,0\n6,2,9\n3,8,4,0\n", "line 3: it has 3 cells for 4 columns"),
    ],
)
def test_a_likely_reading_is_told(cli, content, warning):
    result = krige(cli, content)
    assert estimate(result) == EXPECTED
    assert warning in result.stderr


@pytest.mark.parametrize(
    ("content", "columns", "values", "warning"),
    [
        ("Cu grade\n7\n9\n", "", ["7", "9"], ""),
        ("Cu, 2031\n7\n9\n", ':"Cu, 2031"', ["7", "9"], ""),
        ("Cu grade\n7\n9\n", ":Cu grade", ["7", "9"], ""),
        ("v\n7\n\n9\n", ":v", ["7", "9"], "line 3 is blank"),
        ('v\n7\n""\n9\n', ":v", ["7", "9"], "line 3 is blank"),
        ("v\n\n7\n9\n", ":v", ["7", "9"], "line 2 is blank"),
        ("v\n7\n####\n9\n", ":v", ["7", "9"], "line 3 looks like data"),
        ("v\n<0.5\n7\n9\n", "", ["7", "9"], "line 2 is read as the header"),
        ("x;v\n1;7.250\n", ":v", ["7.250"], "if points part the thousands"),
        ("x;v\n1,5;7.250e+03\n", ":v", ["7.250e+03"], ""),
        ("x;v\n1.5;7,250E3\n", ":v", ["7.250e3"], ""),
        ("x;v\n1,5;7,250\n", ":v", ["7.250"], "another column has a decimal comma"),
        ("x;v\n1.5;7,250\n", ":v", ["7250"], "another column has a decimal point"),
        ("x;v\n1;7,250\n2;0,5\n", ":v", ["7.250", "0.5"], ""),
        ("x;v\n1,5;7.250\n", ":v", ["7250"], "another column has a decimal comma"),
        ('"x" "v"\n"a" 1 7\n"b" 6 9\n', ":2", ["7", "9"], "so 1 is x"),
        ("# x,v\n1,7,5\n6,9,5\n", ":2", ["7", "9"], "line 1 is read as a title"),
    ],
)
def test_a_column_of_values_is_read_and_any_doubt_told(tmp_path, content, columns, values, warning):
    (path := tmp_path / "f.csv").write_text(content)
    read, warnings = with_files_read({"values": f"@{path}{columns}"})
    assert read["values"] == values
    assert [warning in text for text in warnings] == [True] * bool(warning)


@pytest.mark.parametrize("columns", [":0,1", ":1,4", ":", ":1,,2"])
def test_a_column_that_is_not_there_is_refused(cli, columns):
    result = krige(cli, BARE, samples=columns, values=":3")
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("x,y,v,w\n1,5,7,NA\n0,0,,1\n6,2,9,\nNA,NA,NA,NA\n3,8,4,1\n", []),
        ("x y v\n0 0 -1.0\nbdl 1 1\n" + BARE, ["--missing=-1", "--missing=BDL"]),
        ("x;y;v\n0;0;-999,25\n9;9;-9,9925E2\n" + BARE.replace(" ", ";"), ["--missing=-999.25"]),
        ("Site\n3\nx\ny\nv\n0 0 -999\n9 9 1.0E21\n" + BARE, []),
    ],
)
def test_rows_with_gaps_are_dropped_from_all_arguments_only_on_request(cli, content, flags):
    result = krige(cli, content, "--drop-missing", *flags)
    assert estimate(result) == EXPECTED
    assert "dropped 2 of 5 rows" in result.stderr
    refused = krige(cli, content, *flags)
    assert refused.exit_code == 2
    assert "give --drop-missing" in refused.stderr


@pytest.mark.parametrize(
    "code", ["-999", "-999.25", "-9999.00", "-999.9999", "-9.99e+02", "-999.99988", "1e30"]
)
def test_a_likely_code_that_is_not_named_gets_a_warning(cli, code):
    content = f"x,y,v\n{COMMAS}0,0,{code}\n"
    warning = krige(cli, content).stderr
    assert f"line 5, column v: {code} is read as a number" in warning
    assert estimate(krige(cli, content, *warning.split()[-2:])) == EXPECTED


def test_gaps_in_two_files_cannot_shift_the_values_against_the_samples(cli):
    Path("places.csv").write_text("x,y\nNA,0\n" + "1,5\n6,2\n3,8\n")
    Path("grades.csv").write_text("v\n1\nNA\n9\n4\n")
    files = "samples=@places.csv", "values=@grades.csv", "--drop-missing"
    result = cli("eval", "krige", "model=linear()", "target=[2,4]", *files)
    assert result.exit_code == 2
    assert "other rows from samples than from values" in result.stderr


def test_a_coordinate_that_serves_as_a_drift_stays_a_coordinate(tmp_path):
    (path := tmp_path / "f.csv").write_text("x,y,v\n" + COMMAS)
    read, _ = with_files_read({"samples": f"@{path}", "drift": f"@{path}:y"})
    assert read["samples"] == [list(map(str, place)) for place in PLACES]


@given(
    rows=st.lists(st.lists(st.integers(-90, 90), min_size=3, max_size=3), min_size=1, max_size=5),
    delimiter=st.sampled_from(",;\t| "),
    remark=st.none() | st.text('ab ,;|#"\n', max_size=6),
    has_header=st.booleans(),
)
def test_a_table_is_read_as_it_was_written(tmp_path_factory, rows, delimiter, remark, has_header):
    extra = [] if remark is None else ['"r' + remark.replace('"', '""') + '"']
    lines = [["x", "y", "v", "note"][: 3 + len(extra)]] * has_header
    lines += [[*map(str, row), *extra] for row in rows]
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_text("".join(delimiter.join(line) + "\n" for line in lines))
    read, _ = with_files_read({"samples": f"@{path}:1,2,3"})
    assert [list(map(Fraction, row)) for row in read["samples"]] == rows
