"""Building tables from specs."""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from oracle._files import FileError, read_bytes
from oracle.tables import _fingerprint
from oracle.tables._limits import require_room
from oracle.tables._locations import SHIPPED_SPECS, PathLike
from oracle.tables._manifest import (
    MANIFEST,
    SCRATCH,
    Listing,
    NewerFormatError,
    checksum,
    listing_of,
    read_manifest,
    table_path,
)
from oracle.tables._rows import Batch, batches, csv_text, header
from oracle.tables._spec import Spec, read_specs
from oracle.tables._staging import Staging
from oracle.tables._workers import computed_batches


@dataclass(frozen=True)
class BuildReport:
    """The names of the tables by what became of them, and the calls kept from a broken build."""

    built: tuple[str, ...]
    unchanged: tuple[str, ...]
    removed: tuple[str, ...]
    resumed_calls: int


def _listings(directory: Path, force: bool) -> dict[str, Listing]:
    try:
        return read_manifest(directory) if (directory / MANIFEST).exists() else {}
    except FileError as error:
        if isinstance(error, NewerFormatError):
            raise
        if force:
            return {}
        raise FileError(f"{error}. Choose another folder, or replace it with --force.") from None


def _is_current(spec: Spec, directory: Path, listing: Listing | None) -> bool:
    path = table_path(directory, spec.name)
    if listing is None or listing.spec_sha256 != spec.digest or not path.is_file():
        return False
    return listing == listing_of(spec, read_bytes(path))


def _signed(batch: Batch) -> Batch:
    """The batch as it is kept, so that a build never resumes from the rows of other code."""
    return batch._replace(version=f"{batch.version}+{_fingerprint.CODE}")


def _assembled(spec: Spec, staging: Staging) -> bytes:
    parts = [csv_text([header(spec)]).encode()]
    for batch in batches(spec):
        rows = staging.kept(_signed(batch))
        if rows is None:
            raise FileError(f"rows of {spec.name} were lost from {SCRATCH}; build again")
        parts.append(rows)
    require_room(sum(map(len, parts)), f"table {spec.name}")
    return b"".join(parts)


def _refuse_foreign(path: Path, data: bytes) -> None:
    if path.exists() and checksum(read_bytes(path)) != checksum(data):
        raise FileError(
            f"{path} is not in the manifest, so it may be a file of your own; "
            "move it, or replace it with --force"
        )


def build(
    specs: PathLike | Iterable[PathLike] | None = None,
    directory: PathLike = "golden",
    *,
    force: bool = False,
    prune: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> BuildReport:
    """Build the tables of some spec files or folders, by default the shipped ones.

    Only a table whose spec or bytes have changed is built, unless `force` is set. `prune` removes
    the tables of the manifest that have no spec among these. The work runs on `executor`, or else
    on `jobs` processes, one a core by default.

    Nothing in `directory` is replaced until every row is proven. A build that was cut short goes
    on from its last finished rows, and two builds of one folder take turns.
    """
    wanted, folder = read_specs(SHIPPED_SPECS if specs is None else specs), Path(directory)
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / f"{SCRATCH}.lock"):
        listings, staging = _listings(folder, force), Staging(folder)
        staging.complete(listings)
        stale = [s for s in wanted if force or not _is_current(s, folder, listings.get(s.name))]
        work = [batch for spec in stale for batch in batches(spec)]
        missing = [batch for batch in work if staging.kept(_signed(batch)) is None]
        with closing(computed_batches(missing, jobs, executor, progress)) as results:
            for batch, text in results:
                staging.keep(_signed(batch), text)
        for spec in stale:
            path, data = table_path(folder, spec.name), _assembled(spec, staging)
            if spec.name not in listings and not force:
                _refuse_foreign(path, data)
            staging.stage(spec.name, data)
            listings[spec.name] = listing_of(spec, data)
        removed = sorted(set(listings) - {spec.name for spec in wanted}) if prune else []
        for name in removed:
            staging.stage_removal(name)
            del listings[name]
        if stale or removed:
            staging.publish(listings)
        staging.discard()
    built = tuple(spec.name for spec in stale)
    unchanged = tuple(spec.name for spec in wanted if spec.name not in built)
    resumed = sum(len(batch.calls) for batch in work) - sum(len(batch.calls) for batch in missing)
    return BuildReport(built, unchanged, tuple(removed), resumed)
