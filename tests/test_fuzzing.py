"""Whatever a parser is given, the outcome is a value or one of our own errors."""

import csv
import hashlib
import json
import re
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from hypothesis import given, strategies as st
from support import ROOT, share

import oracle
from oracle import OracleError, catalogue, tables
from oracle.cli._file_arguments import with_files_read
from oracle.tables._rendering import rendered_rows
from oracle.tables._spec import read_spec

pytestmark = pytest.mark.once

SAMPLE = ROOT / "tests" / "formats" / "1"
NUMBERS = ["0", "1", "-1", "2.5", "1/3", "1e300", "1e-300", "1e39000", "0x1p-1074", "pi", "40"]
NAMES = [x.name for x in (*catalogue.model_families(), *catalogue.support_kinds())]
NAMES += ["sqrt", "exp", "log", "sin", "cos", "tan"]
SPLINTERS = [*"\"'[]{}(),;=.#-\\\n\r\t\0 é²٣", "1e999999999", "9" * 5000, "nan", "inf", "true"]
SPLINTERS += ["null", "{}", "[]", "from", "axes", "2020-01-01", "0x", "\ufeff", "\\ud800"]
SHEETS = [
    "x,y,au\n0,0,1.5\n3,1,2\n",
    'Wells\n"x";"y";au\n0,5;1 000,25;1,5\n3;1;2D-1\n',
    "title\n3\nx\ny\nau  g/t\n0 0 1.5\n3 1 -999\n",
]


def larger(parts):
    listed = st.lists(parts, max_size=3).map(", ".join)
    return (
        st.builds("{}({})".format, st.sampled_from(NAMES), listed)
        | st.builds("({} {} {})".format, parts, st.sampled_from("+-*/^"), parts)
        | listed.map("[{}]".format)
    )


expressions = st.recursive(st.sampled_from([*NUMBERS, "linear()", "g1"]), larger, max_leaves=8)


@st.composite
def damaged(draw, text):
    """The text with a few of its words replaced or added to."""
    words = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(words) - 1))
        new = st.sampled_from(SPLINTERS) | st.sampled_from(words) | st.text(max_size=3)
        words[place] = draw(new) + words[place] * draw(st.booleans())
    return "".join(words)


def files_like(*texts):
    encodings = st.sampled_from(["utf-8", "utf-8", "utf-8", "utf-16", "cp1252"])
    texts = st.sampled_from(texts).flatmap(damaged)
    return st.builds(str.encode, texts, encodings, st.just("replace")) | st.binary()


@contextmanager
def folder_of(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        yield Path(folder)


@share(10)
@given(expressions | expressions.flatmap(damaged))
def test_text_forms(text):
    with suppress(OracleError):
        oracle.as_value(text).decimal(5, max_bits=500)
    for read in (oracle.as_model, oracle.as_support):
        try:
            found = read(text)
        except OracleError:
            continue
        assert read(str(found)) == found


@share(4)
@given(files_like((SAMPLE / "sample.toml").read_text(), (ROOT / "tables/chart_f.toml").read_text()))
def test_specs(data):
    with folder_of({"a.toml": data}) as folder, suppress(OracleError):
        assert read_spec(folder / "a.toml").calls


@share(5)
@given(files_like((SAMPLE / "manifest.json").read_text()))
def test_manifests(data):
    files = {"manifest.json": data, "sample.csv": (SAMPLE / "sample.csv").read_bytes()}
    with folder_of(files) as folder, suppress(OracleError):
        for name in tables.names(folder):
            assert tables.load(name, folder)[0].evaluate().decimal(5) == "0.16667"


@given(files_like((SAMPLE / "sample.csv").read_text()))
def test_tables_with_a_manifest_forged_to_match(data):
    manifest = json.loads((SAMPLE / "manifest.json").read_text())
    manifest["tables"]["sample"]["sha256"] = hashlib.sha256(data).hexdigest()
    with folder_of({"manifest.json": json.dumps(manifest).encode(), "sample.csv": data}) as folder:
        with suppress(OracleError):
            rendered_rows(tables.load("sample", folder).rows, "plain", None)
        untouched = data == (SAMPLE / "sample.csv").read_bytes()
        assert (tables.verify(SAMPLE, folder, jobs=1) == []) == untouched


@share(10)
@given(files_like(*SHEETS), st.sampled_from(["", ":x,y", ":au", ":", ":x,x"]))
def test_sample_files(data, columns):
    with folder_of({"a.csv": data}) as folder, suppress(OracleError):
        rows = with_files_read({"samples": f"@{folder / 'a.csv'}{columns}"})[0]["samples"]
        assert all(oracle.as_value(cell).exact is not None for row in rows for cell in row)


@share(5)
@given(
    st.lists(st.sampled_from([*'=+-@;," \t\r', "a", "1"]), max_size=4).map("".join),
    st.sampled_from(["", "a"]),
    st.sampled_from(["", "-", "+", " -", "--", "=", "@", "\N{MINUS SIGN}"]),
    st.sampled_from(["1/3", "1", "pi", "1e-30", "1 + pi", "sqrt(2)", "(2)"]),
)
def test_no_cell_is_a_formula_to_a_spreadsheet(name, start, sign, number):
    group, model, lag = map(json.dumps, (start + name, f"{sign}{number}*linear()", sign + number))
    spec = f'quantity = "variogram"\n[groups.{group}]\nmodel = {model}\nlag = {lag}'
    with folder_of({"a.toml": spec.encode()}) as folder, suppress(OracleError):
        tables.build(folder, folder, jobs=1)
        line = (folder / "a.csv").read_text().splitlines()[1]
        for cell in (*next(csv.reader([line]))[:3], *next(csv.reader([line], delimiter=";"))[1:]):
            text = cell.lstrip('" ')
            assert not text.startswith(tuple("=+-@")) or re.fullmatch(r"-[0-9.]+(e-[0-9]+)?", text)
