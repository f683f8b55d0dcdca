"""Stored tables verify when their quantity gains an argument or a field."""

from dataclasses import dataclass
from fractions import Fraction

import pytest

import oracle
from oracle import Value, catalogue, tables
from oracle.tables._layout import released_layouts

SPEC = 'quantity = "correspondence"\ndigits = 10\n{}\n[groups.plain]\nexponent = 1\n{}'


@dataclass(frozen=True)
class Longer:
    first: Value
    later: Value
    second: Value


def correspondence(exponent, layout="centred", log_power=0, *, factor=1) -> Longer:
    """As a later release might have it."""
    found = oracle.correspondence(exponent, layout, log_power)
    return Longer(found.first, oracle.as_value(factor) / 4, found.second)


correspondence.__module__ = oracle.correspondence.__module__


@pytest.fixture
def upgrade(monkeypatch):
    later = (catalogue._entry(correspondence),)
    return lambda: monkeypatch.setattr(catalogue, "quantities", lambda: later)


def test_a_stored_table_verifies_after_its_quantity_has_grown(tmp_path, upgrade):
    (spec := tmp_path / "old.toml").write_text(SPEC.format("", ""))
    tables.build(spec, tmp_path, jobs=1)
    upgrade()
    assert tables.verify(spec, tmp_path, jobs=1) == []
    assert tables.build(spec, tmp_path, jobs=1).unchanged == ("old",)


def test_a_spec_may_name_what_was_gained(tmp_path, upgrade):
    upgrade()
    (spec := tmp_path / "new.toml").write_text(SPEC.format('fields = "later"', "factor = 3"))
    tables.build(spec, tmp_path, jobs=1)
    (row,) = tables.load("new", tmp_path)
    assert (row.arguments["factor"], row.field, row.value) == ("3", "later", Fraction(3, 4))


def test_each_quantity_has_a_released_layout_that_is_part_of_it():
    assert set(released_layouts()) == {entry.name for entry in catalogue.quantities()}
    for name, layout in released_layouts().items():
        entry = catalogue.find(name)
        names = [argument.name for argument in entry.arguments]
        assert names[: len(layout["arguments"])] == layout["arguments"]
        assert [field for field in entry.fields if field in layout["fields"]] == layout["fields"]


@pytest.mark.parametrize(
    ("quantity", "name", "arguments"),
    [
        ("neighbours", "nearest", 'samples = "[0, 3, 1]"\ntarget = 0\nnearest = "2"'),
        ("local_variogram", "field", 'cells = "[1, 4, 0]"\nmesh = 1\nlag = 1\nfield = "[1, 1, 0]"'),
        (
            "independence_departure",
            "field",
            'cells = "[1, 4, 0]"\nmesh = 1\nlag = 1\nfield = "[1, 1, 0]"',
        ),
    ],
)
def test_an_argument_with_the_name_of_a_column_is_loaded(tmp_path, quantity, name, arguments):
    (spec := tmp_path / "t.toml").write_text(f'quantity = "{quantity}"\n[groups.g]\n{arguments}')
    tables.build(spec, tmp_path, jobs=1)
    assert (tmp_path / "t.csv").read_text().split("\n")[0].split(",").count("nearest") == 1
    for row in tables.load("t", tmp_path):
        assert row.arguments[name] in ("2", "[1, 1, 0]")
        assert float(row.evaluate()) == row.nearest
