"""The numbers of Georges Matheron's geostatistics, to any precision, with every digit proven.

The public names are those in `__all__` here and in the subpackages `audit`, `catalogue`,
`conventions`, `definitions`, `errata`, `fast`, `tables` and `testing`, which load on first use.

>>> import oracle
>>> oracle.bernoulli_number("5/2").decimal(20)
'0.090103795381045779996'
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from oracle import (
    blocks,
    certified,
    fitting,
    fluctuations,
    grids,
    kriging,
    models,
    schemes,
    summation,
    supports,
    transitive,
)
from oracle.blocks import *
from oracle.certified import *
from oracle.fitting import *
from oracle.fluctuations import *
from oracle.grids import *
from oracle.kriging import *
from oracle.models import *
from oracle.models._basic import *  # A type checker does not follow a sum of two `__all__`.
from oracle.schemes import *
from oracle.summation import *
from oracle.supports import *
from oracle.transitive import *

__version__ = "0.1.0"

__all__: list[str] = []
__all__ += certified.__all__
__all__ += models.__all__
__all__ += supports.__all__
__all__ += summation.__all__
__all__ += blocks.__all__
__all__ += grids.__all__
__all__ += schemes.__all__
__all__ += kriging.__all__
__all__ += fluctuations.__all__
__all__ += fitting.__all__
__all__ += transitive.__all__

_LOADED_ON_USE = (
    "audit",
    "catalogue",
    "conventions",
    "definitions",
    "errata",
    "fast",
    "tables",
    "testing",
)

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _LOADED_ON_USE:
            return _import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
