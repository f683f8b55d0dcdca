"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.testing._closeness import DEFAULT_ULPS as DEFAULT_ULPS
from oracle.testing._grading import Summary as Summary, grades as grades
from oracle.testing._judging import FLOAT32 as FLOAT32, FLOAT64 as FLOAT64, Allowance as Allowance
from oracle.testing._rows import chosen_rows as chosen_rows
