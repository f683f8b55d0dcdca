"""Golden tables: proven values as CSV files, built from TOML specs.

>>> from oracle import tables
>>> row = tables.load("bernoulli_number").rows[0]
>>> row.arguments, row.nearest
({'index': '2'}, 0.16666666666666666)
"""

from oracle._files import FileError
from oracle.tables._build import BuildReport, build
from oracle.tables._reading import Row, Table, load, names
from oracle.tables._verify import Difference, verify

__all__ = [
    "BuildReport",
    "Difference",
    "FileError",
    "Row",
    "Table",
    "build",
    "load",
    "names",
    "verify",
]
