"""How large a spec and its table may be."""

from oracle.certified.internal.errors import LimitError

MAX_CALLS = 1_000_000
MAX_GROUPS = 10_000
MAX_SPEC_BYTES = 4_000_000
MAX_TABLE_BYTES = 250_000_000


def require_room(size: float, table: str = "a table") -> None:
    if size > MAX_TABLE_BYTES:
        raise LimitError(
            f"{table} may take {MAX_TABLE_BYTES} bytes at most, and this needs more; "
            "ask for fewer rows, fields or digits, or split the spec"
        )
