"""The manifest: what each table was built from, and its checksum."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, get_type_hints

from oracle._files._text import FileError, read_bytes, read_text
from oracle.certified._errors import shown
from oracle.tables._spec import TABLE_NAME, Spec

TABLE_FORMAT = 1
MANIFEST = "manifest.json"
SCRATCH = ".build"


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
    if not isinstance(given, dict) or any(type(given.get(k)) is not t for k, t in types.items()):
        raise FileError(f"{path}: the table {name} must have {', '.join(types)}")
    return Listing(*(given[key] for key in types))


def read_manifest(directory: Path) -> dict[str, Listing]:
    path = directory / MANIFEST
    if not path.exists():
        raise FileError(f"{directory} has no {MANIFEST}; `oracle tables build` makes one")
    text = read_text(path)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{path} is not JSON: {error}") from None
    version = content.get("format") if isinstance(content, dict) else None
    if type(version) is int and version > TABLE_FORMAT:
        raise NewerFormatError(
            f"{path} has the format {version}, and this release reads up to {TABLE_FORMAT}; "
            "upgrade matheron-oracle"
        )
    if version != TABLE_FORMAT or not isinstance(content.get("tables"), dict):
        raise FileError(f"{path} is not a manifest of golden tables: it needs format and tables")
    return {name: _listing(path, name, given) for name, given in content["tables"].items()}
