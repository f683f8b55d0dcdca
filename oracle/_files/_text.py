"""The one place where a user's file becomes text."""

import codecs
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from oracle.certified.internal.errors import OracleError

MAX_FILE_BYTES = 1 << 30
_LONGEST_LINE = 1 << 17
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(OracleError, ValueError):
    """A file is missing, unreadable, or not in its format."""


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.stat().st_size > most:
            raise FileError(f"{path} is larger than the limit of {most} bytes")
        return path.read_bytes()
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None


def _encoding(data: bytes) -> str:
    unmarked = "utf-8-sig"
    for name, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if 4 * high_bytes.count(0) > 3 * len(high_bytes):
            unmarked = name
    return next((name for mark, name in _MARKS if data.startswith(mark)), unmarked)


def decode(data: bytes, path: Path, *, legacy: bool = False) -> str:
    """UTF-8, UTF-16 or UTF-32, with every line end made a line feed.

    With `legacy`, other bytes are Windows-1252. That is safe for data, whose digits are the same in
    every code page.
    """
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if legacy and encoding == "utf-8-sig":
            return decode(
                data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace").encode(), path
            )
        line = data[: error.start].count(b"\n") + 1
        raise FileError(
            f"{path}, line {line}: the byte {data[error.start]:#x} is not "
            f"{encoding.removesuffix('-sig').upper()}; save the file as UTF-8"
        ) from None
    if "\0" in text:
        raise FileError(f"{path} holds NUL bytes, so it is not text; save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, *, legacy: bool = False, most: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, most), path, legacy=legacy)


def streamed_lines(path: Path) -> Iterator[str]:
    """The lines of a data file of any size, with U+FFFD for a byte that does not decode."""
    try:
        with sys.stdin.buffer if str(path) == "-" else path.open("rb") as raw:
            data = io.BufferedReader(raw, _LONGEST_LINE)  # type: ignore[type-var]
            encoding = _encoding(data.peek(_LONGEST_LINE))
            text = io.TextIOWrapper(data, encoding, errors="replace")
            for line in iter(lambda: text.readline(_LONGEST_LINE), ""):
                if "\0" in line:
                    raise FileError(f"{path} holds NUL bytes, so it is not text; save it as UTF-8")
                if len(line) == _LONGEST_LINE:
                    raise FileError(f"{path} has a line of over {_LONGEST_LINE} characters")
                yield line.rstrip("\n\x1a")
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
