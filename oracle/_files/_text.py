"""The one place where a user's file becomes text."""

import codecs
from pathlib import Path

from oracle.certified._errors import OracleError

MAX_FILE_BYTES = 1 << 30
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(OracleError, ValueError):
    """A file is missing, unreadable, or not in its format."""


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise FileError(f"{path} is larger than the limit of {MAX_FILE_BYTES} bytes")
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


def read_text(path: Path, *, legacy: bool = False) -> str:
    return decode(read_bytes(path), path, legacy=legacy)
