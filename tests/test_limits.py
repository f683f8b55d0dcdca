import json
import subprocess
import sys
from pathlib import Path

import past_limits
import pytest

import oracle
from oracle import DomainError, LimitError, tables
from oracle.tables import FileError


@pytest.fixture(scope="module")
def outcomes():
    """An abort inside flint, or a foreign exception, cuts the list short."""
    script = subprocess.run([sys.executable, past_limits.__file__], capture_output=True, text=True)
    return dict(map(json.loads, script.stdout.splitlines())), script.stderr


@pytest.mark.once
@pytest.mark.parametrize("name", past_limits.CASES)
def test_a_request_past_a_limit_is_refused_within_2_gb(outcomes, name):
    messages, errors = outcomes
    assert name in messages, errors
    assert past_limits.CASES[name][1] in messages[name]
    assert len(messages[name]) < 400


def test_a_request_at_a_limit_is_answered():
    assert oracle.as_value("+".join("1" * 1000)).exact == 1000
    assert oracle.as_value("(" * 39 + "1" + ")" * 39).exact == 1
    assert oracle.variogram(past_limits.terms(100), 100).exact == 100
    assert oracle.points(past_limits.line(10_000)).dimension == 1
    assert oracle.grid_variance("linear()", "1e1000", 1).exact * 6 == 10**1000
    assert oracle.auxiliary_f("power(2)", [1, "1e60"]).exact * 6 == 1 + 10**120
    assert oracle.summation_constant("1e-1000").decimal(5) == "-0.50000"


def test_a_message_cuts_a_long_number_short():
    with pytest.raises(DomainError, match=r"which is 10{19}\.{3}0{10}, got 6$"):
        oracle.box("1e30000", 6)


@pytest.mark.parametrize("limit", [500, 5000])
def test_a_table_that_outgrows_the_limit_while_it_is_built_is_refused(cli, monkeypatch, limit):
    """A spec does not show how many rows a record has. The lower limit stops the first batch."""
    monkeypatch.setattr("oracle.tables._limits.MAX_TABLE_BYTES", limit)
    Path("long.toml").write_text(
        'quantity = "correspondence"\ndigits = 1\n[groups.g]\n'
        f"exponent = {{ from = 1, to = {limit // 50}, step = 1 }}"
    )
    with pytest.raises(LimitError, match=f"table long may take {limit} bytes"):
        tables.build("long.toml", jobs=1)


@pytest.mark.parametrize("name", ["..", "../up", "a/b", "a\\b", ".build", "C:x", "a\n"])
def test_no_name_in_a_manifest_leads_out_of_the_folder(cli, name):
    Path("golden").mkdir()
    Path("up.csv").write_text("mine")
    Path("a.toml").write_text('quantity = "bernoulli_number"\n[groups.g]\nindex = 2')
    listing = {"quantity": "x", "digits": 1, "rows": 1, "spec_sha256": "", "sha256": ""}
    Path("golden/manifest.json").write_text(json.dumps({"format": 1, "tables": {name: listing}}))
    with pytest.raises(FileError, match="not the name of a table"):
        tables.build("a.toml", prune=True)
    tables.build("a.toml", prune=True, force=True)
    assert sorted(path.name for path in Path().iterdir()) == ["a.toml", "golden", "up.csv"]


@pytest.mark.parametrize("stem", ["..", ".build", "=a", "-a", "a\\..\\b", "a b"])
def test_a_spec_whose_name_is_no_plain_file_name_is_refused(cli, stem):
    Path(f"{stem}.toml").write_text('quantity = "bernoulli_number"\n[groups.g]\nindex = 2')
    with pytest.raises(FileError, match="a table takes the name of its spec"):
        tables.build(f"{stem}.toml")
    assert not Path("golden").exists()
