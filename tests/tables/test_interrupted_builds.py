import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from oracle import tables

SPEC = """\
quantity = "summation_constant"
digits = {digits}
[groups.many]
exponent = "1/3"
offset = {{ from = "1/512", to = 1, step = "1/512" }}
"""
# A shell starts background jobs with Ctrl-C ignored, and their children inherit that.
SCRIPT = """\
import multiprocessing, runpy, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGUSR1, lambda *_: multiprocessing.active_children()[0].kill())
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


@pytest.mark.once
def test_a_killed_worker_ends_the_build_with_a_message(old_files):
    build = started_build()
    build.send_signal(signal.SIGUSR1)
    message = "Error: a worker process died; run the command again to go on\n"
    assert (build.communicate(timeout=60)[1], build.returncode) == (message, 1)
    assert_recovers(old_files)


@pytest.mark.once
def test_builds_killed_at_random_moments_end_with_the_right_bytes(old_files):
    started, moments = time.monotonic(), random.Random(115)
    subprocess.run([*COMMAND, "--golden", "right"], check=True)
    duration = time.monotonic() - started
    for _ in range(8):
        build = subprocess.Popen([*COMMAND, "--force"], stderr=subprocess.PIPE)
        time.sleep(moments.uniform(0.3, 0.9) * duration)
        build.kill()
        build.communicate(timeout=60)
        assert len(tables.load("slow", "golden")) == 512
    tables.build("tables")
    for path in old_files:
        assert path.read_bytes() == Path("right", path.name).read_bytes()


@pytest.mark.once
def test_a_write_that_the_system_cuts_short_leaves_the_old_tables(old_files):
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))\n"
    command = [cap + word if word == SCRIPT else word for word in COMMAND]
    build = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    message = "Error: golden/.build/slow.csv: File too large\n"
    assert (build.communicate(timeout=60)[1], build.returncode) == (message, 2)
    assert_recovers(old_files)


def test_two_builds_at_once_take_turns(old_files):
    build = started_build()
    assert tables.build("tables").unchanged == ("slow",)
    assert (build.communicate(timeout=60)[1], build.returncode) == ("", 0)
    assert tables.load("slow", "golden").digits == 300
