"""A build that changes two tables, adds one and removes one, cut short at every step."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from oracle import tables
from oracle.tables import _reading

SPEC = 'quantity = "bernoulli_number"\ndigits = {}\n[groups.some]\nindex = [2, 3, 4]\n'
OLD, NEW = {"a": 5, "b": 5, "gone": 5}, {"a": 9, "added": 9, "b": 9}


def write_specs(digits):
    for path in Path("tables").glob("*"):
        path.unlink()
    for name, count in digits.items():
        Path(f"tables/{name}.toml").write_text(SPEC.format(count))


def files(folder):
    return {p.name: p.read_bytes() for p in Path(folder).iterdir() if p.name != ".build.lock"}


def digits_read(folder):
    found = {name: tables.load(name, folder)[1].value for name in tables.names(folder)}
    return {name: len(value.as_tuple().digits) for name, value in found.items()}


@pytest.fixture
def right(cli):
    """The files of an undisturbed build. `golden` holds the old tables."""
    Path("tables").mkdir()
    for digits, folder in ((OLD, "golden"), (NEW, "right")):
        write_specs(digits)
        tables.build("tables", folder, jobs=1)
    return files("right")


@pytest.fixture
def killed(right):
    subprocess.run([sys.executable, ROOT / "tests" / "killed_builds.py"], check=True)
    return sorted(Path("killed").iterdir(), key=lambda folder: int(folder.name))


def test_a_kill_at_any_step_leaves_all_the_old_tables_or_all_the_new(killed, right):
    old, found = files("golden"), [digits_read(folder) for folder in killed]
    switch = found.index(NEW)
    assert found == [OLD] * switch + [NEW] * (len(found) - switch)
    assert (killed[switch] / "a.csv").read_bytes() == old["a.csv"]  # It fell between two moves.
    for folder in killed:
        for path in folder.glob("*.csv"):
            assert path.read_bytes() in (old.get(path.name), right.get(path.name))
        tables.build("tables", folder, prune=True, jobs=1)
        assert files(folder) == right


def test_the_specs_may_change_again_after_a_kill(killed):
    write_specs(OLD | {"added": 7})
    tables.build("tables", "again", jobs=1)
    for folder in killed:
        tables.build("tables", folder, jobs=1)
        assert files(folder) == files("again")


@pytest.mark.parametrize("writes", range(5))
def test_a_disk_that_fills_at_any_staged_file_leaves_the_old_tables(
    right, cli, monkeypatch, writes
):
    old, room = files("golden"), iter(range(writes))

    def filling(descriptor):
        if next(room, None) is None:
            os.ftruncate(descriptor, 10)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", filling)
        result = cli("tables", "build", "--prune", "--jobs", 1)
    assert result.exit_code == 2
    assert result.stderr.startswith("Error: golden/.build/")
    assert result.stderr.endswith(": No space left on device\n")
    assert all(Path("golden", name).read_bytes() == data for name, data in old.items())
    assert digits_read("golden") == OLD
    assert tables.build("tables", prune=True, jobs=1).resumed_calls == 9
    assert files("golden") == right


def test_a_reader_that_a_build_overtakes_gets_the_new_table(right, monkeypatch):
    read_manifest = _reading.read_manifest

    def overtaken(folder):
        listings = read_manifest(folder)
        tables.build("tables", jobs=1)
        return listings

    monkeypatch.setattr(_reading, "read_manifest", overtaken)
    assert tables.load("a", "golden") == tables.load("a", "right")
