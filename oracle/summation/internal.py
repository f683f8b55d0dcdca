"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.summation._correspondence import (
    LAYOUTS,
    REGULAR_LAYOUTS,
    Layout,
    first_coefficient,
    second_coefficient,
)
