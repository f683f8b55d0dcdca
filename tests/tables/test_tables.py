import csv
import hashlib
import json
import math
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from support import ROOT, field_of

import oracle
from oracle import tables
from oracle.tables import FileError

SPEC = """\
quantity = "variogram"
digits = 12

[groups."thirds, with a comma"]
model = ["1/3*linear()", "-1*power(3)"]
lag = [0.1, { from = 1, to = 2, step = "1/2" }, { from = 4, to = 16, factor = 4 }, [3, 4]]
"""


@pytest.fixture
def built(cli):
    Path("tables").mkdir()
    Path("tables/mine.toml").write_text(SPEC)
    assert cli("tables", "build").exit_code == 0
    return Path("golden/mine.csv")


def test_a_users_spec_gives_these_bytes(built):
    lines = built.read_bytes().decode().split("\n")
    assert lines[0] == "group,model,lag,value,nearest,remainder"
    remainder = float(Fraction(1, 30) - Fraction(1 / 30))
    assert lines[1] == (
        f'"thirds, with a comma",1/3*linear(),0.1,0.0333333333333,{(1 / 30).hex()},{remainder!r}'
    )
    rows = list(csv.DictReader(lines))
    assert [row["lag"] for row in rows[:7]] == ["0.1", "1", "1.5", "2", "4", "16", "[3, 4]"]
    assert (rows[-1]["model"], rows[-1]["value"]) == ("(-1*power(3))", "-125.000000000")
    manifest = json.loads(Path("golden/manifest.json").read_text())
    listing = manifest["tables"]["mine"]
    assert (manifest["format"], listing["rows"]) == (1, 14)
    assert listing["sha256"] == hashlib.sha256(built.read_bytes()).hexdigest()


def test_a_loaded_row_replays(built):
    for row in tables.load("mine", "golden"):
        assert Decimal(oracle.variogram(**row.arguments).decimal(12)) == row.value


def test_only_what_changed_is_built(built, cli):
    Path("tables/other.toml").write_text(SPEC)
    assert tables.build("tables").built == ("other",)
    Path("tables/mine.toml").write_text("# A comment changes nothing.\n" + SPEC)
    assert tables.build("tables").built == ()
    Path("tables/mine.toml").write_text(SPEC.replace("12", "13"))
    Path("golden/other.csv").write_text("damaged")
    assert tables.build("tables").built == ("mine", "other")
    assert tables.build("tables/mine.toml", force=True).built == ("mine",)
    assert cli("tables", "verify").exit_code == 0
    Path("tables/other.toml").unlink()
    assert "other: it has no spec" in cli("tables", "verify").stdout
    assert "removed other" in cli("tables", "build", "--prune").stdout
    assert (tables.names("golden"), Path("golden/other.csv").exists()) == (["mine"], False)


def test_any_executor_gives_the_same_bytes(tmp_path):
    spec = ROOT / "tables" / "bernoulli_number.toml"
    with ThreadPoolExecutor(3) as threads:
        for k, how in enumerate([{"jobs": 1}, {"jobs": 2}, {"executor": threads}]):
            tables.build(spec, tmp_path / str(k), **how)
            found = (tmp_path / str(k) / "bernoulli_number.csv").read_bytes()
            assert found == (ROOT / "golden" / "bernoulli_number.csv").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.666666666667", "0.666666666666", "mine, row 4 (line 5): value is '0.666666666666'"),
        ("0x1.0000000000000p-1", "0x1.0000000000001p-1", "mine, row 3 (line 4): nearest is"),
        ("remainder\n", "rest\n", "the header reads"),
        ("-125.000000000,-0x1.f400000000000p+6,0.0\n", "", "mine, row 14 (line 15): it reads"),
        ("+6,0.0\n", "+6,0.0\nextra\n", "the spec does not give the row 'extra'"),
    ],
)
def test_verify_names_the_table_and_the_row(built, cli, old, new, message):
    text = built.read_text()
    assert old in text
    built.write_text(text.replace(old, new))
    result = cli("tables", "verify")
    assert result.exit_code == 1
    assert message in result.stdout
    with pytest.raises(FileError, match="was changed after it was built"):
        tables.load("mine", "golden")


def test_verify_recomputes_even_if_the_manifest_was_forged_to_match(built):
    manifest, old = Path("golden/manifest.json"), hashlib.sha256(built.read_bytes()).hexdigest()
    built.write_text(built.read_text().replace("0.666666666667", "0.666666666668"))
    new = hashlib.sha256(built.read_bytes()).hexdigest()
    manifest.write_text(manifest.read_text().replace(old, new))
    assert [difference.row for difference in tables.verify("tables", "golden")] == [4, None]


