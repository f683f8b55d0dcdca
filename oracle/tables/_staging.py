"""A build's scratch folder: finished batches to resume from, and files ready to be moved in."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from oracle.tables._manifest import checksum
from oracle.tables._rows import Batch

SCRATCH = ".build"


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
        self._scratch = directory / SCRATCH
        self._ready: list[Path] = []

    def _write(self, name: str, data: bytes, *, durable: bool) -> None:
        self._scratch.mkdir(exist_ok=True)
        with (self._scratch / name).open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())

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

    def stage(self, target: Path, data: bytes) -> None:
        self._write(target.name, data, durable=True)
        self._ready.append(target)

    def publish(self) -> None:
        """Move the staged files in, in the order of their staging. Each move is atomic."""
        with _uninterrupted():
            for target in self._ready:
                (self._scratch / target.name).replace(target)
        self.discard()

    def discard(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
