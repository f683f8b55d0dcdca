import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from oracle import tables
from oracle.tables._staging import Staging

SPEC = """\
quantity = "summation_constant"
digits = {digits}
[groups.many]
exponent = "1/3"
offset = {{ from = "1/512", to = 1, step = "1/512" }}
"""
# A shell starts background jobs with Ctrl-C ignored, and their children inherit that.
SCRIPT = """\
import runpy, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_module("oracle", run_name="__main__")
"""
COMMAND = [sys.executable, "-c", SCRIPT, "tables", "build", "--jobs", "2"]


@pytest.fixture
def old_files(cli):
    """A built table whose spec has since changed to one that takes a while."""
    Path("tables").mkdir()
    Path("tables/slow.toml").write_text(SPEC.format(digits=5))
    tables.build("tables", jobs=1)
    Path("tables/slow.toml").write_text(SPEC.format(digits=300))
    return {path: path.read_bytes() for path in Path("golden").glob("[!.]*")}


def started_build():
    build = subprocess.Popen(COMMAND, stderr=subprocess.PIPE, text=True, start_new_session=True)
    while len(list(Path("golden").glob(".build/*"))) < 3:
        assert build.poll() is None
        time.sleep(0.002)
    return build


def assert_recovers(old_files):
    assert all(path.read_bytes() == data for path, data in old_files.items())
    assert tables.build("tables").resumed_calls > 0
    assert tables.verify("tables", "golden") == []
    assert not Path("golden/.build").exists()


def test_a_killed_build_takes_its_workers_along_and_goes_on(old_files):
    build = started_build()
    build.kill()
    build.communicate(timeout=60)  # The pipe closes only when the workers have ended too.
    cut_short = next(Path("golden").glob(".build/*"))
    cut_short.write_bytes(cut_short.read_bytes()[:-10])
    assert_recovers(old_files)


def test_ctrl_c_ends_without_a_traceback(old_files):
    build = started_build()
    os.killpg(build.pid, signal.SIGINT)
    assert (build.communicate(timeout=60)[1], build.returncode) == ("Error: interrupted\n", 130)
    assert_recovers(old_files)


def test_a_full_disk_leaves_the_old_tables(old_files, cli, monkeypatch):
    write = Staging._write

    def filling(self, name, data, *, durable):
        write(self, name, data[:10] if name == "manifest.json" else data, durable=durable)
        if name == "manifest.json":
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Staging, "_write", filling)
        assert "No space left" in cli("tables", "build").stderr
    assert_recovers(old_files)


def test_two_builds_at_once_take_turns(old_files):
    build = started_build()
    assert tables.build("tables").unchanged == ("slow",)
    assert (build.communicate(timeout=60)[1], build.returncode) == ("", 0)
    assert tables.load("slow", "golden").digits == 300
