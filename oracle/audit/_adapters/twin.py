"""Our own float64 twins, which are held to the same problems as the others."""

from oracle.audit._check import Adapter
from oracle.audit._programs.twin import PROGRAM

ADAPTER = Adapter("matheron-oracle", program=PROGRAM)
