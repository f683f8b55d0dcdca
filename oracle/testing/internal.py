"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.testing._closeness import DEFAULT_ULPS
from oracle.testing._grading import Summary, grades
from oracle.testing._judging import FLOAT32, FLOAT64, Allowance
from oracle.testing._rows import chosen_rows
