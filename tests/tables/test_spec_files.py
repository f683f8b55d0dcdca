"""Specs and manifests that were edited by hand."""

import json

import pytest

from oracle.tables import FileError
from oracle.tables._manifest import read_manifest
from oracle.tables._spec import read_spec, read_specs

SPEC = 'quantity = "bernoulli_number"\n[groups.even]\nindex = [2, 4]\n'
LISTING = {"quantity": "q", "digits": 9, "rows": 2, "spec_sha256": "a", "sha256": "b"}
MANIFEST = json.dumps({"format": 1, "tables": {"mine": LISTING}})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("index =", "index\N{NO-BREAK SPACE}=", "line 3.* has a no-break space"),
        ('= "', "= \N{LEFT DOUBLE QUOTATION MARK}", "line 1.* has a left double quotation mark"),
        ("quantity", "```toml\nquantity", "line 1.*```toml"),
        ("4]\n", "4", "end of document"),
    ],
)
def test_a_spec_that_is_not_toml_gets_its_line(tmp_path, old, new, message):
    (path := tmp_path / "mine.toml").write_text(SPEC.replace(old, new), encoding="utf-8")
    with pytest.raises(FileError, match=message):
        read_spec(path)


def test_a_folder_gives_its_specs_in_any_letter_case(tmp_path):
    for name in ("one.toml", "two.TOML"):
        (tmp_path / name).write_text(SPEC)
    assert [spec.name for spec in read_specs(tmp_path)] == ["one", "two"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"digits": 9', '"digits": "9"', "digits of the table mine must be a whole .* got '9'"),
        ('"rows": 2, ', "", "the table mine must have rows$"),
        ('"format": 1', '"format": "1"', "format must be 1, got '1'"),
        ('"format": 1', '"format": true', "format must be 1, got True"),
        ('{"mine"', '{"mine": {}, "mine"', "json has the key 'mine' 2 times"),
    ],
)
def test_a_faulty_manifest_gets_its_key(tmp_path, old, new, message):
    (tmp_path / "manifest.json").write_text(MANIFEST.replace(old, new))
    with pytest.raises(FileError, match=message):
        read_manifest(tmp_path)
