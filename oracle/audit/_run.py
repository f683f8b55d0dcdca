"""Finding an adapter, and running its checks."""

import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, metadata
from os import PathLike
from pathlib import Path

from oracle.audit._check import Adapter
from oracle.audit._measure import FOREIGN_ERRORS, measured, one_line
from oracle.audit._report import Report
from oracle.audit._score import scored
from oracle.certified.internal.errors import DomainError, OracleError, shown, suggestion

LIBRARIES = (
    "gstools",
    "pykrige",
    "scikit-gstat",
    "gstlearn",
    "scipy",
    "geostatspy",
    "scikit-learn",
    "twin",
)


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def _audited(adapter: Adapter) -> Report:
    try:
        findings = tuple(map(measured, adapter.checks))
        kriging = None if adapter.program is None else scored(adapter.program)
    except ImportError as error:
        raise DomainError(
            f"{adapter.library} must be installed to be audited: {one_line(error)}"
        ) from error
    return Report(adapter.library, _version(adapter.library), findings, kriging)


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """An adapter sees the modules beside it, as any script does."""
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))


def _read_adapter(path: Path) -> Adapter:
    try:
        adapter = runpy.run_path(str(path)).get("ADAPTER")
    except FOREIGN_ERRORS as error:
        reason = error if isinstance(error, OracleError) else one_line(error)
        raise DomainError(f"{path}: {reason}") from error
    if not isinstance(adapter, Adapter):
        raise DomainError(f"{path} must set ADAPTER to an Adapter, got {shown(adapter)}")
    return adapter


def run(library: str | PathLike[str] | Adapter) -> Report:
    """Audit one of `LIBRARIES`, an `Adapter`, or a Python file that sets `ADAPTER` to one."""
    if isinstance(library, Adapter):
        return _audited(library)
    if isinstance(library, str) and library.lower() in LIBRARIES:
        module = library.lower().replace("-", "_")
        return _audited(import_module(f"oracle.audit._adapters.{module}").ADAPTER)
    if not (isinstance(library, str | PathLike) and Path(library).is_file()):
        raise DomainError(
            f"library must be one of {', '.join(LIBRARIES)} or an adapter's file, "
            f"got {shown(library)}.{suggestion(str(library), LIBRARIES)}"
        )
    with _importing_from(Path(library).resolve().parent):
        return _audited(_read_adapter(Path(library)))
