"""Grade an installed library against the oracle, and write a report of it.

>>> from oracle import audit
>>> check = audit.Check(
...     "1 - exp(-lag)",
...     setup="import math",
...     call="1 - math.exp(-lag)",
...     truth="oracle.variogram('exponential(1)', lag)",
...     argument="lag",
...     values=[1e-9, 1e-3, 1],
... )
>>> (finding,) = audit.run(audit.Adapter("math", [check])).findings
>>> finding.verdict, finding.worst.argument, f"{finding.worst.error:.0e}"
('loss', 1e-09, '-3e-08')
"""

from oracle.audit._check import Adapter, Check
from oracle.audit._finding import Finding, Point
from oracle.audit._program import NotOfferedError, Program
from oracle.audit._report import Report
from oracle.audit._run import LIBRARIES, run
from oracle.audit._score import Score

__all__ = [
    "LIBRARIES",
    "Adapter",
    "Check",
    "Finding",
    "NotOfferedError",
    "Point",
    "Program",
    "Report",
    "Score",
    "run",
]
