"""The formulas that our copy of the notes prints wrongly, each beside the right one.

We hold only transcriptions, so a fault may be theirs and not the original's.

>>> from oracle import errata
>>> (erratum,) = errata.find(note="1963", equation="103")
>>> check = erratum.check()
>>> check.printed.decimal(5), check.right.decimal(5), check.definition.decimal(5)
('2.2868', '1.9601', '1.9601')
"""

from oracle.errata._erratum import Check, Erratum
from oracle.errata._search import NOTES, find

__all__ = ["NOTES", "Check", "Erratum", "find"]
