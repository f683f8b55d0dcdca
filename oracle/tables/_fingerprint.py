"""What tells this copy of the package from another that bears the same version."""

import hashlib
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable


def _sources(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        if entry.is_dir() and entry.name.isidentifier():
            yield from _sources(entry, f"{prefix}{entry.name}/")
        elif entry.name.endswith(".py") and entry.name.removesuffix(".py").isidentifier():
            yield prefix + entry.name, entry.read_bytes()


def fingerprint(package: Traversable) -> str:
    """A hash of a package's modules, the same wherever it lies and however its lines end."""
    digest = hashlib.sha256()
    for name, source in sorted(_sources(package)):
        digest.update(name.encode() + b"\0" + source.replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:16]


# Taken on import: a worker keeps the code that it has loaded when its files are upgraded.
CODE = fingerprint(files("oracle"))
