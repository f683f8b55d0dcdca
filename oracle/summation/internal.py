"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.summation._correspondence import (
    LAYOUTS as LAYOUTS,
    REGULAR_LAYOUTS as REGULAR_LAYOUTS,
    Layout as Layout,
    first_coefficient as first_coefficient,
    second_coefficient as second_coefficient,
)
