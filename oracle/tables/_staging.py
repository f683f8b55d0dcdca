"""A build's scratch folder: finished batches to resume from, and files ready to be moved in."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from oracle.tables._manifest import (
    MANIFEST,
    SCRATCH,
    Listing,
    checksum,
    manifest_bytes,
    staged_bytes,
    table_path,
)
from oracle.tables._rows import Batch

_REMOVAL = ".removed"


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


class Staging:
    def __init__(self, directory: Path) -> None:
        self._directory, self._scratch = directory, directory / SCRATCH

    def _write(self, name: str, data: bytes, *, durable: bool) -> None:
        self._scratch.mkdir(exist_ok=True)
        try:
            with (self._scratch / name).open("wb") as file:
                file.write(data)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
        except OSError as error:  # That of a full disk names no file.
            raise OSError(error.errno, error.strerror, str(self._scratch / name)) from None

    def keep(self, batch: Batch, text: str) -> None:
        data = text.encode()
        self._write(batch.key(), f"{checksum(data)}\n".encode() + data, durable=False)

    def kept(self, batch: Batch) -> bytes | None:
        """The rows of a finished batch. One that was cut short fails its checksum."""
        try:
            stated, _, data = (self._scratch / batch.key()).read_bytes().partition(b"\n")
        except FileNotFoundError:
            return None
        return data if stated == checksum(data).encode() else None

    def stage(self, name: str, data: bytes) -> None:
        self._write(table_path(self._scratch, name).name, data, durable=True)

    def stage_removal(self, name: str) -> None:
        self._write(name + _REMOVAL, b"", durable=True)

    def publish(self, listings: Mapping[str, Listing]) -> None:
        """One atomic move, the manifest's, takes readers from all the old tables to all the new."""
        self._write(MANIFEST, manifest_bytes(listings), durable=True)
        with _uninterrupted():
            (self._scratch / MANIFEST).replace(self._directory / MANIFEST)
            self.complete(listings)

    def complete(self, listings: Mapping[str, Listing]) -> None:
        """Make the moves and removals that the manifest stands for, even after a kill."""
        for name, listing in listings.items():
            if staged_bytes(self._directory, name, listing) is not None:
                table_path(self._scratch, name).replace(table_path(self._directory, name))
        for marker in self._scratch.glob(f"*{_REMOVAL}"):
            if marker.stem not in listings:
                table_path(self._directory, marker.stem).unlink(missing_ok=True)
            marker.unlink()

    def discard(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
