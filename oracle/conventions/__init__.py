"""Other libraries' models as ours, with their scale factors and rotation angles.

None of those libraries is imported. A float counts as the double that it is, and a factor such as
2/√π stays exact.

>>> from oracle import conventions
>>> conventions.from_gstat(2, "Ste", 10, nugget="0.1", kappa=3)
<Model 0.1*nugget() + 2*matern(3, 10/(2*sqrt(3)))>
"""

from oracle.conventions._gslib import from_gslib
from oracle.conventions._gstat import from_gstat
from oracle.conventions._gstlearn import from_gstlearn
from oracle.conventions._gstools import from_gstools
from oracle.conventions._pykrige import from_pykrige
from oracle.conventions._skgstat import from_skgstat
from oracle.conventions._sklearn import from_sklearn
from oracle.conventions._written import from_text

__all__ = [
    "from_gslib",
    "from_gstat",
    "from_gstlearn",
    "from_gstools",
    "from_pykrige",
    "from_skgstat",
    "from_sklearn",
    "from_text",
]
