"""A Dask cluster as an executor, with its failures as our own errors."""

import logging
import re
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from oracle.certified._errors import DomainError, OracleError, shown

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})", re.ASCII)


@contextmanager
def _quiet(distributed: Any) -> Iterator[None]:
    """Dask logs a traceback for what it then raises, and warns of versions that change no digit."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", distributed.versions.VersionMismatchWarning)
            yield
    finally:
        logger.setLevel(level)


def _connected(distributed: Any, address: str) -> Any:
    try:
        return distributed.Client(address, set_as_default=False)
    except Exception as error:  # What answers at the address decides which.
        raise DomainError(
            f"no Dask scheduler answers at {address}: {str(error) or type(error).__name__}"
        ) from None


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
    with _quiet(distributed), _connected(distributed, address) as client:
        try:
            # An adaptive cluster starts its workers only when it has tasks, so this is no error.
            if not client.nthreads():
                notify(f"the cluster at {address} has no worker yet; waiting for one")
            yield client.get_executor(pure=False)
        except Exception as error:
            if isinstance(error, OracleError) or getattr(error, "filename", None):
                raise
            raise OracleError(
                f"the cluster at {address} failed with {type(error).__name__}: "
                f"{shown(str(error))}. Check that it is up, and that its scheduler and workers "
                "have this version of matheron-oracle"
            ) from None