def test_a_lost_row_is_one_difference(built):
    lines = built.read_text().splitlines(keepends=True)
    built.write_text("".join(lines[:2] + lines[3:]))
    (difference,) = tables.verify("tables", "golden")
    assert (difference.row, "missing" in difference.message) == (2, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_read_the_same(built, encoding):
    before = tables.load("mine", "golden")
    for path in (Path("tables/mine.toml"), Path("golden/manifest.json"), built):
        path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert tables.load("mine", "golden") == before
    (difference,) = tables.verify("tables", "golden")
    assert "encoding or line ends" in difference.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"variogram"', '"variogramm"', "Did you mean 'variogram'"),
        ('quantity = "variogram"', "", "needs a line such as"),
        ("digits", "digit", "Did you mean 'digits'"),
        ("12", "0", "digits must be"),
        ("12", "12\nformat = 2", "format must be 1"),
        ("12", '12\nfields = ["total"]', "fields must be left out"),
        ("lag =", "lags =", "Did you mean 'lag'"),
        ("0.1,", "nan,", "finite"),
        ("0.1,", "true,", "lag must be"),
        ("0.1,", "2020-01-01,", "lag must be"),
        ("0.1,", "1e999999999,", "digits"),
        ('step = "1/2"', "step = 0", "never gets"),
        ('step = "1/2"', "step = 1e-12", "1000000 items"),
        ('step = "1/2"', "by = 1", "either step or factor"),
        ("factor = 4", "factor = 0.5", "never gets"),
        ("thirds, with", "=1+1", "must be one line that begins with a letter"),
        ("]]\n", "]\n", "end of document"),
        ("thirds", "tiers \udce9", "line 4: the byte 0xe9 is not UTF-8"),
        ("1/3*linear()", "spherical(-1)", "range must be greater than 0"),
    ],
)
def test_a_faulty_spec_is_refused_and_the_old_table_stays(built, cli, old, new, message):
    before = built.read_bytes()
    Path("tables/mine.toml").write_bytes(SPEC.replace(old, new).encode(errors="surrogateescape"))
    result = cli("tables", "build")
    assert result.exit_code == 2
    assert "mine.toml" in result.stderr
    assert message in result.stderr
    assert built.read_bytes() == before


@pytest.mark.parametrize(("lag", "code"), [("1*pi", 1), (str([1] * 21), 2)])
def test_a_row_that_cannot_be_proven_fails_the_build(built, cli, lag, code):
    before = {path: path.read_bytes() for path in (built, Path("golden/manifest.json"))}
    Path("tables/mine.toml").write_text(SPEC.replace("12", "13"))
    Path("tables/zero.toml").write_text(
        f'quantity = "covariance"\n[groups.node]\nmodel = "cardinal_sine(1)"\nlag = "{lag}"'
    )
    result = cli("tables", "build")
    assert result.exit_code == code
    assert "table zero, group 'node', covariance(model=cardinal_sine(1)" in result.stderr
    assert all(path.read_bytes() == data for path, data in before.items())


def test_a_build_does_not_overwrite_files_that_are_not_its_own(built, cli):
    Path("tables/results.toml").write_text(SPEC)
    Path("golden/results.csv").write_text("my own work")
    assert "may be a file of your own" in cli("tables", "build").stderr
    assert Path("golden/results.csv").read_text() == "my own work"
    assert cli("tables", "build", "--force").exit_code == 0


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ("{", "not JSON"),
        ("[]", "not a manifest"),
        ('{"format": 2, "tables": {}}', "upgrade"),
        ('{"format": 1, "tables": {"mine": {}}}', "must have quantity"),
        ('{"format": 1, "tables": {"../mine": {}}}', "not the name of a table"),
    ],
)
def test_a_faulty_manifest_is_refused(built, manifest, message):
    Path("golden/manifest.json").write_text(manifest)
    for action in (lambda: tables.load("mine", "golden"), lambda: tables.build("tables")):
        with pytest.raises(FileError, match=message):
            action()


@pytest.mark.parametrize(
    ("style", "model"),
    [("plain", "1/3*linear()"), ("markdown", r"| 1/3\*linear()"), ("latex", "& 1/3*linear()")],
)
def test_show_keeps_every_digit_and_all_text_as_text(built, cli, style, model):
    shown = cli("tables", "show", "mine", "--format", style).stdout
    assert model in shown
    assert "-125.000000000" in shown
    assert "0.66666666666666666667" in cli("tables", "show", "mine", "-d", 20).stdout


def test_the_shipped_tables_are_small_consistent_and_readable_as_doubles(cli):
    assert sum(path.stat().st_size for path in (ROOT / "golden").glob("*.*")) < 5_000_000
    assert tables.names() == sorted(path.stem for path in (ROOT / "tables").glob("*.toml"))
    for name in tables.names():
        assert name in cli("tables", "list").stdout
        for row in tables.load(name):
            truth = Fraction(row.value)
            left = truth - Fraction(row.nearest) - Fraction(row.remainder)
            assert abs(left) <= abs(truth) / 10**31 + Fraction(math.ulp(0)), row
            numbers = (x for x in row.arguments.values() if x and x.lstrip("-")[0].isdigit())
            assert all("(" in x or Fraction(x) == Fraction(float(x)) for x in numbers), row


def test_tables_of_format_1_still_open():
    folder = ROOT / "tests" / "formats" / "1"
    assert tables.verify(folder, folder) == []
    assert tables.load("sample", folder)[0].value == Decimal("0.16666666666666666667")


@pytest.mark.parametrize("name", tables.names())
def test_the_first_row_of_each_table_is_what_the_definition_gives(name):
    """Unlike the slower comparisons, this runs on every supported mpmath."""
    row = tables.load(name)[0]
    route = getattr(oracle.definitions, row.quantity)(**row.arguments, digits=8, atol="1e-12")
    assert float(field_of(route, row.field)) == pytest.approx(row.nearest, rel=1e-7, abs=1e-11)


def test_a_group_name_with_a_sign_after_a_semicolon_stays_one_cell(tmp_path):
    (tmp_path / "a.toml").write_text('quantity = "bernoulli_number"\n[groups."a; =1"]\nindex = 2')
    tables.build(tmp_path, tmp_path, jobs=1)
    assert (tmp_path / "a.csv").read_text().splitlines()[1].startswith('"a; =1",2,')
    assert tables.load("a", tmp_path)[0].group == "a; =1"
