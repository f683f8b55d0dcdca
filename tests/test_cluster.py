"""Every address here is one that the test itself has bound on the loopback interface."""

import socket
import sys
from pathlib import Path

import pytest
from support import ROOT

import oracle

SPECS = [ROOT / "tables" / f"{name}.toml" for name in ("bernoulli_number", "variogram")]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    import distributed

    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address=None,
        # Even with no dashboard the scheduler serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as cluster:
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
    monkeypatch.setattr("oracle.tables._workers.batch_text", lambda _: __import__("no_oracle"))
    result = cli("tables", "build", *SPECS, "--scheduler", address)
    assert result.exit_code == 1
    assert result.stderr.startswith(f"Error: the cluster at {address} failed with ModuleNotFound")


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
