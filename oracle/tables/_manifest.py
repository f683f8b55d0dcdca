"""The manifest: what each table was built from, and its checksum."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple, get_type_hints

from oracle._files import FileError, read_bytes, read_text
from oracle.certified.internal.errors import shown
from oracle.tables._spec import TABLE_NAME, Spec

TABLE_FORMAT = 1
MANIFEST = "manifest.json"
SCRATCH = ".build"
_KINDS = {int: "a whole number with no point or quotes", str: "text"}


class NewerFormatError(FileError):
    """The tables were written by a later release."""


class Listing(NamedTuple):
    quantity: str
    digits: int
    rows: int
    spec_sha256: str
    sha256: str


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def listing_of(spec: Spec, data: bytes) -> Listing:
    return Listing(spec.quantity, spec.digits, data.count(b"\n") - 1, spec.digest, checksum(data))


def table_path(directory: Path, name: str) -> Path:
    return directory / f"{name}.csv"


def staged_bytes(directory: Path, name: str, listing: Listing) -> bytes | None:
    """A table that the manifest already lists, if a build has yet to move it into place."""
    try:
        data = read_bytes(table_path(directory / SCRATCH, name))
    except FileError:
        return None
    return data if checksum(data) == listing.sha256 else None


def manifest_bytes(listings: Mapping[str, Listing]) -> bytes:
    tables = {name: listings[name]._asdict() for name in sorted(listings)}
    return f"{json.dumps({'format': TABLE_FORMAT, 'tables': tables}, indent=2)}\n".encode()


def _listing(path: Path, name: str, given: object) -> Listing:
    types = get_type_hints(Listing)
    if not TABLE_NAME.fullmatch(name):
        raise FileError(f"{path}: {shown(name)} is not the name of a table")
    if not isinstance(given, dict) or not types.keys() <= given.keys():
        lacking = [key for key in types if not isinstance(given, dict) or key not in given]
        raise FileError(f"{path}: the table {name} must have {', '.join(lacking)}")
    for key, kind in types.items():
        if type(given[key]) is not kind:
            raise FileError(
                f"{path}: {key} of the table {name} must be {_KINDS[kind]}, got {shown(given[key])}"
            )
    return Listing(*(given[key] for key in types))


def _unrepeated(path: Path, pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A merge of two branches can list a table twice, and `json` would keep the last."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise FileError(f"{path} has the key {shown(key)} {count} times; keep one")
    return dict(pairs)


def read_manifest(directory: Path) -> dict[str, Listing]:
    path = directory / MANIFEST
    if not path.exists():
        raise FileError(f"{directory} has no {MANIFEST}; `oracle tables build` makes one")
    text = read_text(path)
    try:
        content = json.loads(text, object_pairs_hook=partial(_unrepeated, path))
    except FileError:
        raise
    except (ValueError, RecursionError) as error:
        raise FileError(f"{path} is not JSON: {error}") from None
    version = content.get("format") if isinstance(content, dict) else None
    if type(version) is int and version > TABLE_FORMAT:
        raise NewerFormatError(
            f"{path} has the format {version}, and this release reads up to {TABLE_FORMAT}; "
            "upgrade matheron-oracle"
        )
    if version is not None and (version != TABLE_FORMAT or isinstance(version, bool)):
        raise FileError(
            f"{path} is not a manifest of golden tables: format must be {TABLE_FORMAT}, "
            f"got {shown(version)}"
        )
    if version is None or not isinstance(content.get("tables"), dict):
        raise FileError(f"{path} is not a manifest of golden tables: it needs format and tables")
    return {name: _listing(path, name, given) for name, given in content["tables"].items()}
