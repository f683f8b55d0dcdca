"""Where the shipped specs and tables are."""

import os
from pathlib import Path
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries both folders inside the package. A checkout has them beside it.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

SHIPPED_SPECS = _ROOT / "tables"
SHIPPED_TABLES = _ROOT / "golden"
