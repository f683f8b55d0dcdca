"""A Dask cluster as an executor, with its failures as our own errors."""

import logging
import re
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from oracle.certified.internal.errors import DomainError, OracleError, shown

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})", re.ASCII)


@contextmanager
def _quiet(distributed: Any) -> Iterator[None]:
    """Dask logs a traceback for what it then raises, and warns of versions that change no digit."""
    # Several of its loggers, and Tornado's, have levels of their own, so a parent's would not do.
    level = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", distributed.versions.VersionMismatchWarning)
            yield
    finally:
        logging.disable(level)


def _connected(distributed: Any, address: str) -> Any:
    try:
        return distributed.Client(address, set_as_default=False)
    except Exception as error:  # What answers at the address decides which.
        raise DomainError(
            f"no Dask scheduler answers at {address}: {str(error) or type(error).__name__}"
        ) from None


class _Cluster(Executor):
    """Dask's executor, with what Dask or a worker raises, and nothing else, laid to the cluster."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        self._executor = client.get_executor(pure=False)

    def _failure(self, error: BaseException) -> OracleError:
        if isinstance(error, OracleError):
            return error
        if isinstance(error, CancelledError) or self._client.status != "running":
            return OracleError(
                f"the scheduler at {self._address} was lost, or cancelled the work. When it is "
                "up, run the command again: a build goes on where it stopped"
            )
        return OracleError(
            f"the cluster at {self._address} failed with {type(error).__name__}: "
            f"{shown(str(error))}. Check that it is up, and that its scheduler and workers "
            "have the same matheron-oracle as this command"
        )

    def has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except Exception as error:
            raise self._failure(error) from None

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        outcome: Future[Any] = Future()

        def relay(task: Future[Any]) -> None:
            error = CancelledError() if task.cancelled() else task.exception()
            if error is None:
                outcome.set_result(task.result())
            else:
                outcome.set_exception(self._failure(error))

        try:
            self._executor.submit(fn, *args, **kwargs).add_done_callback(relay)
        except Exception as error:
            raise self._failure(error) from None
        return outcome


def _disconnect(client: Any) -> None:
    # A client whose scheduler is lost may fail to close, which must not hide the work's outcome.
    with suppress(Exception):
        client.close()


@contextmanager
def cluster_executor(address: str, notify: Callable[[str], object]) -> Iterator[Executor]:
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match[1]) < 1 << 16:
        raise DomainError(
            f"scheduler must be HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT, got {shown(address)}"
        )
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise DomainError("--scheduler needs Dask: pip install 'matheron-oracle[dask]'") from None
    with _quiet(distributed):
        client = _connected(distributed, address)
        try:
            cluster = _Cluster(client, address)
            # An adaptive cluster starts its workers only when it has tasks, so this is no error.
            if not cluster.has_workers():
                notify(f"the cluster at {address} has no worker yet; waiting for one")
            yield cluster
        finally:
            _disconnect(client)
