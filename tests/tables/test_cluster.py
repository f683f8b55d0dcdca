"""Every address here is one that the test itself has bound on the loopback interface."""

import socket
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import pytest
from support import ROOT

import oracle
from oracle.tables._fingerprint import fingerprint
from oracle.tables._staging import Staging

SPECS = [ROOT / "tables" / f"{name}.toml" for name in ("bernoulli_number", "variogram")]


def local_cluster(workers, folder):
    import distributed

    return distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=workers,
        threads_per_worker=1,
        dashboard_address=None,
        # Even with no dashboard the scheduler serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
    )


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with local_cluster(2, tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def unanswered():
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


@pytest.mark.once
def test_a_cluster_gives_the_same_bytes(cli, address, monkeypatch):
    monkeypatch.setattr("oracle.tables._rows._rows", None)  # No row can be computed in here.
    assert cli("tables", "build", *SPECS, "--scheduler", address).exit_code == 0
    for name in (f"{spec.stem}.csv" for spec in SPECS):
        assert Path("golden", name).read_bytes() == (ROOT / "golden" / name).read_bytes()
    assert cli("tables", "verify", *SPECS, "--scheduler", address).exit_code == 0
    Path("golden/variogram.csv").write_text("")
    assert cli("tables", "verify", *SPECS, "--scheduler", address).exit_code == 1


@pytest.mark.once
def test_a_workers_refusal_comes_back_with_its_row(cli, address):
    Path("bad.toml").write_text('quantity = "bernoulli_number"\n[groups.low]\nindex = 1')
    result = cli("tables", "build", "bad.toml", "--scheduler", address)
    assert result.exit_code == 2
    assert result.stderr.startswith("Error: table bad, group 'low', bernoulli_number(index=1)")


@pytest.mark.once
def test_workers_of_another_version_are_refused(cli, address, monkeypatch):
    theirs = oracle.__version__
    monkeypatch.setattr(oracle, "__version__", "99.0")
    result = cli("tables", "build", *SPECS, "--scheduler", address)
    assert result.exit_code == 1
    assert f"a worker has matheron-oracle {theirs}, and this command has 99.0" in result.stderr
    assert not list(Path("golden").glob("*.csv"))


@pytest.mark.once
def test_a_worker_that_cannot_run_the_package_gives_no_traceback(cli, address, monkeypatch):
    task = "oracle.tables._workers._text_by_same_code"
    monkeypatch.setattr(task, lambda *_: __import__("no_oracle"))
    result = cli("tables", "build", *SPECS, "--scheduler", address)
    assert result.exit_code == 1
    assert result.stderr.startswith(f"Error: the cluster at {address} failed with ModuleNotFound")


@pytest.mark.once
def test_workers_with_other_code_of_the_same_version_are_refused(cli, address, monkeypatch):
    monkeypatch.setattr("oracle.tables._fingerprint.CODE", "edited")
    result = cli("tables", "build", *SPECS, "--scheduler", address)
    assert (result.exit_code, "a worker has other code" in result.stderr) == (1, True)
    assert not list(Path("golden").glob("*.csv"))


def test_the_fingerprint_follows_the_modules_and_nothing_else(tmp_path):
    def of(folder, files):
        for name, source in files.items():
            path = tmp_path / folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(source)
        return fingerprint(tmp_path / folder)

    litter = {"a/__pycache__/b.pyc": b"", "a/.#b.py": b"", ".ipynb_checkpoints/b.py": b""}
    original = of("original", {"a/b.py": b"x = 1\n"})
    assert of("copied", {"a/b.py": b"x = 1\r\n"} | litter) == original
    assert of("edited", {"a/b.py": b"x = 2\n"}) != original
    assert of("moved", {"c/b.py": b"x = 1\n"}) != original


@pytest.mark.parametrize("same_code", [True, False])
def test_a_build_resumes_only_from_rows_of_the_same_code(tmp_path, monkeypatch, same_code):
    with monkeypatch.context() as patch:
        patch.setattr(Staging, "stage", Mock(side_effect=KeyboardInterrupt))
        with pytest.raises(KeyboardInterrupt):
            oracle.tables.build(SPECS[0], tmp_path, jobs=1)
    if not same_code:
        monkeypatch.setattr("oracle.tables._fingerprint.CODE", "edited")
    assert (oracle.tables.build(SPECS[0], tmp_path, jobs=1).resumed_calls > 0) == same_code


@pytest.mark.once
def test_a_local_failure_is_not_laid_to_the_cluster(cli, address, monkeypatch):
    for failure, message in ((OSError(5, "bad disk"), "bad disk"), (MemoryError(), "out of mem")):
        monkeypatch.setattr(Staging, "keep", Mock(side_effect=failure))
        result = cli("tables", "build", SPECS[0], "--scheduler", address)
        assert result.stderr.startswith(f"Error: {message}")


@pytest.mark.once
def test_a_lost_scheduler_is_one_line(tmp_path):
    with local_cluster(0, tmp_path) as cluster:
        words = "tables", "build", SPECS[0], "--scheduler", cluster.scheduler_address
        command = [sys.executable, "-m", "oracle", *words, "--golden", tmp_path]
        build = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        while not cluster.scheduler.tasks and build.poll() is None:
            time.sleep(0.05)
    try:
        _, *lines = build.communicate(timeout=100)[1].splitlines()
    finally:
        build.kill()
    assert (build.returncode, len(lines)) == (1, 1), lines
    assert lines[0].startswith(f"Error: the scheduler at {words[-1]} was lost")


@pytest.mark.once
def test_a_scheduler_that_is_not_there(cli, unanswered):
    import dask

    with dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        result = cli("tables", "build", *SPECS, "--scheduler", unanswered)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"Error: no Dask scheduler answers at {unanswered}")


@pytest.mark.parametrize(
    ("form", "more", "message"),
    [
        ("{}", [], "pip install 'matheron-oracle[dask]'"),
        ("{}", ["--jobs", 2], "cannot go with --scheduler"),
        *((x, [], "must be HOST:PORT") for x in ("", "8786", "http://{}", "{}/x", "{}00", "a b:1")),
    ],
)
def test_refusals_that_need_no_dask(cli, unanswered, monkeypatch, form, more, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = cli("tables", "build", *SPECS, "--scheduler", form.format(unanswered), *more)
    assert (result.exit_code, message in result.stderr) == (2, True)
